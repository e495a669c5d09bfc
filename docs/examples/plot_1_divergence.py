"""
How the models diverge
======================

All the theories agree closely near their own time, and part as the centuries pass.
`precessframes.compare` gives the angle between two models' frames of date.
"""

import matplotlib.pyplot as plt
import numpy as np
from astropy.time import Time

import precessframes as pf

groups = {
    "Standards": ["Newcomb", "Newcomb_FK4", "IAU1976", "IERS1996", "IAU2000A", "P03"],
    "1975–1995": ["Kinoshita1975", "Bretagnon1995", "Williams1994"],
    "2001–2005": ["FukushimaSF2001", "SF2001", "Bretagnon2003", "P03rev1"],
    "Long spans": ["Laskar1986", "Williams1994_DE403", "Owen1990"],
}
figure, panels = plt.subplots(2, 2, figsize=(8, 7.6), sharey=True, layout="constrained")
for axes, (title, names) in zip(panels.flat, groups.items(), strict=True):
    is_long = title == "Long spans"
    reference = "Vondrak2011" if is_long else "IAU2006"
    years = 2000 + np.linspace(-1000, 1000, 801) * (10 if is_long else 1)
    for name, style in zip(names, ["-", "-", "--"] * 2, strict=False):
        table = pf.compare(name, reference, Time(years, format="jyear"), kind="mean")
        axes.semilogy(years, table["angle"], style, label=name)
    axes.set(title=f"{title}, against {reference}", xlabel="Year", ylim=(1e-7, 1e6))
    axes.legend(loc="lower center", ncols=2, fontsize="small")
    axes.margins(x=0)
    axes.grid(alpha=0.3)
figure.supylabel("Angle between mean frames of date (mas)")
plt.show()

# %%
# `precessframes.plot_comparison` shows the parts of a difference. Here are the true
# frames of three recent models, nutation included.

dates = Time(np.linspace(1990, 2030, 1000), format="jyear")
pf.plot_comparison(["IAU2000B", "IAU2000A", "P03rev1"], "IAU2006", dates)
plt.show()
