"""The frames. Pickles name this module, so the classes stay in it."""

from astropy.coordinates import (
    BaseEclipticFrame,
    BaseRADecFrame,
    CartesianRepresentation,
    EarthLocation,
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
    """The ICRS turned to the mean equator and equinox of a date: catalogue places.

    The origin is the barycentre, so there is no aberration or parallax. Positions
    and velocities are given as for `~astropy.coordinates.ICRS`.

    Parameters
    ----------
    equinox : `~astropy.time.Time`, datetime or str, optional
        The date of the axes; J2000 by default.
    precession_model : str or Model, optional
        Any name that `get_model` knows; ``"IAU2006"`` by default.
    """


class TrueOfDate(
    BaseRADecFrame, Nutated, Barycentric, axes=axes.TRUE_EQUATOR, names=("true",)
):
    """The ICRS turned to the true equator and equinox of a date.

    This is `MeanOfDate` with nutation. It has no aberration: for apparent places
    use `GeocentricTrueOfDate`.

    Parameters
    ----------
    equinox : `~astropy.time.Time`, datetime or str, optional
        The date of the axes; J2000 by default.
    precession_model : str or Model, optional
        Any model with a nutation; ``"IAU2006"`` by default.
    observed_pole : bool, optional
        Whether to put the model's pole on the one that the IERS observed.
    pole_dpsi, pole_deps : `~astropy.units.Quantity`, optional
        Offsets of your own to add to Δψ and Δε instead, one or one per date.
    """


class GeocentricMeanOfDate(
    BaseRADecFrame, Geocentric, axes=axes.MEAN_EQUATOR, names=("MOD",)
):
    """The GCRS turned to the mean equator and equinox of a date: satellites' MOD.

    Parameters
    ----------
    obstime : `~astropy.time.Time`, datetime or str, optional
        The time of observation; J2000 by default.
    location : `~astropy.coordinates.EarthLocation`, optional
        The observer's site, as in `~astropy.coordinates.TETE`; the geocentre by
        default. A site needs UT1 and polar motion from astropy's IERS table.
    fixed_equinox : `~astropy.time.Time`, datetime or str, optional
        A date at which to freeze the axes. With None, the default, they follow
        ``obstime``, and velocities include their rotation.
    precession_model : str or Model, optional
        Any name that `get_model` knows; ``"IAU2006"`` by default.
    """


class GeocentricTrueOfDate(
    BaseRADecFrame,
    Nutated,
    Geocentric,
    axes=axes.TRUE_EQUATOR,
    names=("TOD", "JNow", "apparent"),
):
    """The GCRS turned to the true equator and equinox: apparent places, and TOD.

    Under the default model it equals `~astropy.coordinates.TETE`.

    Parameters
    ----------
    obstime, location, fixed_equinox : optional
        As for `GeocentricMeanOfDate`.
    precession_model, observed_pole, pole_dpsi, pole_deps : optional
        As for `TrueOfDate`.
    """


class EME2000(BaseCartesianFrame, Sited, axes=axes.BIASED):
    """The GCRS turned by the IAU 2000 frame bias, to the mean frame of J2000.

    Parameters
    ----------
    obstime, location : optional
        As for `GeocentricMeanOfDate`. They place the origin; the axes are fixed.
    """


class TrueEquatorMeanEquinox(
    BaseCartesianFrame, Nutated, Geocentric, axes=axes.TEME, names=("TEME",)
):
    """TEME, the frame of SGP4: `PseudoEarthFixed` turned back by GMST 1982.

    It takes GMST 1982 under every model, and reads no IERS table.

    Parameters
    ----------
    obstime, location, fixed_equinox : optional
        As for `GeocentricMeanOfDate`. ``fixed_equinox`` makes it TEME of epoch.
    precession_model, observed_pole, pole_dpsi, pole_deps : optional
        As for `TrueOfDate`, with a model that has a sidereal time.
    """


class CelestialIntermediate(
    BaseRADecFrame, Nutated, Geocentric, axes=axes.INTERMEDIATE, names=("CIRS",)
):
    """The CIRS: the true equator, with right ascensions from the CIO.

    It is `GeocentricTrueOfDate` turned by GAST − ERA, and reads no IERS table.

    Parameters
    ----------
    obstime, location, fixed_equinox : optional
        As for `GeocentricMeanOfDate`.
    precession_model, observed_pole, pole_dpsi, pole_deps : optional
        As for `TrueOfDate`, with a model that has a sidereal time.
    """


class PseudoEarthFixed(
    BaseCartesianFrame,
    Nutated,
    Terrestrial,
    axes=axes.PSEUDO_EARTH_FIXED,
    names=("PEF", "TIRS", "GTOD", "TDR"),
):
    """The true equator turning with the Earth, short of polar motion: PEF or TIRS.

    Parameters
    ----------
    obstime, precession_model, observed_pole, pole_dpsi, pole_deps : optional
        As for `EarthFixed`.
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
    geocentric `~astropy.coordinates.ITRS`. UT1, polar motion and the length of day
    come from astropy's ``earth_orientation_table``.

    Parameters
    ----------
    obstime : `~astropy.time.Time`, datetime or str, optional
        The time of observation; J2000 by default.
    precession_model, observed_pole, pole_dpsi, pole_deps : optional
        As for `TrueOfDate`, with a model that has a sidereal time.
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
    """The ICRS turned to the ecliptic and mean equinox of a date, as ``lon``, ``lat``.

    Parameters
    ----------
    equinox, precession_model : optional
        As for `MeanOfDate`.
    """


class TrueEclipticOfDate(
    BaseEclipticFrame,
    Nutated,
    Barycentric,
    axes=axes.TRUE_ECLIPTIC,
    names=("true-ecliptic",),
):
    """`MeanEclipticOfDate` with the nutation in longitude; latitudes are the same.

    Parameters
    ----------
    equinox, precession_model, observed_pole, pole_dpsi, pole_deps : optional
        As for `TrueOfDate`.
    """


class GeocentricMeanEclipticOfDate(
    BaseEclipticFrame, Geocentric, axes=axes.MEAN_ECLIPTIC
):
    """The GCRS turned to the ecliptic and mean equinox of a date.

    Parameters
    ----------
    obstime, location, fixed_equinox, precession_model : optional
        As for `GeocentricMeanOfDate`.
    """


class GeocentricTrueEclipticOfDate(
    BaseEclipticFrame,
    Nutated,
    Geocentric,
    axes=axes.TRUE_ECLIPTIC,
    names=("apparent-ecliptic",),
):
    """The GCRS turned to the ecliptic and true equinox: apparent longitudes.

    Parameters
    ----------
    obstime, location, fixed_equinox : optional
        As for `GeocentricMeanOfDate`.
    precession_model, observed_pole, pole_dpsi, pole_deps : optional
        As for `TrueOfDate`.
    """


class LocalHorizontal(
    BaseAzAltFrame, Nutated, Local, axes=axes.HORIZON, names=("horizontal",)
):
    """The apparent place at a site, as azimuth and altitude without refraction."""


class LocalEquatorial(
    BaseHADecFrame, Nutated, Local, axes=axes.MERIDIAN, names=("hour-angle",)
):
    """The apparent place at a site, as hour angle and declination."""


class LookAngles(BaseAzAltFrame, Nutated, Geometric, axes=axes.HORIZON, names=("AER",)):
    """The azimuth, altitude and range of a satellite from a site, by geometry alone."""


class AstrometricMeanOfDate(BaseRADecFrame, Astrometric, axes=axes.MEAN_EQUATOR):
    """Astrometric places on the mean equator and equinox of a date."""


class AstrometricMeanEclipticOfDate(
    BaseEclipticFrame, Astrometric, axes=axes.MEAN_ECLIPTIC
):
    """Astrometric places on the ecliptic and mean equinox of a date."""


class AstrometricTrueOfDate(
    BaseRADecFrame, Nutated, Astrometric, axes=axes.TRUE_EQUATOR
):
    """Astrometric places on the true equator and equinox of a date."""


class AstrometricTrueEclipticOfDate(
    BaseEclipticFrame, Nutated, Astrometric, axes=axes.TRUE_ECLIPTIC
):
    """Astrometric places on the ecliptic and true equinox of a date."""


class HeliocentricMeanEclipticOfDate(
    BaseEclipticFrame, Heliocentric, axes=axes.MEAN_ECLIPTIC
):
    """Heliocentric places on the ecliptic and mean equinox of a date."""


class HeliocentricTrueEclipticOfDate(
    BaseEclipticFrame, Nutated, Heliocentric, axes=axes.TRUE_ECLIPTIC
):
    """Heliocentric places on the ecliptic and true equinox of a date."""
