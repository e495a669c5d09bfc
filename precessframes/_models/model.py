"""The model: an immutable value that turns dates into matrices and angles."""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass, fields
from functools import cached_property
from typing import Any

import astropy.units as u
import numpy as np

from .._input.dates import TimeLike, parse_time
from .._input.quantities import as_angle, common_shape, either_mask, with_mask
from .._input.time_scales import centuries, century_chunks, mask_of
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

    Get a built-in one from `get_model`, or make one and give it to
    `register_model`. The methods take dates as `~astropy.time.Time` in any scale,
    datetimes, ISO text or epochs such as ``"J2026.5"``; masked dates give masked
    results. Matrices rotate the axes: ``of_date = matrix @ icrs``.

    Parameters
    ----------
    name : str
        The name that frames and files store.
    precession : `ThreeAnglePrecession` or another precession
        One of the three public forms, or the ``precession`` of another model.
    nutation_series : `NutationSeries`, optional
        Without one, the model serves the mean frames only.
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
        serves TEME, the CIRS and the Earth-fixed frames.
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

    def mean_matrix(self, time: TimeLike) -> Array:
        """Return the matrix from ICRS/GCRS axes to the mean frame of date.

        The result has shape ``time.shape + (3, 3)``.
        """
        return self._evaluate(time, (3, 3), self._matrices.mean)

    def true_matrix(self, time: TimeLike) -> Array:
        """Return the matrix from ICRS/GCRS axes to the true frame of date.

        The result has shape ``time.shape + (3, 3)``.
        """
        self._matrices.require_nutation()
        return self._evaluate(time, (3, 3), self._matrices.true)

    def bias_matrix(self, time: TimeLike | None = None) -> Array:
        """Return the matrix from ICRS/GCRS axes to the mean frame of J2000."""
        if time is not None:
            return self._evaluate(time, (3, 3), self._matrices.bias)
        if self._matrices.moving_tie is not None:
            raise ValueError(
                f"the tie of {self.name} depends on the date; write bias_matrix(time)"
            )
        return self._matrices.precess(np.zeros(()))

    def nutation_matrix(self, time: TimeLike) -> Array:
        """Return the matrix from the mean frame of date to the true one."""
        self._matrices.require_nutation()
        return self._evaluate(time, (3, 3), self._matrices.nutation_matrix)

    def nutation(self, time: TimeLike) -> tuple[u.Quantity, u.Quantity]:
        """Return the periodic nutation (Δψ, Δε), in arcseconds.

        Corrections to the precession rates, as in IERS1996, are in the mean matrix.
        """
        series = self._matrices.require_nutation()

        def fill(t: Array, out: Array) -> None:
            for column, radians in enumerate(nutation_at(series, t)[:2]):
                np.divide(radians, ARCSEC, out=out[..., column])

        both = self._evaluate(time, (2,), fill)
        return both[..., 0] << u.arcsec, both[..., 1] << u.arcsec

    def obliquity(self, time: TimeLike) -> u.Quantity:
        """Return the mean obliquity of the ecliptic, in arcseconds."""
        obliquity = self._matrices.formulas.obliquity
        values = self._evaluate(
            time, (), lambda t, out: np.divide(obliquity(t), ARCSEC, out=out)
        )
        return values << u.arcsec

    def precession_matrix(self, start: TimeLike, end: TimeLike) -> Array:
        """Return the matrix from the mean frame of ``start`` to that of ``end``.

        It comes from the theory's two-epoch formulas if it has any, and otherwise
        from the two mean matrices. The dates broadcast against each other.
        """
        start, end = parse_time(start, "start"), parse_time(end, "end")
        common_shape(start=start.shape, end=end.shape)
        t_start, t_end = centuries(start), centuries(end)
        check_dates((self, t_start), (self, t_end))
        if published := self._matrices.formulas.two_epoch_angles(t_start, t_end):
            matrix = three_angle_matrix(published)
        else:
            matrix = self._matrices.precess(t_end) @ transpose(
                self._matrices.precess(t_start)
            )
        return with_mask(matrix, either_mask(mask_of(start), mask_of(end)), 2)

    def angles(
        self, time: TimeLike, start: TimeLike = "J2000"
    ) -> dict[str, u.Quantity]:
        """Return the classical precession angles by name, in arcseconds.

        Each is the theory's published polynomial if it has one, and otherwise
        follows from the poles of its equator and ecliptic.

        Parameters
        ----------
        time : `~astropy.time.Time`, datetime or str
        start : `~astropy.time.Time`, datetime or str, optional
            The single epoch whose mean equator and ecliptic the angles start from.

        Returns
        -------
        dict of `~astropy.units.Quantity`
            ``zeta_A``, ``theta_A``, ``z_A``, ``psi_A``, ``omega_A``, ``chi_A``,
            ``epsilon_A``, ``p_A``, ``pi_A``, ``Pi_A``, ``P_A`` and ``Q_A``; and the
            Fukushima-Williams angles that go with ``epsilon_A``: ``gamma``,
            ``phi`` and ``psi`` from the mean frame of ``start``, ``gamma_bar``,
            ``phi_bar`` and ``psi_bar`` from the ICRS.
        """
        time, start = parse_time(time, "time"), parse_time(start, "start")
        if start.shape or start.mask:
            raise ValueError("start must be a single date")
        t, epoch = centuries(time), centuries(start)
        check_dates((self, t), (self, epoch))
        theory = self._matrices.formulas
        angles = derived_angles.derive(
            self._matrices.exact_mean, theory.obliquity, float(epoch), t
        )
        angles |= derived_angles.from_icrs(
            self._matrices.mean(t), angles["epsilon_A"], t
        )
        angles |= theory.two_epoch_angles(epoch, t)
        if epoch == 0:
            angles |= theory.published_angles(t)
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
        time = parse_time(time, "time")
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


def matrices_of(model: Model) -> ModelMatrices:
    """Return a model's functions on plain arrays."""
    return model._matrices
