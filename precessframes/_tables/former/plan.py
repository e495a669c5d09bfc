"""What the transform of a table takes from its columns, and in which units."""

from dataclasses import dataclass

import astropy.units as u

from ..._dates.spellings import SCALE_NAMES
from ..._frames.ends import Ends, named_ends, needs_date
from ..._frames.request import Request
from ..._input.columns import shown
from ..._input.files import FileError
from ..._input.positions import DECLINATION, RIGHT_ASCENSION, Coordinate
from ..._input.wording import note
from . import star_motion
from .choice import POSITION, VELOCITY, Chooser, asked_columns
from .conversion import CARTESIAN_EQUATORS, coordinates_of
from .names import Field, unit_of
from .star_motion import Motion

_MOTION_UNITS = {"pmra": "mas/yr", "pmdec": "mas/yr", "parallax": "mas", "rv": "km/s"}
# The reader of a list puts these after each line.
_OF_A_LIST = {"lon": Field((1,)), "lat": Field((2,)), "equinox": Field((3,))}


@dataclass
class Plan:
    ends: Ends
    # What the options say of every star.
    motion: Motion
    coordinates: list[Coordinate]
    fields: dict[str, Field]
    units: dict[str, u.UnitBase]
    # How to ask for hours, if nothing says whether right ascensions are in them.
    hours_advice: str = ""


def make_plan(request: Request, chooser: Chooser, is_list: bool) -> Plan:
    """Choose the columns and their units, and say what was chosen."""
    if is_list:
        fields = {k: x for k, x in _OF_A_LIST.items() if k not in chooser.asked}
    else:
        fields = chooser.position()
    is_state = "x" in fields
    if request.unit and not is_state:
        raise ValueError("--unit is that of a state, and the table has no x, y and z")
    ends = named_ends(request, is_state)
    coordinates = list(coordinates_of(ends.source))
    has_lon = is_list or "lon" in asked_columns(request.columns)
    if ends.source.cls in CARTESIAN_EQUATORS and not has_lon:
        coordinates = [RIGHT_ASCENSION, DECLINATION]
    motion = star_motion.typed_motion(request, ends.source.cls, is_state)
    plan = Plan(ends, motion, coordinates, fields, {})
    is_equatorial = not is_state and coordinates[0] is RIGHT_ASCENSION
    if is_equatorial and (equinox := chooser.find("equinox")):
        fields["equinox"] = equinox
    if not is_state:
        fields |= _motion_fields(request, chooser, plan)
    known = motion._replace(**dict.fromkeys(fields.keys() & _MOTION_UNITS, 0))
    if known.pmra is not None or not chooser.find("pmra"):
        star_motion.note_unused(request, known, ends.source.cls)
    is_dated = known.pmra is not None or needs_date(request, ends)
    wants_dates = is_dated and request.obstime is None and bool(chooser.first.lines)
    if wants_dates and (date := chooser.date()):
        fields["date"] = _in_its_scale(date, request.scale)
    elif wants_dates and not (is_list or "equinox" in fields):
        raise FileError(
            "no header names a column of dates, so the transform needs --date, or "
            "--columns date=N"
        )
    _set_units(plan, request.unit)
    if is_equatorial and "lon" not in plan.units:
        columns = "1:hourangle,dec=2" if is_list else f"{fields['lon'].name}:hourangle"
        plan.hours_advice = f"--columns ra={columns}"
    if is_list:
        note("the file has no header, so each line was searched for a position")
    else:
        note(f"took {', '.join(_taken(plan, key, request.unit) for key in fields)}")
    return plan


def _motion_fields(request: Request, chooser: Chooser, plan: Plan) -> dict[str, Field]:
    """Return the columns of the stars' motion, or say why they cannot serve."""
    # An option serves for every row.
    keys = [key for key, typed in plan.motion._asdict().items() if typed is None]
    found = {key: field for key in keys if (field := chooser.find(key))}
    source, is_typed = plan.ends.source.cls, plan.motion.pmra is not None
    if is_typed:
        return found
    asked = {"parallax": found["parallax"]} if chooser.asked.get("parallax") else {}
    if not found.keys() >= {"pmra", "pmdec"}:
        if "epoch" in found and "equinox" not in plan.fields:
            note(
                f"the column {found['epoch'].header} was not used; if it holds "
                f"equinoxes, write --columns equinox={found['epoch'].name}"
            )
        return asked
    if not star_motion.is_a_catalogue_frame(source):
        cause = f"{source.__name__} is no frame of a catalogue"
    elif plan.coordinates[0] is not RIGHT_ASCENSION and "pmra" not in chooser.asked:
        cause = "they are on the equator's axes, and the positions are not"
    elif not (request.epoch or "epoch" in found):
        cause = "their epoch is not known; give it, as in --epoch J2016"
    elif not (request.obstime or chooser.date()):
        cause = "there is no date to move the stars to; give --date"
    else:
        return found
    note(f"the proper motions were not applied, since {cause}")
    return asked


