"""The quick reading of astropy's own files gives what its default table gives."""

from helpers import run_python

CODE = """
import astropy.units as u
import numpy as np
from astropy.coordinates import GCRS
from astropy.time import Time
import precessframes as pf

dates = Time("1973-01-05") + np.linspace(0, 18_900, 4001) * u.day
def matrices(dates):
    dates = Time(dates.jd1, dates.jd2, format="jd")
    return pf.state_matrix(GCRS(obstime=dates), pf.EarthFixed(obstime=dates))
first = matrices(dates)
print(iers.IERS_Auto.iers_table is None)
iers.earth_orientation_table.get()
print(np.array_equal(first, matrices(dates)))
"""


def test_final_values_need_no_default_table_and_equal_it():
    assert run_python(CODE).split() == ["True", "True"]
