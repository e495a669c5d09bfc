"""Names, dates and positions as people type them, with what each means."""

from astropy.coordinates import FK4, FK5, GCRS, Galactic, SkyCoord
from astropy.time import Time

import precessframes as pf

MODELS = {
    **dict.fromkeys(("IAU76", "IAU76/80", "IAU-76/FK5", "iau 76/1980"), "IAU1976"),
    **dict.fromkeys(("IAU2006/2000", "IERS2010", "IERS 2010", "IAU2000R06"), "IAU2006"),
    "IERS2003": "IAU2000A",
    "Newcomb/80": "Newcomb/IAU1980",
    "IAU76/Woolard1953": "IAU1976/Woolard1953",
    "IAU1976_STK": "IAU1976_ITRS",
    "B03": "Bretagnon2003",
}
DAY = Time("2026-12-20")
DATES = {
    "2026-12-20T21:30:00+01:00": Time("2026-12-20T20:30"),
    "2026-12-19 20:30 -0330": DAY,
    "2017-01-01T00:59:60.5+01:00": Time("2016-12-31T23:59:60.5"),
    "2026-354T01:02:03.123456789Z": Time("2026-12-20T01:02:03.123456789"),
    "A.D. 2026-Dec-20 00:00:00.0000 TDB": Time("2026-12-20", scale="tdb"),
    "December 20, 2026 9:30 pm": Time("2026-12-20T21:30"),
    "JD 2461394.123456789012 TT": Time(
        2461394, 0.123456789012, format="jd", scale="tt"
    ),
    "J 2026.5": Time("J2026.5"),
    "J2000 TT": Time("J2000"),
    "J2000 TDB": Time("J2000", scale="tdb"),
    "2026 Dec 20.25": Time("2026-12-20T06:00"),
    "2026-12-20T00:00:18 GPS": Time("2026-12-20T00:00:37", scale="tai"),
    "20261220T010203.5": Time("2026-12-20T01:02:03.5"),
} | dict.fromkeys(
    (
        *("2026/12/20", "2026-Dec-20 00:00", "20 Dec 2026 00:00:00.000"),
        *("2026-354T00:00:00", "JD2461394.5", "MJD 61394", "20.12.2026", "12/20/2026"),
        *("20 Dec 2026 00:00:00.000 UTCG", "2026-12-19T24:00", "20261220"),
    ),
    DAY,
)
POSITIONS = (
    ("06:45:08,917 -16:42:58,02",),
    ("06:45:08,917", "−16:42:58,02"),
    ("06 45 08,917 -16 42 58,02",),
    ("06:45:08,917; -16:42:58,02",),
    ("06:45:08.917,-16:42:58.02",),
    ("101,2871541667 -16,7161166667",),
)
SIRIUS = SkyCoord("06h45m08.917s -16d42m58.02s")
FRAMES = {
    **dict.fromkeys(("TOD", "JNow"), pf.GeocentricTrueOfDate),
    **dict.fromkeys(("ITRF", "ITRF-93", "itrf2014", "ECEF"), pf.EarthFixed),
    **dict.fromkeys(("TIRS", "TIRF", "GTOD", "PEF"), pf.PseudoEarthFixed),
    **dict.fromkeys(("TOD_EARTH", "TETE", "GAPPT", "APP"), pf.GeocentricTrueOfDate),
    **dict.fromkeys(("FIXED_EARTH", "ECF", "Fixed", "WGS84"), pf.EarthFixed),
    **dict.fromkeys(("IGS20", "IGb08", "ITR91", "IER97", "SLR08"), pf.EarthFixed),
    **dict.fromkeys(("ECLIPJ2000", "MECLIPTIC"), pf.MeanEclipticOfDate),
    "TECLIPTIC": pf.TrueEclipticOfDate,
    "JMEAN": pf.MeanOfDate,
    "JTRUE": pf.TrueOfDate,
    "EFG": pf.PseudoEarthFixed,
    "GCRF2": GCRS,
    "TEMEOFDATE": pf.TrueEquatorMeanEquinox,
    "MOD_EARTH": pf.GeocentricMeanOfDate,
    "MOD": pf.GeocentricMeanOfDate,
    "TEME": pf.TrueEquatorMeanEquinox,
    "EME2000": pf.EME2000,
    **dict.fromkeys(("CIRS", "CIRF"), pf.CelestialIntermediate),
    "GCRF": GCRS,
    "fk4": FK4,
    "fk5": FK5,
    "galactic": Galactic,
}
