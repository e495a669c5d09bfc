"""The ASDF entry point, which is installed as the package ``_precessframes_asdf``.

asdf loads it whenever it reads or writes anything. Under that name it can be imported
without precessframes and astropy.coordinates, which wait until a coordinate is met.

asdf-astropy writes a Time as its formatted value, which may be a day off, or be read
back in another scale, and it drops UT1 − UTC. Its converter for SkyCoord has no hook,
so we wrap it.
"""

import warnings
from importlib.metadata import entry_points, version
from typing import Any

Node = dict[str, Any]

# A test holds this list to the frames that are declared.
FRAMES = (
    "AstrometricMeanEclipticOfDate",
    "AstrometricMeanOfDate",
    "AstrometricTrueEclipticOfDate",
    "AstrometricTrueOfDate",
    "CelestialIntermediate",
    "EME2000",
    "EarthFixed",
    "GeocentricMeanEclipticOfDate",
    "GeocentricMeanOfDate",
    "GeocentricTrueEclipticOfDate",
    "GeocentricTrueOfDate",
    "HeliocentricMeanEclipticOfDate",
    "HeliocentricTrueEclipticOfDate",
    "LocalEquatorial",
    "LocalHorizontal",
    "LookAngles",
    "MeanEclipticOfDate",
    "MeanOfDate",
    "PseudoEarthFixed",
    "TrueEclipticOfDate",
    "TrueEquatorMeanEquinox",
    "TrueOfDate",
)
_SKYCOORD_TAG = "tag:astropy.org:astropy/coordinates/skycoord-"


def _nodes() -> Any:
    from precessframes import _asdf

    return _asdf


class _Converter:
    def __init__(self, kind: str, types: list[str]) -> None:
        self._kind, self.types = kind, types
        self.tags = [f"asdf://precessframes/tags/{kind}-1.0.0"]

    def to_yaml_tree(self, value: Any, tag: str, ctx: Any) -> Node:
        return getattr(_nodes(), f"{self._kind}_to_node")(value)

    def from_yaml_tree(self, node: Node, tag: str, ctx: Any) -> Any:
        return getattr(_nodes(), f"{self._kind}_from_node")(node)


class _AsPlainTime:
    """Hands our subclasses of Time, outside a coordinate of ours, to asdf-astropy."""

    tags = ()
    types = tuple(
        f"precessframes._dates.historical.{name}"
        for name in ("HistoricalTime", "TimeWithDeltaT")
    )

    def select_tag(self, value: Any, tags: Any, ctx: Any) -> None:
        return None

    def to_yaml_tree(self, value: Any, tag: str, ctx: Any) -> Any:
        return _nodes().Time(value)

    def from_yaml_tree(self, node: Node, tag: str, ctx: Any) -> Any:
        raise NotImplementedError("it has no tag, so asdf never asks")


class _Extension:
    def __init__(self, kind: str, types: list[str], *others: Any) -> None:
        self.extension_uri = f"asdf://precessframes/extensions/{kind}s-1.0.0"
        self.converters = [_Converter(kind, types), *others]
        self.tags = self.converters[0].tags


def get_extensions() -> list[_Extension]:
    """Return what the ``asdf.extensions`` entry point provides."""
    converter_class = _skycoord_converter()
    if converter_class is not None:
        _wrap(converter_class)
    return [
        _Extension("frame", [f"precessframes.frames.{name}" for name in FRAMES]),
        _Extension("time", ["precessframes._asdf.ExactTime"], _AsPlainTime()),
    ]


def _skycoord_converter() -> type | None:
    """Return the class that converts a SkyCoord, or None without asdf-astropy."""
    theirs = [
        entry
        for entry in entry_points(group="asdf.extensions")
        if entry.module.startswith("asdf_astropy")
    ]
    for entry in theirs:
        for extension in entry.load()():
            for converter in extension.converters:
                if any(tag.startswith(_SKYCOORD_TAG) for tag in converter.tags):
                    return type(converter)
    if theirs:
        warnings.warn(
            "precessframes finds no converter for SkyCoord in asdf-astropy "
            f"{version('asdf-astropy')} with astropy {version('astropy')}, and so "
            "cannot keep a coordinate's dates whole in ASDF; write ECSV or FITS",
            stacklevel=2,
        )
    return None


def _wrap(converter_class: Any) -> None:
    if "wrapped_by_precessframes" in vars(converter_class):
        return
    write, read = converter_class.to_yaml_tree, converter_class.from_yaml_tree

    def to_yaml_tree(self: Any, coord: Any, tag: str, ctx: Any) -> Node:
        node = write(self, coord, tag, ctx)
        # Other coordinates must stay readable without this package.
        if _is_ours(coord.frame.name, getattr(coord, "precession_model", None)):
            return _nodes().skycoord_node(coord, node)
        return node

    def from_yaml_tree(self: Any, node: Node, tag: str, ctx: Any) -> Any:
        if _is_ours(node.get("frame", ""), node.get("precession_model")):
            # Importing the package declares the frames.
            _nodes()
        return read(self, node, tag, ctx)

    converter_class.to_yaml_tree = to_yaml_tree
    converter_class.from_yaml_tree = from_yaml_tree
    converter_class.wrapped_by_precessframes = True


def _is_ours(frame_name: Any, model: str | None) -> bool:
    name = str(frame_name).removeprefix("skyoffset")
    return model is not None or name in map(str.lower, FRAMES)
