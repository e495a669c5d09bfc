"""The two frames of a request: which they are, and the attributes that each gets."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from astropy.coordinates import (
    FK4,
    GCRS,
    ICRS,
    AltAz,
    BaseCoordinateFrame,
    HADec,
)

from .._input.names import name_key
from .._input.wording import argument, arguments, note
from .._theories.iau1976 import IAU1976
from .._theories.registry import DEFAULT_MODEL, get_model
from .angles import CARTESIAN_EQUATORS
from .base import OF_THE_MODEL, Geometric, Local, borrowed_attributes, is_linked
from .names import ROWS, STK_MODEL, everyday_frame, find_frame, named_frame
from .refraction import AIR_KEYWORDS, Air
from .request import Request
from .spec import CATALOGUES, FrameSpec, are_equal, brief

DATE_EXAMPLES = "such as 2026-12-20T21:30, JD2461394.5, J2026.5, B1875 or now"
_MEAN, _APPARENT = find_frame("mean").cls, find_frame("JNow").cls


class Ends(NamedTuple):
    """The source and the target, before they are given dates and other attributes."""

    source: FrameSpec
    target: FrameSpec
    # The suffix of the result's columns.
    target_name: str
    # The source's attributes as its file declares them, and whether those are all.
    declared: Mapping[str, Any] = {}
    is_complete: bool = False
    # Whether what the user says replaces what the file declares, or contradicts it.
    overrides: bool = False
    # Whether the source is one of our results, and any Julian year of observation.
    is_result: bool = False
    observed: Any = None


def named_ends(
    request: Request, is_state: bool, source: FrameSpec | None = None
) -> Ends:
    """Return the two frames, and say how any everyday name was taken.

    ``source`` is the frame that a file declares.
    """
    if is_state and (request.to is None or (source or request.frame) is None):
        raise ValueError(f"a state needs both {argument('frame')} and {argument('to')}")
    if source is None:
        given = "icrs" if request.frame is None else request.frame
        source = named_frame(given, is_state)
    to = "icrs" if request.to is None else request.to
    target = named_frame(to, is_state)
    for name in (request.frame, request.to):
        if isinstance(name, str) and (everyday := everyday_frame(name, is_state)):
            words = everyday[1]
            if "pressure" in request.attributes:
                words = words.removesuffix(", with no refraction")
            note(f"{name} was taken as {words}")
    if is_state and isinstance(request.frame, str) and target.is_of_earth:
        _refuse_barycentric_state(request.frame)
    if (source.is_geodetic or target.is_geodetic) and not is_state:
        raise ValueError(
            "geodetic is for a place with a height, and not for a direction; give a "
            "state, or a longitude, a latitude and a height"
        )
    name = to.strip() if isinstance(to, str) else target.alias or target.cls.name
    return _with_air(request, Ends(source, target, name), is_state)


def _with_air(request: Request, ends: Ends, is_state: bool) -> Ends:
    """Refraction is of the local ends, or else of an apparent place at a site."""
    both = {"source": ends.source, "target": ends.target}
    is_astropys = any("pressure" in x.cls.frame_attributes for x in both.values())
    if is_astropys or (air := Air.of(request.attributes)) is None:
        return ends
    names = [name for name, end in both.items() if issubclass(end.cls, Local)]
    sites = {
        "target": request.location,
        "source": request.from_location or request.location,
    }
    names = (
        names
        or [
            name
            for name, site in sites.items()
            if both[name].cls is _APPARENT and (site is not None or both[name].has_site)
        ][:1]
    )
    if is_state or not names:
        raise ValueError(
            f"{argument('pressure')} is for a direction in altaz, in hadec, or in JNow "
            f"with {argument('location')}"
        )
    if ends.source.air and names != ["source"]:
        names = [name for name in names if name != "source"]
    elif ends.source.air not in (None, air):
        raise ValueError(
            f"the file declares its own air; leave out {argument('pressure')}"
        )
    both |= {name: replace(both[name], air=air) for name in names}
    return ends._replace(source=both["source"], target=both["target"])


def _refuse_barycentric_state(name: str) -> None:
    """SPICE and STK use these names for axes, and their states are about the Earth."""
    geocentric = {"eclipj2000": "MJ2000Ec", "trueofdate": "TOD", "meanofdate": "MOD"}
    if name_key(name) in geocentric:
        raise ValueError(
            f"{name} has its origin at the barycentre; for a state about the Earth, "
            f"write {argument('frame', geocentric[name_key(name)])}; if the barycentre "
            f"is meant, go by {argument('to', 'ICRS')} in two steps"
        )


def refuse_satellites_axes(request: Request, entry: FrameSpec) -> None:
    """Raise for a direction in fixed axes of satellites, unless a site observed it.

    They are easily taken for those of a star catalogue.
    """
    name = request.frame
    has_site = request.location is not None or request.from_location is not None
    if not isinstance(name, str) or name_key(name) == "gcrs" or has_site:
        return
    if entry.cls in (GCRS, find_frame("EME2000").cls):
        apparent = {"frame": "GCRS"}
    elif entry.cls is find_frame("MOD").cls and entry.attributes:
        apparent = {"frame": "MOE"} | dict(entry.attributes)
    else:
        return
    catalogue = "FK4" if entry.name == "M50" else "ICRS"
    raise ValueError(
        f"a direction in {name} with no site may or may not have 21″ of aberration in "
        f"it; for a place from a catalogue, write {argument('frame', catalogue)}; for "
        f"an apparent place at the geocentre, write {arguments(apparent)}"
    )


class _End:
    """One frame's attributes, as the request fills them in."""

    def __init__(self, entry: FrameSpec, ends: Ends | None = None) -> None:
        self.entry, self.name = entry, entry.name
        self.declared = {} if ends is None else ends.declared
        self.is_complete = ends is not None and ends.is_complete
        self.overrides = ends is not None and ends.overrides
        self.attributes = dict[str, Any](entry.attributes) | dict(self.declared)
        self.is_catalogue = entry.cls in CATALOGUES
        names = () if self.is_catalogue else ("obstime", "equinox")
        own = [name for name in names if name in entry.cls.frame_attributes]
        # The attribute that holds its date, and the same if that is yet to be given.
        self.date_name = own[0] if own else None
        self.dated_by = next((x for x in own[:1] if x not in self.attributes), None)

    def takes(self, attribute: str) -> bool:
        is_free = attribute not in self.attributes and not self.is_complete
        return is_free and attribute in self.entry.cls.frame_attributes

    @property
    def needs_site(self) -> bool:
        is_local = issubclass(self.entry.cls, Local | AltAz | HADec)
        return is_local and "location" not in self.attributes

    def restate(self, name: str, attribute: str, value: Any) -> None:
        """Check a value against the file's, which it replaces only by an override."""
        if are_equal(attribute, self.declared[attribute], value):
            return
        cause = (
            f"the file declares {self.name} with {attribute} "
            f"{brief(self.declared[attribute])}"
        )
        if not self.overrides:
            raise ValueError(
                f"{cause}, which {argument(name)} contradicts; leave that out, or name "
                f"the position's columns by {argument('columns')} to override the file"
            )
        note(f"{cause}, which {argument(name)} overrides")
        self.attributes[attribute] = value

    def spec(self) -> FrameSpec:
        if self.entry.of_epoch and "fixed_equinox" not in self.attributes:
            raise ValueError(
                f"{self.name} needs {argument('fixed_equinox')}, the epoch of its axes"
            )
        return replace(self.entry, attributes=self.attributes)


