"""The model and the Earth-orientation data behind some states, for a file's comment."""

from astropy.coordinates import BaseCoordinateFrame

from .._astropy.earth_tables import loaded_table
from .._eop.tables import ZEROED
from .._frames.base import rotates_with_the_earth
from .._frames.request import Request


def provenance(
    request: Request, source: BaseCoordinateFrame, target: BaseCoordinateFrame
) -> dict[str, str]:
    needs_data = any(
        rotates_with_the_earth(type(x)) or getattr(x, "observed_pole", False)
        for x in (source, target)
    )
    facts = {"earth_orientation": _data_in_force(request) if needs_data else "none"}
    model = getattr(source, "precession_model", None)
    return facts | ({"source_model": model} if model else {})


def _data_in_force(request: Request) -> str:
    if request.delta_t is not None:
        return f"TT - UT1 = {float(request.delta_t)} s, with no polar motion"
    table = loaded_table()
    if table is None or "layout" not in table.meta:
        return "astropy's IERS tables"
    first, last = table["MJD"].value[[0, -1]]
    without = "".join(f", without {x}" for x in table.meta.get(ZEROED, ()))
    return f"{table.meta['layout']}, MJD {first:.0f} to {last:.0f}{without}"
