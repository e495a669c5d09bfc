"""The frames. Pickles name this module, so the classes stay in it."""

import astropy.units as u
import numpy as np
from astropy.coordinates import (
    Angle,
    BaseEclipticFrame,
    BaseRADecFrame,
    CartesianRepresentation,
    EarthLocation,
    UnitSphericalRepresentation,
)

from ._frames.base import (
    Astrometric,
    Barycentric,
    Geocentric,
    Geometric,
    Heliocentric,
    Local,
    Nutated,
    Sited,
    Terrestrial,
    definition_of,
)
from ._frames.components import BaseAzAltFrame, BaseCartesianFrame, BaseHADecFrame
from ._input.quantities import in_float64
from ._orientation import axes

__all__ = [
    "EME2000",
    "AstrometricMeanEclipticOfDate",
    "AstrometricMeanOfDate",
    "AstrometricTrueEclipticOfDate",
    "AstrometricTrueOfDate",
    "CelestialIntermediate",
    "EarthFixed",
    "GeocentricMeanEclipticOfDate",
    "GeocentricMeanOfDate",
    "GeocentricTrueEclipticOfDate",
    "GeocentricTrueOfDate",
    "HeliocentricMeanEclipticOfDate",
    "HeliocentricTrueEclipticOfDate",
    "LocalEquatorial",
    "LocalHorizontal",
    "LookAngles",
    "MeanEclipticOfDate",
    "MeanOfDate",
    "PseudoEarthFixed",
    "TrueEclipticOfDate",
    "TrueEquatorMeanEquinox",
    "TrueOfDate",
]


class MeanOfDate(BaseRADecFrame, Barycentric, axes=axes.MEAN_EQUATOR, names=("mean",)):
    """The ICRS rotated to the mean equator and equinox of a date: catalogue places.

    The axes follow the frame bias and the precession of the chosen model. The origin is
    the barycentre of the solar system, so there is no aberration or parallax.

    Parameters
    ----------
    {parameters}

    Examples
    --------
    >>> import precessframes as pf
    >>> from astropy.coordinates import SkyCoord
    >>> vega = SkyCoord("18h36m56.336s +38d47m01.28s")
    >>> frame = pf.MeanOfDate(equinox="B1875", precession_model="IAU1976")
    >>> print(vega.transform_to(frame).to_string("hmsdms", precision=2))
    18h32m44.56s +38d40m41.79s
    """


class TrueOfDate(
    BaseRADecFrame, Nutated, Barycentric, axes=axes.TRUE_EQUATOR, names=("true",)
):
    """The ICRS rotated to the true equator and equinox of a date.

    The axes follow the frame bias, precession and nutation of the chosen model. The
    origin is the barycentre of the solar system, so there is no aberration or parallax.
    For apparent places, use `GeocentricTrueOfDate`.

    Parameters
    ----------
    {parameters}

    Examples
    --------
    >>> import precessframes as pf
    >>> from astropy.coordinates import SkyCoord
    >>> vega = SkyCoord("18h36m56.336s +38d47m01.28s")
    >>> frame = pf.TrueOfDate(equinox="2026-12-20", precession_model="IERS1996")
    >>> print(vega.transform_to(frame).to_string("hmsdms", precision=2))
    18h37m51.00s +38d48m22.95s
    """


class GeocentricMeanOfDate(
    BaseRADecFrame, Geocentric, axes=axes.MEAN_EQUATOR, names=("MOD",)
):
    """The GCRS rotated to the mean equator and equinox of a date: satellites' MOD.

    Positions are apparent: they have parallax, light deflection and aberration in them,
    as in the `~astropy.coordinates.GCRS`. Under the default model this frame equals
    astropy's `~astropy.coordinates.PrecessedGeocentric` if that is given the same date
    as both ``obstime`` and ``equinox``.

    Parameters
    ----------
    {parameters}

    References
    ----------
    Vallado, Seago & Seidelmann (2006), AAS 06-134.

    Examples
    --------
    >>> import astropy.units as u
    >>> from astropy.coordinates import GCRS, CartesianRepresentation, SkyCoord
    >>> import precessframes as pf
    >>> position = CartesianRepresentation([5000, 4000, 3000] * u.km)
    >>> satellite = SkyCoord(GCRS(position, obstime="2024-08-01"))
    >>> frame = pf.GeocentricMeanOfDate(precession_model="IAU1976")
    >>> print(satellite.transform_to(frame).cartesian.xyz.round(3))
    [4970.755 4027.406 3011.908] km
    """


