"""The two frames of the transform command, from its options."""

import argparse
from typing import Any

import astropy.units as u
from astropy.coordinates import FK4, FK5, BaseCoordinateFrame, EarthLocation
from astropy.time import Time

from .._astropy.frames import given_attributes
from .._astropy.times import no_dubious_year
from .._frames.base import Geometric, Local
from .._frames.names import NamedFrame
from .._input.positions import LATITUDE, LONGITUDE, parse_angles
from .._theories.registry import DEFAULT_MODEL, get_model
from .parsing import DATE_HELP, note, read_date, read_number
from .star_motion import Motion

# astropy's catalogue frames, which have an equinox of their own and take no --date.
_CATALOGUES = (FK4, FK5)


class _End:
    """One frame's attributes, as the options fill them in."""

    def __init__(self, entry: NamedFrame) -> None:
        self.entry, self.attributes = entry, dict[str, Any](entry.implied)
        self.name = entry.names[0]
        names = () if entry.cls in _CATALOGUES else ("obstime", "equinox")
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
        date = read_date(args.fixed_equinox, args, "--fixed-equinox")
        of_epoch = [end for end in ends if end.entry.of_epoch]
        _give("--fixed-equinox", "fixed_equinox", date, *of_epoch or [_observed(*ends)])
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
        if implied and not args.model:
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
    if args.from_date and not source.dated_by:
        hint = "; use --from-equinox" if source.entry.cls in _CATALOGUES else ""
        raise ValueError(f"--from-date needs --from with a frame of date{hint}")
    own = ("--from-date", args.from_date) if args.from_date else ("--date", args.date)
    for end, (option, text) in ((source, own), (target, ("--date", args.date))):
        if end.dated_by and text is None:
            equinox = args.from_equinox if end is source else args.equinox
            hint = ", and not an equinox," if equinox else ":"
            raise ValueError(f"{end.name} needs {option}{hint} {DATE_HELP}")
        if end.dated_by:
            end.attributes[end.dated_by] = read_date(text, args, option)
    uses_date = motion.pmra is not None or needs_date(args, source.entry, target.entry)
    for end, option, text in (
        (source, "--from-equinox", args.from_equinox),
        (target, "--equinox", args.equinox),
    ):
        is_catalogue = end.entry.cls in _CATALOGUES
        if text and not is_catalogue:
            hint = _in_place_of_equinox(end, end is source)
            raise ValueError(f"{option} is for FK4 and FK5, not {end.name}{hint}")
        if text:
            end.attributes["equinox"] = read_date(text, args, option)
        if is_catalogue and args.date and not uses_date:
            raise ValueError(f"{end.name} takes {option}, not --date")
    if args.date and not uses_date:
        read_date(args.date, args, "--date")
        note(f"--date had no effect: neither {source.name} nor {target.name} takes it")


def _in_place_of_equinox(end: _End, is_source: bool) -> str:
    if end.dated_by == "equinox":
        return "; write --from-date" if is_source else "; write --date"
    return "; write --fixed-equinox" if end.takes("fixed_equinox") else ""


def _read_site(words: list[str]) -> EarthLocation:
    lon, lat = parse_angles(words[:2], LONGITUDE, LATITUDE)
    height = read_number(words[2].removesuffix("m"), "the site's height in metres")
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
