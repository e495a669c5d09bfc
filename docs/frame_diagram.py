"""Draw the frames, and the steps between them."""

import matplotlib.pyplot as plt

# A short name for each box, its place, and its text; astropy's frames are grey.
BOXES = {
    "icrs": (0, 0, "ICRS"),
    "mean": (0, 2, "MeanOfDate"),
    "true": (0, 3, "TrueOfDate"),
    "mean ecliptic": (-1.15, 2, "MeanEclipticOfDate"),
    "true ecliptic": (-1.15, 3, "TrueEclipticOfDate"),
    "gcrs": (1.15, 0, "GCRS"),
    "eme2000": (1.15, 1, "EME2000"),
    "mod": (1.15, 2, "Geocentric\nMeanOfDate"),
    "tod": (1.15, 3, "Geocentric\nTrueOfDate"),
    "mod ecliptic": (2.4, 2, "GeocentricMean\nEclipticOfDate"),
    "tod ecliptic": (2.4, 3, "GeocentricTrue\nEclipticOfDate"),
    "teme": (0.1, 4.5, "TrueEquator\nMeanEquinox"),
    "cirs": (2.2, 4.5, "Celestial\nIntermediate"),
    "pef": (1.15, 5.4, "PseudoEarthFixed"),
    "ground": (1.15, 6.4, "EarthFixed"),
    "itrs": (2.4, 6.4, "ITRS"),
}
ASTROPYS = ("icrs", "gcrs", "itrs")
STEPS = (
    ("icrs", "gcrs", "aberration,\nparallax, deflection"),
    ("icrs", "mean", "bias and\nprecession"),
    ("mean", "true", "nutation"),
    ("mean", "mean ecliptic", "obliquity"),
    ("true", "true ecliptic", "obliquity"),
    ("gcrs", "eme2000", "bias"),
    ("eme2000", "mod", "precession"),
    ("mod", "tod", "nutation"),
    ("mod", "mod ecliptic", "obliquity"),
    ("tod", "tod ecliptic", "obliquity"),
    ("tod", "teme", "equation of\nthe equinoxes"),
    ("tod", "cirs", "equation of\nthe origins"),
    ("tod", "pef", "rotation:\nGAST"),
    ("teme", "pef", "GMST 1982"),
    ("cirs", "pef", "ERA"),
    ("pef", "ground", "polar motion"),
    ("ground", "itrs", "the same"),
)

figure, axes = plt.subplots(figsize=(8, 6.6), layout="constrained")
axes.set(xlim=(-1.6, 2.85), ylim=(6.75, -0.75))
axes.axis("off")
centred = {"ha": "center", "va": "center"}
patches = {}
for key, (x, y, text) in BOXES.items():
    colour = "0.88" if key in ASTROPYS else "#cfe3f5"
    box = {"boxstyle": "round,pad=0.4", "facecolor": colour, "edgecolor": "0.3"}
    patches[key] = axes.text(x, y, text, bbox=box, size=9, **centred).get_bbox_patch()
for start, end, label in STEPS:
    (x0, y0, _), (x1, y1, _) = BOXES[start], BOXES[end]
    arrow = {"arrowstyle": "->", "patchA": patches[start], "patchB": patches[end]}
    axes.annotate("", (x1, y1), (x0, y0), arrowprops=arrow | {"color": "0.4"})
    is_level = y0 == y1
    axes.text(
        (x0 + x1) / 2,
        (y0 + y1) / 2 - 0.08 * is_level,
        label,
        ha="center",
        va="bottom" if is_level else "center",
        size=8,
        color="#8a3b00",
        bbox={"facecolor": "white", "edgecolor": "none", "pad": 1},
    )
axes.plot([0.57, 0.57, -1.6], [0.15, 3.45, 3.45], color="0.6", linestyle=":")
for x, title in ((-0.55, "Origin: the barycentre"), (1.75, "Origin: the Earth")):
    axes.text(x, -0.62, title, size=10, weight="bold", **centred)
