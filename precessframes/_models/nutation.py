"""A nutation theory: a series for Δψ and Δε, and what is applied to its sums."""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

from astropy.table import QTable, Table

from .._numerics.blocks import blocks
from .._numerics.constants import (
    ARCSEC,
    SECONDS_PER_CENTURY,
    SECONDS_PER_DAY,
    Array,
    Number,
)
from .._numerics.series import Series
from . import term_tables


@dataclass(frozen=True)
class NutationSeries:
    """The periodic nutation of a model, as found in its ``nutation_series``.

    Do not call the class. Take a series from a built-in model, or make your own with
    `from_terms`.

    Examples
    --------
    >>> import precessframes as pf
    >>> series = pf.get_model("IAU1976").nutation_series
    >>> series.name, len(series.terms())
    ('IAU1980', 106)
    """

    name: str
    _series: Series = field(repr=False)
    # Added to (Δψ, Δε), in arcseconds.
    _offsets: tuple[float, float] = field(default=(0.0, 0.0), repr=False)
    # Capitaine et al. (2005) eqs. 29-30: a relative change of Δψ, and one of both
    # angles per century.
    _longitude_scale: float = field(default=0.0, repr=False)
    _scale_rate: float = field(default=0.0, repr=False)

    @classmethod
    def from_terms(
        cls, name: str, terms: Table, arguments: str | None = None
    ) -> "NutationSeries":
        """Make a series from a table laid out like that of `terms`.

        Parameters
        ----------
        name : str
            What to call the series.
        terms : `~astropy.table.Table`
            Multiplier columns, and amplitude columns with units. Columns that
            would be all zero may be left out.
        arguments : str, optional
            The set of fundamental arguments. By default, the table's
            ``arguments`` column, or else ``"iers2003"``.

        Returns
        -------
        `NutationSeries`
            A series to give to a `Model`.

        Examples
        --------
        >>> import precessframes as pf
        >>> series = pf.get_model("IAU1976").nutation_series
        >>> short = pf.NutationSeries.from_terms("FourTerms", series.terms()[:4])
        >>> len(short.terms())
        4
        """
        return cls(name, Series(term_tables.from_table(terms, arguments)))

    def terms(self) -> QTable:
        """Return the series as published, one row per term, with its period.

        The scale factors of IAU 2006 and the fixed offsets of IAU 2000B apply to
        the sums and are not in the table.

        Returns
        -------
        `~astropy.table.QTable`
            The columns are ``arguments`` (the set of fundamental arguments), a
            multiplier for each argument, ``period`` in days (negative if the argument
            decreases), the amplitudes ``dpsi_sin``, ``dpsi_cos``, ``deps_sin`` and
            ``deps_cos`` in µas, and their rates per century, such as ``dpsi_sin_rate``.

        Examples
        --------
        >>> import precessframes as pf
        >>> series = pf.get_model("IAU1976").nutation_series
        >>> first = series.terms()[0]
        >>> print(f"{first['period']:.1f}, {first['dpsi_sin']:.0f}")
        -6798.4 d, -17199600 uas
        """
        return term_tables.to_table(self._series.tables)

    def circular_terms(self) -> QTable:
        """Return each term at J2000.0 as a prograde and a retrograde circle.

        The multipliers are signed so that the argument a increases and the
        period is positive. With A = ``ip`` − i ``op``, a term's Δε + i Δψ sin ε0
        is −A(prograde) exp(−ia) − A(retrograde) exp(ia).

        Returns
        -------
        `~astropy.table.QTable`
            The multipliers, ``period`` in days, and the amplitudes in phase and out of
            phase in µas: ``prograde_ip``, ``prograde_op``, ``retrograde_ip`` and
            ``retrograde_op``.

        References
        ----------
        McCarthy (1996), IERS Conventions (1996), chapter 5.

        Examples
        --------
        >>> import precessframes as pf
        >>> series = pf.get_model("IAU1976").nutation_series
        >>> print(f"{series.circular_terms()['retrograde_ip'][0]:.0f}")
        -8022054 uas
        """
        return term_tables.to_circular(self.terms())


class Nutation(NamedTuple):
    """Δψ and Δε in radians, and their rates per second if those were asked for."""

    dpsi: Number
    deps: Number
    dpsi_rate: Number | None = None
    deps_rate: Number | None = None

    def rates(self) -> tuple[Number, Number]:
        assert self.dpsi_rate is not None
        assert self.deps_rate is not None
        return self.dpsi_rate, self.deps_rate


def nutation_at(nutation: NutationSeries, t: Array, rates: bool = False) -> Nutation:
    """Sum the series, and apply its scale factors and offsets."""
    series = nutation._series.with_rates if rates else nutation._series
    sums = series(t)
    if rates:
        sums[2:] /= SECONDS_PER_DAY
    if not sums.shape[1:]:
        return _adjusted(nutation, float(t), Nutation(*sums.tolist()))
    rows, dates = sums.reshape(len(sums), -1), t.ravel()
    for block in blocks(t.size, 16384):
        # This works in place.
        _adjusted(nutation, dates[block], Nutation(*rows[:, block]))
    return Nutation(*rows.reshape(sums.shape))


def _adjusted(nutation: NutationSeries, t: Number, sums: Nutation) -> Nutation:
    dpsi, deps, dpsi_rate, deps_rate = sums
    if nutation._longitude_scale or nutation._scale_rate:
        growth = 1 + nutation._scale_rate * t
        dpsi_growth = growth + nutation._longitude_scale
        if dpsi_rate is not None and deps_rate is not None:
            dpsi_rate *= dpsi_growth
            dpsi_rate += dpsi * (nutation._scale_rate / SECONDS_PER_CENTURY)
            deps_rate *= growth
            deps_rate += deps * (nutation._scale_rate / SECONDS_PER_CENTURY)
        dpsi *= dpsi_growth
        deps *= growth
    if any(nutation._offsets):
        dpsi += nutation._offsets[0] * ARCSEC
        deps += nutation._offsets[1] * ARCSEC
    return Nutation(dpsi, deps, dpsi_rate, deps_rate)


def is_adjusted_from(own: NutationSeries, other: NutationSeries) -> bool:
    """Return whether ``own`` is ``other`` with scale factors applied."""
    return other == replace(own, name=other.name, _longitude_scale=0.0, _scale_rate=0.0)
