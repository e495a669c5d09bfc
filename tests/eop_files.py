"""Earth-orientation files in each layout, written from the C04 that astropy ships."""

import datetime
import gzip
import io
from functools import cache

import astropy.units as u
import erfa
import numpy as np
from astropy.time import Time
from astropy.utils import iers

from precessframes import earth

APRIL_2004, LEAP_2016 = 53094, 57747


def offsets_1980(mjd, dx, dy):
    """Return the δΔψ, δΔε, by ERFA, that reach the IAU 2006 pole plus dX, dY."""
    tt = Time(mjd, format="mjd").tt
    x, y, _ = erfa.xys06a(tt.jd1, tt.jd2)
    x, y = x + dx * erfa.DAS2R, y + dy * erfa.DAS2R
    epsilon = erfa.obl80(tt.jd1, tt.jd2)
    to_ecliptic = erfa.rx(epsilon, erfa.pmat76(tt.jd1, tt.jd2))
    a, b, c = to_ecliptic @ [x, y, np.sqrt(1 - x * x - y * y)]
    total = np.arctan2(a, b), np.arccos(c) - epsilon
    return np.subtract(total, erfa.nut80(tt.jd1, tt.jd2)) * erfa.DR2AS


@cache
def days(first=APRIL_2004, count=15):
    """Return days of C04, as mappings in arcseconds and seconds."""
    table, records = iers.IERS_B.open(), []
    names = {"x": "PM_x", "y": "PM_y", "ut1": "UT1_UTC", "lod": "LOD"}
    names |= {"dx": "dX_2000A", "dy": "dY_2000A"}
    for row in table[table["MJD"] >= first * u.day][:count]:
        day = {ours: row[theirs].value for ours, theirs in names.items()}
        day["mjd"] = int(row["MJD"].value)
        day["date"] = datetime.date(row["year"], row["month"], row["day"])
        day["dpsi"], day["deps"] = offsets_1980(day["mjd"], day["dx"], day["dy"]).round(
            6
        )
        records.append(day | {"predicted": False})
    return tuple(records)


def pair(day, kind):
    return (day["dx"], day["dy"]) if kind == "dX_dY" else (day["dpsi"], day["deps"])


def finals(records, kind="dX_dY", bulletin_b=True):
    """With Bulletin B, the columns of Bulletin A are put off, to show which is read."""
    lines = []
    for day in records:
        date, flag = day["date"], "P" if day["predicted"] else "I"
        first, second = (1000 * x for x in pair(day, kind))
        final = bulletin_b and not day["predicted"]
        off = 0.001 * final
        line = (
            f"{date.year % 100:2}{date.month:2}{date.day:2} {day['mjd']:8.2f} {flag} "
            f"{day['x'] + off:9.6f} 0.000040{day['y'] + off:10.6f} 0.000012  {flag}"
            f"{day['ut1'] + off:10.7f} 0.0000108 {1000 * day['lod']:7.4f} 0.0085  "
            f"{flag} {first + 500 * off:9.3f}    0.853 "
            f"{second + 500 * off:9.3f}    0.178"
        )
        if final:
            line += f"{day['x']:10.6f}{day['y']:10.6f}{day['ut1']:11.7f}"
            line += f"{first:10.3f}{second:10.3f}"
        lines.append(line.ljust(187))
    return "\n".join(lines) + "\n"


def c04_old(records, kind="dX_dY"):
    names = "dX  dY" if kind == "dX_dY" else "dPsi  dEps"
    lines = ["   EOP (IERS) 14 C04 TIME SERIES", *[""] * 9]
    lines += [f"   Date   MJD   x   y   UT1-UTC   LOD   {names}   x Err", "", "", ""]
    for day in records:
        date, error = day["date"], 0.999 if day["predicted"] else 0.00007
        lines.append(
            f"{date.year:4}{date.month:4}{date.day:4}{day['mjd']:7}{day['x']:11.6f}"
            f"{day['y']:11.6f}{day['ut1']:12.7f}{day['lod']:12.7f}"
            + "".join(f"{x:11.6f}" for x in (*pair(day, kind), error, error))
            + f"{error:11.7f}" * 2
            + f"{error:12.6f}" * 2
        )
    return "\n".join(lines) + "\n"


def c04_20(records, hour=0):
    lines = ["# EOP (IERS) 20 C04 TIME SERIES", *["#"] * 5]
    for day in records:
        date = day["date"]
        lines.append(
            f"{date.year:4}{date.month:4}{date.day:4}{hour:4}"
            f"{day['mjd'] + hour / 24:10.2f}"
            f"{day['x']:12.6f}{day['y']:12.6f}{day['ut1']:12.7f}{day['dx']:12.6f}"
            f"{day['dy']:12.6f}{0.001:12.6f}{0.002:12.6f}{day['lod']:12.7f}"
            + f"{0.00007:12.6f}"
            * 8
        )
    return "\n".join(lines) + "\n"


