"""The names of the frames: ours, and those of each standard that has any."""

import difflib
import re
from dataclasses import replace
from typing import Any, NamedTuple

import astropy.units as u
from astropy.coordinates import (
    FK4,
    FK5,
    GCRS,
    ICRS,
    BaseCoordinateFrame,
    CustomBarycentricEcliptic,
    FK4NoETerms,
    Galactic,
    SkyCoord,
    Supergalactic,
)

from .._dates.parsing import read_time
from .._input.names import name_key
from .._theories.registry import DEFAULT_MODEL, get_model
from .base import DECLARED
from .spec import FrameSpec

# The model of GMAT's and STK's frames.
STK_MODEL = "IAU1976_ITRS"


class Row(NamedTuple):
    """A frame, and its names in each convention. The first is the one to write."""

    spec: FrameSpec
    ours: str = ""
    # CCSDS 502.0-B-3, and the SANA registry of celestial body reference frames.
    ccsds: str = ""
    stk: str = ""
    sp3: str = ""
    # The IVOA's vocabulary of frames, with its older terms.
    votable: str = ""
    # RADESYS, after ecl_ for an ecliptic.
    fits: str = ""


_CLASSES = {cls.__name__: cls for cls in DECLARED}


def _spec(
    class_name: str, usual_model: str | None = None, **attributes: str
) -> FrameSpec:
    return FrameSpec(_CLASSES[class_name], attributes, usual_model=usual_model)


def _of_epoch(class_name: str) -> FrameSpec:
    return FrameSpec(_CLASSES[class_name], of_epoch=True)


def _ecliptic(equinox: str, model: str) -> FrameSpec:
    return _spec("MeanEclipticOfDate", equinox=equinox, precession_model=model)


def _fixed_axes(class_name: str, equinox: str, model: str) -> FrameSpec:
    """Such a model only defines the axes, so the other end stays with the default."""
    return _spec(
        class_name, DEFAULT_MODEL, fixed_equinox=equinox, precession_model=model
    )


