"""Transforms between astropy's frames and the four frames of 0.1."""

import astropy.units as u
from astropy import coordinates as ac
from astropy.time import Time
from astropy.utils import iers

import precessframes as pf

from helpers import SITE, xyz

DATE = Time("2015-03-01T04:00")
DATED = {"obstime": DATE}
OURS = (
    pf.MeanOfDate(equinox="B1900", precession_model="Newcomb"),
    pf.TrueOfDate(equinox=DATE, precession_model="IERS1996", pole_dpsi=9 * u.mas),
    pf.GeocentricMeanOfDate(**DATED, fixed_equinox="J1990", precession_model="P03"),
    pf.GeocentricTrueOfDate(**DATED, location=SITE, precession_model="IAU1976"),
)
THEIRS = (
    *(ac.ICRS(), ac.FK5(), ac.FK4(), ac.Galactic(), ac.BarycentricTrueEcliptic()),
    *(cls(**DATED) for cls in (ac.GCRS, ac.CIRS, ac.ITRS, ac.TEME, ac.TETE, ac.HCRS)),
    *(cls(**DATED, location=SITE) for cls in (ac.AltAz, ac.HADec)),
    ac.PrecessedGeocentric(**DATED),
)


def results():
    """Yield the names of two frames, and a star taken from the one to the other."""
    star = ac.SphericalRepresentation(40 * u.deg, 25 * u.deg, 2 * u.pc)
    # Fixed, since the IERS revises its series.
    table = iers.IERS_B.open().copy()
    table["UT1_UTC"][:], table["PM_x"][:] = -0.5 * u.s, 0.1 * u.arcsec
    table["PM_y"][:] = 0.3 * u.arcsec
    with iers.earth_orientation_table.set(table):
        for one in OURS:
            for other in (*OURS, *THEIRS):
                for source, target in ((one, other), (other, one)):
                    found = source.realize_frame(star).transform_to(target)
                    yield source.name, target.name, xyz(found, u.pc)
