"""Mean-of-date and true-of-date astropy frames under any published theory."""

from . import earth
from ._compare import compare
from ._frames import transforms as _transforms
from ._models.model import Model
from ._models.nutation import NutationSeries
from ._models.precession import (
    FourRotationPrecession,
    FukushimaWilliamsPrecession,
    ThreeAnglePrecession,
)
from ._models.tie import FrameTie
from ._plot import plot_comparison
from ._registry import available_models, get_model, register_model
from ._theories.dynamical import dynamical_model
from ._theories.geodesic import geodesic_nutation
from ._theories.p04 import p04
from ._warnings import EarthOrientationWarning, ModelRangeWarning
from .frames import GeocentricMeanOfDate, GeocentricTrueOfDate, MeanOfDate, TrueOfDate

__version__ = "0.1.0"

__all__ = [
    "EarthOrientationWarning",
    "FourRotationPrecession",
    "FrameTie",
    "FukushimaWilliamsPrecession",
    "GeocentricMeanOfDate",
    "GeocentricTrueOfDate",
    "MeanOfDate",
    "Model",
    "ModelRangeWarning",
    "NutationSeries",
    "ThreeAnglePrecession",
    "TrueOfDate",
    "available_models",
    "compare",
    "dynamical_model",
    "earth",
    "geodesic_nutation",
    "get_model",
    "p04",
    "plot_comparison",
    "register_model",
]

_transforms.register()
