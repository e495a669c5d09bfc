"""The unit of each column. An angle has one only if the file or the user says."""

import astropy.units as u

from .._input.columns import shown
from .._input.files import FileError
from .._input.wording import argument, note
from .fields import Field
from .lengths import unknown_distance
from .motions import rate_of
from .names import POSITION, VELOCITY
from .plan import Plan
from .source import ColumnError
from .units import unit_of, unit_text

_USUAL = {
    **dict.fromkeys(("lon", "lat", "pa"), u.deg),
    **dict.fromkeys((*POSITION, "distance", "height"), u.km),
    **dict.fromkeys((*VELOCITY, "rv"), u.km / u.s),
    "parallax": u.mas,
}


def set_unit(plan: Plan, key: str, given: str) -> None:
    """Set the unit that the user gives for a column, or else that the file does."""
    field = plan.fields[key]
    if given and key != "date":
        _require_no_other_unit(plan, key, field, given)
        plan.fields[key] = field = field._replace(unit=given)
    if key in ("pmra", "pmdec", "pm"):
        plan.units[key], lacks_cosine = rate_of(key, field)
        plan.lacks_cosine |= lacks_cosine
    elif key in _USUAL and field.unit:
        unit = unit_of(field.unit)
        if unit is None or not unit.is_equivalent(_USUAL[key]):
            usual = {plan.key(key): f"{field.name}:{unit_text(_USUAL[key])}"}
            raise ColumnError(
                f"{shown(field.unit)} is no unit for the column {field.quoted}; give "
                f"its unit, as in {argument('columns', usual)}",
                plan.key(key),
                [field.name],
            )
        plan.units[key] = unit


def _require_no_other_unit(plan: Plan, key: str, field: Field, given: str) -> None:
    declared = plan.headers[field.indices[0]].unit
    if not declared or unit_of(declared) in (None, unit_of(given)):
        return
    cause = f"the column {field.quoted} is declared in {shown(declared)}"
    if field.basis != "given":
        advice = argument("columns", {plan.key(key): f"{field.name}:{given}"})
        raise ColumnError(f"{cause}; to override that, write {advice}", plan.key(key))
    note(f"{cause}, but was taken to be in {given}")


def set_usual_units(plan: Plan) -> None:
    """Give the other columns the unit of their fellows, or the usual one."""
    for key in plan.fields.keys() & {"pa", "parallax", "rv"}:
        plan.units.setdefault(key, _USUAL[key])
    if not plan.is_state and "distance" in plan.fields and "distance" not in plan.units:
        raise unknown_distance(plan, plan.fields["distance"], "has no unit")
    if plan.is_state:
        _set_state_units(plan)
    if plan.fields.keys() >= {"lon", "lat"}:
        _set_angle_units(plan)


def _set_state_units(plan: Plan) -> None:
    units, option = plan.units, plan.request.unit
    known = [units[key] for key in (*POSITION, "distance", "height") if key in units]
    length = known[0] if known else unit_of(option or "km")
    plan.assumes_km = not (known or option)
    if option and length != unit_of(option):
        raise FileError(f"its positions are in {length}; leave out {argument('unit')}")
    for key in ("x", *plan.fields.keys() & {"y", "z", "distance", "height"}):
        units.setdefault(key, length)
    if "vx" in plan.fields:
        _set_speed_units(plan, length)


def _set_speed_units(plan: Plan, length: u.UnitBase) -> None:
    units = plan.units
    speeds = [units[key] for key in VELOCITY if key in units]
    if not speeds and length == u.au:
        name = plan.fields["vx"].name
        ways = (argument("columns", {"vx": f"{name}:au/{x}"}) for x in "ds")
        cause = "its velocities may be in au a day or in au a second"
        raise ColumnError(f"{cause}; write {' or '.join(ways)}", "vx")
    for key in VELOCITY:
        units.setdefault(key, speeds[0] if speeds else length / u.s)


def _set_angle_units(plan: Plan) -> None:
    lon, lat = plan.fields["lon"], plan.fields["lat"]
    if lon.indices == lat.indices and plan.units.get("lat") == u.hourangle:
        plan.units["lat"] = u.deg
    for i, key in enumerate(("lon", "lat")):
        coordinate = plan.coordinates[i]
        if plan.fields[key].indices[1:]:
            plan.units.setdefault(key, coordinate.sexagesimal_unit)
        if unit := plan.units.get(key):
            own = unit if unit in (u.deg, u.hourangle) else coordinate.sexagesimal_unit
            plan.coordinates[i] = coordinate._replace(
                sexagesimal_unit=own, decimal_unit=unit
            )
    is_result = lon.group and lon.indices[0] > 1
    is_open = "lon" not in plan.units and not is_result
    plan.assumes_degrees = plan.is_equatorial and is_open
