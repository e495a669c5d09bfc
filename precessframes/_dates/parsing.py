"""From whatever is given as a date to a Time."""

import datetime
import re
from collections.abc import Sequence
from typing import Any, TypeAlias

import astropy.units as u
import numpy as np
from astropy.time import Time

from .._input.quantities import Mask, common_shape, either_mask, to_array
from .._numerics.constants import Array
from .copies import join, mask_of, seconds_after, unmasked, with_ut1_utc
from .scales import in_scale, in_tt
from .spellings import AmbiguousDateError, read_date

# A Time, a datetime, text such as "J2026.5", or an array of those.
TimeLike: TypeAlias = Any


def parse_time(value: TimeLike, *, delta_t: u.Quantity | None = None) -> Time:
    """Return a date as an astropy ``Time``, which may carry its own ΔT.

    With ``delta_t`` the result holds both TT and UT1, so that our frames, astropy's and
    its ephemeris all agree on the date, whichever table is in force. Arithmetic on a
    ``Time`` drops that, so make a grid of dates first. See :doc:`/history`.

    Parameters
    ----------
    value : `~astropy.time.Time`, datetime or str
        Whatever a frame takes as a date, or an array of such.
    delta_t : `~astropy.units.Quantity`, optional
        ΔT = TT − UT1, which broadcasts against the dates. A date in UT1 keeps its UT1,
        and any other its TT.

    Returns
    -------
    `~astropy.time.Time`
        The date as a frame would read it. With ``delta_t`` it is in TDB, and has
        ``delta_tdb_tt`` and ``delta_ut1_utc`` set.

    Examples
    --------
    >>> import astropy.units as u
    >>> import precessframes as pf
    >>> print(pf.parse_time("20 Dec 2026 06:00"))
    2026-12-20T06:00:00.000
    >>> date = pf.parse_time("b0568-Jul-04 10:52 UT", delta_t=18123 * u.s)
    >>> print(date.scale, f"{date.jd:.5f}")
    tdb 1514146.16253
    """
    if delta_t is None:
        return read_time(value, "value")
    seconds, mask = to_array(delta_t, u.s, "delta_t")
    time = read_time(value, "value", delta_t=seconds)
    shape = common_shape(value=time.shape, delta_t=seconds.shape)
    tt = in_tt(np.broadcast_to(unmasked(time), shape), seconds)
    dated = _in_tdb_with_ut1(tt, seconds, either_mask(mask_of(time), mask))
    dated.format = time.format
    return dated


def _in_tdb_with_ut1(tt: Time, delta_t: Array, mask: Mask) -> Time:
    """TDB is what ephemerides take, and astropy cannot reach it before −4799."""
    tdb = in_scale(tt, "tdb")
    jd1 = tdb.jd1
    if mask is not None:
        jd1 = np.ma.array(jd1, mask=np.broadcast_to(mask, tt.shape))
    dated = Time(jd1, tdb.jd2, format="jd", scale="tdb", location=tt.location)
    dated.delta_tdb_tt = seconds_after(tdb, tt)
    # Whatever astropy takes for UTC at these dates, this leads from it to UT1.
    without_offset = in_scale(with_ut1_utc(dated.unmasked, 0.0), "ut1")
    dated.delta_ut1_utc = seconds_after(tt, without_offset) - delta_t
    return dated


def read_time(
    value: TimeLike, name: str, scale: str | None = None, delta_t: Array | None = None
) -> Time:
    """Return ``value`` as a Time, or say how ``name`` should have been spelled.

    ``scale`` is that of text, other than epochs, which are in TT. ``delta_t`` is any
    TT − UT1 that comes with the dates, in seconds.
    """
    if isinstance(value, Time):
        return value
    if isinstance(value, list | tuple) and {type(item) for item in value} == {Time}:
        return _as_one(value, (len(value),), delta_t)
    if isinstance(value, str):
        value = value.strip()
    elif type(value) is datetime.date:
        value = value.isoformat()
    try:
        time = _read(value, scale, delta_t)
    except AmbiguousDateError as error:
        raise ValueError(f"{name}={value!r} {error}") from None
    except (TypeError, ValueError) as error:
        raise ValueError(f"{name}={value!r} {_spelling_advice(value)}") from error
    if not np.isfinite(np.asarray(time.jd1)).all():
        raise ValueError(f"{name}={value!r} is not a finite date")
    return time


def _read(value: Any, scale: str | None, delta_t: Array | None) -> Time:
    is_epoch = isinstance(value, str) and value[:1] in "JBjb"
    texts = np.asanyarray(value)
    is_text = texts.dtype.kind in "US"
    if is_text:
        _check_seconds(np.ma.compressed(texts).astype(str).tolist())
    try:
        # An epoch of NaN or infinity is refused afterwards.
        if scale != "gps":
            with np.errstate(invalid="ignore"):
                return Time(value, scale=None if is_epoch else scale)
    except ValueError:
        if not is_text or np.ma.is_masked(texts):
            raise
    has_delta_t = delta_t is not None
    times = [read_date(text, scale, has_delta_t) for text in texts.astype(str).flat]
    return _as_one(times, texts.shape, delta_t) if texts.shape else times[0]


def _as_one(
    times: Sequence[Time], shape: tuple[int, ...], delta_t: Array | None
) -> Time:
    """Join dates. If their scales differ, astropy would take ΔT from its table."""
    if delta_t is None or len({time.scale for time in times}) == 1:
        joined = join(times)
        return joined if len(shape) == 1 else joined.reshape(shape)
    places = np.arange(len(times)).reshape(shape)
    places, seconds = np.broadcast_arrays(places, delta_t)
    pairs = zip(places.flat, seconds.flat, strict=True)
    in_one_scale = Time([in_tt(times[int(place)], offset) for place, offset in pairs])
    return in_one_scale.reshape(places.shape)


def _check_seconds(texts: list[str]) -> None:
    """Refuse a time such as 12:30:75, which astropy would carry into the minutes."""
    # A time zone may move a leap second to any hour; `read_date` sees to those.
    pattern = r"(?m)(?<!23:59):60[.\d]*Z?$|:(6[1-9]|[7-9]\d)"
    if re.search(pattern, "\n".join(texts)):
        raise ValueError("the seconds must be below 60")


def _spelling_advice(value: Any) -> str:
    try:
        number = float(np.ravel(value)[0])
    except (TypeError, ValueError, IndexError):
        number = np.nan
    if not np.isfinite(number):
        return (
            "is not a date; give ISO text such as '2026-12-20', a Julian date such as "
            "'JD2461394.5', or an epoch such as 'J2026.5' or 'B1875'"
        )
    if number % 1 == 0 and re.fullmatch(r"[12]\d{3}[01]\d[0-3]\d", f"{number:.0f}"):
        digits = f"{number:.0f}"
        iso = f"{digits[:4]}-{digits[4:6]}-{digits[6:]}"
        return f"is a bare number; if it is a date, write '{iso}'"
    if number > 20_000:
        kind = "JD" if number > 1e6 else "MJD"
        advice = f"is a bare number; write '{kind}{number}'"
        # Text may come from the command line, where Python is no help.
        if isinstance(value, str):
            return advice
        return f"{advice}, or Time({number}, format='{kind.lower()}')"
    return (
        f"is a bare number; write 'J{number}' for a Julian epoch "
        f"or 'B{number}' for a Besselian one"
    )
