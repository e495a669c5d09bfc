"""Small ephemerides in each format, of one orbit, and ERFA's view of their frames."""

import astropy.units as u
import erfa
import numpy as np
from astropy.time import Time
from astropy.utils import iers

DATES = Time(["2020-06-01T12:00:00", "2020-06-01T12:01:00", "2020-06-01T12:02:00"])
STATES = np.array(
    [
        [
            286.569151,
            -21399.417606,
            16341.954862,
            2.767385843,
            1.626117031,
            2.072579173,
        ],
        [
            452.597532,
            -21301.105283,
            16465.735498,
            2.766858164,
            1.650938214,
            2.053420371,
        ],
        [
            618.586914,
            -21201.307591,
            16588.358113,
            2.766087052,
            1.675620447,
            2.033982516,
        ],
    ]
)
_ROOT = np.tril(np.random.default_rng(44).normal(size=(6, 6))) * (
    [[0.01]] * 3 + [[1e-5]] * 3
)
COVARIANCE = _ROOT @ _ROOT.T


def to_itrf(date):
    """Return ERFA's matrix from the GCRF."""
    table = iers.earth_orientation_table.get()
    xp, yp = (x.to_value(u.rad) for x in table.pm_xy(date))
    return erfa.c2t06a(date.tt.jd1, date.tt.jd2, date.ut1.jd1, date.ut1.jd2, xp, yp)


def to_eme2000(_=None):
    return erfa.bp06(2451545, 0)[0]


def to_tod(date):
    return erfa.pnm06a(date.tt.jd1, date.tt.jd2)


def jacobian(matrix, date):
    """Return the 6 × 6 matrix, by central differences."""
    rate = (matrix(date + 1 * u.s) - matrix(date - 1 * u.s)) / 2
    return np.block([[matrix(date), np.zeros((3, 3))], [rate, matrix(date)]])


def turned(matrix, dates=DATES, inverse=False):
    jacobians = [jacobian(matrix, date) for date in dates]
    return np.einsum(
        "nij,nj->ni", np.linalg.inv(jacobians) if inverse else jacobians, STATES
    )


def covariance_block(epoch="2020-06-01T12:01:00", frame=None):
    rows = (" ".join(f"{x:.15e}" for x in COVARIANCE[i, : i + 1]) for i in range(6))
    named = f"COV_REF_FRAME = {frame}\n" if frame else ""
    return (
        f"COVARIANCE_START\nEPOCH = {epoch}\n{named}"
        + "\n".join(rows)
        + "\nCOVARIANCE_STOP\n"
    )


def oem_segment(
    frame="GCRF", system="UTC", centre="EARTH", more="", day="06-01", tail=""
):
    texts = [x.replace("06-01", day)[:-2] for x in DATES.isot]
    lines = (
        f"{x} {' '.join(map(repr, y))}{tail}\n"
        for x, y in zip(texts, STATES.tolist(), strict=True)
    )
    return (
        "META_START\nCOMMENT of the segment\nOBJECT_NAME = A <1>\nOBJECT_ID = "
        "2020-001A\n"
        f"CENTER_NAME = {centre}\nREF_FRAME = {frame}\n{more}TIME_SYSTEM = {system}\n"
        f"START_TIME = {texts[0]}\nSTOP_TIME = {texts[-1]}\nMETA_STOP\n"
        f"COMMENT MASS = 5\n{''.join(lines)}"
    )


OEM_HEADER = (
    "CCSDS_OEM_VERS = 2.0\nCOMMENT of the file\nCREATION_DATE = 2020-06-01T00:00:00\n"
    "ORIGINATOR = US\n"
)


def oem(**options):
    return OEM_HEADER + oem_segment(**options)


def oem_xml():
    names = [f"{x}{y}" for y in ("", "_DOT") for x in "XYZ"]
    states = "".join(
        f"<stateVector><EPOCH>{date.strftime('%Y-%jT%H:%M:%S')}Z</EPOCH>\n"
        + "".join(
            f'<{k} units="km{"/s" * (len(k) > 1)}">{x!r}</{k}>'
            for k, x in zip(names, state, strict=True)
        )
        + "</stateVector>\n"
        for date, state in zip(DATES, STATES.tolist(), strict=True)
    )
    return (
        '<?xml version="1.0"?>\n<ndm><oem id="CCSDS_OEM_VERS" version="3.0"><header>'
        "<ORIGINATOR>US</ORIGINATOR></header><body><segment>\n<metadata>"
        "<OBJECT_NAME>A</OBJECT_NAME><CENTER_NAME>Earth</CENTER_NAME>\n"
        "<REF_FRAME>ICRF</REF_FRAME><TIME_SYSTEM>UTC</TIME_SYSTEM></metadata>\n"
        f"<data><COMMENT/>{states}</data></segment></body></oem></ndm>"
    )


