"""The model: an immutable value that turns dates into matrices and angles."""

import unicodedata
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass, fields
from functools import cached_property
from typing import Any

import astropy.units as u
import numpy as np

from .._dates.copies import mask_of
from .._dates.parsing import TimeLike, read_time
from .._dates.scales import centuries, century_chunks
from .._docstrings import with_shared_text
from .._input.quantities import as_angle, common_shape, either_mask, with_mask
from .._numerics.constants import ARCSEC, Array
from .._numerics.rotations import transpose
from . import angles as derived_angles
from . import upgrades
from .classical import PolynomialSiderealTime
from .matrices import ModelMatrices
from .nutation import NutationSeries, nutation_at
from .precession import Precession, three_angle_matrix
from .ranges import check_dates, extreme_years
from .sidereal import SiderealTime
from .tie import NO_TIE, FrameTie


@dataclass(frozen=True, repr=False)
class Model:
    """A precession, an optional nutation, and their tie to the ICRS.

    Get a built-in one from `get_model`, or make one and give it to `register_model`.
    Each parameter is also an attribute. Matrices rotate the axes, so that
    ``of_date = matrix @ icrs``.

    Parameters
    ----------
    name : str
        The name that frames and files store.
    precession : `ThreeAnglePrecession` or another precession
        One of the three public forms, or the ``precession`` of another model.
    nutation_series : `NutationSeries`, optional
        Without one, the model is for the mean frames only.
    frame_tie : `FrameTie`, optional
        By default the J2000 mean frame is taken as the ICRS.
    date_range : (float, float), optional
        The Julian years outside which `ModelRangeWarning` is issued.
    publication : str, optional
        Where the coefficients come from.
    aliases : tuple of str, optional
        Other names to find the model by.
    sidereal_time : `PolynomialSiderealTime`, optional
        Or the ``sidereal_time`` of another model. With it and a nutation, the model
        is for TEME, the CIRS, the Earth-fixed frames and those of a site.

    Examples
    --------
    >>> import precessframes as pf
    >>> precession = pf.get_model("P03").precession
    >>> pf.Model("Hybrid", precession, pf.get_model("IAU1976").nutation_series)
    <Model Hybrid: nutation IAU1980, frame tie none, years 1000 to 3000>
    """

    name: str
    precession: Precession
    nutation_series: NutationSeries | None = None
    _: KW_ONLY
    frame_tie: FrameTie = NO_TIE
    date_range: tuple[float, float] = (1000, 3000)
    publication: str = ""
    aliases: tuple[str, ...] = ()
    sidereal_time: PolynomialSiderealTime | SiderealTime | None = None

    def __post_init__(self) -> None:
        for attribute, kinds, wanted in (
            ("name", str, "a string"),
            ("precession", Precession, "a precession such as ThreeAnglePrecession"),
            ("nutation_series", NutationSeries | None, "a NutationSeries or None"),
            ("frame_tie", FrameTie, "a FrameTie"),
            (
                "sidereal_time",
                PolynomialSiderealTime | SiderealTime | None,
                "a PolynomialSiderealTime or another model's sidereal_time",
            ),
            ("aliases", tuple | list, "a tuple of strings"),
            ("date_range", tuple | list, "a pair of years"),
        ):
            if not isinstance(value := getattr(self, attribute), kinds):
                raise TypeError(f"{attribute} must be {wanted}, not {value!r}")
        if any(unicodedata.category(x) in ("Cc", "Cs", "Zl", "Zp") for x in self.name):
            raise ValueError(
                f"the name {self.name!r} has a line end or a control character, which "
                "a file could not store; write it without"
            )
        if len(self.date_range) != 2 or not self.date_range[0] < self.date_range[1]:
            raise ValueError(f"date_range {self.date_range} is not (first, last) year")
        object.__setattr__(self, "aliases", tuple(self.aliases))
        object.__setattr__(self, "date_range", tuple(self.date_range))

    def __repr__(self) -> str:
        nutation = self.nutation_series.name if self.nutation_series else "none"
        first, last = self.date_range
        return (
            f"<Model {self.name}: nutation {nutation}, frame tie {self.frame_tie}, "
            f"years {first:g} to {last:g}>"
        )

    def __getstate__(self) -> dict[str, Any]:
        state = {item.name: getattr(self, item.name) for item in fields(self)}
        return state | {"format": upgrades.FORMAT}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(upgrades.upgraded(state))

    @with_shared_text
    def mean_matrix(self, time: TimeLike) -> Array:
        """Return the matrix from ICRS or GCRS axes to the mean frame of date.

        It includes the frame bias and the precession.

        Parameters
        ----------
        {time}

        Returns
        -------
        `numpy.ndarray`
            Rotation matrices, of shape ``time.shape + (3, 3)``.

        Examples
        --------
        >>> import precessframes as pf
        >>> model = pf.get_model("IAU2006")
        >>> model.mean_matrix("J2050").round(6)
        array([[ 9.99926e-01, -1.11820e-02, -4.85800e-03],
               [ 1.11820e-02,  9.99937e-01, -2.70000e-05],
               [ 4.85800e-03, -2.70000e-05,  9.99988e-01]])
        """
        return self._evaluate(time, (3, 3), self._matrices.mean)

    @with_shared_text
    def true_matrix(self, time: TimeLike) -> Array:
        """Return the matrix from ICRS or GCRS axes to the true frame of date.

        It is ``nutation_matrix(time) @ mean_matrix(time)``.

        Parameters
        ----------
        {time}

        Returns
        -------
        `numpy.ndarray`
            Rotation matrices, of shape ``time.shape + (3, 3)``.

        Raises
        ------
        ValueError
            If the model has no nutation.

        Examples
        --------
        >>> import precessframes as pf
        >>> model = pf.get_model("IAU2006")
        >>> model.true_matrix("J2050").round(6)
        array([[ 9.99925e-01, -1.12490e-02, -4.88700e-03],
               [ 1.12490e-02,  9.99937e-01, -2.00000e-06],
               [ 4.88700e-03, -5.30000e-05,  9.99988e-01]])
        """
        self._matrices.require_nutation()
        return self._evaluate(time, (3, 3), self._matrices.true)

    def bias_matrix(self, time: TimeLike | None = None) -> Array:
        """Return the matrix from ICRS or GCRS axes to the mean frame of J2000.

        ``precession_matrix("J2000", time) @ bias_matrix()`` is then the mean matrix.
        Under a model whose tie moves, that is true with ``bias_matrix(time)``.

        Parameters
        ----------
        time : `~astropy.time.Time`, datetime or str, optional
            The date, which only ``IAU1976_ITRS`` and ``Newcomb_M50`` need: their ties
            to the ICRS change with time.

        Returns
        -------
        `numpy.ndarray`
            A 3 × 3 matrix, or one for each date if ``time`` is given.

        Examples
        --------
        >>> import precessframes as pf
        >>> model = pf.get_model("IAU2006")
        >>> print(f"{model.bias_matrix()[0, 1]:.4e}")
        -7.0784e-08
        """
        if time is not None:
            return self._evaluate(time, (3, 3), self._matrices.bias)
        if self._matrices.moving_tie is not None:
            raise ValueError(
                f"the tie of {self.name} depends on the date; write bias_matrix(time)"
            )
        return self._matrices.precess(np.zeros(()))

    @with_shared_text
    def nutation_matrix(self, time: TimeLike) -> Array:
        """Return the matrix from the mean frame of date to the true one.

        It is R1(−εA − Δε) R3(−Δψ) R1(εA).

        Parameters
        ----------
        {time}

        Returns
        -------
        `numpy.ndarray`
            Rotation matrices, of shape ``time.shape + (3, 3)``.

        Raises
        ------
        ValueError
            If the model has no nutation.

        Examples
        --------
        >>> import precessframes as pf
        >>> model = pf.get_model("IAU2006")
        >>> model.nutation_matrix("J2050")[0].round(8)
        array([ 1.000e+00, -6.749e-05, -2.925e-05])
        """
        self._matrices.require_nutation()
        return self._evaluate(time, (3, 3), self._matrices.nutation_matrix)

    @with_shared_text
    def nutation(self, time: TimeLike) -> tuple[u.Quantity, u.Quantity]:
        """Return the periodic nutation.

        Corrections to the precession rates, as in ``IERS1996``, are in the mean matrix.

        Parameters
        ----------
        {time}

        Returns
        -------
        dpsi : `~astropy.units.Quantity`
            The nutation in longitude, Δψ, in arcseconds.
        deps : `~astropy.units.Quantity`
            The nutation in obliquity, Δε, in arcseconds.

        Raises
        ------
        ValueError
            If the model has no nutation.

        Examples
        --------
        >>> import precessframes as pf
        >>> model = pf.get_model("IAU2006")
        >>> dpsi, deps = model.nutation("2026-12-20")
        >>> print(f"{dpsi:.4f}, {deps:.4f}")
        9.5663 arcsec, 6.8422 arcsec
        """
        series = self._matrices.require_nutation()

        def fill(t: Array, out: Array) -> None:
            for column, radians in enumerate(nutation_at(series, t)[:2]):
                np.divide(radians, ARCSEC, out=out[..., column])

        both = self._evaluate(time, (2,), fill)
        return both[..., 0] << u.arcsec, both[..., 1] << u.arcsec

    @with_shared_text
    def obliquity(self, time: TimeLike) -> u.Quantity:
        """Return the mean obliquity of the ecliptic.

        Parameters
        ----------
        {time}

        Returns
        -------
        `~astropy.units.Quantity`
            The angle εA between the mean equator and the ecliptic of date, in
            arcseconds.

        Examples
        --------
        >>> import precessframes as pf
        >>> model = pf.get_model("IAU2006")
        >>> model.obliquity("J2100").round(3)
        <Quantity 84334.571 arcsec>
        """
        obliquity = self.precession._obliquity
        values = self._evaluate(
            time, (), lambda t, out: np.divide(obliquity(t), ARCSEC, out=out)
        )
        return values << u.arcsec

    def precession_matrix(self, start: TimeLike, end: TimeLike) -> Array:
        """Return the matrix from the mean frame of one date to that of another.

        It comes from the theory's two-epoch formulas if it has any, and otherwise
        from the two mean matrices.

        Parameters
        ----------
        start, end : `~astropy.time.Time`, datetime or str
            The two dates, which broadcast against each other.

        Returns
        -------
        `numpy.ndarray`
            Rotation matrices, of the dates' common shape followed by ``(3, 3)``.

        Examples
        --------
        >>> import precessframes as pf
        >>> model = pf.get_model("IAU2006")
        >>> model.precession_matrix("B1950", "J2000")[0].round(7)
        array([ 0.9999257, -0.0111783, -0.0048587])
        """
        start, end = read_time(start, "start"), read_time(end, "end")
        common_shape(start=start.shape, end=end.shape)
        t_start, t_end = centuries(start), centuries(end)
        check_dates((self, t_start), (self, t_end))
        if published := self.precession._two_epoch_angles(t_start, t_end):
            matrix = three_angle_matrix(published)
        else:
            matrix = self._matrices.precess(t_end) @ transpose(
                self._matrices.precess(t_start)
            )
        return with_mask(matrix, either_mask(mask_of(start), mask_of(end)), 2)

    @with_shared_text
    def angles(
        self, time: TimeLike, start: TimeLike = "J2000"
    ) -> dict[str, u.Quantity]:
        """Return the classical precession angles by name.

        Each is the theory's published polynomial if it has one, and otherwise
        follows from the poles of its equator and ecliptic.

        Parameters
        ----------
        {time}
        start : `~astropy.time.Time`, datetime or str, optional
            The single epoch whose mean equator and ecliptic the angles start from.
            The default is J2000.

        Returns
        -------
        dict of `~astropy.units.Quantity`
            The angles listed below, in arcseconds.

        Notes
        -----
        "Fixed" means of the epoch ``start``, and equators and equinoxes are mean ones.

        ``zeta_A``
            90° less the right ascension, on the fixed equator, of the ascending node of
            the equator of date.
        ``theta_A``
            The inclination of the equator of date to the fixed equator.
        ``z_A``
            The right ascension of that node on the equator of date, less 90°.
        ``psi_A``
            The precession of the equator: how far its node has moved westward along
            the fixed ecliptic.
        ``omega_A``
            The inclination of the equator of date to the fixed ecliptic.
        ``chi_A``
            The precession of the ecliptic: the arc along the equator of date from the
            fixed ecliptic to the ecliptic of date.
        ``epsilon_A``
            The obliquity: the inclination of the equator of date to the ecliptic of
            date.
        ``p_A``
            The general precession in longitude: the westward motion of the equinox
            along the moving ecliptic.
        ``pi_A``
            The inclination of the ecliptic of date to the fixed ecliptic.
        ``Pi_A``
            The longitude of its ascending node, on the fixed ecliptic.
        ``P_A``, ``Q_A``
            sin πA sin ΠA and sin πA cos ΠA, which place the ecliptic's pole of date.
        ``gamma``
            The right ascension, on the fixed equator, of the ascending node of the
            ecliptic of date.
        ``phi``
            The inclination of the ecliptic of date to the fixed equator.
        ``psi``
            The arc westward along the ecliptic of date, from that node to the equinox
            of date.
        ``gamma_bar``, ``phi_bar``, ``psi_bar``
            The same three with the equator and origin of the ICRS in place of the fixed
            ones. These are the Fukushima-Williams angles of IAU 2006.

        References
        ----------
        Lieske et al. (1977), A&A 58, 1. Hilton et al. (2006), Celest. Mech. Dyn.
        Astron. 94, 351.

        Examples
        --------
        >>> import precessframes as pf
        >>> model = pf.get_model("IAU2006")
        >>> angles = model.angles("J2100")
        >>> print(f"{angles['zeta_A']:.4f}, {angles['p_A']:.4f}")
        2309.0506 arcsec, 5029.9017 arcsec
        """
        time, start = read_time(time, "time"), read_time(start, "start")
        if start.shape or start.mask:
            raise ValueError("start must be a single date")
        t, epoch = centuries(time), centuries(start)
        check_dates((self, t), (self, epoch))
        theory = self.precession
        angles = derived_angles.derive(
            self._matrices.exact_mean, theory._obliquity, float(epoch), t
        )
        angles |= derived_angles.from_icrs(
            self._matrices.mean(t), angles["epsilon_A"], t
        )
        angles |= theory._two_epoch_angles(epoch, t)
        if epoch == 0:
            angles |= theory._published_angles(t)
        return {name: as_angle(value, mask_of(time)) for name, value in angles.items()}

    @cached_property
    def _matrices(self) -> ModelMatrices:
        return ModelMatrices(
            self.name, self.precession, self.nutation_series, self.frame_tie
        )

    def _evaluate(
        self,
        time: TimeLike,
        core_shape: tuple[int, ...],
        fill: Callable[[Array, Array], object],
    ) -> Any:
        """Have ``fill(t, out)`` write the result, a chunk of dates at a time."""
        time = read_time(time, "time")
        if not time.shape:
            t = centuries(time)
            check_dates((self, t))
            fill(t, single := np.empty(core_shape))
            return with_mask(single, mask_of(time), len(core_shape))
        result = np.empty((time.size, *core_shape))
        extremes = []
        for chunk, t in century_chunks(time):
            if t.size:
                extremes += [t.min(), t.max()]
                # Refuses absurd dates before any work is spent on them.
                extreme_years(np.array(extremes[-2:]))
                fill(t, result[chunk])
        check_dates((self, np.array(extremes)))
        shaped = result.reshape(time.shape + core_shape)
        return with_mask(shaped, mask_of(time), len(core_shape))
