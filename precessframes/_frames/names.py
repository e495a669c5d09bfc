"""Finding a frame by the name that the field gives it."""

import difflib
import re
from typing import Any, NamedTuple

from astropy.coordinates import FK4, FK5, GCRS, ICRS, BaseCoordinateFrame, Galactic

from .._dates.parsing import read_time
from .._input.names import name_key
from .._theories.registry import get_model
from .base import DECLARED


class NamedFrame(NamedTuple):
    """A frame class, and what a name says of its attributes."""

    cls: type[BaseCoordinateFrame]
    names: tuple[str, ...]
    implied: tuple[tuple[str, Any], ...] = ()
    # Whether the name means axes frozen at a date that is yet to be given.
    of_epoch: bool = False
    # That of the program which uses the name, where the user gives none.
    usual_model: str | None = None

    @property
    def is_of_earth(self) -> bool:
        if self.cls not in DECLARED:
            return self.cls is GCRS
        return DECLARED[self.cls].origin in ("apparent", "astrometric")


def _named(class_name: str, *names: str, **implied: str) -> NamedFrame:
    cls = next(cls for cls in DECLARED if cls.__name__ == class_name)
    return NamedFrame(cls, names, tuple(implied.items()))


def _of_epoch(class_name: str, *names: str) -> NamedFrame:
    return _named(class_name, *names)._replace(of_epoch=True)


_MOD, _TOD = "GeocentricMeanOfDate", "GeocentricTrueOfDate"
NAMED_FRAMES = (
    *(NamedFrame(cls, (cls.__name__, *own.names)) for cls, own in DECLARED.items()),
    _of_epoch(_MOD, "MOE"),
    _of_epoch(_TOD, "TOE"),
    _of_epoch("TrueEquatorMeanEquinox", "TEMEOFEPOCH"),
    _named(_MOD, "MJ2000Eq", fixed_equinox="J2000", precession_model="IAU1976_ITRS"),
    _named("GeocentricMeanEclipticOfDate", "MJ2000Ec", fixed_equinox="J2000")._replace(
        usual_model="IAU1976"
    ),
    _named(_MOD, "M50", fixed_equinox="B1950", precession_model="Newcomb_M50"),
    NamedFrame(GCRS, ("GCRS", "GCRF")),
    *(NamedFrame(cls, (cls.__name__,)) for cls in (ICRS, FK5, FK4, Galactic)),
    # CCSDS, STK, satellite navigation, astropy and FITS.
    _named(_MOD, "MOD_EARTH"),
    _named(_TOD, "TOD_EARTH", "TETE", "GAPPT"),
    _of_epoch(_MOD, "MOE_EARTH"),
    _of_epoch(_TOD, "TOE_EARTH"),
    _named("TrueEquatorMeanEquinox", "TEMEOFDATE"),
    _named("PseudoEarthFixed", "EFG"),
    _named("EarthFixed", "FIXED_EARTH", "Fixed", "ECF", "WGS84", "IGS20"),
    # Space physics.
    _named("EarthFixed", "GEO"),
    _named(_TOD, "GEI"),
    # SPICE and casacore.
    _named("LocalHorizontal", "AZELGEO"),
    _named(
        "MeanEclipticOfDate", "ECLIPJ2000", equinox="J2000", precession_model="IAU1976"
    ),
    _named(
        "MeanEclipticOfDate",
        "ECLIPB1950",
        equinox="B1950",
        precession_model="SPICE_B1950",
    ),
    _named("MeanOfDate", "JMEAN", precession_model="IAU1976"),
    _named("TrueOfDate", "JTRUE", precession_model="IAU1976"),
    _named(_TOD, "APP", precession_model="IAU1976"),
    _named("MeanEclipticOfDate", "MECLIPTIC", precession_model="IAU1976"),
    _named("TrueEclipticOfDate", "TECLIPTIC", precession_model="IAU1976"),
)
_BY_KEY = {name_key(name): entry for entry in NAMED_FRAMES for name in entry.names}
# A realisation differs from its system by less than the Earth-orientation tables do.
# SP3 files have five letters for theirs.
_REALISATIONS = {
    r"(itrf|gcrf|icrf)\d+": r"\1",
    r"(ig[sbc]|itr|ier|slr)\d\d": "igs20",
}
_EPOCH = r"\d{1,6}(\.\d*)?"
# Patterns of names that mean too much, or what is not here, and what to say of them.
_REFUSED = {
    r"j2000(\.0*)?": (
        "is ambiguous: for a star, write ICRS. For a satellite it may be the axes of "
        "the ICRS, as in SPICE (write GCRF), EME2000, as in CCSDS files, or the J2000 "
        "of GMAT and STK (write MJ2000Eq)"
    ),
    "icrf": "is ambiguous: for a star, write ICRS, and for a satellite, GCRF",
    r"b1950(\.0*)?": "is ambiguous: for a star, write FK4, and for a satellite, M50",
    f"b{_EPOCH}": (
        "is ambiguous: for a star, write FK4 with that equinox, and for a satellite, "
        "MOE with that fixed equinox"
    ),
    f"j{_EPOCH}": (
        "is ambiguous: for a star, write MeanOfDate with that equinox, and for a "
        "satellite, MOE with that fixed equinox"
    ),
    "grc": (
        "is ambiguous: programs disagree on whether it has polar motion; write "
        "EarthFixed if it has, or PseudoEarthFixed if not"
    ),
    "eci": (
        "is ambiguous: programs use it for GCRF, EME2000, TOD and TEME alike; write "
        "the one meant"
    ),
    "ecliptic": "is ambiguous: write mean-ecliptic, true-ecliptic or apparent-ecliptic",
    "altaz|azel": (
        "is ambiguous: for a star or a planet, write LocalHorizontal, which has no "
        "refraction, and for a satellite, LookAngles"
    ),
    "hadec": "is ambiguous: for a star without refraction, write LocalEquatorial",
    "mci|.*mars": "is centred on Mars, and there are no frames of other planets here",
    "moon.*|.*moon": "is centred on the Moon, and there are no frames of the Moon here",
    "(rtn|rsw|ric|qsw|tnw|ntw|vnc|lvlh|vvlh)(inertial|rotating)?": (
        "follows a satellite's own orbit; the manual has a recipe for such axes"
    ),
}
# These choose axes of date. A frame of the Earth that has none can do without them.
_OF_AXES = (
    *("precession_model", "fixed_equinox"),
    *("observed_pole", "pole_dpsi", "pole_deps"),
)


