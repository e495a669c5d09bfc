"""Kepler orbits, and ephemeris files of them."""

import astropy.units as u
import erfa
import numpy as np
from astropy.time import Time

from ephemeris_files import OEM_HEADER

START = Time("2020-06-01T12:00:00")
GM = 398600.4418


def kepler(seconds, axis=7000.0, eccentricity=0.01):
    """Return the states in the GCRF, in km."""
    seconds, rate = np.asarray(seconds, float), np.sqrt(GM / axis**3)
    anomaly = mean = rate * seconds + 0.3
    for _ in range(30):
        anomaly = anomaly - (anomaly - eccentricity * np.sin(anomaly) - mean) / (
            1 - eccentricity * np.cos(anomaly)
        )
    cos, sin, root = np.cos(anomaly), np.sin(anomaly), np.sqrt(1 - eccentricity**2)
    position = axis * np.array([cos - eccentricity, root * sin, 0 * sin])
    velocity = (
        axis * rate / (1 - eccentricity * cos) * np.array([-sin, root * cos, 0 * sin])
    )
    matrix = erfa.rz(0.7, erfa.rx(0.9, np.eye(3)))
    return np.hstack([(matrix @ position).T, (matrix @ velocity).T])


def segment(
    seconds, states=None, frame="GCRF", more="", name="SAT", start=START, centre="EARTH"
):
    states = kepler(seconds) if states is None else states
    dates = Time(start + np.asarray(seconds) * u.s, precision=6)
    lines = [
        f"{x} {' '.join(map(repr, y))}\n"
        for x, y in zip(dates.isot, states.tolist(), strict=True)
    ]
    return (
        f"META_START\nOBJECT_NAME = {name}\nOBJECT_ID = 1\nCENTER_NAME = {centre}\n"
        f"REF_FRAME = {frame}\nTIME_SYSTEM = {start.scale.upper()}\n"
        f"START_TIME = {dates[0].isot}\nSTOP_TIME = {dates[-1].isot}\n{more}META_STOP\n"
        + "".join(lines)
    )


def oem(*segments):
    return OEM_HEADER + "".join(segments)


def sp3(seconds, satellites):
    """Take positions in the ITRF by name, at dates that read as START's in GPS time."""
    lines = [
        f"#cP2020  6  1 12  0  0.00000000 {len(seconds):7} ORBIT IGb14 HLM  IGS",
        f"+ {len(satellites):4}   {''.join(satellites)}",
        "%c G  cc GPS ccc cccc cccc cccc cccc ccccc ccccc ccccc ccccc",
    ]
    for row, date in enumerate((START + np.asarray(seconds) * u.s).ymdhms):
        lines.append("*  {:4} {:2} {:2} {:2} {:2} {:11.8f}".format(*date))
        for name, positions in satellites.items():
            lines.append(f"P{name}" + "%14.6f" * 4 % (*positions[row], 0))
    return "\n".join([*lines, "EOF", ""])


def stk(seconds, states, more=""):
    rows = (
        f"{t!r} {' '.join(map(repr, x))}\n"
        for t, x in zip(
            np.asarray(seconds, float).tolist(), (states * 1000).tolist(), strict=True
        )
    )
    return (
        "stk.v.12.0\nBEGIN Ephemeris\nScenarioEpoch 1 Jun 2020 12:00:00\n"
        f"CoordinateSystem ICRF\n{more}\nEphemerisTimePosVel\n{''.join(rows)}END "
        "Ephemeris\n"
    )