class GeocentricTrueOfDate(
    BaseRADecFrame,
    Nutated,
    Geocentric,
    axes=axes.TRUE_EQUATOR,
    names=("TOD", "JNow", "apparent"),
):
    """The GCRS rotated to the true equator and equinox: apparent places, and TOD.

    Positions are apparent: they have parallax, light deflection and aberration in them,
    as in the `~astropy.coordinates.GCRS`. This is the "JNow" of most telescope mounts.
    Under the default model it equals astropy's `~astropy.coordinates.TETE`.

    Parameters
    ----------
    {parameters}

    Examples
    --------
    >>> import precessframes as pf
    >>> from astropy.coordinates import SkyCoord
    >>> vega = SkyCoord("18h36m56.336s +38d47m01.28s")
    >>> frame = pf.GeocentricTrueOfDate(obstime="2026-12-20")
    >>> print(vega.transform_to(frame).to_string("hmsdms", precision=2))
    18h37m49.26s +38d48m25.62s
    """


class EME2000(BaseCartesianFrame, Sited, axes=axes.BIASED):
    """The GCRS rotated by the IAU 2000 frame bias, to the mean frame of J2000.

    This is the EME2000 of CCSDS files and of Orekit. Its axes are fixed, 23 mas from
    those of the GCRS, so ``obstime`` and ``location`` only place the origin.

    Parameters
    ----------
    {parameters}

    References
    ----------
    Petit & Luzum (2010), IERS Conventions, chapter 5.

    Examples
    --------
    >>> import astropy.units as u
    >>> from astropy.coordinates import GCRS, CartesianRepresentation, SkyCoord
    >>> import precessframes as pf
    >>> position = CartesianRepresentation([5000, 4000, 3000] * u.km)
    >>> satellite = SkyCoord(GCRS(position, obstime="2024-08-01"))
    >>> frame = pf.EME2000()
    >>> print(satellite.transform_to(frame).cartesian.xyz.round(6))
    [4999.999959 4000.000453 2999.999465] km
    """


class TrueEquatorMeanEquinox(
    BaseCartesianFrame, Nutated, Geocentric, axes=axes.TEME, names=("TEME",)
):
    """TEME, the frame of SGP4: `PseudoEarthFixed` rotated back by GMST 1982.

    Two-line elements give positions in this frame. It takes the mean sidereal time of
    1982 under every model, and at the geocentre it needs no Earth-orientation data.
    With ``fixed_equinox`` it is TEME of epoch.

    Parameters
    ----------
    {parameters}

    References
    ----------
    Vallado, Seago & Seidelmann (2006), AAS 06-134.

    Examples
    --------
    >>> import astropy.units as u
    >>> from astropy.coordinates import GCRS, CartesianRepresentation, SkyCoord
    >>> import precessframes as pf
    >>> position = CartesianRepresentation([5000, 4000, 3000] * u.km)
    >>> satellite = SkyCoord(GCRS(position, obstime="2024-08-01"))
    >>> frame = pf.TrueEquatorMeanEquinox()
    >>> print(satellite.transform_to(frame).cartesian.xyz.round(3))
    [4970.765 4027.279 3012.062] km
    """


class CelestialIntermediate(
    BaseRADecFrame, Nutated, Geocentric, axes=axes.INTERMEDIATE, names=("CIRS", "CIRF")
):
    """The CIRS: the true equator, with right ascensions from the CIO.

    It is `GeocentricTrueOfDate` rotated about the pole, from the equinox to the
    celestial intermediate origin (CIO). At the geocentre it needs no Earth-orientation
    data. Under the default model it equals astropy's `~astropy.coordinates.CIRS`.

    Parameters
    ----------
    {parameters}

    References
    ----------
    Petit & Luzum (2010), IERS Conventions, chapter 5.

    Examples
    --------
    >>> import precessframes as pf
    >>> from astropy.coordinates import SkyCoord
    >>> vega = SkyCoord("18h36m56.336s +38d47m01.28s")
    >>> frame = pf.CelestialIntermediate(obstime="2026-12-20")
    >>> print(vega.transform_to(frame).to_string("hmsdms", precision=2))
    18h36m25.75s +38d48m25.62s
    """


