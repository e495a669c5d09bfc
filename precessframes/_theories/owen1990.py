"""The long-term precession of Owen (1990), in its five intervals nearest J2000."""

from functools import cache

import numpy as np

from .._models.model import Model
from .._models.precession import NamedPrecession, four_rotation_form
from .._numerics.constants import Array
from .._numerics.tables import read_rows

# Centuries either side of an interval's centre.
_HALF_WIDTH = 40.0


@cache
def _intervals(quantity: str) -> Array:
    """Return a row for each interval: its centre, then Chebyshev terms in degrees."""
    rows = [
        cells for name, *cells in read_rows("precession_owen1990") if name == quantity
    ]
    return np.array(rows, dtype=float)


def _angle(quantity: str, t: Array) -> Array:
    table = _intervals(quantity)
    centre, *terms = table.T[:, np.searchsorted(table[:-1, 0] + _HALF_WIDTH, t)]
    x = (t - centre) / _HALF_WIDTH
    return np.radians(np.polynomial.chebyshev.chebval(x, terms, tensor=False))


class _ChebyshevPrecession(NamedPrecession):
    """R3(χA) R1(−ωA) R3(−ψA) R1(ε0)."""

    def _published_angles(self, t: Array) -> dict[str, Array]:
        return {name: _angle(name, t) for name in ("chi_A", "omega_A", "psi_A")}

    def _obliquity(self, t: Array) -> Array:
        return _angle("epsilon_A", t)

    def _matrix(self, t: Array) -> Array:
        chi, omega, psi = self._published_angles(t).values()
        return four_rotation_form(chi, omega, psi, float(self._obliquity(np.zeros(()))))


OWEN1990 = Model(
    "Owen1990",
    _ChebyshevPrecession("Owen1990"),
    date_range=(-18_000, 22_000),
    publication="Owen 1990, PhD dissertation, University of Florida, pp. 177-181",
)
