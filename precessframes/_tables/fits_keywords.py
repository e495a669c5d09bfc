"""What FITS keywords declare of a table's columns (FITS 4.0, sections 8 and 9).

A table's keywords are in its metadata, and a column's in its own, under "fits".
"""

import re
from collections.abc import Mapping, Sequence
from decimal import Decimal, InvalidOperation
from typing import Any

from astropy.time import Time

from .._dates.formats import SCALE_NAMES
from .._input.columns import shown
from .._input.files import FileError
from .equinoxes import equinox_name
from .names import Name, read_date_name, read_name
from .source import Header
from .systems import COOSYS, TIMESYS, UCDS, declared_quantity
from .units import plain_unit

# The keywords that end in a column's number, and that astropy has no attribute for.
COLUMN_KEYWORD = re.compile(
    r"(TUCD|TUTYP|TCOMM|TXTYP|RADE|EQUI|MJDOB|DOBS|TC(?:TYP|UNI|RPX|RVL|DLT|ROT|NA)"
    r"|TRPOS|TRDIR|T[LD]M(?:IN|AX))(\d+)"
)
# The keywords that a table may inherit from the primary header.
INHERITED = re.compile(
    r"RADE?C?SYS|EQUINOX|EPOCH|TIME(SYS|UNIT|OFFS|ZER[OIF])|M?JDREF[IF]?|DATEREF"
    r"|TREFPOS|(MJD|DATE)-OBS"
)
_AXES = {
    **{"RA": "ra", "DEC": "dec", "GLON": "l", "GLAT": "b"},
    **{"ELON": "elon", "ELAT": "elat", "SLON": "sgl", "SLAT": "sgb"},
}
AXIS_TYPES = {quantity: name for name, quantity in _AXES.items()}
# Before 2000, FITS wrote 1985-03-12 as 12/03/85.
_OLD_DATE = re.compile(r"^(\d\d)/(\d\d)/(\d\d)$")
# The key of the date of observation, for a position whose frame is not declared.
OBSERVED = "observed"
_MJD_ZERO = Decimal("2400000.5")


def column_keywords(keywords: Mapping[str, Any]) -> dict[int, dict[str, Any]]:
    """Return the keywords of each column by its index, without their numbers."""
    columns: dict[int, dict[str, Any]] = {}
    for key, value in keywords.items():
        if found := COLUMN_KEYWORD.fullmatch(str(key)):
            columns.setdefault(int(found[2]) - 1, {})[found[1]] = value
    return columns


def with_keywords(headers: Sequence[Header], meta: Mapping[str, Any]) -> list[Header]:
    """Return headers whose metadata has the UCD, COOSYS and TIMESYS that FITS means."""
    # Table.read leaves the columns' keywords with the table's.
    numbered = column_keywords(meta)
    return [
        x
        if x.info.quantity
        else _declared(x, numbered.get(i, {}) | x.meta.get("fits", {}), meta)
        for i, x in enumerate(headers)
    ]


def _declared(header: Header, own: dict[str, Any], table: Mapping[str, Any]) -> Header:
    header = header._replace(
        meta=_ucd(own) | dict(header.meta),
        unit=header.unit or str(own.get("TCUNI", "")),
        description=header.description or str(own.get("TCOMM", "")),
    )
    name = read_name(header.name) or Name("")
    quantity = declared_quantity(header) or name.quantity
    if quantity in ("ra", "dec", "radec", "elon", "elat"):
        if COOSYS["system"] in header.meta:
            return header
        terms = _celestial(own, table, quantity in ("elon", "elat"), name)
        return header._replace(meta=terms | dict(header.meta))
    is_date = quantity == "date" or read_date_name(header.name) or header.kind == "M"
    if (_time_axis(own) or is_date) and TIMESYS["timescale"] not in header.meta:
        return _temporal(header, own, table)
    return header


def _axis(own: dict[str, Any]) -> str:
    return str(own.get("TCTYP", "")).strip().upper()


def _time_axis(own: dict[str, Any]) -> str:
    axis = _axis(own)
    return axis if axis == "TIME" or time_scale(axis) in (*SCALE_NAMES, "local") else ""


def _is_scaled(own: dict[str, Any]) -> bool:
    return own.get("TCDLT", 1) != 1 or bool(own.get("TCRVL") or own.get("TCRPX"))


def _ucd(own: dict[str, Any]) -> dict[str, Any]:
    if "TUCD" in own:
        return {"ucd": own["TUCD"]}
    quantity = _AXES.get(_axis(own).rstrip("-"))
    # With a projection or a scale, the column holds pixels.
    return {"ucd": UCDS[quantity]} if quantity and not _is_scaled(own) else {}


def _celestial(
    own: dict[str, Any], table: Mapping[str, Any], is_ecliptic: bool, name: Name
) -> dict[str, Any]:
    system, equinox = _system(own, table)
    if not system or (is_ecliptic and system.upper() == "GAPPT"):
        # The user or a name may yet say that it is in FK4.
        return {OBSERVED: date} if (date := _observed(own, table)) else {}
    if (
        name.label
        and not own.keys() & {"RADE", "EQUI"}
        and _is_of_another(name, system, equinox)
    ):
        return {}
    terms = {"system": f"ecl_{system}" if is_ecliptic else system, "equinox": equinox}
    if system.upper() in ("FK4", "FK4-NO-E", "GAPPT"):
        terms["epoch"] = _observed(own, table)
    return {COOSYS[key]: str(value) for key, value in terms.items() if value}