def build_frames(
    request: Request, ends: Ends, moves: bool = False
) -> tuple[BaseCoordinateFrame, BaseCoordinateFrame]:
    source, target = settled_ends(request, ends, moves)
    return source.frame(), target.frame()


def settled_ends(
    request: Request, ends: Ends, moves: bool = False
) -> tuple[FrameSpec, FrameSpec]:
    """Return the source and the target. An argument that fits neither is reported.

    The date also serves a star that ``moves``.
    """
    both = source, target = _End(ends.source, ends), _End(ends.target)
    _set_equinoxes(request, source, target, moves)
    _set_dates(request, source, target, moves)
    _set_models(request, source, target)
    for name, value in request.attributes.items():
        if name in AIR_KEYWORDS and (ends.source.air or ends.target.air):
            continue
        # A catalogue's equinox is its own, and not that of the target.
        is_for_target = name == "equinox" and source.is_catalogue and target.takes(name)
        _give(name, name, value, *([target] if is_for_target else both))
    if request.fixed_equinox is not None:
        _freeze_axes(request, source, target)
    _set_sites(request, source, target)
    start, end = source.spec(), target.spec()
    return _linked(start, end), _linked(end, start)


def _linked(spec: FrameSpec, other: FrameSpec) -> FrameSpec:
    """A result declares the model that its transform will take."""
    if not is_linked(spec.cls) or not other.attributes.keys() & set(OF_THE_MODEL):
        return spec
    frames = (
        x.cls(**{k: x.attributes[k] for k in OF_THE_MODEL if k in x.attributes})
        for x in (spec, other)
    )
    return spec.having(**borrowed_attributes(*frames))