_MOD, _TOD, _TEME = (
    "GeocentricMeanOfDate",
    "GeocentricTrueOfDate",
    "TrueEquatorMeanEquinox",
)
_ECLIPTIC = "GeocentricMeanEclipticOfDate"
ROWS = (
    *(
        Row(FrameSpec(cls), " ".join([cls.__name__, *own.names]))
        for cls, own in DECLARED.items()
    ),
    Row(_of_epoch(_MOD), "MOE MOE_EARTH", ccsds="MOE_EARTH", stk="MeanOfEpoch"),
    Row(_of_epoch(_TOD), "TOE TOE_EARTH", ccsds="TOE_EARTH", stk="TrueOfEpoch"),
    Row(_of_epoch(_TEME), "TEMEOFEPOCH", ccsds="TEMEOFEPOCH", stk="TEMEOfEpoch"),
    Row(
        _spec(_MOD, fixed_equinox="J2000", precession_model=STK_MODEL),
        "MJ2000Eq",
        stk="J2000",
    ),
    Row(
        _spec(_ECLIPTIC, "IAU1976", fixed_equinox="J2000"),
        "MJ2000Ec",
        stk="J2000_Ecliptic MeanEclpJ2000",
    ),
    Row(
        _fixed_axes(_ECLIPTIC, "J2000", "IAU1976"),
        "J2000_ECLIPTIC",
        ccsds="J2000_ECLIPTIC ECLIPJ2000",
    ),
    Row(
        _spec(_MOD, fixed_equinox="B1950", precession_model="Newcomb_M50"),
        "M50",
        ccsds="B1950",
    ),
    Row(_fixed_axes(_MOD, "B1950", "Newcomb_FK4"), stk="B1950"),
    Row(FrameSpec(GCRS), "GCRS GCRF", ccsds="GCRF ICRF ICRS", stk="ICRF Inertial"),
    Row(_spec("EME2000"), ccsds="EME2000 J2000 J2000A"),
    Row(FrameSpec(ICRS), "ICRS", votable="ICRS barycentric", fits="ICRS"),
    Row(FrameSpec(FK5), "FK5", votable="eq_FK5 FK5", fits="FK5"),
    Row(FrameSpec(FK4), "FK4", votable="eq_FK4 FK4", fits="FK4"),
    Row(FrameSpec(FK4NoETerms), fits="FK4-NO-E"),
    Row(FrameSpec(Galactic), "Galactic", votable="galactic"),
    Row(FrameSpec(Supergalactic), votable="supergalactic"),
    Row(_spec(_MOD), "MOD_EARTH", ccsds="MOD_EARTH", stk="MeanOfDate"),
    Row(
        _spec(_TOD),
        "TOD_EARTH TETE GAPPT",
        ccsds="TOD",
        stk="TrueOfDate",
        votable="geo_app",
        fits="GAPPT",
    ),
    Row(_spec(_TEME), "TEMEOFDATE", ccsds="TEME", stk="TEMEOfDate"),
    Row(_spec("CelestialIntermediate"), ccsds="CIRS"),
    Row(_spec("PseudoEarthFixed"), "EFG", ccsds="GTOD"),
    Row(
        _spec("EarthFixed"),
        "FIXED_EARTH Fixed ECF WGS84 IGS20",
        ccsds="ITRF DTRF",
        stk="Fixed",
        sp3="UNDEF PZ-90 IGSR3",
    ),
    Row(
        _spec("GeocentricTrueEclipticOfDate"),
        ccsds="TRUE_ECLIPTIC",
        stk="TrueEclipticOfDate",
    ),
    Row(_ecliptic("J2000", "IAU1976_FK5"), votable="ecl_FK5 ecliptic"),
    Row(_ecliptic("J2000", "IAU2006"), fits="ecl_ICRS"),
    Row(_ecliptic("B1950", "Newcomb_FK4"), votable="ecl_FK4", fits="ecl_FK4-NO-E"),
    Row(replace(_spec("EarthFixed"), is_geodetic=True), "geodetic"),
    # Timing files' ECL IERS2010: the ICRS turned by an obliquity, with no frame bias.
    Row(
        FrameSpec(CustomBarycentricEcliptic, {"obliquity": 84381.406 * u.arcsec}),
        "PulsarEcliptic",
    ),
    # Space physics.
    Row(_spec("EarthFixed"), "GEO"),
    Row(_spec(_TOD), "GEI"),
    # SPICE and casacore.
    Row(_spec("LocalHorizontal"), "AZELGEO"),
    Row(_ecliptic("J2000", "IAU1976"), "ECLIPJ2000"),
    Row(_ecliptic("B1950", "SPICE_B1950"), "ECLIPB1950"),
    Row(_spec("MeanOfDate", precession_model="IAU1976"), "JMEAN"),
    Row(_spec("TrueOfDate", precession_model="IAU1976"), "JTRUE"),
    Row(_spec(_TOD, precession_model="IAU1976"), "APP"),
    Row(_spec("MeanEclipticOfDate", precession_model="IAU1976"), "MECLIPTIC"),
    Row(_spec("TrueEclipticOfDate", precession_model="IAU1976"), "TECLIPTIC"),
)
_BY_KEY = {
    convention: {
        name_key(name): replace(row.spec, alias=names[0])
        for row in ROWS
        for names in [getattr(row, convention).split()]
        for name in names
    }
    for convention in Row._fields[1:]
}
# A realisation differs from its system by less than the Earth-orientation tables do.
# SP3 files have five letters for theirs.
_REALISATIONS = {
    r"(itrf|gcrf|icrf|dtrf)\d+": r"\1",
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


def frame_in(convention: str, name: str) -> FrameSpec | None:
    """Return what a name means in one convention, if it has that name."""
    return _BY_KEY[convention].get(_key(name[:100]))


def name_in(convention: str, spec: FrameSpec) -> str:
    """Return a convention's name for a frame, or nothing if it has none."""
    rows = [x for x in ROWS if getattr(x, convention) and _stands_for(x.spec, spec)]
    if not rows or spec.has_site:
        return ""
    closest = max(rows, key=lambda row: len(row.spec.attributes))
    return getattr(closest, convention).split()[0]


def _stands_for(named: FrameSpec, spec: FrameSpec) -> bool:
    if (named.of_epoch or named.is_frozen) != spec.is_frozen:
        return False
    if named.cls is _CLASSES[_ECLIPTIC]:
        # The models' ecliptics of J2000 have one name between them.
        named = named.without("precession_model")
    return named.agrees_with(spec.in_full())


def named_frame(frame: Any, is_state: bool = False) -> FrameSpec:
    """Return what a name, a frame class or a frame means."""
    if isinstance(frame, FrameSpec):
        return frame
    if isinstance(frame, type) and issubclass(frame, BaseCoordinateFrame):
        return FrameSpec(frame)
    if isinstance(frame, SkyCoord | BaseCoordinateFrame):
        return FrameSpec.of(getattr(frame, "frame", frame))
    everyday = everyday_frame(frame, is_state) if isinstance(frame, str) else None
    return find_frame(frame) if everyday is None else everyday[0]


def find_frame(name: str) -> FrameSpec:
    """Return what a name means, or say why it means nothing or too much."""
    if not isinstance(name, str):
        raise TypeError(f"a frame's name is text such as 'TOD', not {name!r}")
    if spec := frame_in("ours", name):
        return spec
    key = _key(name)
    if cause := why_refused(name):
        raise ValueError(f"the frame {name!r} {cause}")
    meant = _mistyped(key)
    advice = f"did you mean {meant}?" if meant else "'precessframes frames' lists them"
    raise ValueError(f"unknown frame {name!r}; {advice}")


def why_refused(name: str) -> str:
    """Return why a name that we know of means no one frame."""
    causes = (x for pattern, x in _REFUSED.items() if re.fullmatch(pattern, _key(name)))
    return next(causes, "")


def everyday_frame(name: str, is_state: bool = False) -> tuple[FrameSpec, str] | None:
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
        entry = FrameSpec(cls, {"equinox": epoch}, alias=epoch)
        return entry, f"{cls.__name__} of that equinox"
    return None


def _mistyped(key: str) -> str | None:
    """Return the name of which this is a slip of the hand.

    A name that is merely alike may have another origin or other axes, as GCRS and HCRS
    have. So only a near twin with the same digits is offered.
    """
    names = {
        name_key(name): name
        for row in ROWS
        for name in row.ours.split()
        if re.findall(r"\d", name) == re.findall(r"\d", key)
        and name_key(name)[:3] == key[:3]
    }
    twins = difflib.get_close_matches(key[:100], names, n=1, cutoff=0.91)
    twins += [x for x in names if x[:-1] == key and x[-1].isalpha()]
    return names[twins[0]] if twins else None


def class_advice(name: str) -> str:
    """Return what to write for a frame's name that was taken for that of a class."""
    entry = frame_in("ours", name) or frame_in("ours", _mistyped(_key(name)) or "")
    if entry is None:
        return ""
    if entry.cls not in DECLARED:
        return f"; write astropy.coordinates.{entry.cls.__name__}"
    if entry.attributes or entry.of_epoch:
        return f"; write get_frame({entry.name!r}, ...)"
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
    for key, implied in entry.attributes.items():
        if not _agrees(key, attributes.get(key), implied):
            raise ValueError(f"{name} already fixes {key}, as {implied}")
    attributes |= entry.attributes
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


def _agrees(key: str, given: Any, implied: Any) -> bool:
    if given is None:
        return True
    if key == "precession_model":
        return get_model(given) == get_model(implied)
    return isinstance(given, str) and given == implied