def _in_its_scale(field: Field, option: str | None) -> Field:
    """Return the column of dates with its time scale, by its header or the option."""
    column = f"the column {field.header}"
    if field.unit == "modjulian":
        raise FileError(
            f"{column} counts GMAT's days from JD 2430000, which are no MJD; report "
            "UTCGregorian in its place"
        )
    if field.system and field.system not in SCALE_NAMES:
        raise FileError(
            f"{column} gives no dates, as {shown(field.system)} is no time scale that "
            "is known here; write the file with dates in UTC, TAI, GPS, TT or TDB. If "
            f"they are in one of those, name it, as in --columns date={field.name}:utc"
        )
    scale = SCALE_NAMES.get(field.system, "")
    if scale and option not in (None, scale) and scale != "ut":
        raise FileError(f"{column} is in {scale.upper()}; leave out --scale")
    return field._replace(system=option or scale)


def _set_units(plan: Plan, option: str | None) -> None:
    """Find each column's unit. An angle has one only if the file or the user says."""
    fields = plan.fields
    said = [fields[x].unit for x in POSITION if x in fields and fields[x].unit]
    length = unit_of(said[0] if said else option or "km")
    length = length if length and length.is_equivalent(u.km) else u.km
    usual = {key: u.Unit(unit) for key, unit in _MOTION_UNITS.items()}
    usual |= dict.fromkeys(POSITION, length) | dict.fromkeys(VELOCITY, length / u.s)
    for key, field in fields.items():
        if key in ("lon", "lat") and field.unit:
            plan.units[key] = _unit(_key(plan, key), field, u.deg)
        elif key in usual:
            plan.units[key] = _unit(key, field, usual[key])
    if said and option and length != unit_of(option):
        raise FileError(f"its positions are in {length}; leave out --unit")
    for i, key in enumerate(("lon", "lat")):
        coordinate = plan.coordinates[i]
        if key in fields and len(fields[key].indices) > 1:
            plan.units.setdefault(key, coordinate.sexagesimal_unit)
        if unit := plan.units.get(key):
            is_sexagesimal = unit in (u.deg, u.hourangle)
            own = unit if is_sexagesimal else coordinate.sexagesimal_unit
            plan.coordinates[i] = coordinate._replace(
                sexagesimal_unit=own, decimal_unit=unit
            )


def _unit(key: str, field: Field, usual: u.UnitBase) -> u.UnitBase:
    unit = unit_of(field.unit) if field.unit else usual
    if unit is not None and key.startswith("pm") and unit.is_equivalent(u.deg):
        unit /= u.yr
    if unit is None or not unit.is_equivalent(usual):
        raise FileError(
            f"{shown(field.unit)} is no unit for the column {field.header}; give its "
            f"unit, as in --columns {key}={field.name}:{_unit_text(usual)}"
        )
    return unit


def _unit_text(unit: u.UnitBase) -> str:
    return str(unit).replace(" / ", "/")


def _key(plan: Plan, key: str) -> str:
    """Return a key as the user writes it in this frame."""
    is_equatorial = plan.coordinates[0].name == RIGHT_ASCENSION.name
    return {"lon": "ra", "lat": "dec"}.get(key, key) if is_equatorial else key


def _taken(plan: Plan, key: str, option: str | None) -> str:
    field, how = plan.fields[key], ""
    if key == "date":
        how = field.system.upper() or "UTC assumed, where they name no scale"
    elif key in plan.units:
        is_given = field.unit or (
            "x" in plan.fields and (option or plan.fields["x"].unit)
        )
        how = _unit_text(plan.units[key]) + ("" if is_given else " assumed")
        how += "; see --unit" if key == "x" and not is_given else ""
    elif key in ("lon", "lat"):
        is_hours = key == "lon" and plan.coordinates[0].sexagesimal_unit != u.deg
        how = "deg, or hours if sexagesimal" if is_hours else "deg"
    return f"{_key(plan, key)} from {field.header}" + (f" ({how})" if how else "")
