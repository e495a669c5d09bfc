"""The two frames of the transform command, from its options."""

import argparse
import re
import shlex
from typing import Any

import astropy.units as u
from astropy.coordinates import FK4, FK5, ICRS, BaseCoordinateFrame, EarthLocation
from astropy.time import Time

from .._astropy.frames import given_attributes
from .._astropy.times import no_dubious_year
from .._frames.base import Geometric, Local
from .._frames.names import NAMED_FRAMES, NamedFrame
from .._input.positions import LATITUDE, LONGITUDE, parse_angles
from .._theories.registry import DEFAULT_MODEL, available_models, get_model
from ..frames import MeanOfDate
from .parsing import DATE_HELP, note, read_date, read_number
from .star_motion import Motion

# astropy's catalogue frames, which have an equinox of their own and take no --date.
_CATALOGUES = (FK4, FK5)
# The options that advice may replace, and where argparse keeps them.
_REPLACED = {
    "--from": "source",
    "--to": "target",
    "--date": "date",
    "--from-date": "from_date",
}


class _End:
    """One frame's attributes, as the options fill them in."""

    def __init__(self, entry: NamedFrame) -> None:
        self.entry, self.attributes = entry, dict[str, Any](entry.implied)
        self.name = entry.names[0]
        self.is_catalogue = entry.cls in _CATALOGUES
        names = () if self.is_catalogue else ("obstime", "equinox")
        self.dated_by = next((name for name in names if self.takes(name)), None)

    def takes(self, attribute: str) -> bool:
        is_free = attribute not in self.attributes
        return is_free and attribute in self.entry.cls.frame_attributes

    @property
    def needs_site(self) -> bool:
        return issubclass(self.entry.cls, Local) and self.takes("location")

    def frame(self) -> BaseCoordinateFrame:
        if self.entry.of_epoch and "fixed_equinox" not in self.attributes:
            raise ValueError(
                f"{self.name} needs --fixed-equinox, the epoch of its axes"
            )
        return self.entry.cls(**self.attributes)


def build_frames(
    args: argparse.Namespace,
    source_entry: NamedFrame,
    target_entry: NamedFrame,
    motion: Motion,
) -> tuple[BaseCoordinateFrame, BaseCoordinateFrame]:
    """Return the source and the target. An option that fits neither is reported."""
    ends = source, target = _End(source_entry), _End(target_entry)
    _set_dates(args, source, target, motion)
    _set_models(args, source, target)
    if args.observed_pole:
        _give("--observed-pole", "observed_pole", True, *ends)
    if args.fixed_equinox:
        _freeze_axes(args, source, target)
    _set_sites(args, source, target)
    return source.frame(), target.frame()


def needs_date(
    args: argparse.Namespace, source: NamedFrame, target: NamedFrame
) -> bool:
    """Return whether either frame takes ``--date``."""
    return bool(_End(target).dated_by or (_End(source).dated_by and not args.from_date))


def _observed(source: _End, target: _End) -> _End:
    """Return the end that an observer's options are for: the target, if it has one."""
    return target if target.dated_by == "obstime" else source


def _give(option: str, attribute: str, value: Any, *ends: _End, hint: str = "") -> None:
    takers = [end for end in ends if end.takes(attribute)]
    if not takers:
        names = " or ".join(end.name for end in ends)
        raise ValueError(f"{option} does not apply to {names}{hint}")
    for end in takers:
        end.attributes[attribute] = value


def _set_models(args: argparse.Namespace, source: _End, target: _End) -> None:
    if args.from_model and not source.takes("precession_model"):
        raise ValueError(f"--from-model needs --from with a model, not {source.name}")
    if args.from_model:
        source.attributes["precession_model"] = args.from_model
    takers = [end for end in (source, target) if end.takes("precession_model")]
    model = get_model(args.model or DEFAULT_MODEL).name
    if args.model and not takers:
        note(f"--model had no effect: neither {source.name} nor {target.name} takes it")
    for end in takers:
        end.attributes["precession_model"] = args.model or model
        other = target if end is source else source
        implied = dict(other.entry.implied).get("precession_model")
        if implied in available_models() and not args.model:
            note(
                f"{end.name} is under {model}, the default, though {other.name} is "
                f"under {implied}; give --model {implied} to stay with that"
            )