class PseudoEarthFixed(
    BaseCartesianFrame,
    Nutated,
    Terrestrial,
    axes=axes.PSEUDO_EARTH_FIXED,
    names=("PEF", "TIRS", "TIRF", "GTOD", "TDR"),
):
    """The true equator rotating with the Earth, without polar motion: PEF or TIRS.

    The origin is the geocentre. The z axis is the celestial pole, and the x axis lies
    at the apparent sidereal time east of the equinox. UT1 and the length of day come
    from astropy's ``earth_orientation_table``.

    Parameters
    ----------
    {parameters}

    References
    ----------
    Vallado, Seago & Seidelmann (2006), AAS 06-134.

    Examples
    --------
    >>> import astropy.units as u
    >>> from astropy.coordinates import GCRS, CartesianRepresentation, SkyCoord
    >>> import precessframes as pf
    >>> position = CartesianRepresentation([5000, 4000, 3000] * u.km)
    >>> satellite = SkyCoord(GCRS(position, obstime="2024-08-01"))
    >>> frame = pf.PseudoEarthFixed()
    >>> print(satellite.transform_to(frame).cartesian.xyz.round(3))
    [ 120.747 6396.319 3012.062] km
    """


class EarthFixed(
    BaseCartesianFrame,
    Nutated,
    Terrestrial,
    axes=axes.EARTH_FIXED,
    names=("ITRF", "ITRS", "ECEF"),
):
    """The ITRS, with a choice of the model that links it to the sky.

    A position here is the same under every model, and the same as in astropy's
    geocentric `~astropy.coordinates.ITRS`. UT1, polar motion and the length of day come
    from astropy's ``earth_orientation_table``.

    Parameters
    ----------
    {parameters}

    References
    ----------
    Petit & Luzum (2010), IERS Conventions, chapter 5.

    Examples
    --------
    >>> import astropy.units as u
    >>> from astropy.coordinates import GCRS, CartesianRepresentation, SkyCoord
    >>> import precessframes as pf
    >>> position = CartesianRepresentation([5000, 4000, 3000] * u.km)
    >>> satellite = SkyCoord(GCRS(position, obstime="2024-08-01"))
    >>> frame = pf.EarthFixed(precession_model="IAU1976")
    >>> print(satellite.transform_to(frame).cartesian.xyz.round(3))
    [ 120.749 6396.312 3012.078] km
    """

    @property
    def earth_location(self) -> EarthLocation:
        """The positions as an `~astropy.coordinates.EarthLocation`."""
        position = in_float64(self.data.without_differentials()).represent_as(
            CartesianRepresentation
        )
        return EarthLocation.from_geocentric(position.x, position.y, position.z)


class MeanEclipticOfDate(
    BaseEclipticFrame, Barycentric, axes=axes.MEAN_ECLIPTIC, names=("mean-ecliptic",)
):
    """The ICRS rotated to the ecliptic and mean equinox of a date.

    It is `MeanOfDate` rotated about the equinox by the model's mean obliquity. The
    origin is the barycentre of the solar system, so there is no aberration or parallax.

    Parameters
    ----------
    {parameters}

    Examples
    --------
    >>> import precessframes as pf
    >>> from astropy.coordinates import SkyCoord
    >>> vega = SkyCoord("18h36m56.336s +38d47m01.28s")
    >>> frame = pf.MeanEclipticOfDate(equinox="J2026.5")
    >>> print(vega.transform_to(frame).to_string(precision=6))
    285.684337 61.729614
    """


