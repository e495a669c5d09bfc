"""Frames and time systems, as the standards for tables declare them.

Every reader leaves these in a column's metadata under the keys that STILTS uses in
ECSV: ucd, CoosysSystem, CoosysEquinox, TimesysTimescale and so on.
"""

import re
from dataclasses import replace
from typing import Any

from astropy.coordinates import FK4, FK5, ICRS

from .._frames.base import DECLARED
from .._frames.names import frame_in
from .._frames.spec import FrameSpec, value_text
from .._input.columns import shown
from .column_info import NO_INFO, ColumnInfo
from .equinoxes import SPACE_EPOCHS, YEAR, equinox_name, julian_year
from .source import Header

COOSYS = {
    "system": "CoosysSystem",
    "equinox": "CoosysEquinox",
    "epoch": "CoosysEpoch",
    "refposition": "CoosysRefposition",
}
# The key of the service that wrote a COOSYS.
SERVICE = "CoosysService"
TIMESYS = {
    "timescale": "TimesysTimescale",
    "timeorigin": "TimesysTimeorigin",
    "refposition": "TimesysRefposition",
}

UCDS = {
    "ra": "pos.eq.ra",
    "dec": "pos.eq.dec",
    "ha": "pos.eq.ha",
    "l": "pos.galactic.lon",
    "b": "pos.galactic.lat",
    "elon": "pos.ecliptic.lon",
    "elat": "pos.ecliptic.lat",
    "sgl": "pos.supergalactic.lon",
    "sgb": "pos.supergalactic.lat",
    "az": "pos.az.azi",
    "alt": "pos.az.alt",
    **{x: f"pos.cartesian.{x}" for x in "xyz"},
    **{f"v{x}": f"phys.veloc;pos.cartesian.{x}" for x in "xyz"},
    "pmra": "pos.pm;pos.eq.ra",
    "pmdec": "pos.pm;pos.eq.dec",
    "pm": "pos.pm",
    "pa": "pos.posAng;pos.pm",
    "parallax": "pos.parallax",
    "rv": "spect.dopplerVeloc",
    "epoch": "meta.ref;time.epoch",
    "equinox": "time.equinox",
    "date": "time.epoch",
}
_QUANTITIES = {ucd.lower(): quantity for quantity, ucd in UCDS.items()} | {
    "pos.pm;pos.eq": "pm",
    "pos.parallax.trig": "parallax",
    "spect.dopplerveloc.opt": "rv",
    "phys.veloc;pos.heliocentric": "rv",
    "phys.veloc;pos.barycenter": "rv",
    "time.start": "date",
    # UCD1, which older files have.
    **{"pos_eq_ra_main": "ra", "pos_eq_dec_main": "dec"},
    **{"pos_eq_ra": "ra", "pos_eq_dec": "dec"},
}
_SYSTEMS_OF_UCDS = {
    **dict.fromkeys(("l", "b"), "galactic"),
    **dict.fromkeys(("sgl", "sgb"), "supergalactic"),
}
# Words of a UCD that leave its quantity as it is.
_QUALIFIERS = ("meta.main", "em.", "obs", "src", "stat.mean", "pos.frame")
# Words that make it something other than the source's own value.
_OTHERS = ("stat.", "arith.", "obs.field", "meta.code", "meta.id", "meta.note")
# As in "at Epoch=J2000", "epoch 2000.0" and "Ep=1991.25".
_EPOCH_IN_WORDS = re.compile(rf"(?i)\bep(?:och)?\b\.? ?[=:]? ?({YEAR})(?![\d-])")
# As in "Equinox=J2000.0", "(B1950)", "Right Ascension J2000" and "(1950)".
_EQUINOX_IN_WORDS = re.compile(
    rf"(?i)\beq(?:uinox)?\b\.? ?[=:]? ?({YEAR})|\b([jb]\d{{4}}(?:\.\d+)?)\b"
    r"|(?:\(|ascension |declination )((?:1[89]|20)\d[05](?:\.0+)?)(?: ?[(),;]|$)"
)
# Release 0.5 described its results by the name of their frame.
_OUR_DESCRIPTIONS = tuple(f"{cls.__name__}, " for cls in DECLARED)


def ucd_words(header: Header) -> list[str]:
    return [
        x.strip() for x in str(header.meta.get("ucd") or "").lower().split(";") if x
    ]


def declared_quantity(header: Header) -> str | None:
    words = ucd_words(header)
    if any(x.startswith(_OTHERS) and x != "stat.mean" for x in words):
        return None
    ucd = ";".join(x for x in words if not x.startswith(_QUALIFIERS))
    # The IVOA's protocols for images and spectra have both angles in one array.
    if ucd == "pos.eq" and header.shape == (2,):
        return "radec"
    return _QUANTITIES.get(ucd)


