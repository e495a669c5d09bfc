"""The coordinates in ``tests/stored``, whose files every later release must open.

Never rewrite those files. For a new stored feature, add a column set and new files.
"""

import io

import astropy.units as u
from astropy.coordinates import EarthLocation, SkyCoord
from astropy.time import Time

import precessframes as pf

from eop_files import c04_20, celestrak_text, days, read
from ephemeris_files import oem
from helpers import SITE, state, under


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


def sample_coords_0_2():
    dates = Time("2004-04-06T07:51:28.386009") + [0, 0.123456789, 700] * u.day
    own_ut1 = dates.copy()
    own_ut1.delta_ut1_utc = [-0.44, 0.1, 0.2]
    r = [[7e6, 1e6, -2e6], [4.2e7, 0, 1e4], [-3e8, 2e8, 1e8]]
    v = [[-1e3, 7e3, 2e3], [0, 3075, 1], [500, 800, -10]]
    satellites = {
        "eme2000": pf.EME2000(obstime=dates, location=SITE),
        "teme": pf.TrueEquatorMeanEquinox(
            obstime=dates, fixed_equinox=dates[0], precession_model="IAU1976_ITRS"
        ),
        "pef": pf.PseudoEarthFixed(
            obstime=dates, precession_model="IAU1976", pole_dpsi=[-52.195, 1, 2] * u.mas
        ),
        "ground": pf.EarthFixed(obstime=own_ut1, observed_pole=True),
    }
    sky = {
        "cirs": pf.CelestialIntermediate(obstime=dates, precession_model="NU2000K"),
        "mean_ecliptic": pf.MeanEclipticOfDate(
            equinox="J-5000", precession_model="Owen1990"
        ),
        "true_ecliptic": pf.TrueEclipticOfDate(
            equinox="B1960", precession_model="Newcomb_FK4"
        ),
        "m50_ecliptic": pf.GeocentricMeanEclipticOfDate(
            obstime=dates, fixed_equinox="B1950", precession_model="Newcomb_M50"
        ),
        "apparent_ecliptic": pf.GeocentricTrueEclipticOfDate(
            obstime=dates[0], location=SITE, precession_model="Laskar1986/IAU1980"
        ),
    }
    angles = ([10.5, 200.25, 300] * u.deg, [-80, 1.5, 45] * u.deg)
    coords = {name: state(frame, r, v) for name, frame in satellites.items()}
    coords |= {name: SkyCoord(*angles, frame=frame) for name, frame in sky.items()}
    offsets = coords["true_ecliptic"][1].skyoffset_frame()
    return coords | {"offset": SkyCoord(*angles, frame=offsets)}


def sample_coords_0_3():
    dates = Time("2004-04-06T07:51:28.386009") + [0, 0.123456789, 700] * u.day
    sites = EarthLocation([10, 106, -70.4], [45, -44, -24.6], [0, 100, 2635])
    at_site = {"obstime": dates, "location": SITE}
    frames = {
        "horizontal": pf.LocalHorizontal(**at_site, precession_model="Vondrak2011"),
        "hour_angle": pf.LocalEquatorial(
            obstime=dates[0], location=sites, observed_pole=True
        ),
        "astrometric_mean": pf.AstrometricMeanOfDate(**at_site, fixed_equinox="B1950"),
        "astrometric_true": pf.AstrometricTrueOfDate(
            obstime=dates, precession_model="IAU1976", pole_dpsi=[-52.195, 1, 2] * u.mas
        ),
        "astrometric_mean_ecliptic": pf.AstrometricMeanEclipticOfDate(obstime=dates),
        "astrometric_true_ecliptic": pf.AstrometricTrueEclipticOfDate(**at_site),
        "heliocentric_mean": pf.HeliocentricMeanEclipticOfDate(
            obstime=dates, precession_model="Laskar1986"
        ),
        "heliocentric_true": pf.HeliocentricTrueEclipticOfDate(obstime=dates[0]),
    }
    place = ([10.5, 200.25, 300] * u.deg, [-80, 1.5, 45] * u.deg, [1, 2, 30] * u.au)
    coords = {name: SkyCoord(*place, frame=frame) for name, frame in frames.items()}
    coords["look_angles"] = SkyCoord(
        *place[:2],
        [400, 2000, 38_000] * u.km,
        pm_az_cosalt=[0.5, -0.1, 0] * u.deg / u.s,
        pm_alt=[0.2, 0.1, 0] * u.deg / u.s,
        radial_velocity=[-6, 2, 0.001] * u.km / u.s,
        frame=pf.LookAngles(**at_site, precession_model="IAU1976"),
    )
    return coords


