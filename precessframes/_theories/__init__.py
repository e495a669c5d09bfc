"""The published theories: one module of coefficients and one line here for each.

Polynomials are in arcseconds and rising powers of Julian centuries of TT from
J2000.0, unless a module says otherwise. Files store these names: never change one.
"""

from . import (
    before1984,
    bretagnon1995,
    iau1976,
    iau1976_itrs,
    iau2000,
    iau2006,
    iau2006j2,
    iers1996,
    kinoshita1975,
    nu2000k,
    owen1990,
    p03,
    p03_revised,
    sf2001,
    tabulated,
    vondrak2011,
)

# By what a reader is looking for.
GROUPS = {
    "current": (
        iau2006.IAU2006,
        p03.P03,
        iau2000.IAU2000A,
        iau2000.IAU2000B,
        nu2000k.NU2000K,
    ),
    "1984-2002": (
        iau1976.IAU1976,
        iau1976.IAU1976_EME2000,
        iau1976.IAU1976_FK5,
        iau1976_itrs.IAU1976_ITRS,
        iers1996.IERS1996,
        iers1996.KSV1996,
    ),
    "before 1984": (
        before1984.NEWCOMB_FK4,
        before1984.NEWCOMB_M50,
        kinoshita1975.NEWCOMB,
    ),
    "long spans": (
        vondrak2011.VONDRAK2011,
        owen1990.OWEN1990,
        tabulated.LASKAR1986,
        tabulated.WILLIAMS1994_DE403,
    ),
    "research": (
        iau2006j2.IAU2006J2,
        p03_revised.P03_REV1,
        p03_revised.P03_REV2,
        tabulated.BRETAGNON2003,
        sf2001.FUKUSHIMA_SF2001,
        sf2001.SF2001,
        bretagnon1995.BRETAGNON1995,
        tabulated.WILLIAMS1994,
        kinoshita1975.KINOSHITA1975,
    ),
}
BUILT_IN = tuple(model for group in GROUPS.values() for model in group)

# Other names in use. They are no aliases, which would make a model differ from
# its pickles.
OTHER_NAMES = {
    **dict.fromkeys(
        ("IAU76", "IAU80", "IAU76/80", "IAU1976/80", "IAU76/FK5", "IAU1976/FK5"),
        iau1976.IAU1976,
    ),
    **dict.fromkeys(
        ("IAU2006/2000", "IAU06", "IERS2010", "IAU2000R06"), iau2006.IAU2006
    ),
    "IERS2003": iau2000.IAU2000A,
    "IERS96": iers1996.IERS1996,
    # One frame's definition, and so not listed among the theories.
    "SPICE_B1950": iau1976.SPICE_B1950,
}
