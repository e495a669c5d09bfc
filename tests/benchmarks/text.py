"""Races from text or a file to the result."""

import astropy.units as u
import numpy as np
import pandas as pd
from astropy.coordinates import GCRS, ITRS, CartesianRepresentation, SkyCoord
from astropy.time import Time
from race import Race

import precessframes as pf

RANDOM = np.random.default_rng(2026)
PANDAS_FORMAT = "%d %b %Y %H:%M:%S.%f"


def moments(count):
    seconds = np.sort(RANDOM.uniform(0, 30 * 86400, count)).round(3)
    return pd.Timestamp("2024-08-01") + pd.to_timedelta(seconds, "s")


def sexagesimal_columns(count):
    ra, dec = (
        RANDOM.integers(0, 86_400_000, count),
        RANDOM.integers(0, 32_400_000, count),
    )
    signs = RANDOM.choice(["+", "-"], count)
    return (
        [f"{x // 3600000:02}:{x // 60000 % 60:02}:{x % 60000 / 1e3:06.3f}" for x in ra],
        [
            f"{sign}{x // 360000:02}:{x // 6000 % 60:02}:{x % 6000 / 100:05.2f}"
            for sign, x in zip(signs, dec, strict=True)
        ],
    )


def columns():
    # pandas gets the same text, and the format that it reads fastest.
    for example, style, theirs, target in (
        ("2024-08-01T00:15:00.000000", "%Y-%m-%dT%H:%M:%S.%f", "ISO8601", 0.5),
        ("2024-08-01T00:15:00.000000", "%Y-%m-%dT%H:%M:%S.%f", None, 0.5),
        ("2024-08-01T00:15:00+00:00", "%Y-%m-%dT%H:%M:%S+00:00", "ISO8601", 0.5),
        ("2024-214T00:15:00", "%Y-%jT%H:%M:%S", "%Y-%jT%H:%M:%S", 0.5),
        ("01 Aug 2024 00:15:00.000000", PANDAS_FORMAT, PANDAS_FORMAT, 0.5),
    ):
        yield Race(
            f"Reading 10^5 dates such as {example}",
            "pandas, told" if theirs else "pandas",
            target,
            lambda style=style: moments(10**5).strftime(style).tolist(),
            pf.parse_time,
            lambda work, theirs=theirs: pd.to_datetime(work, format=theirs),
            repeats=3,
        )
    yield Race(
        "Reading 10^5 sexagesimal positions into a SkyCoord",
        "SkyCoord",
        20,
        lambda: np.rec.fromarrays(sexagesimal_columns(10**5), names="ra,dec"),
        lambda rows: SkyCoord(*pf.parse_position(rows.ra, rows.dec)),
        lambda rows: SkyCoord(rows.ra, rows.dec, unit=("hourangle", "deg")),
        lambda ours, theirs, _: ours.separation(theirs).rad.max(),
        sample=5000,
    )

    def ephemeris():
        dates = moments(10**5).strftime("%Y-%m-%dT%H:%M:%S.%f").tolist()
        xyz = RANDOM.normal(0, 5000, (3, 10**5))
        return np.rec.fromarrays([dates, *xyz], names="date,x,y,z")

    def fixed(rows, dates, cls):
        position = CartesianRepresentation(rows.x, rows.y, rows.z, unit=u.km)
        return GCRS(position, obstime=dates).transform_to(cls(obstime=dates))

    yield Race(
        "GPS dates as text to EarthFixed, 10^5 positions in a month",
        "astropy",
        None,
        ephemeris,
        lambda rows: fixed(rows, pf.parse_time(rows.date, scale="gps"), pf.EarthFixed),
        lambda rows: fixed(rows, Time(rows.date, scale="tai") + 19 * u.s, ITRS),
        sample=5000,
    )