def rules_out(header: Header, quantity: str) -> bool:
    """Return whether a UCD says that a column is not what its name suggests."""
    words = ucd_words(header)
    if not words or words == ["meta.main"]:
        return False
    families: tuple[str, ...] = ("pos",)
    if quantity == "rv":
        families = ("spect", "phys", "pos", "src", "veloc")
    elif quantity in ("date", "epoch", "equinox"):
        families = ("time", "meta.ref", "obs")
    elif quantity.startswith("v"):
        families = ("phys.veloc", "pos")
    return not words[0].startswith(families)


def declared_system(header: Header, quantity: str) -> ColumnInfo:
    """Return the frame of a position, by its COOSYS, its description or its UCD."""
    terms = {key: header.meta.get(name) for key, name in COOSYS.items()}
    in_words = (
        described(header.description) if quantity in ("ra", "dec", "radec") else {}
    )
    terms["epoch"] = terms["epoch"] or in_words.pop("epoch", None)
    in_words.pop("epoch", None)
    if not terms["system"]:
        terms |= in_words
    elif _is_fk5_of_j2000(terms):
        # VizieR gives its ICRS catalogues so too, and turns none of them.
        if in_words.get("system") == "ICRS":
            terms["system"] = "ICRS"
        elif header.meta.get(SERVICE) == "VizieR":
            terms["system"] = "J2000"
    if not terms["system"] and declared_quantity(header) == quantity:
        terms["system"] = _SYSTEMS_OF_UCDS.get(quantity)
    if terms["system"]:
        return system_of(**terms)
    return ColumnInfo(epoch=julian_year(terms["epoch"])) if terms["epoch"] else NO_INFO


def _is_fk5_of_j2000(terms: dict[str, Any]) -> bool:
    is_fk5 = str(terms["system"]).lower() == "eq_fk5"
    return is_fk5 and julian_year(terms["equinox"] or 2000) == 2000


def described(description: str) -> dict[str, str]:
    """Return the system, the equinox and the epoch that a description gives."""
    text, terms = description[:1000], {}
    if text.startswith(_OUR_DESCRIPTIONS):
        return {}
    if epoch := _EPOCH_IN_WORDS.search(text):
        terms["epoch"] = epoch[1]
        text = text.replace(epoch[0], "")
    if found := _EQUINOX_IN_WORDS.search(text):
        year = next(filter(None, found.groups()))
        if not found[1] and julian_year(year) in SPACE_EPOCHS:
            return {"epoch": year, "system": "ICRS"} | terms
        terms["equinox"] = equinox_name(year) or ""
        terms["system"] = _system_of_equinox(terms["equinox"])
    if system := re.search(r"\b(ICR[SF]|FK[45])\b", text):
        terms["system"] = system[1].replace("ICRF", "ICRS")
    return terms


def _system_of_equinox(equinox: str) -> str:
    if equinox.startswith("B"):
        return "FK4"
    # By itself, J2000 is the everyday name of the ICRS.
    return "J2000" if julian_year(equinox) == 2000 else "FK5"


def system_of(
    system: Any, equinox: Any = None, epoch: Any = None, refposition: Any = None
) -> ColumnInfo:
    """Return what a COOSYS says, or the keywords of FITS."""
    name = str(system).strip()
    term = "ICRS" if name == "J2000" else name
    frame = frame_in("votable", term) or frame_in("fits", term)
    if frame is None:
        return ColumnInfo(frame_name=f"the frame {shown(name)}")
    frame = replace(frame, alias="")
    usual = value_text(frame.in_full().attributes.get("equinox", ""))
    years = julian_year(epoch, usual.startswith("B")) if epoch else None
    if epoch and years is None:
        return ColumnInfo(frame_name=f"the epoch {shown(epoch)}")
    if usual:
        if (year := _equinox(equinox, usual)) is None:
            return ColumnInfo(frame_name=f"the equinox {shown(equinox)}")
        frame = frame.having(equinox=year)
    if frame.is_of_earth and years is not None:
        frame, years = frame.having(obstime=f"J{years!r}"), None
    origin = str(refposition or "").upper()
    return ColumnInfo(
        frame_name=name,
        frame=frame,
        label=_label(name, frame),
        epoch=years,
        refposition=origin,
    )


def _label(name: str, frame: FrameSpec) -> str:
    if frame.cls is ICRS:
        return "J2000" if name == "J2000" else "ICRS"
    return frame.attributes["equinox"] if frame.cls in (FK4, FK5) else ""


def _equinox(text: Any, usual: str) -> str | None:
    """A bare year is of the same kind as the frame's usual equinox."""
    year = equinox_name(text or usual.removesuffix(".0"))
    if year is None or year == "ICRS":
        return None
    has_letter = str(text).strip()[:1].upper() in ("B", "J")
    return year if has_letter else usual[0] + year[1:]