def _celestrak_figures(day):
    digits = {
        "x": 6,
        "y": 6,
        "ut1": 7,
        "lod": 7,
        "dpsi": 6,
        "deps": 6,
        "dx": 6,
        "dy": 6,
    }
    return [f"{day[name]:.{count}f}" for name, count in digits.items()]


def celestrak_text(records):
    lines = ["VERSION 1.1", "UPDATED 2025 Jan 10 16:45:01 UTC", "# a comment"]
    for section, predicted in (("OBSERVED", False), ("PREDICTED", True)):
        chosen = [day for day in records if day["predicted"] == predicted]
        lines += [f"NUM_{section}_POINTS {len(chosen)}", f"BEGIN {section}"]
        for day in chosen:
            figures = "".join(f"{x:>11}" for x in _celestrak_figures(day))
            lines.append(f"{day['date']:%Y %m %d} {day['mjd']}{figures}  32")
        lines += [f"END {section}", ""]
    return "\n".join(lines)


def celestrak_with_nga(records):
    block = [
        "BEGIN NGA_COEFFICIENTS",
        "  53000.00   .123456   .000000  -.012345  -.023456  -.034567  -.045678365.25",
        "   .000000   .000000   .012000  -.007000 500.0000 500.0000 365.2500 182.6250",
        "  32 4097 53101  53100",
        "END NGA_COEFFICIENTS",
    ]
    return celestrak_text(records).replace("# a comment", "\n".join(block))


def c04_monthly(records, kind="dX_dY", years=False):
    names = "dX  dY" if kind == "dX_dY" else "dPsi  dEpsilon"
    lines = ["  EOP (IERS) C 04", "  FORMAT(2X,A4,I3,2X,I5,2F9.6,F10.7,2X,F10.7,2F9.6)"]
    lines += [f"  Date  MJD  x  y  UT1-UTC  LOD  {names}", "", "  YEAR ==> 2004", ""]
    for day in records:
        date = day["date"]
        month = f"{date:%b}".upper()
        lines.append(
            f"  {date.year if years else ''}  {month:4}{date.day:3}  {day['mjd']}"
            f"{day['x']:9.6f}{day['y']:9.6f}{day['ut1']:10.7f}  {day['lod']:10.7f}  "
            + "".join(f"{x:9.6f}" for x in pair(day, kind))
        )
    return "\n".join(lines) + "\n"


def igs_erp(records, header="UT1-UTC", less=0):
    """Rows at noon, with the figures of the midnight before."""
    lines = ["version 2", "EOP  SOLUTION"]
    lines += [
        f"  MJD  X  Y  {header}  LOD  Xsig  Ysig  UTsig LODsig  Nr Nf Nt dpsi deps"
    ]
    lines += ['     10**-6"   .1us  .1us/d   10**-6"   .1us  .1us/d   10**-6']
    for day in records:
        figures = day["x"], day["y"], 10 * (day["ut1"] - less), 10 * day["lod"]
        cells = "".join(f"{1e6 * x:11.0f}" for x in figures)
        lines.append(f"{day['mjd']}.50{cells}   4   5   0   8   0  0  0   0   0")
    return "\n".join(lines) + "\n"


def jpl_eop2(records):
    measured = [day["date"] for day in records if not day["predicted"]][-1]
    lines = [
        f" $  Last {x} Data Point   {measured}T00:00:00 UTC" for x in ("UTPM", "DX,DY")
    ]
    lines += [" EOP2UT1='UT1'", " $   MJD,  PMx,  PMy,  TAI-UT1,  DX,  DY", " EOP2="]
    for day in records:
        tai_utc = erfa.dat(*day["date"].timetuple()[:3], 0.0)
        figures = [day["x"], day["y"], tai_utc - day["ut1"], *[5e-5] * 6]
        figures += [day["dx"], day["dy"], 2e-5, 2e-5, 0]
        cells = "".join(f"{1000 * x:12.4f}," for x in figures)
        lines.append(f" {day['mjd']}.0,{cells}  $ {day['date']}")
    return "\n".join(lines) + "\n"