def sp3(system="GPS"):
    """G01 has the orbit in the ITRF, and G02 is missing."""
    lines = [
        "#cV2020  6  1 12  0  0.00000000       3 ORBIT IGb14 HLM  IGS",
        "## 2108 129600.00000000    60.00000000 59001 0.5000000000000",
        "+    2   G01G02  0  0  0  0  0  0  0  0  0  0  0  0  0  0  0",
        f"%c G  cc {system} ccc cccc cccc cccc cccc ccccc ccccc ccccc ccccc",
        "/* A COMMENT",
    ]
    for minute, state in enumerate(STATES):
        lines.append(f"*  2020  6  1 12 {minute:2}  0.00000000")
        for name, values in (("G01", state), ("G02", 0 * state)):
            lines.append(f"P{name}" + "%14.6f" * 4 % (*values[:3], 999999.999999))
            lines.append(f"V{name}" + "%14.6f" * 4 % (*values[3:] * 1e4, 0))
    return "\n".join([*lines, "EOF", ""])


def stk(frame="ICRF", more="", size=1000, times=(0, 60, 120), tail=""):
    rows = (
        f" {t:e} " + " ".join(f"{x:.16e}" for x in y * size)
        for t, y in zip(times, STATES, strict=True)
    )
    return (
        "stk.v.12.0\n# WrittenBy a program\nBEGIN Ephemeris\n NumberOfEphemerisPoints "
        "3\n"
        " ScenarioEpoch\t1 Jun 2020 12:00:00.000000\n InterpolationMethod Lagrange\n"
        f" CentralBody Earth\n CoordinateSystem {frame}\n{more}\n EphemerisTimePosVel\n"
        "\n" + "\n".join(rows) + f"\n{tail}\nEND Ephemeris\n"
    )


def cpf(frame=0):
    lines = [
        "H1 CPF  2  ABC 2020  6  1  0 153 1 lageos1",
        f"H2 7603901 1155 8820 2020 6 1 12 0 0 2020 6 1 12 2 0 60 1 1 {frame} 0 0 1",
        "00 a comment",
        "H9",
    ]
    for minute, state in enumerate(STATES * 1000):
        lines.append(
            f"10 0 59001 {43200 + 60 * minute}.000000 0 "
            + " %.3f" * 3 % tuple(state[:3])
        )
        lines.append("20 0" + " %.6f" * 3 % tuple(state[3:]))
    return "\n".join([*lines, "99", ""])


def horizons(
    centre="Earth (399)",
    site="BODY CENTER",
    frame="ICRF",
    kind="GEOMETRIC",
    is_csv=False,
):
    """The orbit in au and days, at the same readings of TDB."""
    names = ("X", "Y", "Z", "VX", "VY", "VZ")
    lines = [
        "Target body name: A (-1)   {source: B}",
        f"Center body name: {centre}   {{source: DE441}}",
        f"Center-site name: {site}",
        "Output units    : AU-D",
        f"Output type     : {kind} cartesian states",
        f"Reference frame : {frame}",
        "   X= 1.0 Y= 2.0 Z= 3.0",
        f"  JDTDB, Calendar Date (TDB), {', '.join(names)},"
        if is_csv
        else "JDTDB\n   X  Y  Z\n  VX VY VZ",
        "*" * 50,
        "$$SOE",
    ]
    for minute, state in enumerate(STATES * ([1] * 3 + [86400] * 3) / 149597870.7):
        jd, date = (
            f"{2459002 + minute / 1440:.9f}",
            f"A.D. 2020-Jun-01 12:{minute:02}:00.0000",
        )
        cells = [f"{k:2}={x: .15E}" for k, x in zip(names, state, strict=True)]
        if is_csv:
            lines.append(", ".join([jd, date, *(x[3:] for x in cells), ""]))
        else:
            lines += [f"{jd} = {date} TDB", " ".join(cells[:3]), " ".join(cells[3:])]
    return "\n".join([*lines, "$$EOE", ""])
