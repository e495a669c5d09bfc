"""Draw the angles of the three forms of precession, with great circles as lines."""

from typing import NamedTuple

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.patches import Arc

EQUATOR, ECLIPTIC, ANGLE = "tab:blue", "tab:orange", "tab:red"


class Line(NamedTuple):
    point: tuple[float, float]
    degrees: float

    def at(self, x):
        slope = np.tan(np.radians(self.degrees))
        return np.array([x, self.point[1] + slope * (x - self.point[0])])


def circle(axes, line, colour, name, of_date, end=4.0):
    ends = np.transpose([line.at(-4.6), line.at(end)])
    axes.plot(*ends, "-" if of_date else "--", color=colour, linewidth=1.2)
    axes.annotate(
        name,
        line.at(end),
        (4, 0),
        textcoords="offset points",
        color=colour,
        va="center",
    )


def arc(axes, start, end, name, offset):
    arrow = {"arrowstyle": "->", "color": ANGLE, "lw": 2, "shrinkA": 0, "shrinkB": 2}
    axes.annotate("", end, start, arrowprops=arrow)
    middle = (np.array(start) + end) / 2 + offset
    axes.text(*middle, name, color=ANGLE, ha="center", va="center", size=14)


def angle(axes, point, lower, upper, name, radius=0.9):
    span = {"theta1": lower.degrees, "theta2": upper.degrees}
    axes.add_patch(Arc(point, 2 * radius, 2 * radius, color=ANGLE, lw=1.5, **span))
    middle = np.radians(lower.degrees + upper.degrees) / 2
    place = point + (radius + 0.27) * np.array([np.cos(middle), np.sin(middle)])
    axes.text(*place, name, color=ANGLE, ha="center", va="center", size=14)


def mark(axes, point, name, offset):
    axes.plot(*point, "ko", markersize=4)
    axes.text(*(np.array(point) + offset), name, ha="center", va="center", size=14)


plt.rcParams["mathtext.fontset"] = "cm"
figure, panels = plt.subplots(
    3, figsize=(8, 7.6), layout="constrained", height_ratios=[2.3, 3, 3]
)
origin, fixed_equator = np.zeros(2), Line((0, 0), 0)

axes = panels[0]
node = np.array([1.0, 0])
equator = Line(node, 16)
circle(axes, fixed_equator, EQUATOR, "equator of J2000", False)
circle(axes, equator, EQUATOR, "equator of date", True)
arc(axes, (-3, 0), node, r"$90^\circ - \zeta_A$", (0, 0.22))
arc(axes, node, equator.at(-3.4), r"$90^\circ + z_A$", (0.4, -0.25))
angle(axes, node, fixed_equator, equator, r"$\theta_A$", 1.5)
mark(axes, (-3, 0), r"$\Upsilon_0$", (-0.1, 0.22))
mark(axes, equator.at(-3.4), r"$\Upsilon$", (-0.1, 0.22))
axes.set_title("Three angles", loc="left")
axes.set_ylim(-1.4, 1.0)

axes = panels[1]
fixed_ecliptic = Line((0, 0), 24)
node = fixed_ecliptic.at(-3)
equator = Line(node, 2)
equinox = equator.at(-0.6)
ecliptic = Line(equinox, 22)
circle(axes, fixed_equator, EQUATOR, "equator of J2000", False)
circle(axes, fixed_ecliptic, ECLIPTIC, "ecliptic of J2000", False, 2.6)
circle(axes, equator, EQUATOR, "equator of date", True)
circle(axes, ecliptic, ECLIPTIC, "ecliptic of date", True)
arc(axes, origin, node, r"$\psi_A$", (-0.2, 0.22))
arc(axes, node, equinox, r"$\chi_A$", (0, -0.22))
angle(axes, origin, fixed_equator, fixed_ecliptic, r"$\varepsilon_0$")
angle(axes, node, equator, fixed_ecliptic, r"$\omega_A$")
angle(axes, equinox, equator, ecliptic, r"$\varepsilon_A$")
mark(axes, origin, r"$\Upsilon_0$", (-0.1, 0.22))
mark(axes, equinox, r"$\Upsilon$", (0.1, -0.22))
axes.set_title("Four rotations", loc="left")
axes.set_ylim(-1.8, 1.3)

axes = panels[2]
node = np.array([1.0, 0])
ecliptic = Line(node, 22)
equinox = ecliptic.at(-2.2)
equator = Line(equinox, 2)
circle(axes, fixed_equator, EQUATOR, "equator of the ICRS", False)
circle(axes, equator, EQUATOR, "equator of date", True)
circle(axes, ecliptic, ECLIPTIC, "ecliptic of date", True)
arc(axes, (-1, 0), node, r"$\bar\gamma$", (0, 0.22))
arc(axes, node, equinox, r"$\bar\psi$", (-0.3, 0.17))
angle(axes, node, fixed_equator, ecliptic, r"$\bar\phi$")
angle(axes, equinox, equator, ecliptic, r"$\varepsilon_A$")
mark(axes, (-1, 0), r"$\Sigma$", (-0.1, 0.22))
mark(axes, equinox, r"$\Upsilon$", (0.1, -0.22))
axes.set_title("Fukushima-Williams", loc="left")
axes.set_ylim(-1.8, 1.3)

for axes in panels:
    axes.set(xlim=(-4, 6), aspect=1)
    axes.axis("off")