def needs_date(request: Request, ends: Ends) -> bool:
    """Return whether either frame takes the request's date."""
    name = _End(ends.source, ends).dated_by
    is_open = name and request.from_obstime is None and name not in request.attributes
    return bool(is_open or takes_date(request, ends.target))


def takes_date(request: Request, target: FrameSpec) -> bool:
    name = _End(target).dated_by
    if name == "equinox" and request.equinox is not None:
        return False
    return name is not None and name not in request.attributes


def needs_site(request: Request, ends: Ends) -> bool:
    """Return whether a frame needs a site that has not been given."""
    source = _End(ends.source, ends).needs_site and request.from_location is None
    return (source or _End(ends.target).needs_site) and request.location is None


def _observed(source: _End, target: _End) -> _End:
    """Return the end that an observer is for: the target, if it has one."""
    return target if target.date_name == "obstime" else source


def _give(name: str, attribute: str, value: Any, *ends: _End, hint: str = "") -> None:
    """Give a value to the ends that take it, or else check it against the file's."""
    takers = [end for end in ends if end.takes(attribute)]
    declaring = [end for end in ends if attribute in end.declared]
    if declaring and not takers:
        declaring[0].restate(name, attribute, value)
    elif not takers:
        names = " or ".join(dict.fromkeys(end.name for end in ends))
        raise ValueError(f"{argument(name)} does not apply to {names}{hint}")
    for end in takers:
        end.attributes[attribute] = value


def _set_models(request: Request, source: _End, target: _End) -> None:
    name, given = "precession_model", request.precession_model
    if request.from_model and not (source.takes(name) or name in source.declared):
        raise ValueError(
            f"{argument('from_model')} needs {argument('frame')} with a model, not "
            f"{source.name}"
        )
    if request.from_model:
        _give("from_model", name, request.from_model, source)
    if given and source.entry.usual_model == STK_MODEL and get_model(given) == IAU1976:
        note(
            f"the file's frames are of IAU 1976 as {STK_MODEL} has it, so that is used"
        )
        given = STK_MODEL
    takers = [end for end in (source, target) if end.takes(name)]
    if given and not takers and name in source.declared:
        source.restate(name, name, given)
    elif given and not takers:
        get_model(given)
        request.refuse_idle(name, f"neither {source.name} nor {target.name} takes it")
    for end in takers:
        other = target if end is source else source
        if model := given or _brought_model(end, other):
            end.attributes[name] = model


