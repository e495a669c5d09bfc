"""Frames and time systems, as the standards for tables declare them.

Every reader leaves these in a column's metadata under the keys that STILTS uses in
ECSV: ucd, CoosysSystem, CoosysEquinox, TimesysTimescale and so on.
"""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

from astropy.coordinates import (
    FK4,
    FK5,
    ICRS,
    BaseCoordinateFrame,
    FK4NoETerms,
    Galactic,
    Supergalactic,
)

from .._frames.base import DECLARED
from .._input.columns import shown
from ..frames import GeocentricTrueOfDate, MeanEclipticOfDate
from .equinoxes import YEAR, equinox_name, julian_year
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


class System(NamedTuple):
    """The frame that a file declares for a column."""

    # None if we do not support it.
    cls: type[BaseCoordinateFrame] | None
    # As the file has it, for messages.
    name: str
    attributes: Mapping[str, Any] = {}
    # ICRS or a name such as B1950, if one stands for this frame.
    label: str = ""
    # Julian years.
    epoch: float | None = None
    # Whether the attributes that are not listed have their defaults.
    is_complete: bool = False
    origin: str = ""


class _Term(NamedTuple):
    cls: type[BaseCoordinateFrame]
    # The usual equinox, if the frame has one.
    equinox: str = ""
    model: str = ""


# The IVOA's vocabulary of frames, with its older terms, and the values of RADESYS.
_TERMS = {
    "icrs": _Term(ICRS),
    "barycentric": _Term(ICRS),
    **dict.fromkeys(("fk5", "eq_fk5"), _Term(FK5, "J2000")),
    **dict.fromkeys(("fk4", "eq_fk4"), _Term(FK4, "B1950")),
    "fk4-no-e": _Term(FK4NoETerms, "B1950"),
    **dict.fromkeys(
        ("ecliptic", "ecl_fk5"), _Term(MeanEclipticOfDate, "J2000", "IAU1976_FK5")
    ),
    "ecl_icrs": _Term(MeanEclipticOfDate, "J2000", "IAU2006"),
    **dict.fromkeys(
        ("ecl_fk4", "ecl_fk4-no-e"), _Term(MeanEclipticOfDate, "B1950", "Newcomb_FK4")
    ),
    "galactic": _Term(Galactic),
    **dict.fromkeys(("supergalactic", "super_galactic"), _Term(Supergalactic)),
    **dict.fromkeys(("geo_app", "gappt"), _Term(GeocentricTrueOfDate)),
}
# What we write, in a VOTable and in FITS.
STANDARD_NAMES = {
    ICRS: ("ICRS", "ICRS"),
    FK5: ("eq_FK5", "FK5"),
    FK4: ("eq_FK4", "FK4"),
    FK4NoETerms: ("", "FK4-NO-E"),
    Galactic: ("galactic", ""),
    Supergalactic: ("supergalactic", ""),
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
# Words of a UCD that leave its quantity as it is.
_QUALIFIERS = ("meta.main", "em.", "obs", "src", "stat.mean")
# Words that make it something other than the source's own value.
_OTHERS = ("stat.", "arith.", "obs.field", "meta.code", "meta.id", "meta.note")
# As in "at Epoch=J2000", "epoch 2000.0" and "Ep=1991.25".
_EPOCH_IN_WORDS = re.compile(rf"(?i)\bep(?:och)?\b\.? ?[=:]? ?({YEAR})(?![\d-])")
# As in "Equinox=J2000.0", "(B1950)", "Right Ascension J2000" and "(1950)".
_EQUINOX_IN_WORDS = re.compile(
    rf"(?i)\beq(?:uinox)?\b\.? ?[=:]? ?({YEAR})|\b([jb]\d{{4}}(?:\.\d+)?)\b"
    r"|(?:\(|ascension |declination )((?:1[89]|20)\d[05](?:\.0+)?)(?:\)|$)"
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
    return _QUANTITIES.get(";".join(x for x in words if not x.startswith(_QUALIFIERS)))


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


def declared_system(header: Header, quantity: str) -> System | None:
    """Return the frame of a position, by its COOSYS, its description or its UCD."""
    said = {key: header.meta.get(name) for key, name in COOSYS.items()}
    in_words = described(header.description) if quantity in ("ra", "dec") else {}
    term = str(said["system"] or "")
    is_j2000 = term.lower() == "eq_fk5" and julian_year(said["equinox"] or 2000) == 2000
    # VizieR gives its ICRS catalogues as eq_FK5 of J2000 too, and turns none of them.
    if is_j2000 and (
        header.meta.get(SERVICE) == "VizieR" or "ICRS" in in_words.values()
    ):
        said["system"] = "ICRS" if "ICRS" in in_words.values() else "J2000"
    elif not term:
        said |= {key: x for key, x in in_words.items() if key != "epoch"}
    said["epoch"] = said["epoch"] or in_words.get("epoch")
    if not said["system"] and declared_quantity(header) == quantity:
        kinds = {"l": "galactic", "sgl": "supergalactic"}
        said["system"] = kinds.get({"b": "l", "sgb": "sgl"}.get(quantity, quantity))
    if not said["system"] and said["epoch"]:
        return System(ICRS, "", epoch=julian_year(said["epoch"]))
    return system_of(**said) if said["system"] else None


def described(description: str) -> dict[str, str]:
    """Return the system, the equinox and the epoch that a description gives."""
    text, said = description[:1000], {}
    if text.startswith(_OUR_DESCRIPTIONS):
        return {}
    if epoch := _EPOCH_IN_WORDS.search(text):
        said["epoch"] = epoch[1]
        text = text.replace(epoch[0], "")
    if equinox := _EQUINOX_IN_WORDS.search(text):
        said["equinox"] = equinox_name(next(filter(None, equinox.groups()))) or ""
    if system := re.search(r"\b(ICR[SF]|FK[45])\b", text):
        said["system"] = system[1].replace("ICRF", "ICRS")
    elif equinox and said["equinox"].startswith("B"):
        said["system"] = "FK4"
    elif equinox:
        # By itself, J2000 is the everyday name of the ICRS.
        is_j2000 = julian_year(said["equinox"]) == 2000
        said["system"] = "J2000" if is_j2000 else "FK5"
    return said


def system_of(
    system: Any, equinox: Any = None, epoch: Any = None, refposition: Any = None
) -> System:
    name, origin = str(system).strip(), str(refposition or "").upper()
    term = _TERMS.get("icrs" if name == "J2000" else name.lower())
    if term is None:
        return System(None, f"the frame {shown(name)}")
    is_besselian = term.equinox.startswith("B")
    years = julian_year(epoch, is_besselian) if epoch else None
    if epoch and years is None:
        return System(None, f"the epoch {shown(epoch)}")
    attributes: dict[str, Any] = {}
    label = {ICRS: "J2000" if name == "J2000" else "ICRS"}.get(term.cls, "")
    if term.equinox:
        year = equinox_name(equinox or term.equinox)
        if year in (None, "ICRS"):
            return System(None, f"the equinox {shown(equinox)}")
        has_letter = str(equinox).strip()[:1].upper() in ("B", "J")
        attributes["equinox"] = year if has_letter else term.equinox[0] + str(year)[1:]
        label = attributes["equinox"] if term.cls in (FK4, FK5) else ""
    if term.model:
        attributes["precession_model"] = term.model
    if term.cls is GeocentricTrueOfDate and years is not None:
        attributes["obstime"], years = f"J{years!r}", None
    return System(term.cls, name, attributes, label, years, origin=origin)