def _system(own: dict[str, Any], table: Mapping[str, Any]) -> tuple[str, Any]:
    system = str(own.get("RADE") or table.get("RADESYS") or table.get("RADECSYS") or "")
    # EPOCH is the older name of EQUINOX.
    equinox = own.get("EQUI") or table.get("EQUINOX") or table.get("EPOCH")
    if not system.strip() and equinox:
        system = "FK4" if str(equinox_name(equinox)).startswith("B") else "FK5"
    return system.strip(), equinox


def _is_of_another(name: Name, system: str, equinox: Any) -> bool:
    """The table's keywords are not about a column that names another equinox."""
    usual = "B1950" if "FK4" in system.upper() else "J2000"
    declared = equinox_name(equinox or "") or usual
    return bool(name.group) or _year(equinox_name(name.label)) != _year(declared)


def _year(equinox: str | None) -> str:
    return str(equinox).replace("ICRS", "J2000")[1:5]


def _observed(own: dict[str, Any], table: Mapping[str, Any]) -> str | None:
    """Return the date of observation as a Julian epoch."""
    mjd = own.get("MJDOB") or table.get("MJD-OBS")
    text = str(own.get("DOBS") or table.get("DATE-OBS") or "").strip()
    if not (mjd or text):
        return None
    iso = _OLD_DATE.sub(r"19\3-\2-\1", text)
    try:
        date = Time(mjd, format="mjd") if mjd else Time(iso)
    except ValueError:
        # As it stands, so that a refusal can quote it.
        return str(mjd or text)
    return f"J{float(date.jyear)!r}"


def time_scale(text: Any) -> str:
    """Return a time scale without its realisation, which is the TAI in TT(TAI)."""
    scale = str(text).partition("(")[0].strip().lower()
    return {"iat": "tai"}.get(scale, scale)


def _universal(scale: Any) -> Any:
    """In FITS, UT needs a qualifier to be UT1, and is otherwise what a clock showed."""
    if time_scale(scale) != "ut":
        return scale
    return "UT1" if "UT1" in str(scale).upper() else "UTC"


def _temporal(header: Header, own: dict[str, Any], table: Mapping[str, Any]) -> Header:
    name, axis = read_date_name(header.name) or Name(""), _time_axis(own)
    scale = name.label if axis in ("", "TIME") else axis
    terms = {
        "timescale": _universal(scale or table.get("TIMESYS")),
        "refposition": _place(own, table),
    }
    if (axis or header.name.strip().upper() == "TIME") and header.kind in "iuf":
        origin = time_origin(table)
        terms["timeorigin"] = "TCDLT, TCRVL or TCRPX" if _is_scaled(own) else origin
        if origin is not None:
            terms["timescale"] = terms["timescale"] or "UTC"
            header = header._replace(unit=header.unit or table.get("TIMEUNIT", "s"))
    meta = {TIMESYS[key]: str(x) for key, x in terms.items() if x not in (None, "")}
    return header._replace(meta=meta | dict(header.meta))


def _place(own: dict[str, Any], table: Mapping[str, Any]) -> Any:
    usual = "BARYCENTER" if table.get("TIMEREF") == "SOLARSYSTEM" else None
    return own.get("TRPOS") or table.get("TREFPOS") or usual


def time_origin(table: Mapping[str, Any]) -> Decimal | None:
    """Return the Julian date from which a table's times count, with any offset."""
    origin = _sum(table, "MJDREFI", "MJDREFF", "MJDREF")
    origin = (
        _sum(table, "JDREFI", "JDREFF", "JDREF")
        if origin is None
        else origin + _MJD_ZERO
    )
    if origin is None and "DATEREF" in table:
        try:
            date = Time(table["DATEREF"], scale="tt")
        except ValueError:
            raise FileError(
                f"its DATEREF, {shown(table['DATEREF'])}, is no date such as 1998-01-01"
            ) from None
        origin = Decimal(float(date.jd1)) + Decimal(float(date.jd2))
    offset = _sum(table, "TIMEZERI", "TIMEZERF", "TIMEZERO")
    offset = _sum(table, "", "", "TIMEOFFS") or offset
    if origin is None or not offset:
        return origin
    unit = plain_unit(str(table.get("TIMEUNIT", "s")).replace("cy", "hyr"))
    if unit is None or not unit.is_equivalent("s"):
        raise FileError(f"its TIMEUNIT, {shown(table['TIMEUNIT'])}, is no unit of time")
    return origin + offset * Decimal(unit.to("s")) / 86400


def _sum(table: Mapping[str, Any], whole: str, part: str, both: str) -> Decimal | None:
    """A value in two parts takes precedence over the same in one."""
    keys = [key for key in (whole, part) if key in table]
    keys = [both] if both in table and len(keys) < 2 else keys
    try:
        return sum((Decimal(str(table[x])) for x in keys), Decimal()) if keys else None
    except InvalidOperation:
        raise FileError(f"its keyword {both} is no number") from None
