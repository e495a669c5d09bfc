"""The Earth's orientation: sidereal time, the pole, and the terrestrial matrix.

Whatever needs UT1 or polar motion takes it from astropy unless it is given.
"""

from .._eop.in_force import NoPoleDataError
from ._eop import fixed_eop, read_eop, simplified_eop
from ._fit import fit_pole, pole_residuals
from ._free_core import free_core_nutation
from ._pole import cip, observed_pole_offsets, offsets_from_xy, offsets_to_xy
from ._rotation import cio_locator, era, gast, gmst, terrestrial_matrix, tio_locator
from ._series1996 import cip_series_1996

__all__ = [
    "NoPoleDataError",
    "cio_locator",
    "cip",
    "cip_series_1996",
    "era",
    "fit_pole",
    "fixed_eop",
    "free_core_nutation",
    "gast",
    "gmst",
    "observed_pole_offsets",
    "offsets_from_xy",
    "offsets_to_xy",
    "pole_residuals",
    "read_eop",
    "simplified_eop",
    "terrestrial_matrix",
    "tio_locator",
]
