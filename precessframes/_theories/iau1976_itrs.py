"""IAU 1976/1980 joined to IAU 2006 at the terrestrial frame, as in GMAT and STK."""

from dataclasses import replace

from .._dates.leap_seconds import utc_centuries
from .._models.equator import TrueEquator
from .._numerics.constants import Number
from . import iau1976, iau2006, p03
from .earth_tie import EarthTie


class _SameGround(EarthTie):
    """Both theories, without pole offsets, reach the same terrestrial frame."""

    def equinox_offset(
        self, untied: TrueEquator, reference: TrueEquator
    ) -> tuple[Number, Number | None]:
        old, new, t = iau1976.SIDEREAL_TIME, p03.SIDEREAL_TIME, untied.t
        tu = utc_centuries(t)
        new_angle = new.gast_minus_era_at(tu, reference) + new.tio_locator(t)
        offset = new_angle - old.gast_minus_era_at(tu, untied)
        if not untied.has_rates:
            return offset, None
        rate = new.gast_minus_era_rate_at(tu, reference)
        return offset, rate - old.gast_minus_era_rate_at(tu, untied)


IAU1976_ITRS = replace(
    iau1976.IAU1976,
    name="IAU1976_ITRS",
    frame_tie=_SameGround(
        "by the ITRS", untied=iau1976.IAU1976, reference=iau2006.IAU2006
    ),
    aliases=("IAU1976_GMAT", "IAU1976_STK"),
)