class TrueEclipticOfDate(
    BaseEclipticFrame,
    Nutated,
    Barycentric,
    axes=axes.TRUE_ECLIPTIC,
    names=("true-ecliptic",),
):
    """`MeanEclipticOfDate` with the nutation in longitude; latitudes are the same.

    Longitudes count from the true equinox of the date. The origin is the barycentre of
    the solar system, so there is no aberration or parallax.

    Parameters
    ----------
    {parameters}

    Examples
    --------
    >>> import precessframes as pf
    >>> from astropy.coordinates import SkyCoord
    >>> vega = SkyCoord("18h36m56.336s +38d47m01.28s")
    >>> frame = pf.TrueEclipticOfDate(equinox="J2026.5")
    >>> print(vega.transform_to(frame).to_string(precision=6))
    285.686681 61.729614
    """


class GeocentricMeanEclipticOfDate(
    BaseEclipticFrame, Geocentric, axes=axes.MEAN_ECLIPTIC
):
    """The GCRS rotated to the ecliptic and mean equinox of a date.

    Positions are apparent: they have parallax, light deflection and aberration in them,
    as in the `~astropy.coordinates.GCRS`.

    Parameters
    ----------
    {parameters}

    Examples
    --------
    >>> from astropy.coordinates import get_body
    >>> from astropy.time import Time
    >>> import precessframes as pf
    >>> moon = get_body("moon", Time("2024-08-01"))
    >>> place = moon.transform_to(pf.GeocentricMeanEclipticOfDate())
    >>> print(place.to_string(precision=5))
    88.18274 4.99550
    """


class GeocentricTrueEclipticOfDate(
    BaseEclipticFrame,
    Nutated,
    Geocentric,
    axes=axes.TRUE_ECLIPTIC,
    names=("apparent-ecliptic",),
):
    """The GCRS rotated to the ecliptic and true equinox: apparent longitudes.

    Positions are apparent: they have parallax, light deflection and aberration in them,
    as in the `~astropy.coordinates.GCRS`. The seasons and the phases of the Moon are
    defined in this frame.

    Parameters
    ----------
    {parameters}

    Examples
    --------
    >>> from astropy.coordinates import get_body
    >>> from astropy.time import Time
    >>> import precessframes as pf
    >>> moon = get_body("moon", Time("2024-08-01"))
    >>> place = moon.transform_to(pf.GeocentricTrueEclipticOfDate())
    >>> print(place.to_string(precision=5))
    88.18230 4.99550
    """


class LocalHorizontal(
    BaseAzAltFrame, Nutated, Local, axes=axes.HORIZON, names=("horizontal",)
):
    """The apparent place at a site, as azimuth and altitude without refraction.

    Use it for stars, planets and the Moon, and `LookAngles` for satellites. Under the
    default model it equals astropy's `~astropy.coordinates.AltAz` at zero pressure. For
    refraction, go on to an ``AltAz`` that has a pressure.

    Parameters
    ----------
    {parameters}

    Examples
    --------
    >>> from astropy.coordinates import EarthLocation, SkyCoord
    >>> import precessframes as pf
    >>> vega = SkyCoord("18h36m56.336s +38d47m01.28s")
    >>> site = EarthLocation(lon="11.6d", lat="48.1d", height=520)
    >>> frame = pf.LocalHorizontal(obstime="2024-08-01T22:00", location=site)
    >>> seen = vega.transform_to(frame)
    >>> print(f"{seen.az.deg:.5f} {seen.alt.deg:.5f}")
    230.47730 76.71081
    """

    @property
    def parallactic_angle(self) -> Angle:
        """The position angle of the zenith, from the pole through east.

        It is negative before the meridian. The pole is that of the ITRS.
        """
        return _parallactic_angle(self)


