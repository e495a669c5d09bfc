"""What every chunk must bear out: the size of its numbers, and what an option says."""

import re
from typing import Any

import astropy.units as u
import numpy as np
from astropy.coordinates import Angle

from .._dates.copies import unmasked
from .._dates.scales import same_instants
from .._input.files import FileError
from .._input.wording import argument, caution
from .._transforms.star_motion import FK4_FRAMES
from .cells import cells_of, floats_of
from .date_choice import in_its_scale
from .dates import DateColumn, epochs_of
from .equinoxes import SAME_EPOCH, SPACE_EPOCHS, julian_year
from .fields import Field
from .plan import Plan
from .source import Chunk, ColumnError

# Catalogues are commonly of these equinoxes, and rarely of these epochs.
_OLD_EQUINOXES = (1855, 1875, 1900, 1925, 1950, 1975)
# Degrees. In a larger field, right ascensions under 24 are likelier to be hours.
_SMALL_FIELD = 10
# Days: a millisecond.
_SAME_DATE = 1.2e-8


class Checks:
    def __init__(self, plan: Plan) -> None:
        self._plan, self._may_be_hours = plan, plan.assumes_degrees
        # The least and the greatest of each angle so far.
        self._extent = np.array([[np.inf, -np.inf]] * 2)
        self._dates = None
        if date := plan.checks.get("date"):
            date = in_its_scale(date, "", plan.request.scale)
            self._dates = DateColumn(date, plan.headers, plan.request)

    def check_columns(self, chunk: Chunk) -> None:
        plan, request = self._plan, self._plan.request
        if self._dates is not None:
            dates = self._dates.read(chunk)
            if not same_instants(
                unmasked(dates[~dates.mask]), request.date("obstime"), _SAME_DATE
            ):
                raise _contradiction("obstime", "date", plan.checks["date"])
        if column := plan.checks.get("epoch"):
            years = epochs_of(
                chunk, column, request, plan.ends.source.cls in FK4_FRAMES
            )
            if np.any(abs(years - plan.motion.epoch) > SAME_EPOCH):
                raise _contradiction("epoch", "epoch", column)
        if (column := plan.checks.get("equinox")) and self._has_equinoxes(
            chunk, column
        ):
            raise ColumnError(
                f"the column {column.quoted} may have the equinoxes of the positions; "
                "if "
                f"so, write {argument('columns', {'equinox': column.name})}; if they "
                f"are in the ICRS, write {argument('columns', {'equinox': None})}",
                "equinox",
                [column.name],
            )

    def _has_equinoxes(self, chunk: Chunk, column: Field) -> bool:
        values = floats_of(chunk, column)
        cells = set(cells_of(chunk, column)) if values is None else np.unique(values)
        years = set(map(julian_year, cells)) - {None}
        if any(
            abs(year - old) < 0.01 for year in years if year for old in _OLD_EQUINOXES
        ):
            return True
        # The epochs of observations differ from row to row.
        is_idle = "epoch" not in self._plan.fields and self._plan.epochs is None
        return is_idle and len(years) == 1 and not years & {2000, *SPACE_EPOCHS}

    def check_angles(self, chunk: Chunk, lon: Angle, lat: Angle, is_whole: Any) -> None:
        if not self._may_be_hours or not is_whole.any():
            return
        angles, field = (
            np.array([lon.deg, lat.deg])[:, is_whole],
            self._plan.fields["lon"],
        )
        self._may_be_hours = angles[0].max() <= 24
        if self._may_be_hours and floats_of(chunk, field) is None:
            self._may_be_hours = not re.search(
                r"[^\d.,eE+-]", "".join(cells_of(chunk, field))
            )
        self._extent[:, 0] = np.minimum(self._extent[:, 0], angles.min(axis=1))
        self._extent[:, 1] = np.maximum(self._extent[:, 1], angles.max(axis=1))

    def finish(self) -> None:
        """Only the last row shows that no right ascension is over 24."""
        if not self._may_be_hours or np.isinf(self._extent).any():
            return
        width, height = np.ptp(self._extent, axis=1)
        hours, degrees = (self._in_unit(unit) for unit in ("hourangle", "deg"))
        cause = "all the right ascensions are bare numbers under 24, or 24 itself, and"
        if max(width * np.cos(self._extent[1].mean() * u.deg), height) > _SMALL_FIELD:
            raise ColumnError(
                f"{cause} the field is wide; for hours, write {hours}; for degrees, "
                f"write {degrees}",
                "ra",
            )
        caution(f"{cause} were read as degrees; for hours, write {hours}")

    def _in_unit(self, unit: str) -> str:
        lon = self._plan.fields["lon"]
        if lon.info.is_hidden:
            return argument("columns", {"ra": f"1:{unit}", "dec": "2"})
        return argument("columns", {"ra": f"{lon.name}:{unit}"})


def _contradiction(name: str, key: str, column: Field) -> FileError:
    return ColumnError(
        f"{argument(name)} contradicts the column {column.quoted}; leave that out, or "
        f"to do without the column, write {argument('columns', {key: None})}",
        key,
        [column.name],
    )
