"""Frames of date for astropy, from ecliptic to ground, under any published theory."""

from . import earth
from ._compare import compare
from ._frame_names import get_frame
from ._frames.nodes import register_yaml as _register_yaml
from ._models.model import Model
from ._models.nutation import NutationSeries
from ._models.precession import (
    FourRotationPrecession,
    FukushimaWilliamsPrecession,
    ThreeAnglePrecession,
)
from ._models.sidereal import PolynomialSiderealTime
from ._models.tie import FrameTie
from ._plot import plot_comparison
from ._position_text import parse_position
from ._registry import available_models, get_model, register_model
from ._theories.dynamical import dynamical_model
from ._theories.geodesic import geodesic_nutation
from ._theories.p04 import p04
from ._transforms.graph import register as _register_edges
from ._transforms.state_matrix import state_matrix
from ._warnings import EarthOrientationWarning, FrameAttributeWarning, ModelRangeWarning
from .frames import (
    EME2000,
    CelestialIntermediate,
    EarthFixed,
    GeocentricMeanEclipticOfDate,
    GeocentricMeanOfDate,
    GeocentricTrueEclipticOfDate,
    GeocentricTrueOfDate,
    MeanEclipticOfDate,
    MeanOfDate,
    PseudoEarthFixed,
    TrueEclipticOfDate,
    TrueEquatorMeanEquinox,
    TrueOfDate,
)

__version__ = "0.2.0"

__all__ = [
    "EME2000",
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
    "MeanEclipticOfDate",
    "MeanOfDate",
    "Model",
    "ModelRangeWarning",
    "NutationSeries",
    "PolynomialSiderealTime",
    "PseudoEarthFixed",
    "ThreeAnglePrecession",
    "TrueEclipticOfDate",
    "TrueEquatorMeanEquinox",
    "TrueOfDate",
    "available_models",
    "compare",
    "dynamical_model",
    "earth",
    "geodesic_nutation",
    "get_frame",
    "get_model",
    "p04",
    "parse_position",
    "plot_comparison",
    "register_model",
    "state_matrix",
]

_register_edges()
_register_yaml()
