"""Races of transform_table, on tables that are in memory."""

import warnings
from functools import partial

import astropy.units as u
import erfa
import numpy as np
from astropy.coordinates import TETE, Distance, SkyCoord
from astropy.table import Table
from astropy.time import Time
from race import Race

import precessframes as pf

RANDOM = np.random.default_rng(2026)
DATE = "2026-12-20"


def gaia_like(count, with_motions=True):
    table = Table({"source_id": RANDOM.integers(2**62, size=count)})
    table["ra"] = RANDOM.uniform(0, 360, count) * u.deg
    table["dec"] = np.degrees(np.arcsin(RANDOM.uniform(-1, 1, count))) * u.deg
    if with_motions:
        table["parallax"] = 10 ** RANDOM.uniform(-0.3, 2, count) * u.mas
        for name in ("pmra", "pmdec"):
            table[name] = RANDOM.normal(0, 20, count) * u.mas / u.yr
        table["radial_velocity"] = RANDOM.normal(0, 30, count) * u.km / u.s
        table["ref_epoch"] = np.full(count, 2016.0)
    return table


def by_hand(frame):
    def transform(table):
        result = SkyCoord(table["ra"], table["dec"]).transform_to(frame()).spherical
        return result.lon.deg, result.lat.deg

    return transform


def moved_by_astropy(table, keeps_velocities):
    stars = SkyCoord(
        table["ra"],
        table["dec"],
        distance=Distance(parallax=table["parallax"].quantity),
        pm_ra_cosdec=table["pmra"].quantity,
        pm_dec=table["pmdec"].quantity,
        radial_velocity=table["radial_velocity"].quantity,
        obstime="J2016",
    )
    with warnings.catch_warnings(action="ignore"):
        moved = stars.apply_space_motion(Time(DATE))
    # With its velocities, astropy transforms each star five times.
    if not keeps_velocities:
        moved = SkyCoord(moved.data.without_differentials())
    result = moved.transform_to(TETE(obstime=DATE))
    return result.ra.deg, result.dec.deg


def error(ours, theirs, _):
    return erfa.seps(*np.radians([*list(ours.itercols())[-2:], *theirs])).max()


def in_python():
    for name, frame, date in (
        ("JNow", lambda: pf.GeocentricTrueOfDate(obstime=DATE), DATE),
        ("mean", lambda: pf.MeanOfDate(equinox=DATE), DATE),
        ("galactic", lambda: "galactic", None),
    ):
        yield Race(
            f"transform_table, 10^6 stars to {name}",
            "by hand",
            0.77,
            lambda: gaia_like(10**6, with_motions=False),
            lambda table, name=name, date=date: pf.transform_table(
                table, name, obstime=date
            ),
            by_hand(frame),
            error,
        )
    for peer, keeps_velocities in (("astropy", True), ("no velocity", False)):
        yield Race(
            "transform_table, 10^6 Gaia stars with their motions to JNow",
            peer,
            5,
            lambda: gaia_like(10**6),
            lambda table: pf.transform_table(table, "JNow", obstime=DATE),
            partial(moved_by_astropy, keeps_velocities=keeps_velocities),
            error,
        )
