"""Our results in the terms of the standards, where those have a name for the frame."""

from dataclasses import replace

from astropy.coordinates import FK5

from ..equinoxes import equinox_name
from ..source import Header, Source
from ..stored import ColumnReference, stored_system
from ..systems import COOSYS, STANDARD_NAMES, TIMESYS, UCDS

_COUNTS = {"jd": "JD-origin", "mjd": "MJD-origin"}


def standard_keys(header: Header) -> dict[str, str]:
    """Return any UCD and COOSYS for a column that has our declaration."""
    system, ours = stored_system(header), header.ours
    keys = {"ucd": UCDS[ours["quantity"]]} if ours.get("quantity") in UCDS else {}
    if (
        system is None
        or system.cls not in STANDARD_NAMES
        or ours.get("quantity") == "epoch"
    ):
        return keys
    said = {"system": STANDARD_NAMES[system.cls][0] or STANDARD_NAMES[system.cls][1]}
    equinox = system.attributes.get("equinox")
    if isinstance(equinox, ColumnReference):
        return keys
    if equinox is not None:
        letter, year = (
            ("J", equinox.jyear) if system.cls is FK5 else ("B", equinox.byear)
        )
        said["equinox"] = f"{letter}{round(float(year), 9):.9f}".rstrip("0").rstrip(".")
        if equinox_name(said["equinox"]) is None:
            return keys
    epoch = ours.get("moved", ours.get("epoch", "column"))
    if epoch != "column" and 1000 <= float(epoch) < 10_000:
        said["epoch"] = f"J{float(epoch):.9f}".rstrip("0").rstrip(".")
    return keys | {COOSYS[key]: value for key, value in said.items()}


def _time_keys(headers: list[Header]) -> dict[str, dict[str, str]]:
    """Return the TIMESYS of each column whose time scale one of our results names."""
    keys = {}
    for header in headers:
        system = stored_system(header) if "result" in header.ours else None
        for value in system.attributes.values() if system else ():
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
        keys = standard_keys(header) if "frame" in header.ours else {}
        keys |= times.get(header.name.strip(), {})
        headers.append(header._replace(meta=keys | dict(header.meta)))
    return replace(source, headers=headers)
