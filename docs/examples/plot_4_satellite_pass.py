"""
A satellite's pass on a sky plot
================================

This follows the International Space Station across the sky of a site, from its two-line
elements. The colour is the range rate, which sets the Doppler shift. It needs the
``sgp4`` package.
"""

import astropy.units as u
import matplotlib.pyplot as plt
import numpy as np
from astropy.coordinates import (
    CartesianDifferential,
    CartesianRepresentation,
    EarthLocation,
    SkyCoord,
)
from astropy.time import Time
from sgp4.api import Satrec

import precessframes as pf

iss = Satrec.twoline2rv(
    "1 25544U 98067A   19343.69339541  .00001764  00000-0  38792-4 0  9991",
    "2 25544  51.6439 211.2001 0007417  17.6667  85.6398 15.50103472202482",
)
site = EarthLocation(lon=102 * u.deg, lat=-47 * u.deg)
times = Time("2019-12-09T17:05") + np.arange(0, 1200, 5) * u.s
_, position, velocity = iss.sgp4_array(times.jd1, times.jd2)
state = CartesianRepresentation(
    position.T * u.km, differentials=CartesianDifferential(velocity.T * u.km / u.s)
)
teme = SkyCoord(pf.TrueEquatorMeanEquinox(state, obstime=times))
seen = teme.transform_to(pf.LookAngles(location=site))
seen = seen[seen.alt > 0]

figure = plt.figure(figsize=(7, 6), layout="constrained")
axes = figure.add_subplot(projection="polar", theta_offset=np.pi / 2)
track = axes.scatter(
    seen.az.rad, seen.alt.deg, c=seen.radial_velocity.value, cmap="coolwarm", s=25
)
for point in seen:
    minute, second = point.obstime.ymdhms[["minute", "second"]].item()
    if round(second) == 0 and minute % 2 == 0:
        place = point.az.rad, point.alt.deg
        axes.annotate(f"17:{minute:02}", place, (7, -16), textcoords="offset points")
axes.set_rlim(90, 0)
axes.set_rgrids([30, 60], ["30°", "60°"])
axes.set_thetagrids([0, 90, 180, 270], ["N", "E", "S", "W"])
axes.set_title("A pass on 2019-12-09, with times in UTC")
figure.colorbar(track, label="Range rate (km/s)", shrink=0.7)
plt.show()