def celestrak_csv(records):
    lines = ["DATE,MJD,X,Y,UT1-UTC,LOD,DPSI,DEPS,DX,DY,DAT,DATA_TYPE"]
    for day in records:
        cells = [day["date"], day["mjd"], *_celestrak_figures(day), 32]
        lines.append(",".join(map(str, [*cells, "P" if day["predicted"] else "O"])))
    return "\n".join(lines) + "\n"


def centre_csv(records, product, kind="dX_dY", rates=False):
    """A file of the IERS Data Centre: "finals", "C04", "A" or "B"."""
    large, small = {"C04": (1, 1), "B": (1000, 1000)}.get(product, (1, 1000))
    lines = []
    for day in records:
        label = {"C04": "", "A": "rapid"}.get(product, "final")
        label = "prediction" if day["predicted"] else label
        x, y, ut1 = (f"{large * day[name]:.7f}" for name in ("x", "y", "ut1"))
        given = [f"{small * value:.6f}" for value in pair(day, kind)]
        offsets = ["", "", *given] if kind == "dX_dY" else [*given, "", ""]
        offsets = list(zip(("dPsi", "dEpsilon", "dX", "dY"), offsets, strict=True))
        date = day["date"]
        cells = [("MJD", day["mjd"]), ("Year", date.year), ("Month", date.month)]
        cells += [("Day", date.day)]
        for group in (
            [("x_pole", x), ("y_pole", y), *[("x_rate", ""), ("y_rate", "")] * rates],
            [("UT1-UTC", ut1), ("LOD", f"{small * day['lod']:.7f}")],
            offsets,
        ):
            cells.append(("Type", label))
            for name, value in group:
                cells += [(name, value), (f"sigma_{name}", value and ".000060")]
        if product == "finals":
            for group in ([("x_pole", x), ("y_pole", y)], [("UT-UTC", ut1)], offsets):
                final = [("Type", label), *((f"bulB/{k}", v) for k, v in group)]
                cells += [(k, "" if day["predicted"] else v) for k, v in final]
        lines.append(";".join(str(value) for _, value in cells))
    return "\n".join([";".join(name for name, _ in cells), *lines]) + "\n"


BOTH = ("dX_dY", "dpsi_deps")
# The writer of each layout, and the kinds of offset that it gives.
LAYOUTS = {
    "finals2000A": (finals, BOTH[:1]),
    "finals": (lambda r: finals(r, "dpsi_deps"), BOTH[1:]),
    "finals, rapid": (lambda r: finals(r, bulletin_b=False), BOTH[:1]),
    "c04 14": (c04_old, BOTH[:1]),
    "c04 14, 1980": (lambda r: c04_old(r, "dpsi_deps"), BOTH[1:]),
    "c04 20": (c04_20, BOTH[:1]),
    "celestrak text": (celestrak_text, BOTH),
    "celestrak text, nga": (celestrak_with_nga, BOTH),
    "c04 monthly": (c04_monthly, BOTH[:1]),
    "c04 monthly, 1980": (lambda r: c04_monthly(r, "dpsi_deps", True), BOTH[1:]),
    "celestrak csv": (celestrak_csv, BOTH),
    "finals csv, 33": (lambda r: centre_csv(r, "finals", "dpsi_deps"), BOTH[1:]),
    "finals csv, 37": (lambda r: centre_csv(r, "finals", rates=True), BOTH[:1]),
    "c04 csv": (lambda r: centre_csv(r, "C04", rates=True), BOTH[:1]),
    "bulletin a csv": (lambda r: centre_csv(r, "A"), BOTH[:1]),
    "bulletin b csv": (lambda r: centre_csv(r, "B"), BOTH[:1]),
}


def read(content, *how, **options):
    content = content.encode() if isinstance(content, str) else content
    return earth.read_eop(io.BytesIO(content), *how, **options)


def read_cut_off(text):
    """Cut the last line at each place; return the tables and the count of refusals."""
    text, tables, refusals = text.rstrip(), [], 0
    for end in range(text.rindex("\n") + 3, len(text)):
        try:
            tables.append(read(text[:end]))
        except ValueError:
            refusals += 1
    return tables, refusals


# The same text, as other programs save it.
SAVED = {
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "bom": lambda text: text.encode("utf-8-sig"),
    "gzip": lambda text: gzip.compress(text.encode()),
    "title": lambda text: f"2004 EOP für Müller, v1.2\n\n{text}".encode(),
    "blank lines": lambda text: text.replace("\n", "\n\n"),
    "no last line end": lambda text: text.rstrip("\n"),
    "stripped": lambda text: "\n".join(map(str.strip, text.split("\n"))),
    "minus signs": lambda text: text.replace("-0.", "−0."),
    "footer": lambda text: f"{text}\nDownloaded from the IERS\n",
}