def _set_sites(args: argparse.Namespace, source: _End, target: _End) -> None:
    if args.from_site:
        _give("--from-site", "location", _read_site(args.from_site), source)
    if args.site:
        ends = [_observed(source, target)]
        if source.needs_site:
            ends.append(source)
        hint = ""
        if source.takes("location"):
            hint = f"; for {source.name}, write --from-site"
        is_optional = target.takes("location") and not target.needs_site
        if (
            is_optional
            and source.needs_site
            and issubclass(source.entry.cls, Geometric)
        ):
            note(
                f"--site is also the origin of {target.name}, so the result is from "
                "the site; for the geocentre, write --from-site in its place"
            )
        _give("--site", "location", _read_site(args.site), *ends, hint=hint)
    for end in (source, target):
        if end.needs_site:
            raise ValueError(f"{end.name} needs --site LON LAT HEIGHT")


def _set_dates(
    args: argparse.Namespace, source: _End, target: _End, motion: Motion
) -> None:
    _set_equinoxes(args, source, target)
    if args.from_date and not source.dated_by:
        advice = _advice(args, args.from_date, "--from-date", source, target, source)
        raise ValueError(f"--from-date needs --from with a frame of date{advice}")
    own = ("--from-date", args.from_date) if args.from_date else ("--date", args.date)
    for end, (option, text) in ((source, own), (target, ("--date", args.date))):
        if end.dated_by and text is None:
            raise ValueError(f"{end.name} needs {option}: {DATE_HELP}")
        if end.dated_by:
            end.attributes[end.dated_by] = read_date(text, args, option)
    uses_date = motion.pmra is not None or needs_date(args, source.entry, target.entry)
    if args.date is None or uses_date:
        return
    read_date(args.date, args, "--date")
    free = [x for x in (source, target) if x.is_catalogue and not x.entry.implied]
    advice = _advice(args, args.date, "--date", source, target, *free or [source])
    if free:
        option = "--from-equinox" if free[0] is source else "--equinox"
        raise ValueError(f"{free[0].name} takes {option}, not --date{advice}")
    note(
        f"--date had no effect: neither {source.name} nor {target.name} takes it"
        f"{advice if source.entry.cls is FK4 else ''}"
    )


def _set_equinoxes(args: argparse.Namespace, source: _End, target: _End) -> None:
    for end, option, text, meant in (
        (source, "--from-equinox", args.from_equinox, [source]),
        (target, "--equinox", args.equinox, [target, source]),
    ):
        if text and end.is_catalogue and end.takes("equinox"):
            end.attributes["equinox"] = read_date(text, args, option)
        elif text:
            cause = f"{option} is for FK4 and FK5, not {end.name}"
            if end.dated_by and args.date is None and not args.from_date:
                cause = f"{end.name} needs --date, and not an equinox"
            raise ValueError(
                cause + _advice(args, text, option, source, target, *meant)
            )


def _freeze_axes(args: argparse.Namespace, source: _End, target: _End) -> None:
    date = read_date(args.fixed_equinox, args, "--fixed-equinox")
    of_epoch = [end for end in (source, target) if end.entry.of_epoch]
    takers = of_epoch or [_observed(source, target)]
    advice = _advice(
        args, args.fixed_equinox, "--fixed-equinox", source, target, target
    )
    _give("--fixed-equinox", "fixed_equinox", date, *takers, hint=advice)
    if takers == [source] and not of_epoch and not args.state:
        note(
            f"--fixed-equinox froze the axes of the source, {source.name}, and not "
            f"those of {target.name}{advice or '; leave it out, unless that is meant'}"
        )