def _brought_model(end: _End, other: _End) -> Any:
    """A name that implies a model brings it to the other end, if it serves there."""
    implied = other.entry.attributes.get("precession_model")
    if other.entry.usual_model:
        implied = None
    model = implied or end.entry.usual_model or other.entry.usual_model
    try:
        end.entry.cls(precession_model=model or DEFAULT_MODEL)
    except ValueError:
        return end.entry.usual_model
    return model


def _set_sites(request: Request, source: _End, target: _End) -> None:
    if request.from_location is not None:
        _give("from_location", "location", request.from_location, source)
    if request.location is not None:
        ends = [_observed(source, target)]
        if source.needs_site or "location" in source.declared:
            ends.append(source)
        hint = ""
        if source.takes("location"):
            hint = f"; for {source.name}, write {argument('from_location')}"
        if source.needs_site and not _follows(source, target):
            ends = [source]
        _give("location", "location", request.location, *ends, hint=hint)
    if request.from_location is not None and target.takes("location"):
        # The source's site was said to be its own, so the geocentre is meant.
        target.attributes |= {} if target.needs_site else {"location": None}
    for end in (source, target):
        if end.needs_site:
            raise ValueError(f"{end.name} needs {argument('location')}, the observer")


def _follows(source: _End, target: _End) -> bool:
    """Return whether a site that the source needs is the target's too."""
    if target.needs_site:
        return True
    is_of_orbits = target.entry.cls in CARTESIAN_EQUATORS
    return not (is_of_orbits or issubclass(source.entry.cls, Geometric))


def _set_dates(request: Request, source: _End, target: _End, moves: bool) -> None:
    own = "obstime" if request.from_obstime is None else "from_obstime"
    is_declared = source.date_name in source.declared
    if own == "from_obstime" and not (source.dated_by or is_declared):
        advice = _advice(request, own, source, target, source)
        raise ValueError(
            f"{argument(own)} needs {argument('frame')} with a frame of date{advice}"
        )
    is_used = moves
    for end, name in ((source, own), (target, "obstime")):
        if end.dated_by is None or end.dated_by in request.attributes:
            continue
        if getattr(request, name) is None:
            raise ValueError(f"{end.name} needs {argument(name)}: {DATE_EXAMPLES}")
        end.attributes[end.dated_by] = request.date(name)
        is_used = is_used or name == "obstime"
    is_idle = request.obstime is not None and not is_used
    if source.date_name and is_declared and (is_idle or own == "from_obstime"):
        source.restate(own, source.date_name, request.date(own))
    elif is_idle:
        _report_idle_date(request, source, target)


def _report_idle_date(request: Request, source: _End, target: _End) -> None:
    request.date("obstime")
    free = [x for x in (source, target) if x.is_catalogue and x.takes("equinox")]
    advice = _advice(request, "obstime", source, target, *free or [source])
    if free:
        name = "from_equinox" if free[0] is source else "equinox"
        raise ValueError(
            f"{free[0].name} takes {argument(name)}, not {argument('obstime')}{advice}"
        )
    if advice and source.is_catalogue and request.targets == 1:
        cause = f"neither {source.name} nor {target.name} takes {argument('obstime')}"
        raise ValueError(f"{cause}; leave it out{advice}")
    request.refuse_idle("obstime", f"neither {source.name} nor {target.name} takes it")


def _set_equinoxes(request: Request, source: _End, target: _End, moves: bool) -> None:
    for end, name, meant in (
        (source, "from_equinox", [source]),
        (target, "equinox", [target, source]),
    ):
        if getattr(request, name) is None:
            continue
        # A frame of date has an equinox apart from the date only if that moves a star.
        is_free = end.takes("equinox") and (end.is_catalogue or moves)
        if is_free or "equinox" in end.declared:
            _give(name, "equinox", request.date(name), end)
            end.dated_by = None if end.dated_by == "equinox" else end.dated_by
            continue
        cause = f"{argument(name)} is for FK4 and FK5, not {end.name}"
        if end.dated_by and request.obstime is None and request.from_obstime is None:
            cause = f"{end.name} needs {argument('obstime')}, and not an equinox"
        raise ValueError(cause + _advice(request, name, source, target, *meant))