def _key(name: str) -> str:
    key = name_key(name)
    for pattern, system in _REALISATIONS.items():
        if found := re.fullmatch(pattern, key):
            return found.expand(system)
    return key


def find_frame(name: str) -> NamedFrame:
    """Return what a name means, or say why it means nothing or too much."""
    if not isinstance(name, str):
        raise TypeError(f"a frame's name is text such as 'TOD', not {name!r}")
    key = _key(name)
    if key in _BY_KEY:
        return _BY_KEY[key]
    for pattern, cause in _REFUSED.items():
        if re.fullmatch(pattern, key):
            raise ValueError(f"the frame {name!r} {cause}")
    meant = _mistyped(key)
    advice = f"did you mean {meant}?" if meant else "'precessframes frames' lists them"
    raise ValueError(f"unknown frame {name!r}; {advice}")


def everyday_frame(name: str, is_state: bool = False) -> tuple[NamedFrame, str] | None:
    """Return the one meaning that a refused name has for a direction, and its words."""
    key = _key(name)
    if key == "altaz" and is_state:
        return find_frame("LookAngles"), "LookAngles, with no refraction"
    if is_state:
        return None
    if key in ("altaz", "hadec"):
        entry = find_frame("horizontal" if key == "altaz" else "hour-angle")
        return entry, f"{entry.cls.__name__}, with no refraction"
    if re.fullmatch(r"icrf|j2000(\.0*)?", key):
        return find_frame("ICRS"), "the ICRS"
    # The key would hide a minus sign.
    if re.fullmatch(rf"[bj] ?{_EPOCH}", name.strip().lower()):
        epoch = name.upper().replace(" ", "")
        cls = FK4 if key.startswith("b") else find_frame("mean").cls
        entry = NamedFrame(cls, (epoch,), (("equinox", epoch),))
        return entry, f"{cls.__name__} of that equinox"
    return None


