"""The long-term precession of Vondrák, Capitaine & Wallace (2011)."""

from dataclasses import dataclass

from .._models.long_term import LongTermSiderealTime
from .._models.model import Model
from .._models.precession import TwoPolePrecession, ecliptic_pole
from .._models.tie import IAU2000_BIAS
from .._models.upgrades import NEW_SIDEREAL_TIMES
from .._numerics.constants import ARCSEC, Array
from .._numerics.rotations import unit_vector
from .._numerics.series import Series
from .._numerics.tables import read_rows
from .._numerics.terms import Terms
from . import p03


@dataclass(frozen=True)
class _PeriodTable:
    """Terms listed by period: each period becomes an argument of its own."""

    name: str

    def load(self) -> Terms:
        _, *rows = read_rows(self.name)
        periods = tuple(dict.fromkeys(row[2] for row in rows))
        terms = []
        for quantity, power, period, cos, sin in rows:
            multipliers = [float(period == other) for other in periods]
            amplitudes = [
                float(value) * 1e6 * (quantity == other)
                for other in "PQXY"
                for value in (sin, cos)
            ]
            terms.append((*multipliers, float(power), *amplitudes))
        arguments = tuple((0.0, 1 / float(period)) for period in periods)
        return Terms(self.name, periods, arguments, tuple(terms))


@dataclass(frozen=True)
class _LongTermPrecession(TwoPolePrecession):
    series: Series

    def _poles(self, t: Array) -> tuple[Array, Array]:
        p, q, x, y = self.series(t)
        return unit_vector(x, y), ecliptic_pole(p, q, 84381.406 * ARCSEC)

    def _published_angles(self, t: Array) -> dict[str, Array]:
        p, q, _, _ = self.series(t)
        return {"P_A": p, "Q_A": q}


_PRECESSION = _LongTermPrecession(Series((_PeriodTable("precession_vondrak2011"),)))
_SIDEREAL_TIME = LongTermSiderealTime(_PRECESSION)
NEW_SIDEREAL_TIMES["Vondrak2011"] = _SIDEREAL_TIME

VONDRAK2011 = Model(
    "Vondrak2011",
    _PRECESSION,
    p03.NUTATION,
    frame_tie=IAU2000_BIAS,
    date_range=(-198_000, 202_000),
    publication="Vondrak, Capitaine & Wallace 2011, A&A 534, A22, with its corrigendum",
    sidereal_time=_SIDEREAL_TIME,
)