class LocalEquatorial(
    BaseHADecFrame, Nutated, Local, axes=axes.MERIDIAN, names=("hour-angle",)
):
    """The apparent place at a site, as hour angle and declination.

    The pole is that of the ITRS, so polar motion is included, and there is no
    refraction. Under the default model it gives the directions of astropy's
    `~astropy.coordinates.HADec` at zero pressure, but ``ha`` is in degrees, not hours.

    Parameters
    ----------
    {parameters}

    Examples
    --------
    >>> from astropy.coordinates import EarthLocation, SkyCoord
    >>> import precessframes as pf
    >>> vega = SkyCoord("18h36m56.336s +38d47m01.28s")
    >>> site = EarthLocation(lon="11.6d", lat="48.1d", height=520)
    >>> frame = pf.LocalEquatorial(obstime="2024-08-01T22:00", location=site)
    >>> seen = vega.transform_to(frame)
    >>> print(f"{seen.ha.hour:.6f} {seen.dec.deg:.5f}")
    0.876805 38.80618
    """

    @property
    def parallactic_angle(self) -> Angle:
        """The position angle of the zenith, from the pole through east.

        It is negative before the meridian. The pole is that of the ITRS.
        """
        return _parallactic_angle(self)


class LookAngles(BaseAzAltFrame, Nutated, Geometric, axes=axes.HORIZON, names=("AER",)):
    """The azimuth, altitude and range of a satellite from a site, by geometry alone.

    A position is that in `EarthFixed` less the site's own, rotated to the horizon. So
    ``distance`` is the range and ``radial_velocity`` the range rate. There is no
    aberration between the geocentre and the site, no light time and no refraction. For
    stars and planets, use `LocalHorizontal`.

    Parameters
    ----------
    {parameters}

    Examples
    --------
    >>> import astropy.units as u
    >>> from astropy.coordinates import EarthLocation, SkyCoord
    >>> import precessframes as pf
    >>> fixed = pf.EarthFixed(obstime="2024-08-01")
    >>> geostationary = SkyCoord(42164, 0, 0, unit="km", frame=fixed)
    >>> site = EarthLocation(lon=11.6 * u.deg, lat=48.1 * u.deg, height=520 * u.m)
    >>> seen = geostationary.transform_to(pf.LookAngles(location=site))
    >>> print(f"{seen.az:.3f}, {seen.alt:.3f}, {seen.distance:.3f}")
    195.428 deg, 33.653 deg, 38285.713 km
    """


class AstrometricMeanOfDate(BaseRADecFrame, Astrometric, axes=axes.MEAN_EQUATOR):
    """Astrometric places on the mean equator and equinox of a date.

    The origin is the geocentre or a site. Positions have parallax, but no aberration or
    light deflection. No light time is added, so a body from
    `~astropy.coordinates.get_body` gets its astrometric place, and one from
    `~astropy.coordinates.get_body_barycentric` its geometric place.

    Parameters
    ----------
    {parameters}

    Examples
    --------
    >>> from astropy.coordinates import get_body
    >>> from astropy.time import Time
    >>> import precessframes as pf
    >>> mars = get_body("mars", Time("2024-08-01"))
    >>> place = mars.transform_to(pf.AstrometricMeanOfDate())
    >>> print(place.to_string("hmsdms", precision=2))
    04h23m45.27s +20d59m57.34s
    """


class AstrometricMeanEclipticOfDate(
    BaseEclipticFrame, Astrometric, axes=axes.MEAN_ECLIPTIC
):
    """Astrometric places on the ecliptic and mean equinox of a date.

    The origin is the geocentre or a site. Positions have parallax, but no aberration or
    light deflection. No light time is added, so a body from
    `~astropy.coordinates.get_body` gets its astrometric place, and one from
    `~astropy.coordinates.get_body_barycentric` its geometric place.

    Parameters
    ----------
    {parameters}

    Examples
    --------
    >>> from astropy.coordinates import SkyCoord, get_body_barycentric
    >>> from astropy.time import Time
    >>> import precessframes as pf
    >>> date = Time("2024-08-01")
    >>> sun = SkyCoord(get_body_barycentric("sun", date))
    >>> frame = pf.AstrometricMeanEclipticOfDate(obstime=date)
    >>> print(sun.transform_to(frame).to_string(precision=5))
    129.25337 0.00017
    """


