"""The frames of ephemeris files, from the names of each format and back."""

import re
from collections.abc import Mapping
from typing import Any

from astropy.coordinates import GCRS

from ..._frames.base import Local
from ..._frames.names import NamedFrame, find_frame
from ..._input.columns import shown
from ..._input.files import FileError
from ..._input.names import name_key
from ...frames import EME2000
from .layout import is_about_the_earth
from .times import read_dates

# The model of STK's frames of date.
STK_MODEL = "IAU1976_ITRS"
# The names that mean something else here, or nothing.
_MEANINGS = {
    "oem": {
        "j2000": "EME2000",
        "icrf": "GCRF",
        "icrs": "GCRF",
        "tdr": "PEF",
        "trueecliptic": "GeocentricTrueEclipticOfDate",
        "j2000ecliptic": "ECLIPJ2000",
        "b1950": "M50",
    },
    "stk": {
        "j2000": "MJ2000Eq",
        "icrf": "GCRF",
        "inertial": "GCRF",
        "meanofdate": "MOD",
        "trueofdate": "TOD",
        "meanofepoch": "MOE",
        "trueofepoch": "TOE",
        "j2000ecliptic": "MJ2000Ec",
        "meaneclpj2000": "MJ2000Ec",
        "trueeclipticofdate": "GeocentricTrueEclipticOfDate",
    },
}
# These follow a satellite's own orbit.
ORBITAL = re.compile(
    r"(?i)(rtn|rsw|ric|qsw|tnw|ntw|vnc|lvlh|vvlh)([_ ]?(inertial|rotating))?"
)
# The comment that we add, from which the model is read again.
_OUR_COMMENT = re.compile(
    r"precessframes \S+ turned .* to (\S+), under the model ([^\s,]+)"
    r"(, with the observed pole)?"
)


def our_name(name: str, vocabulary: str, line: int) -> str:
    """Return our name for the frame that a file names."""
    key = re.sub(r"^icrf\d$", "icrf", name_key(name[:100]))
    ours = _MEANINGS.get(vocabulary, _MEANINGS["oem"]).get(key, name)
    try:
        entry = find_frame(ours)
    except ValueError as error:
        cause = (
            str(error)
            if "unknown frame" not in str(error)
            else f"the frame {shown(name)} is not known here"
        )
        raise FileError(cause.replace("write", "in the file, write"), line) from None
    if ours != "ECLIPJ2000" and (not entry.is_of_earth or issubclass(entry.cls, Local)):
        raise FileError(
            f"the frame {shown(name)} is not known here for an ephemeris", line
        )
    return ours


def set_frame(segment: dict[str, Any], vocabulary: str, line: int) -> None:
    """Add a segment's frame and model, from its metadata and any comment of ours."""
    metadata = segment["metadata"]
    segment["frame"] = our_name(metadata["REF_FRAME"], vocabulary, line)
    if vocabulary == "stk":
        segment["model"] = STK_MODEL
    for found in filter(None, map(_OUR_COMMENT.match, segment["comments"])):
        if found[1] == metadata["REF_FRAME"]:
            segment |= {"model": found[2], "observed_pole": bool(found[3])}
    entry = frame_of(segment)
    if entry.of_epoch and "fixed_equinox" not in dict(entry.implied):
        raise FileError(f"the frame {metadata['REF_FRAME']} has no epoch", line)
    # About another body, a name such as Fixed or TOD means that body's own axes.
    is_fixed = segment["frame"] in ("MJ2000Eq", "MJ2000Ec", "ECLIPJ2000", "M50")
    is_own = vocabulary == "stk" and name_key(metadata["REF_FRAME"]) == "inertial"
    if not is_about_the_earth(segment) and (
        is_own or not (is_fixed or entry.cls in (GCRS, EME2000))
    ):
        raise FileError(
            f"the frame {shown(metadata['REF_FRAME'])} about "
            f"{shown(metadata['CENTER_NAME'])} is not known here; only inertial axes "
            "are",
            line,
        )


def frame_of(segment: Mapping[str, Any], name: str | None = None) -> NamedFrame:
    """Return a segment's frame, or another that it names, as one about the Earth."""
    name = name or segment["frame"]
    entry = find_frame("MJ2000Ec" if name == "ECLIPJ2000" else name)
    implied, own = dict(entry.implied), entry.cls.frame_attributes
    model = segment.get("model")
    if name == "ECLIPJ2000":
        implied["precession_model"] = "IAU1976"
    elif name == "MJ2000Eq":
        # The user's model may override STK's.
        model = implied.pop("precession_model")
    if segment.get("observed_pole") and "observed_pole" in own:
        implied["observed_pole"] = True
    metadata = segment["metadata"]
    if "REF_FRAME_EPOCH" in metadata and "fixed_equinox" in own.keys() - implied:
        dates = read_dates([metadata["REF_FRAME_EPOCH"]], metadata["TIME_SYSTEM"], [0])
        implied["fixed_equinox"] = dates[0]
    return entry._replace(
        implied=tuple(implied.items()), usual_model=model or entry.usual_model
    )


def has_fixed_axes(entry: NamedFrame) -> bool:
    return (
        entry.cls in (GCRS, EME2000)
        or dict(entry.implied).get("fixed_equinox") is not None
    )


# A class's name in each format, with axes of date and with frozen axes.
_WRITTEN = {
    "gcrs": {"oem": ("GCRF", ""), "stk": ("ICRF", "")},
    "eme2000": {"oem": ("EME2000", "")},
    **{x: {"oem": ("ITRF", ""), "stk": ("Fixed", "")} for x in ("earthfixed", "itrs")},
    "geocentricmeanofdate": {
        "oem": ("MOD", "MOD"),
        "stk": ("MeanOfDate", "MeanOfEpoch"),
    },
    "geocentrictrueofdate": {
        "oem": ("TOD", "TOD"),
        "stk": ("TrueOfDate", "TrueOfEpoch"),
    },
    "trueequatormeanequinox": {
        "oem": ("TEME", "TEME"),
        "stk": ("TEMEOfDate", "TEMEOfEpoch"),
    },
    "celestialintermediate": {"oem": ("CIRS", "")},
    "pseudoearthfixed": {"oem": ("TIRS", "")},
}
_WRITTEN_BY_NAME = {
    "mj2000eq": {"stk": "J2000"},
    "mj2000ec": {"oem": "J2000_ECLIPTIC", "stk": "J2000_Ecliptic"},
    "eclipj2000": {"oem": "J2000_ECLIPTIC"},
    "m50": {},
}


def written_name(
    ours: Mapping[str, Any], vocabulary: str, is_earth: bool
) -> tuple[str, bool]:
    """Return a format's name for a result's frame, if any, and if it has an epoch."""
    cls, typed = ours.get("axes", ours["frame"]), re.sub(r"_\d$", "", ours["group"])
    if "location" in ours or "obsgeoloc" in ours:
        return "", False
    if name_key(typed) in _WRITTEN_BY_NAME:
        return _WRITTEN_BY_NAME[name_key(typed)].get(vocabulary, ""), False
    is_frozen = "fixed_equinox" in ours
    cls = "gcrs" if cls == "icrs" and "axes" in ours else cls
    name = _WRITTEN.get(cls, {}).get(vocabulary, ("", ""))[is_frozen]
    if name == "GCRF" and not (is_earth and name_key(typed) != "icrf"):
        name = "ICRF"
    if name == "ITRF" and re.fullmatch(r"(?i)itrf-?\d+", typed):
        name = typed.upper()
    return name, is_frozen
