"""The coordinates in ``tests/stored``, whose files every later release must open.

Never rewrite those files. For a new stored feature, add a column set and new files.
"""

import astropy.units as u
from astropy.coordinates import SkyCoord
from astropy.time import Time

import precessframes as pf

from helpers import SITE


def sample_coords():
    sky = {"ra": [10.5, 200.25, 300] * u.deg, "dec": [-80, 1.5, 45] * u.deg}
    dates = Time("2004-04-06T07:51:28.386009") + [0, 0.123456789, 700] * u.day
    motion = {
        "distance": [1, 2, 3] * u.pc,
        "pm_ra_cosdec": [1, 2, 3] * u.mas / u.yr,
        "pm_dec": [-4, 5, 6] * u.mas / u.yr,
        "radial_velocity": [7, 8, -9] * u.km / u.s,
    }
    frames = {
        "mean": pf.MeanOfDate(equinox="B1875", precession_model="Newcomb"),
        "true": pf.TrueOfDate(
            equinox=Time([1990.123456, 2000, 2026.5], format="jyear"),
            precession_model="Newcomb/IAU1980",
            pole_dpsi=[-52.195, 1, 2] * u.mas,
            pole_deps=-0.003875 * u.arcsec,
        ),
        "frozen": pf.GeocentricMeanOfDate(
            obstime=dates, fixed_equinox="J2004.25", precession_model=pf.p04(dr0=-0.001)
        ),
        "apparent": pf.GeocentricTrueOfDate(
            obstime=dates[0],
            location=SITE,
            precession_model="IERS1996",
            observed_pole=True,
        ),
    }
    coords = {name: SkyCoord(**sky, frame=frame) for name, frame in frames.items()}
    return coords | {
        "moving": SkyCoord(**sky, **motion, frame=pf.TrueOfDate(equinox="J2026.5"))
    }
