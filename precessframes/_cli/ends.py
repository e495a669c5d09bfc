"""The two frames of the transform command, from its options."""

import argparse
from functools import cache
from typing import Any

import astropy.units as u
from astropy.coordinates import FK4, FK5, BaseCoordinateFrame, EarthLocation
from astropy.time import Time

from .._astropy.frames import given_attributes
from .._frames.names import NamedFrame
from .._input.positions import parse_lon_lat
from .._theories.registry import get_model
from .parsing import DATE_HELP, read_date, read_number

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

    def frame(self) -> BaseCoordinateFrame:
        if self.entry.of_epoch and "fixed_equinox" not in self.attributes:
            raise ValueError(
                f"{self.name} needs --fixed-equinox, the epoch of its axes"
            )
        return self.entry.cls(**self.attributes)


def build_frames(
    args: argparse.Namespace, source_entry: NamedFrame, target_entry: NamedFrame
) -> tuple[BaseCoordinateFrame, BaseCoordinateFrame]:
    """Return the source and the target. An option that fits neither is an error."""
    ends = source, target = _End(source_entry), _End(target_entry)
    _set_dates(args, source, target)
    if args.from_model and not source.takes("precession_model"):
        raise ValueError(f"--from-model needs --from with a model, not {source.name}")
    get_model(args.model)
    for end, model in ((source, args.from_model or args.model), (target, args.model)):
        if end.takes("precession_model"):
            end.attributes["precession_model"] = model
    if args.observed_pole:
        _give("--observed-pole", "observed_pole", True, *ends)
    if args.fixed_equinox:
        date = read_date(args.fixed_equinox, args.scale, "--fixed-equinox")
        of_epoch = [end for end in ends if end.entry.of_epoch]
        _give(
            "--fixed-equinox",
            "fixed_equinox",
            date,
            *of_epoch or [_observing_end(*ends)],
        )
    if args.site:
        _give("--site", "location", _read_site(args.site), _observing_end(*ends))
    if args.from_site:
        _give("--from-site", "location", _read_site(args.from_site), source)
    return source.frame(), target.frame()


def _observing_end(source: _End, target: _End) -> _End:
    """Return the end that an observer's options are for: the target, if it has one."""
    return target if target.dated_by == "obstime" else source


def _give(option: str, attribute: str, value: Any, *ends: _End) -> None:
    if not (takers := [end for end in ends if end.takes(attribute)]):
        names = " or ".join(end.name for end in ends)
        raise ValueError(f"{option} does not apply to {names}")
    for end in takers:
        end.attributes[attribute] = value


def _set_dates(args: argparse.Namespace, source: _End, target: _End) -> None:
    if args.from_date and not source.dated_by:
        hint = "; use --from-equinox" if source.entry.cls in _CATALOGUES else ""
        raise ValueError(f"--from-date needs --from with a frame of date{hint}")
    own = ("--from-date", args.from_date) if args.from_date else ("--date", args.date)
    # Read once, so that "now" is one instant.
    read = cache(lambda text, option: read_date(text, args.scale, option))
    for end, (option, text) in ((source, own), (target, ("--date", args.date))):
        if end.dated_by and text is None:
            raise ValueError(f"{end.name} needs {option}: {DATE_HELP}")
        if end.dated_by:
            end.attributes[end.dated_by] = read(text, option)
    for end, option, text in (
        (source, "--from-equinox", args.from_equinox),
        (target, "--equinox", args.equinox),
    ):
        is_catalogue = end.entry.cls in _CATALOGUES
        if text and not is_catalogue:
            raise ValueError(f"{option} is for FK4 and FK5, not {end.name}")
        if text:
            end.attributes["equinox"] = read_date(text, args.scale, option)
        uses_date = target.dated_by or (source.dated_by and not args.from_date)
        if is_catalogue and args.date and not uses_date:
            raise ValueError(f"{end.name} takes {option}, not --date")


def _read_site(words: list[str]) -> EarthLocation:
    lon, lat = parse_lon_lat(*words[:2])
    height = read_number(words[2].removesuffix("m"), "the site's height in metres")
    return EarthLocation.from_geodetic(lon, lat, height * u.m)


def describe(frame: BaseCoordinateFrame) -> str:
    """Return a frame's name, date and model, and any other attribute that was given."""
    parts = [type(frame).__name__]
    given = given_attributes(frame)
    if isinstance(frame, _CATALOGUES):
        return f"{parts[0]}, equinox {_date_text(frame.equinox)}"
    parts += [
        _date_text(given[name]) for name in ("obstime", "equinox") if name in given
    ]
    if "precession_model" in given:
        parts.append(given["precession_model"])
    if "fixed_equinox" in given:
        parts.append(f"axes of {_date_text(given['fixed_equinox'])}")
    if "observed_pole" in given:
        parts.append("observed pole")
    if "location" in given:
        lon, lat, height = given["location"].geodetic
        parts.append(f"from {lon.deg:.6f} {lat.deg:.6f} deg, {height.to(u.m):.1f}")
    return ", ".join(parts)


def _date_text(date: Time) -> str:
    prefix = date.format.upper() if date.format in ("jd", "mjd") else ""
    return f"{prefix}{date} {date.scale.upper()}"
