"""What is declared of a column, and the form in which our files store that.

The stored form is a mapping of text in the column's metadata, which every format but
csv can hold.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from astropy.coordinates import frame_transform_graph

from .._frames.spec import CATALOGUES, UNKNOWN, FrameSpec, parse_value, value_text
from .._input.columns import shown

# The key of the stored form in a column's metadata.
INFO_KEY = "precessframes"
# In place of a number that each row has for itself.
BY_ROW = "column"


@dataclass(frozen=True)
class ColumnInfo:
    """A declaration, whether ours or one in the terms of a standard."""

    quantity: str = ""
    # What it shares with the other columns of one result or one SkyCoord.
    group: str = ""
    is_result: bool = False

    # As the file has it. A frame that we do not support has nothing but this.
    frame_name: str = ""
    frame: FrameSpec | None = None
    # Whether the attributes that the frame does not list have their defaults.
    is_complete: bool = False
    # ICRS or a name such as B1950, if one stands for the frame.
    label: str = ""
    # The origin of states, as a VOTable names it.
    refposition: str = ""
    # The time scale of dates that name none.
    scale: str = ""

    # Julian years: the epoch of the positions, and that of their observation.
    epoch: float | None = None
    observed: float | None = None
    # The Julian year to which the stars were moved, and their parallax in radians.
    moved: str = ""
    parallax: str = ""

    # The column that a result was made from, and how.
    source: str = ""
    source_frame: str = ""
    source_model: str = ""
    earth_orientation: str = ""

    # The body that an observer's table was seen from, and the group of its range.
    observer: str = ""
    range: str = ""
    calendar: str = ""
    # Whether the cells were found in the lines of a list, and whether results omit
    # them.
    is_listed: bool = False
    is_hidden: bool = False


NO_INFO = ColumnInfo()
_TEXTS = (
    *("quantity", "group", "label", "moved", "parallax", "source", "source_frame"),
    *("source_model", "earth_orientation", "observer", "range", "calendar"),
)
_YEARS = ("epoch", "observed")
_FLAGS = {"result": "is_result", "list": "is_listed"}


def stored_form(info: ColumnInfo) -> dict[str, str]:
    stored = {key: "true" for key, name in _FLAGS.items() if getattr(info, name)}
    stored |= {key: getattr(info, key) for key in _TEXTS if getattr(info, key)}
    for key in _YEARS:
        if getattr(info, key) is not None:
            stored[key] = repr(float(getattr(info, key)))
    if info.frame is not None:
        stored["frame"] = info.frame.cls.name
        for name, value in info.frame.in_full().attributes.items():
            stored[name] = value_text(value)
        if info.frame.air:
            stored["air"] = str(info.frame.air)
        if info.frame.origin:
            stored["origin"] = info.frame.origin
    return stored


def stored_info(stored: Any) -> ColumnInfo:
    """Undo `stored_form`. What cannot be read becomes a frame that is not supported."""
    if not isinstance(stored, Mapping):
        return NO_INFO
    facts: dict[str, Any] = {key: str(stored[key]) for key in _TEXTS if key in stored}
    facts |= {name: key in stored for key, name in _FLAGS.items()}
    try:
        facts |= {key: float(stored[key]) for key in _YEARS if key in stored}
    except (TypeError, ValueError):
        return ColumnInfo(**facts, frame_name="an epoch that is no number")
    info = ColumnInfo(**facts)
    return _with_frame(info, stored) if "frame" in stored else info


def _with_frame(info: ColumnInfo, stored: Mapping[str, Any]) -> ColumnInfo:
    cls = frame_transform_graph.lookup_name(str(stored["frame"]))
    if cls is None:
        return replace(info, frame_name=f"the frame {shown(stored['frame'])}")
    texts = {key: str(x) for key, x in stored.items() if key in cls.frame_attributes}
    attributes = {}
    for name, text in texts.items():
        if text != UNKNOWN:
            try:
                attributes[name] = parse_value(name, text)
            except (ValueError, TypeError):
                return replace(info, frame_name=f"the {name} {shown(text)}")
        # The user can give a date again.
        elif name not in ("obstime", "equinox") or cls in CATALOGUES:
            return replace(info, frame_name=f"{cls.__name__}, but not its {name}")
    frame = FrameSpec(cls, attributes, str(stored.get("origin", "")))
    if "air" in stored:
        frame = frame.with_words([f"air={stored['air']}"])
    is_complete = len(attributes) == len(texts)
    return replace(info, frame_name=cls.__name__, frame=frame, is_complete=is_complete)