def _freeze_axes(request: Request, source: _End, target: _End) -> None:
    name = "fixed_equinox"
    of_epoch = [end for end in (source, target) if end.entry.of_epoch]
    takers = of_epoch or [_observed(source, target)]
    advice = _advice(request, name, source, target, target)
    declaring = [source] if name in source.declared else []
    _give(name, name, request.date(name), *takers, *declaring, hint=advice)
    if takers != [source] or of_epoch or declaring or request.unit:
        return
    frozen = _name_when_frozen(source)
    if frozen and advice:
        raise ValueError(
            f"{argument(name)} may be meant for either frame; for a position in frozen "
            f"axes, write {argument('frame', frozen)}{advice}"
        )
    note(f"{argument(name)} froze the axes of the source, {source.name}")


def _advice(
    request: Request, wrong: str, source: _End, target: _End, *meant: _End
) -> str:
    """Return the arguments to write for each thing that a misplaced date may mean."""
    date, meanings = getattr(request, wrong), []
    if np.ndim(date):
        return ""
    date = str(date).strip()
    for end in meant:
        what = "a position" if end is source else "a result"
        if values := _equinox_arguments(request, date, end, source, target):
            meanings.append((f"{what} of that equinox", values))
        if end is source and end.entry.cls is FK4 and "equinox" not in wrong:
            meanings.append(("a position observed at that date", {"epoch": date}))
    advice = ""
    for meaning, values in meanings:
        given = [name for name in values if getattr(request, name) is not None]
        replaced = " and ".join(map(argument, dict.fromkeys([*given, wrong])))
        advice += f"; for {meaning}, write {arguments(values)} in place of {replaced}"
    return advice


def _equinox_arguments(
    request: Request, date: str, end: _End, source: _End, target: _End
) -> dict[str, str]:
    """Return the arguments that give one end the axes of a date, and keep the rest."""
    is_source, has_own = end is source, request.from_obstime is not None
    frame, prefix = ("frame", "from_") if is_source else ("to", "")
    moves = request.proper_motion is not None
    if end.is_catalogue and not end.entry.attributes:
        return {f"{prefix}equinox": date}
    if end.dated_by and request.obstime is None and not has_own:
        is_shared = source.dated_by and target.dated_by and is_source
        return {"from_obstime" if is_shared else "obstime": date}
    is_epoch = re.fullmatch(r"(?i)[bj]\d+(\.\d*)?", date) and not request.unit
    is_mean = end.entry.cls is _MEAN and date[0] in "Jj"
    is_named = end.entry.cls is ICRS or end.is_catalogue
    # A date that was for this frame alone would be left idle.
    is_date_kept = not end.dated_by or (
        source.dated_by and target.dated_by and not has_own
    )
    has_model = request.precession_model is not None
    if is_epoch and is_date_kept and (is_named or (is_mean and not has_model)):
        return {frame: date}
    if end.dated_by == "equinox" and (is_source or not moves):
        if is_source and not (target.dated_by or moves or has_own):
            return {"obstime": date}
        if is_source or not source.dated_by or has_own:
            return {f"{prefix}obstime": date}
        return {"from_obstime": str(request.obstime).strip(), "obstime": date}
    if end.takes("fixed_equinox") and end is _observed(source, target):
        return {"fixed_equinox": date}
    frozen = _name_when_frozen(end)
    return {frame: frozen, "fixed_equinox": date} if frozen else {}


def _name_when_frozen(end: _End) -> str:
    rows = (x for x in ROWS if x.spec.of_epoch and x.spec.cls is end.entry.cls)
    return next((row.ours.split()[0] for row in rows), "")
