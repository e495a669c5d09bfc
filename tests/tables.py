"""Small tables in the layouts that people have, and reading the command's results."""

import csv
import io
import os
import re

import erfa
import numpy as np

# Vega, and a star whose declination starts with -00.
RA, DEC = (
    np.array([279.2347333333, 83.0016666667]),
    np.array([38.7836888889, -0.2990833333]),
)
STARS = "name,ra,dec\nVega,18:36:56.336,+38:47:01.28\nMintaka,05:32:00.4,-00:17:56.7\n"
DEGREES = [f"{ra:.10f},{dec:.10f}" for ra, dec in zip(RA, DEC, strict=True)]
PARTS = ("18,36,56.336,+,38,47,01.28", "05,32,00.4,-,00,17,56.7")


def rows(header, template, cells=DEGREES):
    lines = [template.format(*row.split(",")) for row in cells]
    return "\n".join([header, *lines, ""]).lstrip("\n")


# Each has the two stars in the ICRS.
LAYOUTS = {
    "csv": STARS,
    "declination first": rows(",DEC,dec_pnt,ra_error,RA", "0,{1},1,2,{0}"),
    "prefixes": rows("star.RA_deg|star.Dec_deg", "{}|{}"),
    "brackets": rows('"R.A. (E2000)"\t"Dec. [deg]"', "{}\t{}"),
    "decimal commas": rows("RA;Dec", "{};{}").replace(".", ","),
    "hours": rows(
        "ra (hours),dec",
        "{},{}",
        ["18.61564888889,38.7836888889", "5.533444444444,-0.2990833333"],
    ),
    "radians": rows(
        "rarad,decrad", "{},{}", [f"{a},{b}" for a, b in np.radians([RA, DEC]).T]
    ),
    "titles and units": rows(
        "# From a service\nStars of 2026, with RA, Dec\n\n"
        "_RAJ2000;_DEJ2000;RAJ2000;DEJ2000\n"
        'deg;deg;"h:m:s";"d:m:s"\n-----;-----;----;----',
        "1;2;{} {} {};{}{} {} {}",
        PARTS,
    ),
    "parts": rows(
        "RAh1900,RAm1900,DEd1900,DEm1900,RAh,RAm,RAs,DE-,DEd,DEm,DEs",
        "1,2,3,4,{},{},{},{},{},{},{}",
        PARTS,
    ),
    "compass": "RA;Dec\n18h 36m 56.336s;38d 47' 01.28\" N\n"
    "05h 32m 00.4s;0° 17' 56.7\" S\n",
    "runs of blanks": rows(
        "Name    RA (J2000)    Dec (J2000)", "a star  {} {} {}   {}{} {} {}", PARTS
    ),
    "single blanks": rows("# name ra dec", "star {} {}"),
    "two numbers": rows("", "{} {}"),
    "list": rows(
        "# name ra dec",
        "GJ 1009  {} {} {} {}{} {} {} 2000.0 vmag=1 # 1 2 3 4 5 6",
        PARTS,
    ),
    "list with colons": rows("", "M 13 {}:{}:{} {}{}:{}:{}", PARTS),
    "list with commas": rows(
        "", "A star ,x,ICRS,{},{},{},{}{},{},{},63.45,-1.9,4,16, 629", PARTS
    ),
}


def table_of(out):
    return list(csv.DictReader(io.StringIO(out)))


def without_frames(row):
    """Return a row of csv without the cells that declare its results' frames."""
    return {name: cell for name, cell in row.items() if not name.startswith("frame_")}


def column(out, *names):
    return np.array(
        [[float(x[name] or "nan") for x in table_of(out)] for name in names]
    )


def arcsec_from(out, names, lon, lat):
    """Return how far the result is, at most, from angles in radians."""
    found = np.radians(column(out, *names.split()))
    return (erfa.seps(*found, lon, lat) * erfa.DR2AS).max()


def apparent(ra, dec, tt, *motion):
    """Return ERFA's apparent place, in radians, of a place in degrees."""
    ra, dec, origins = erfa.atci13(
        *np.radians([ra, dec]), *(motion or [0] * 4), tt.jd1, tt.jd2
    )
    return ra - origins, dec


def advice(err, pattern=r"--(?:columns|from) [^\s;]+"):
    return re.findall(f"(?:write|as in|or) ({pattern})", err)


def damaged_copies(text, chance, marks):
    """Yield a text again and again, with one part of it replaced or cut off."""
    junk = [*marks, "nan", "1e999", "9" * 30, ""]
    for _ in range(int(os.environ.get("FUZZ_CASES", 60))):
        start, new = chance.randrange(len(text)), chance.choice(junk)
        yield text[:start] + new + text[start + chance.choice([0, 1, 3, 40, 10**4]) :]