class AstrometricTrueOfDate(
    BaseRADecFrame, Nutated, Astrometric, axes=axes.TRUE_EQUATOR
):
    """Astrometric places on the true equator and equinox of a date.

    The origin is the geocentre or a site. Positions have parallax, but no aberration or
    light deflection. No light time is added, so a body from
    `~astropy.coordinates.get_body` gets its astrometric place, and one from
    `~astropy.coordinates.get_body_barycentric` its geometric place.

    Parameters
    ----------
    {parameters}

    Examples
    --------
    >>> from astropy.coordinates import get_body
    >>> from astropy.time import Time
    >>> import precessframes as pf
    >>> mars = get_body("mars", Time("2024-08-01"))
    >>> place = mars.transform_to(pf.AstrometricTrueOfDate())
    >>> print(place.to_string("hmsdms", precision=2))
    04h23m45.07s +21d00m05.09s
    """


class AstrometricTrueEclipticOfDate(
    BaseEclipticFrame, Nutated, Astrometric, axes=axes.TRUE_ECLIPTIC
):
    """Astrometric places on the ecliptic and true equinox of a date.

    The origin is the geocentre or a site. Positions have parallax, but no aberration or
    light deflection. No light time is added, so a body from
    `~astropy.coordinates.get_body` gets its astrometric place, and one from
    `~astropy.coordinates.get_body_barycentric` its geometric place.

    Parameters
    ----------
    {parameters}

    Examples
    --------
    >>> from astropy.coordinates import SkyCoord, get_body_barycentric
    >>> from astropy.time import Time
    >>> import precessframes as pf
    >>> date = Time("2024-08-01")
    >>> sun = SkyCoord(get_body_barycentric("sun", date))
    >>> frame = pf.AstrometricTrueEclipticOfDate(obstime=date)
    >>> print(sun.transform_to(frame).to_string(precision=5))
    129.25294 0.00017
    """


class HeliocentricMeanEclipticOfDate(
    BaseEclipticFrame, Heliocentric, axes=axes.MEAN_ECLIPTIC
):
    """Heliocentric places on the ecliptic and mean equinox of a date.

    The origin is the centre of the Sun at ``obstime``. There is no aberration or light
    time, and a direction without a distance is only rotated. These are the longitudes
    and latitudes of date that planetary theories give.

    Parameters
    ----------
    {parameters}

    Examples
    --------
    >>> from astropy.coordinates import SkyCoord, get_body_barycentric
    >>> from astropy.time import Time
    >>> import precessframes as pf
    >>> date = Time("2024-08-01")
    >>> mars = SkyCoord(get_body_barycentric("mars", date))
    >>> frame = pf.HeliocentricMeanEclipticOfDate(obstime=date)
    >>> print(mars.transform_to(frame).to_string(precision=5))
    28.95067 -0.65691
    """


class HeliocentricTrueEclipticOfDate(
    BaseEclipticFrame, Nutated, Heliocentric, axes=axes.TRUE_ECLIPTIC
):
    """Heliocentric places on the ecliptic and true equinox of a date.

    The origin is the centre of the Sun at ``obstime``. There is no aberration or light
    time, and a direction without a distance is only rotated.

    Parameters
    ----------
    {parameters}

    Examples
    --------
    >>> from astropy.coordinates import SkyCoord, get_body_barycentric
    >>> from astropy.time import Time
    >>> import precessframes as pf
    >>> date = Time("2024-08-01")
    >>> mars = SkyCoord(get_body_barycentric("mars", date))
    >>> frame = pf.HeliocentricTrueEclipticOfDate(obstime=date)
    >>> print(mars.transform_to(frame).to_string(precision=5))
    28.95023 -0.65691
    """


def _parallactic_angle(frame: Local) -> Angle:
    """Solve the triangle of the pole, the zenith and the source, at the source."""
    # This refuses a frame that has no site.
    definition_of(frame)
    data = in_float64(frame.data.without_differentials())
    sky = data.represent_as(UnitSphericalRepresentation)
    latitude = frame.location.geodetic.lat
    # The formula is the same from the pole as from the zenith, but for the sense.
    sense = 1 if isinstance(frame, BaseHADecFrame) else -1
    across = sense * np.cos(latitude) * np.sin(sky.lon)
    along = np.sin(latitude) * np.cos(sky.lat) - (
        np.cos(latitude) * np.sin(sky.lat) * np.cos(sky.lon)
    )
    return Angle(np.arctan2(across, along), u.deg)