def _advice(
    args: argparse.Namespace,
    date: str,
    wrong: str,
    source: _End,
    target: _End,
    *meant: _End,
) -> str:
    """Return the options to write for each thing that a misplaced date may mean."""
    date, meanings = shlex.quote(str(date).strip()), []
    for end in meant:
        is_source = end is source
        what = "a position" if is_source else "a result"
        if options := _equinox_options(args, date, end, is_source, source, target):
            meanings.append((f"{what} of that equinox", options))
        if is_source and end.entry.cls is FK4 and "equinox" not in wrong:
            meanings.append(("a position observed at that date", f"--epoch {date}"))
    advice = ""
    for meaning, options in meanings:
        names = [x for x in options.split() if getattr(args, _REPLACED.get(x, x), None)]
        replaced = " and ".join(dict.fromkeys([*names, wrong]))
        advice += f"; for {meaning}, write {options} in place of {replaced}"
    return advice


def _equinox_options(
    args: argparse.Namespace,
    date: str,
    end: _End,
    is_source: bool,
    source: _End,
    target: _End,
) -> str | None:
    """Return the options that give one end the axes of a date, and keep the rest."""
    frame, prefix = ("--from", "--from-") if is_source else ("--to", "--")
    is_epoch = re.fullmatch(r"(?i)[bj]\d+(\.\d*)?", date) and not args.state
    if end.is_catalogue and not end.entry.implied:
        return f"{prefix}equinox {date}"
    if end.dated_by and args.date is None and not args.from_date:
        is_shared = source.dated_by and target.dated_by and is_source
        return f"{'--from-date' if is_shared else '--date'} {date}"
    is_mean = end.entry.cls is MeanOfDate and date[0] in "Jj" and not args.model
    # A --date that was for this frame alone would be left idle.
    is_date_kept = not end.dated_by or (
        source.dated_by and target.dated_by and not args.from_date
    )
    if (
        is_epoch
        and is_date_kept
        and (end.entry.cls is ICRS or end.is_catalogue or is_mean)
    ):
        return f"{frame} {date}"
    if end.dated_by == "equinox" and (is_source or not args.proper_motion):
        if is_source and not (target.dated_by or args.proper_motion or args.from_date):
            return f"--date {date}"
        if is_source or not source.dated_by or args.from_date:
            return f"{prefix}date {date}"
        return f"--from-date {shlex.quote(str(args.date).strip())} --date {date}"
    if end.takes("fixed_equinox") and end is _observed(source, target):
        return f"--fixed-equinox {date}"
    frozen = [x for x in NAMED_FRAMES if x.of_epoch and x.cls is end.entry.cls]
    return f"{frame} {frozen[0].names[0]} --fixed-equinox {date}" if frozen else None


def _read_site(words: list[str]) -> EarthLocation:
    lon, lat = parse_angles(words[:2], LONGITUDE, LATITUDE)
    text = words[2].removesuffix("m") if words[2:] else "0"
    height = read_number(text, "the site's height in metres")
    return EarthLocation.from_geodetic(lon, lat, height * u.m)


def facts_of(frame: BaseCoordinateFrame) -> dict[str, str]:
    """Return a frame's name, date and model, and a description with all that it has."""
    facts, given = {"frame": type(frame).__name__}, given_attributes(frame)
    if isinstance(frame, _CATALOGUES):
        facts["date"] = _date_text(frame.equinox)
        return facts | {"description": f"{facts['frame']}, equinox {facts['date']}"}
    for name in {"obstime", "equinox"} & given.keys():
        facts["date"] = _date_text(given[name].ravel()[0])
    if "precession_model" in given:
        facts["model"] = given["precession_model"]
    parts = list(facts.values())
    if "fixed_equinox" in given:
        parts.append(f"axes of {_date_text(given['fixed_equinox'])}")
    if "observed_pole" in given:
        parts.append("observed pole")
    if "location" in given:
        site = given["location"].geodetic
        angles = f"{site.lon.deg:.6f} {site.lat.deg:.6f} deg"
        parts.append(f"from {angles}, {site.height.to(u.m):.1f}")
    return facts | {"description": ", ".join(parts)}


def _date_text(date: Time) -> str:
    prefix = date.format.upper() if date.format in ("jd", "mjd") else ""
    with no_dubious_year():
        return f"{prefix}{date} {date.scale.upper()}"
