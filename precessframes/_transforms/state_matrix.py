"""The 6 × 6 matrix between two frames of one origin."""

import numpy as np
from astropy.coordinates import BaseCoordinateFrame, SkyCoord, SkyOffsetFrame

from .._astrometry.origin import Origin
from .._frames.base import is_defined
from .._input.quantities import common_shape, with_mask
from .._numerics.constants import Array
from .._numerics.vectors import IDENTITY, ZERO, Rotation, cross
from .planning import plan_route
from .transform import resolved


def state_matrix(
    source_frame: BaseCoordinateFrame | SkyCoord,
    target_frame: BaseCoordinateFrame | SkyCoord,
) -> Array:
    """Return the matrix that takes (x, y, z, vx, vy, vz) from one frame to another.

    A covariance goes as ``M @ P @ M.T``, and ``M[..., :3, :3]`` rotates an attitude.

    Parameters
    ----------
    source_frame, target_frame : frame or `~astropy.coordinates.SkyCoord`
        Frames of this package, or astropy's ICRS, GCRS or ITRS, with one origin: both
        barycentric, or of the same ``obstime`` and observer. As in ``transform_to``,
        one ``obstime`` serves both, and the target inherits from a ``SkyCoord``.

    Returns
    -------
    `numpy.ndarray`
        Of shape ``(..., 6, 6)``, for positions in any unit and velocities in that
        unit per second.

    Examples
    --------
    >>> import precessframes as pf
    >>> dates = ["2024-01-01", "2024-01-02"]
    >>> teme = pf.TrueEquatorMeanEquinox(obstime=dates)
    >>> pf.state_matrix(teme, pf.EME2000(obstime=dates)).shape
    (2, 6, 6)
    """
    require_definition(source_frame, "source_frame")
    require_definition(target_frame, "target_frame")
    if isinstance(source_frame, SkyCoord):
        target_frame = source_frame.transform_to(target_frame)
    frames = (getattr(x, "frame", x) for x in (source_frame, target_frame))
    ends = resolved(*(frame.replicate_without_data() for frame in frames)).ends
    source, target = (end.definition for end in ends)
    shape = common_shape(
        source_frame=source_frame.shape, target_frame=target_frame.shape
    )
    _require_one_origin(source.origin, target.origin)
    route, mask = plan_route(source, target, rates=True)
    rotation = IDENTITY if route.enter is None else route.enter
    spin = ZERO if rotation.spin is None else rotation.spin
    columns = (cross(spin, column) for column in zip(*rotation.rows, strict=True))
    x, y, z = zip(*columns, strict=True)
    matrix = np.zeros((*shape, 6, 6))
    matrix[..., :3, :3] = matrix[..., 3:, 3:] = rotation.matrix()
    matrix[..., 3:, :3] = Rotation((x, y, z)).matrix()
    return with_mask(matrix, mask, 2)


def require_definition(given: BaseCoordinateFrame | SkyCoord, name: str) -> None:
    frame = given.frame if isinstance(given, SkyCoord) else given
    if isinstance(frame, SkyOffsetFrame) or not is_defined(frame):
        raise TypeError(
            f"{name} must be one of this package's frames or astropy's ICRS, GCRS or "
            "ITRS, with its attributes, and no subclass with transforms of its own; "
            f"not {frame!r}"
        )


def _require_one_origin(first: Origin, second: Origin) -> None:
    if (first.obstime is None) != (second.obstime is None):
        cause = "one is barycentric and the other is not"
    elif first.kind != second.kind:
        cause = f"one is {first.kind} and the other {second.kind}"
    elif not first.same_time(second):
        cause = "their obstime differs, and the Earth moves; give both the same one"
    elif not first.same_place(second):
        cause = "their observers are in different places; give both the same location"
    else:
        return
    raise ValueError(f"no matrix relates frames of different origins: {cause}")