def sample_coords_0_4():
    angles = ([10.5, 200.25, 300] * u.deg, [-80, 1.5, 45] * u.deg)
    texts = ["b0568-Jul-04 10:52 UT", "1100-07-28T01:45 UT1 Julian", "b9000-Jan-01 UT"]
    dates = pf.parse_time(texts, delta_t=[18123, 1221, 380_000] * u.s)
    long_ago = {"location": SITE, "precession_model": "Vondrak2011"}
    frames = {
        "j2": pf.TrueOfDate(equinox="J2026.5", precession_model="IAU2006J2"),
        "own_delta_t": pf.LocalHorizontal(obstime=dates[0], **long_ago),
        "delta_t_each": pf.LocalEquatorial(obstime=dates, **long_ago),
    }
    return {name: SkyCoord(*angles, frame=frame) for name, frame in frames.items()}


def sample_tables_0_4():
    erp = (
        "version 2\n"
        "MJD Xpole Ypole UT1-UTC LOD Xsig Ysig UTsig LODsig Nr Nf Nt Xrt Yrt\n"
        "59826.50 300000 320000 -120000 -6000 9 9 9 9 0 0 0 -400 -2400\n"
    )
    return {"rates": read(erp), "tides": read(erp, tides="Desai2016")}


def sample_coords_0_5():
    angles = ([10.5, 200.25, 300] * u.deg, [-80, 1.5, 45] * u.deg)
    texts = ["2024-214T00:15:00", "1 Aug 2024 00:30:00.123456789", "JD2460523.6"]
    frames = {
        "spice": pf.get_frame("ECLIPB1950"),
        "gps": pf.GeocentricTrueOfDate(obstime=pf.parse_time(texts, scale="gps")),
    }
    return {name: SkyCoord(*angles, frame=frame) for name, frame in frames.items()}


def sample_tables_0_5():
    files = [c04_20(days()[:8]), celestrak_text(days()[6:])]
    return {"joined": pf.earth.read_eop(map(io.StringIO, files))}


# The command wrote 0.5.command.* from this table, with these options.
COMMAND_INPUT_0_5 = "name,ra,dec\nVega,18:36:56.336,+38:47:01.28\n007,,\n"
COMMAND_OPTIONS_0_5 = "--from J2000 --to JNow --date 2026-12-20 --model P03"

# The command wrote 0.6.stars.* and 0.6.orbit.* from these files, with these options.
# Barnard's star is as Gaia gives it.
STARS_0_6 = """\
name,ra,dec,ref_epoch,parallax,pmra,pmdec,radial_velocity
Barnard,269.44850252543836,4.739420051112412,2016,546.9759,-801.551,10362.394,-110.47
007,,,,,,,
"""
STARS_OPTIONS_0_6 = "--to mean --model IAU1976 --date J1990.5 --with-motion"
ORBIT_0_6 = oem()
ORBIT_OPTIONS_0_6 = "--to TOD --model IAU1976"


def sample_tables_0_6():
    table = pf.earth.fixed_eop(0.4 * u.s, [0.1, 0.3] * u.arcsec)
    with under(table):
        return {"simplified": pf.earth.simplified_eop(ut1_is_utc=True)}


# The command wrote 0.7.orbit.* from ORBIT_0_6 with its options, and 0.7.stars.* from
# STARS_0_6 with its. Their csv files have a column for the frame.
