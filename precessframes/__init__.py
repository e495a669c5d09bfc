"""Frames of date for astropy, from ecliptic to horizon, under published theories."""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING

from ._dates.parsing import parse_time
from ._frames.nodes import register_yaml as _register_yaml
from ._input.warnings import (
    CalendarWarning,
    EarthOrientationWarning,
    FrameAttributeWarning,
    ModelRangeWarning,
    TableWarning,
)
from ._models.classical import PolynomialSiderealTime
from ._models.model import Model
from ._models.nutation import NutationSeries
from ._models.precession import (
    FourRotationPrecession,
    FukushimaWilliamsPrecession,
    ThreeAnglePrecession,
)
from ._models.tie import FrameTie
from ._tables.io.registry import register_with_astropy as _register_formats
from ._theories.p04 import p04
from ._theories.registry import available_models, get_model, register_model
from ._transforms.edges import register as _register_edges
from ._version import __version__
from .frames import (
    EME2000,
    AstrometricMeanEclipticOfDate,
    AstrometricMeanOfDate,
    AstrometricTrueEclipticOfDate,
    AstrometricTrueOfDate,
    CelestialIntermediate,
    EarthFixed,
    GeocentricMeanEclipticOfDate,
    GeocentricMeanOfDate,
    GeocentricTrueEclipticOfDate,
    GeocentricTrueOfDate,
    HeliocentricMeanEclipticOfDate,
    HeliocentricTrueEclipticOfDate,
    LocalEquatorial,
    LocalHorizontal,
    LookAngles,
    MeanEclipticOfDate,
    MeanOfDate,
    PseudoEarthFixed,
    TrueEclipticOfDate,
    TrueEquatorMeanEquinox,
    TrueOfDate,
)

# Tools that freeze a program also find the modules by these statements.
if TYPE_CHECKING:
    from . import earth
    from ._comparison.plot import plot_comparison, plot_difference
    from ._comparison.table import compare
    from ._frames.names import get_frame
    from ._identify.function import identify
    from ._identify.matches import Match, Matches
    from ._input.positions import parse_position
    from ._tables.ephemerides.functions import ephemeris_difference, resample_ephemeris
    from ._tables.functions import (
        coord_from_table,
        read_table,
        transform_table,
        write_table,
    )
    from ._theories.dynamical import dynamical_model
    from ._theories.geodesic import geodesic_nutation
    from ._transforms.state_matrix import state_matrix
    from ._transforms.state_matrix_function import state_matrix_function

__citation__ = f"""\
Please cite this package, and also the paper behind each model that you used. A model's
paper is in precessframes.get_model(name).publication, and in the manual's bibliography.

@misc{{precessframes,
  author = {{{{The precessframes developers}}}},
  title = {{precessframes: frames of date for astropy}},
  year = {{2026}},
  note = {{Version {__version__}}},
}}
"""

__all__ = [
    "EME2000",
    "AstrometricMeanEclipticOfDate",
    "AstrometricMeanOfDate",
    "AstrometricTrueEclipticOfDate",
    "AstrometricTrueOfDate",
    "CalendarWarning",
    "CelestialIntermediate",
    "EarthFixed",
    "EarthOrientationWarning",
    "FourRotationPrecession",
    "FrameAttributeWarning",
    "FrameTie",
    "FukushimaWilliamsPrecession",
    "GeocentricMeanEclipticOfDate",
    "GeocentricMeanOfDate",
    "GeocentricTrueEclipticOfDate",
    "GeocentricTrueOfDate",
    "HeliocentricMeanEclipticOfDate",
    "HeliocentricTrueEclipticOfDate",
    "LocalEquatorial",
    "LocalHorizontal",
    "LookAngles",
    "Match",
    "Matches",
    "MeanEclipticOfDate",
    "MeanOfDate",
    "Model",
    "ModelRangeWarning",
    "NutationSeries",
    "PolynomialSiderealTime",
    "PseudoEarthFixed",
    "TableWarning",
    "ThreeAnglePrecession",
    "TrueEclipticOfDate",
    "TrueEquatorMeanEquinox",
    "TrueOfDate",
    "available_models",
    "compare",
    "coord_from_table",
    "dynamical_model",
    "earth",
    "ephemeris_difference",
    "geodesic_nutation",
    "get_frame",
    "get_model",
    "identify",
    "p04",
    "parse_position",
    "parse_time",
    "plot_comparison",
    "plot_difference",
    "read_table",
    "register_model",
    "resample_ephemeris",
    "state_matrix",
    "state_matrix_function",
    "transform_table",
    "write_table",
]

# What the frames do not need is loaded on first use, to keep the import quick.
_ON_FIRST_USE = {
    "Match": "_identify.matches",
    "Matches": "_identify.matches",
    "compare": "_comparison.table",
    "coord_from_table": "_tables.functions",
    "dynamical_model": "_theories.dynamical",
    "ephemeris_difference": "_tables.ephemerides.functions",
    "geodesic_nutation": "_theories.geodesic",
    "get_frame": "_frames.names",
    "identify": "_identify.function",
    "parse_position": "_input.positions",
    "plot_comparison": "_comparison.plot",
    "plot_difference": "_comparison.plot",
    "read_table": "_tables.functions",
    "resample_ephemeris": "_tables.ephemerides.functions",
    "state_matrix": "_transforms.state_matrix",
    "state_matrix_function": "_transforms.state_matrix_function",
    "transform_table": "_tables.functions",
    "write_table": "_tables.functions",
}


def _load(name: str) -> object:
    if name == "earth":
        return _import_module(".earth", __name__)
    if name not in _ON_FIRST_USE:
        advice = ""
        if name[:1].isupper():
            advice = _import_module("._frames.names", __name__).class_advice(name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}{advice}")
    return getattr(_import_module(f".{_ON_FIRST_USE[name]}", __name__), name)


# A type checker would take any name for one that __getattr__ supplies.
if not TYPE_CHECKING:
    __getattr__ = _load


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})


_register_edges()
_register_yaml()
_register_formats()
del TYPE_CHECKING
