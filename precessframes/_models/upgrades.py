"""Bringing a pickled model of an earlier release up to date.

It must then equal the built-in model of its name, which it is otherwise refused for.
"""

from typing import Any

from .sidereal import SiderealTime
from .tie import FrameTie, tie_in_angles

# Pickles with no such number are of 0.1 or 0.2.
FORMAT = 3
# The theories' modules fill these in: by model name, and by the former citation.
NEW_SIDEREAL_TIMES: dict[str, SiderealTime] = {}
NEW_PUBLICATIONS: dict[str, str] = {}


def upgraded(state: dict[str, Any]) -> dict[str, Any]:
    """Return the fields of a `Model` from the state in a pickle."""
    for former, present in NEW_PUBLICATIONS.items():
        state["publication"] = state["publication"].replace(former, present)
    if state.pop("format", None) == FORMAT:
        return state
    # The field was private in 0.1.
    state.setdefault("sidereal_time", state.pop("_sidereal_time", None))
    if state["sidereal_time"] is None:
        precession_name = state["name"].partition("/")[0]
        state["sidereal_time"] = NEW_SIDEREAL_TIMES.get(precession_name)
    if state["frame_tie"] == FrameTie("in its angles"):
        state["frame_tie"] = tie_in_angles(state["precession"])
    return state
