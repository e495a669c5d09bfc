"""
The pole's path through 26,000 years
====================================

The celestial pole circles the pole of the ecliptic. The path does not quite close,
because the ecliptic moves too. ``Vondrak2011`` is made for such spans. The stars are
drawn where they are today.
"""

import astropy.units as u
import matplotlib.pyplot as plt
import numpy as np
from astropy.coordinates import SkyCoord
from astropy.time import Time

import precessframes as pf

years = np.arange(-11_000, 15_001, 100)
of_date = pf.MeanOfDate(
    equinox=Time(years, format="jyear"), precession_model="Vondrak2011"
)
poles = SkyCoord(0 * u.deg, 90 * u.deg, frame=of_date).icrs
stars = {
    "Polaris": SkyCoord("02h31.8m +89d16m"),
    "Thuban": SkyCoord("14h04.4m +64d23m"),
    "Vega": SkyCoord("18h36.9m +38d47m"),
    "Deneb": SkyCoord("20h41.4m +45d17m"),
    "Alderamin": SkyCoord("21h18.6m +62d35m"),
}


def on_chart(coord):
    """Return the ecliptic longitude, and the distance from the ecliptic's pole."""
    ecliptic = SkyCoord(coord.frame).transform_to(pf.MeanEclipticOfDate())
    return ecliptic.lon.rad, 90 - ecliptic.lat.deg


figure = plt.figure(figsize=(6.5, 6.5), layout="constrained")
axes = figure.add_subplot(projection="polar", theta_direction=-1, theta_offset=np.pi)
axes.plot(*on_chart(poles))
for year, pole in zip(years[10::40], poles[10::40], strict=True):
    longitude, distance = on_chart(pole)
    axes.plot(longitude, distance, "o", color="C0")
    axes.text(longitude, distance - 3.5, year, color="C0", ha="center", va="center")
for name, star in stars.items():
    axes.plot(*on_chart(star), "k*", markersize=10)
    axes.annotate(name, on_chart(star), (6, 5), textcoords="offset points")
axes.set(ylim=(0, 35), yticks=[10, 20, 30], yticklabels=[])
axes.set_title("The north celestial pole, on the ecliptic grid of J2000")
axes.grid(alpha=0.3)
plt.show()
