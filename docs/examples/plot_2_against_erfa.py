"""
Our matrices against ERFA's
===========================

:term:`ERFA` implements four of the models, with code that has nothing in common with
this package. The two agree to about a thousandth of a microarcsecond, which is some
tens of units in the last place of a float64.
"""

import astropy.units as u
import erfa
import matplotlib.pyplot as plt
import numpy as np
from astropy.time import Time

import precessframes as pf

routines = {
    "IAU2006": erfa.pnm06a,
    "IAU2000A": erfa.pnm00a,
    "IAU2000B": erfa.pnm00b,
    "IAU1976": erfa.pnm80,
}
dates = Time(np.linspace(1800, 2200, 1500), format="jyear", scale="tt")
figure, panels = plt.subplots(
    2, 2, figsize=(8, 5.5), sharex=True, sharey=True, layout="constrained"
)
for axes, (name, routine) in zip(panels.flat, routines.items(), strict=True):
    ours = pf.get_model(name).true_matrix(dates)
    between = ours @ erfa.tr(routine(dates.jd1, dates.jd2))
    angle = np.linalg.norm(erfa.rm2v(between), axis=1) * u.rad
    axes.plot(dates.jyear, angle.to_value(u.uas), ".", markersize=2)
    axes.set_title(f"{name} against {routine.__name__}")
    axes.grid(alpha=0.3)
figure.supxlabel("Year")
figure.supylabel("Angle between the true frames (µas)")
plt.show()
