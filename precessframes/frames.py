"""The four frames. Pickles name this module, so the classes stay in it."""

from ._frames.base import Barycentric, Geocentric, Nutated

__all__ = ["GeocentricMeanOfDate", "GeocentricTrueOfDate", "MeanOfDate", "TrueOfDate"]


class MeanOfDate(Barycentric):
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


class TrueOfDate(Nutated, Barycentric):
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


class GeocentricMeanOfDate(Geocentric):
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


class GeocentricTrueOfDate(Nutated, Geocentric):
    """The GCRS turned to the true equator and equinox: apparent places, and TOD.

    Under the default model it equals `~astropy.coordinates.TETE`.

    Parameters
    ----------
    obstime, location, fixed_equinox : optional
        As for `GeocentricMeanOfDate`.
    precession_model, observed_pole, pole_dpsi, pole_deps : optional
        As for `TrueOfDate`.
    """
