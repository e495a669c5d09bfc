"""The published theories: one module of coefficients and one line here for each.

Polynomials are in arcseconds and rising powers of Julian centuries of TT from
J2000.0, unless a module says otherwise. Files store these names: never change one.
"""

from . import (
    bretagnon1995,
    iau1976,
    iau2000,
    iau2006,
    iers1996,
    kinoshita1975,
    p03,
    p03_revised,
    sf2001,
    vondrak2011,
)

BUILT_IN = (
    iau2006.IAU2006,
    p03.P03,
    p03_revised.P03_REV1,
    p03_revised.P03_REV2,
    iau2000.IAU2000A,
    iau2000.IAU2000B,
    iers1996.IERS1996,
    iers1996.KSV1996,
    iau1976.IAU1976,
    iau1976.IAU1976_EME2000,
    iau1976.IAU1976_FK5,
    sf2001.FUKUSHIMA_SF2001,
    sf2001.SF2001,
    bretagnon1995.BRETAGNON1995,
    kinoshita1975.KINOSHITA1975,
    kinoshita1975.NEWCOMB,
    vondrak2011.VONDRAK2011,
)
