"""Our results in the terms of the standards, where those have a name for the frame."""

from dataclasses import replace

from astropy.coordinates import FK5

from ..._frames.base import DECLARED
from ..._frames.names import name_in
from ..._frames.spec import ColumnReference, FrameSpec
from ..column_info import BY_ROW
from ..equinoxes import equinox_name
from ..source import Header, Source
from ..systems import COOSYS, TIMESYS, UCDS

_COUNTS = {"jd": "JD-origin", "mjd": "MJD-origin"}


def standard_keys(header: Header) -> dict[str, str]:
    """Return any UCD and COOSYS for a column that has our declaration."""
    info = header.info
    keys = {"ucd": UCDS[info.quantity]} if info.quantity in UCDS else {}
    if info.frame is None or info.quantity == "epoch":
        return keys
    terms, epoch = _terms(info.frame), info.moved or info.epoch
    if terms and epoch is not None and epoch != BY_ROW and 1000 <= float(epoch) < 1e4:
        terms["epoch"] = _year_text("J", float(epoch))
    return keys | {COOSYS[key]: value for key, value in terms.items()}


def _terms(frame: FrameSpec) -> dict[str, str]:
    """Our frames have a model, which the standards' names would leave out."""
    system = name_in("votable", frame) or name_in("fits", frame)
    equinox = frame.in_full().attributes.get("equinox")
    if not system or frame.cls in DECLARED or frame.origin:
        return {}
    if equinox is None:
        return {"system": system}
    if isinstance(equinox, ColumnReference) or equinox.shape:
        return {}
    year = ("J", equinox.jyear) if frame.cls is FK5 else ("B", equinox.byear)
    text = _year_text(*year)
    return {"system": system, "equinox": text} if equinox_name(text) else {}


def _year_text(letter: str, year: float) -> str:
    return f"{letter}{year:.9f}".rstrip("0").rstrip(".")


def _time_keys(headers: list[Header]) -> dict[str, dict[str, str]]:
    """Return the TIMESYS of each column whose time scale one of our results names."""
    keys = {}
    for header in headers:
        frame = header.info.frame if header.info.is_result else None
        for value in frame.attributes.values() if frame else ():
            if isinstance(value, ColumnReference) and value.scale not in ("", "ut"):
                said = {
                    "timescale": value.scale.upper(),
                    "timeorigin": _COUNTS.get(value.unit),
                }
                if len(value.names) == 1:
                    keys[value.names[0]] = {TIMESYS[k]: x for k, x in said.items() if x}
    return keys


def with_standard_keys(source: Source, with_times: bool = False) -> Source:
    """Return a table whose results have the keys that STILTS reads."""
    times = _time_keys(source.headers) if with_times else {}
    headers = []
    for header in source.headers:
        keys = standard_keys(header) if header.info.frame_name else {}
        keys |= times.get(header.name.strip(), {})
        headers.append(header._replace(meta=keys | dict(header.meta)))
    return replace(source, headers=headers)