def _mistyped(key: str) -> str | None:
    """Return the name of which this is a slip of the hand.

    A name that is merely alike may have another origin or other axes, as GCRS and HCRS
    have. So only a near twin with the same digits is offered.
    """
    names = {
        name_key(name): name
        for entry in NAMED_FRAMES
        for name in entry.names
        if re.findall(r"\d", name) == re.findall(r"\d", key)
        and name_key(name)[:3] == key[:3]
    }
    twins = difflib.get_close_matches(key[:100], names, n=1, cutoff=0.91)
    twins += [x for x in names if x[:-1] == key and x[-1].isalpha()]
    return names[twins[0]] if twins else None


def class_advice(name: str) -> str:
    """Return what to write for a frame's name that was taken for that of a class."""
    key = _key(name)
    entry = _BY_KEY.get(key) or _BY_KEY.get(name_key(_mistyped(key) or ""))
    if entry is None:
        return ""
    if entry.cls not in DECLARED:
        return f"; write astropy.coordinates.{entry.cls.__name__}"
    if entry.implied or entry.of_epoch:
        return f"; write get_frame({entry.names[0]!r}, ...)"
    return f"; write {entry.cls.__name__}"


def get_frame(name: str, **attributes: Any) -> BaseCoordinateFrame:
    """Return a frame by the name that a file or another program gives it.

    One set of keywords serves for all the frames of the Earth: those that choose axes
    of date are dropped for a frame with fixed axes, such as ``"GCRF"``. The command
    ``precessframes frames`` lists the names.

    Parameters
    ----------
    name : str
        A class's name, or a name such as ``"TOD"``, ``"ITRF2020"`` or ``"JMEAN"``, in
        any case. Some names imply a model or an equinox, and set it.
    **attributes
        The frame's attributes, such as ``obstime`` and ``precession_model``.

    Returns
    -------
    `~astropy.coordinates.BaseCoordinateFrame`
        A frame without data, of this package or of astropy.

    Raises
    ------
    ValueError
        If the name is unknown, or has several meanings, as ``"J2000"`` has.

    Examples
    --------
    >>> import precessframes as pf
    >>> frame = pf.get_frame("TOD", obstime="2024-08-01", precession_model="IAU1976")
    >>> type(frame).__name__
    'GeocentricTrueOfDate'
    """
    entry = find_frame(name)
    if entry.of_epoch and attributes.get("fixed_equinox") is None:
        raise ValueError(f"{name} needs fixed_equinox, the epoch of its axes")
    for key, implied in entry.implied:
        if not _agrees(key, attributes.get(key), implied):
            raise ValueError(f"{name} already fixes {key}, as {implied}")
    attributes |= entry.implied
    if entry.usual_model:
        attributes.setdefault("precession_model", entry.usual_model)
    own = entry.cls.frame_attributes
    if "fixed_equinox" in own:
        # The name means the axes of date, whatever the source has.
        attributes.setdefault("fixed_equinox", None)
    if entry.is_of_earth:
        if "precession_model" in attributes:
            get_model(attributes["precession_model"])
        unused = [key for key in _OF_AXES if key not in own]
        attributes = {k: x for k, x in attributes.items() if k not in unused}
    for key in ("obstime", "equinox"):
        if entry.cls not in DECLARED and attributes.get(key) is not None:
            attributes[key] = read_time(attributes[key], key)
    return entry.cls(**attributes)


def _agrees(key: str, given: Any, implied: str) -> bool:
    if given is None:
        return True
    if key == "precession_model":
        return get_model(given) == get_model(implied)
    return isinstance(given, str) and given == implied
