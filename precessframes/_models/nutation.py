"""A nutation theory: a series for Δψ and Δε, and what is applied to its sums."""

from dataclasses import dataclass, field, replace

from astropy.table import QTable, Table

from .._numerics.blocks import blocks
from .._numerics.constants import ARCSEC, Array
from .._numerics.series import Series
from . import term_tables


@dataclass(frozen=True)
class NutationSeries:
    """The periodic nutation of a model, as found in `Model.nutation_series`.

    Take one from a built-in model, or make your own with `from_terms`.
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
        """
        return cls(name, Series(term_tables.from_table(terms, arguments)))

    def terms(self) -> QTable:
        """Return the series as published, one row per term, with its period.

        The columns are ``arguments`` (the set of fundamental arguments), a
        multiplier for each argument, ``period`` (negative if the argument
        decreases), the amplitudes ``dpsi_sin``, ``dpsi_cos``, ``deps_sin`` and
        ``deps_cos``, and their rates per century, such as ``dpsi_sin_rate``.
        The scale factors of IAU 2006 and the fixed offsets of IAU 2000B apply to
        the sums and are not in the table.
        """
        return term_tables.to_table(self._series.tables)

    def circular_terms(self) -> QTable:
        """Return each term at J2000.0 as a prograde and a retrograde circle.

        The multipliers are signed so that the argument a increases and the
        period is positive. With A = ``ip`` − i ``op``, a term's Δε + i Δψ sin ε0
        is −A(prograde) exp(−ia) − A(retrograde) exp(ia), as in chapter 5 of the
        IERS Conventions (1996).
        """
        return term_tables.to_circular(self.terms())

    def _angles(self, t: Array) -> Array:
        """Return Δψ and Δε in radians, stacked on the first axis."""
        angles = self._series(t.ravel())
        if self._longitude_scale or self._scale_rate:
            for block in blocks(t.size, 16384):
                growth = 1 + self._scale_rate * t.ravel()[block]
                angles[0, block] *= growth + self._longitude_scale
                angles[1, block] *= growth
        if any(self._offsets):
            angles += [[offset * ARCSEC] for offset in self._offsets]
        return angles.reshape(2, *t.shape)

    def _unadjusted(self) -> "NutationSeries":
        return replace(self, name="", _longitude_scale=0.0, _scale_rate=0.0)
