"""The frames of ephemeris files, from the names of each format and back."""

import re
from contextlib import suppress
from dataclasses import replace

from ..._dates.scales import same_instants
from ..._frames.base import Local
from ..._frames.names import STK_MODEL, find_frame, frame_in, name_in, why_refused
from ..._frames.spec import EARTH, FrameSpec, origin_name
from ..._input.columns import shown
from ..._input.files import FileError
from ..._input.names import name_key
from .layout import Record
from .times import read_dates

# These follow a satellite's own orbit.
ORBITAL = re.compile(
    r"(?i)(rtn|rsw|ric|qsw|tnw|ntw|vnc|lvlh|vvlh)([_ ]?(inertial|rotating))?"
)
# The start of each line of our comment, whose rest is the text of a FrameSpec.
FRAME_COMMENT = "precessframes frame: "
_COMMENT_OF_0_6 = re.compile(
    r"precessframes 0\.6\S* turned .* to (\S+), under the model (.+?)"
    r"(, with the observed pole)?, with Earth"
)
# Before the SANA registry, these with an epoch were the way to write frozen axes.
_MAY_BE_OF_EPOCH = ("mod", "tod", "teme")
_MJ2000EQ = find_frame("MJ2000Eq")
# Days.
_SAME_EPOCH = 1e-8


def frame_named(name: str, convention: str, line: int) -> FrameSpec:
    conventions = (convention, "ccsds", "sp3", "ours")
    frame = next(filter(None, (frame_in(x, name) for x in conventions)), None)
    if frame is None and (cause := why_refused(name)):
        cause = cause.replace("write", "in the file, write")
        raise FileError(f"the frame {shown(name)} {cause}", line)
    if frame is None:
        raise FileError(f"the frame {shown(name)} is not known here", line)
    if not frame.is_of_earth or frame.is_geodetic or issubclass(frame.cls, Local):
        raise FileError(
            f"the frame {shown(name)} is not known here for an ephemeris", line
        )
    return frame


def set_frame(
    segment: Record, convention: str, line: int, originator: str = ""
) -> None:
    """Add the text of a segment's frame, from its keywords and any comment of ours."""
    metadata = segment["metadata"]
    name = metadata["REF_FRAME"]
    frame = declared = _with_epoch(frame_named(name, convention, line), segment, line)
    if convention == "stk" or is_gmat(originator):
        frame = _MJ2000EQ if frame.cls.name == "eme2000" else frame
        frame = replace(frame, usual_model=frame.usual_model or STK_MODEL)
    frame = _as_commented(segment, declared, frame) or frame
    origin = origin_name(metadata["CENTER_NAME"]).upper()
    # About another body, a name such as Fixed or TOD means that body's own axes.
    is_its_own = (
        convention == "stk" and name_key(name) == "inertial" and origin != "SUN"
    )
    is_its_own = (
        is_its_own or not frame.has_fixed_axes or name_key(name) in _MAY_BE_OF_EPOCH
    )
    if origin != EARTH and (is_its_own or (convention == "stk" and declared.of_epoch)):
        raise FileError(
            f"the frame {shown(name)} about {shown(metadata['CENTER_NAME'])} is not "
            "known here; only inertial axes are",
            line,
        )
    segment["frame"] = short_text(frame)


def is_gmat(originator: str) -> bool:
    """GMAT writes EME2000 for its own MJ2000Eq, which is up to 50 mas from that."""
    return bool(re.search(r"(?i)\bGMAT\b", originator))


def _with_epoch(frame: FrameSpec, segment: Record, line: int) -> FrameSpec:
    """The standard has an epoch only for a frame whose name does not settle that."""
    metadata = segment["metadata"]
    name, epoch = metadata["REF_FRAME"], metadata.get("REF_FRAME_EPOCH")
    if frame.of_epoch and epoch is None:
        raise FileError(f"the frame {name} has no epoch", line)
    if epoch is None or not (frame.of_epoch or name_key(name) in _MAY_BE_OF_EPOCH):
        return frame
    return frame.having(
        fixed_equinox=read_dates([epoch], metadata["TIME_SYSTEM"], [line])[0]
    )


def _as_commented(segment: Record, *meanings: FrameSpec) -> FrameSpec | None:
    """Return the frame in our comment, unless the keywords have been changed since."""
    comments, frame = segment["comments"], None
    lines = [
        x.removeprefix(FRAME_COMMENT) for x in comments if x.startswith(FRAME_COMMENT)
    ]
    segment["comments"] = [x for x in comments if not x.startswith(FRAME_COMMENT)]
    for found in filter(None, map(_COMMENT_OF_0_6.match, comments)):
        if found[1] == segment["metadata"]["REF_FRAME"]:
            facts = {"precession_model": found[2], "observed_pole": bool(found[3])}
            own = facts.keys() & meanings[0].cls.frame_attributes.keys()
            frame = meanings[0].having(**{key: facts[key] for key in own})
    if lines:
        try:
            frame = FrameSpec.parse(" ".join(lines))
        except ValueError as error:
            raise FileError(
                f"its comment on the frame cannot be read: {error}"
            ) from None
    is_meant = frame is not None and any(_has_axes_of(frame, x) for x in meanings)
    return frame if is_meant else None


def _has_axes_of(frame: FrameSpec, other: FrameSpec) -> bool:
    if (frame.cls, frame.is_frozen) != (other.cls, other.is_frozen):
        return False
    first, second = (
        x.in_full().attributes.get("fixed_equinox") for x in (frame, other)
    )
    return first is None or same_instants(first, second, _SAME_EPOCH)


def short_text(frame: FrameSpec) -> str:
    """Return a frame's usual name, with only the words that the name does not imply."""
    if (
        frame.usual_model == STK_MODEL
        and frame.agrees_with(_MJ2000EQ)
        and frame.is_frozen
    ):
        return "MJ2000Eq"
    names = ("MJ2000Eq", name_in("ccsds", frame), frame.alias, frame.cls.__name__)
    for name in names:
        named = frame_in("ours", name)
        if named is None or not named.attributes.keys() <= frame.attributes.keys():
            continue
        if named.agrees_with(frame) and (frame.is_frozen or not named.of_epoch):
            break
    assert named is not None
    rest = frame.without(*named.attributes)
    if frame.usual_model in (
        named.usual_model,
        named.attributes.get("precession_model"),
    ):
        rest = replace(rest, usual_model=None)
    return " ".join([name, *replace(rest, origin="").words()])


def written_name(frame: FrameSpec, convention: str, called: str) -> str:
    """Return a format's name for a frame, if any. ``called`` may name a realisation."""
    name = name_in(convention, frame)
    if convention == "stk":
        # STK has these for the Sun alone.
        return "" if "Ecliptic" in name and frame.origin.upper() != "SUN" else name
    with suppress(FileError):
        is_realisation = re.fullmatch(r"(?i)icrf\d?|[id]trf-?\d+", called)
        if is_realisation and frame_named(called, convention, 0).cls is frame.cls:
            return called.upper()
    return "ICRF" if name == "GCRF" and not frame.is_about_the_earth else name
