"""
Two ephemerides compared
========================

An orbit in :term:`TEME` is compared with itself at other dates, as converted under IAU
1976 with no frame tie. That difference of frames is nearly all that is left.
"""

import astropy.units as u
import matplotlib.pyplot as plt
import numpy as np
from astropy.table import QTable
from astropy.time import Time

import precessframes as pf


def orbit(step, model):
    seconds = np.arange(0, 12000, step)
    angle = 1.078e-3 * seconds
    x, y, z = 7000 * np.array([np.cos(angle), 0.6 * np.sin(angle), 0.8 * np.sin(angle)])
    dates = Time("2024-08-01") + seconds * u.s
    teme = QTable({"date": dates, "x": x * u.km, "y": y * u.km, "z": z * u.km})
    return pf.transform_table(teme, "GCRF", frame="TEME", precession_model=model)


difference = pf.ephemeris_difference(orbit(60, "IAU2006"), orbit(45, "IAU1976"))
pf.plot_difference(difference)
plt.show()
