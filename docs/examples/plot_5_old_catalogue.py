"""
An old catalogue on a modern chart
==================================

Positions for the equinox of 1875 lie more than a degree from today's. This takes a few,
as an old list might give them, to the :term:`ICRS`, and draws the old grid over the new
one. :ref:`old-catalogue` explains the choice of model.
"""

import matplotlib.pyplot as plt
from astropy.coordinates import SkyCoord
from astropy.wcs import WCS

import precessframes as pf

b1875 = pf.MeanOfDate(equinox="B1875", precession_model="IAU1976")
listed = SkyCoord(["02h20m +58d", "02h30m +61d", "02h40m +59d"], frame=b1875)
precessed = listed.icrs
misread = SkyCoord(listed.ra, listed.dec, frame="icrs")

header = {"CTYPE1": "RA---TAN", "CRVAL1": 39, "CDELT1": -0.05, "CRPIX1": 100}
header |= {"CTYPE2": "DEC--TAN", "CRVAL2": 60, "CDELT2": 0.05, "CRPIX2": 75}
figure = plt.figure(figsize=(7, 5.6), layout="constrained")
axes = figure.add_subplot(
    projection=WCS(header), xlim=(0, 200), ylim=(0, 150), aspect=1
)
grids = (axes.coords, "ICRS", "black"), (axes.get_coords_overlay(b1875), "B1875", "C3")
for grid, name, colour in grids:
    grid[0].set_format_unit("hourangle")
    grid[0].set_major_formatter("hh:mm")
    grid.grid(color=colour, alpha=0.4)
    for axis, label in zip(grid, ("Right ascension", "Declination"), strict=True):
        axis.set_axislabel(f"{label} ({name})", color=colour)
        axis.set_ticklabel(color=colour)
axes.plot_coord(precessed, "C3o", label="Precessed from B1875")
axes.plot_coord(misread, "kx", label="The same numbers, taken as ICRS")
axes.legend(loc="lower left")
plt.show()
