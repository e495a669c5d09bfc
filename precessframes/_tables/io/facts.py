"""The frame, the date and the model of the latest result, as a table's own metadata."""

from collections.abc import Mapping, Sequence
from typing import Any

from astropy.coordinates import frame_transform_graph

from ..source import Header

# In FITS, DATE is when the file was made.
FITS_KEYWORDS = {"frame": "FRAME", "date": "FRAMEDAT", "model": "MODEL"}


def with_facts(
    meta: Mapping[str, Any], headers: Sequence[Header], is_fits: bool = False
) -> dict[str, Any]:
    """Return a table's metadata with those facts whose keys are not its own already."""
    results = [x.ours for x in headers if "result" in x.ours and "frame" in x.ours]
    if not results:
        return dict(meta)
    names = [
        getattr(frame_transform_graph.lookup_name(x["frame"]), "__name__", "")
        for x in results
    ]
    facts = {"frame": names[-1], "date": results[-1].get("date")}
    facts["model"] = results[-1].get("precession_model")
    earlier = [meta.get(key) for key in ("frame", "FRAME")]
    described = {x.description.partition(",")[0] for x in headers}
    if any(isinstance(x, str) and x in {*names, *described} - {""} for x in earlier):
        stale = (*FITS_KEYWORDS, *FITS_KEYWORDS.values())
        meta = {key: x for key, x in meta.items() if key not in stale}
    taken = {str(key).upper() if is_fits else key for key in meta}
    keys = FITS_KEYWORDS if is_fits else {key: key for key in facts}
    return dict(meta) | {
        keys[k]: x for k, x in facts.items() if x and keys[k] not in taken
    }
