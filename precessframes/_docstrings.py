"""The descriptions of parameters that many public names share."""

import re
import textwrap
from collections.abc import Mapping
from typing import TypeVar

Documented = TypeVar("Documented")

_DATE = "`~astropy.time.Time`, datetime or str"
_QUANTITY = "`~astropy.units.Quantity`"
_PLACEHOLDER = re.compile(r"(?m)^( *)\{(\w+)\}$")


def entry(names: str, kind: str, description: str) -> str:
    """Return one entry of a numpydoc section."""
    lines = textwrap.fill(description, 80, break_on_hyphens=False)
    return f"{names} : {kind}\n{textwrap.indent(lines, '    ')}"


SHARED = {
    "time": entry(
        "time",
        _DATE,
        "One date or an array of them, in any time scale. Text such as "
        '``"2026-12-20"`` is in UTC, and an epoch such as ``"J2026.5"`` in TT. Masked '
        "dates give masked results.",
    ),
    "model": entry(
        "model",
        "str or `~precessframes.Model`, optional",
        'A model that has a nutation, or its name. The default is ``"IAU2006"``.',
    ),
    "sidereal_model": entry(
        "model",
        "str or `~precessframes.Model`, optional",
        'A model that has a sidereal time, or its name. The default is ``"IAU2006"``.',
    ),
    "pole": entry(
        "observed_pole",
        "bool, optional",
        "Whether to put the model's pole on the one that was measured, which comes "
        "from astropy's ``earth_orientation_table``. The default is False.",
    )
    + "\n"
    + entry(
        "pole_dpsi, pole_deps",
        f"{_QUANTITY}, optional",
        "Angles of your own to add to the nutation in longitude and in obliquity, as "
        "one value or one for each date. They cannot be combined with "
        "``observed_pole``.",
    ),
    "longitude": entry(
        "longitude",
        f"{_QUANTITY} or `~astropy.coordinates.EarthLocation`, optional",
        "An east longitude, or a site, for the local value. The default is Greenwich.",
    ),
    "ut1": entry(
        "ut1_utc",
        f"{_QUANTITY}, optional",
        "UT1 − UTC. It is not needed if ``time`` is in UT1 or has ``delta_ut1_utc`` "
        "set. Otherwise the default comes from astropy's ``earth_orientation_table``.",
    )
    + "\n"
    + entry(
        "delta_t",
        f"{_QUANTITY}, optional",
        "ΔT = TT − UT1, in place of ``ut1_utc``. Use it for dates before 1960, when "
        "there was no UTC.",
    ),
    "omega_terms": entry(
        "omega_terms",
        "bool, optional",
        "Whether the equation of the equinoxes of the IAU 1976 family has its two "
        "terms in Ω. By default it has them from 1997-01-01, as the IERS Conventions "
        "prescribe. The later models always have them.",
    ),
    "wobble_amplitudes": entry(
        "wobble_amplitudes",
        f"pair of {_QUANTITY}, optional",
        "The mean amplitudes of the Chandler and the annual wobble. With them, s′ "
        "follows the formula printed in the IERS Conventions (1996).",
    ),
    "other_angles": entry(
        "other_angles",
        "mapping, optional",
        "More polynomials for `Model.angles` to report, by name.",
    ),
    "kind": entry(
        "kind",
        '{"true", "mean"}, optional',
        "Whether to compare the true frames, which is the default, or the mean ones.",
    ),
    "span": entry(
        "start, end", _DATE, "The first and the last date, which are both included."
    )
    + "\n"
    + entry(
        "remove_fcn",
        "bool, optional",
        "Whether to take `free_core_nutation` out of the observations first.",
    ),
}


def filled(docstring: str | None, texts: Mapping[str, str]) -> str | None:
    """Return a docstring with each line such as ``{time}`` replaced by its text."""
    if docstring is None:
        return None
    return _PLACEHOLDER.sub(
        lambda found: textwrap.indent(texts[found[2]], found[1]), docstring
    )


def with_shared_text(documented: Documented) -> Documented:
    """Fill the docstring of a function or a class from `SHARED`."""
    documented.__doc__ = filled(documented.__doc__, SHARED)
    return documented
