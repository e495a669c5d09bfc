"""Whether a table's stars move, and if they do not, why."""

import numpy as np

from .._input.wording import argument, note
from .._transforms.conversion import refuse_unused_motion, years_of
from .._transforms.star_motion import FK4_FRAMES, is_a_catalogue_frame
from .choice import Chooser
from .column_info import BY_ROW
from .date_choice import has_dates
from .equinoxes import SAME_EPOCH, julian_year
from .fields import Field
from .fits_keywords import OBSERVED
from .motions import Motions, is_of_a_star, like_proper_motions
from .plan import Plan
from .source import ColumnError

# Julian years: three seconds.
_SAME_DATE = 1e-7


def plan_motion(plan: Plan, chooser: Chooser, motions: Motions) -> None:
    """Add the columns of the stars' motion to a plan."""
    if plan.is_state:
        if plan.request.with_motion and not plan.request.is_source_alone:
            raise ValueError(f"{argument('with_motion')} is for stars, and not states")
        return
    _refuse_overrides(plan, chooser, motions)
    is_given = plan.motion.pmra is not None
    rates = {} if is_given else _rates(plan, chooser, motions)
    epoch = _epoch(plan, chooser, motions)
    if rates or is_given:
        plan.epochs = epoch
    elif "pmra" not in chooser.given and _is_wanted_at_a_new_date(plan, chooser):
        _ask_about_other_motions(plan, chooser)
    if rates and _are_applied(plan, chooser, next(iter(rates.values()))):
        plan.fields |= rates
    _take_epochs(plan, chooser, epoch, bool(rates))
    _take_distances(plan, chooser, motions, bool(rates))
    _refuse_unused(plan, chooser, bool(rates))


def _rates(plan: Plan, chooser: Chooser, motions: Motions) -> dict[str, Field]:
    """With no date the stars stay, so a doubt about their motion does not matter."""
    try:
        return motions.proper_motion(plan.position)
    except ColumnError:
        if plan.request.with_motion or has_dates(chooser, plan.first):
            raise
        return {}


def _refuse_unused(plan: Plan, chooser: Chooser, has_rates: bool) -> None:
    has_others = "pmra" not in chooser.given and chooser.fields.of("pmra")
    if not plan.moves and (has_rates or has_others):
        return
    known = {"parallax": 0} if "parallax" in plan.fields else {}
    if plan.moves:
        known["pmra"] = 0
    refuse_unused_motion(
        plan.request, plan.motion._replace(**known), plan.ends.source.cls
    )


def _refuse_overrides(plan: Plan, chooser: Chooser, motions: Motions) -> None:
    """One value for every star does not replace each one's own."""
    for name, key in (
        ("proper_motion", "pmra"),
        ("parallax", "parallax"),
        ("radial_velocity", "rv"),
    ):
        if getattr(plan.request, name) is None:
            continue
        if column := motions.find(key, plan.position):
            raise ColumnError(
                f"{argument(name)} would override the column {column.quoted}; leave "
                "that out, or to do without the column, write "
                f"{argument('columns', {key: None})}",
                key,
            )


def _ask_about_other_motions(plan: Plan, chooser: Chooser) -> None:
    position, fields = plan.position, chooser.fields
    if fields.of("pmra") and fields.of("pmdec"):
        advice = f"take their own position by {argument('columns')}"
        if position.group:
            advice = f"make that result again with {argument('with_motion')}"
        raise _unusable_motions(
            f"do not belong to the position in {position.quoted}; {advice}"
        )
    suspects = like_proper_motions(fields)
    if len(suspects) < 2 or not is_a_catalogue_frame(plan.ends.source.cls):
        return
    first, second = suspects[:2]
    named = argument("columns", {"pmra": first.name, "pmdec": second.name})
    raise _unusable_motions(
        f"may be in the columns {first.quoted} and {second.quoted}; if those are in "
        f"right ascension and declination, write {named}"
    )


def _epoch(plan: Plan, chooser: Chooser, motions: Motions) -> Field | None:
    """Return the column of epochs, unless one epoch is given or declared."""
    position, given = plan.position, plan.motion.epoch
    declared = position.info.epoch
    if declared is None and given is None and plan.ends.source.cls in FK4_FRAMES:
        declared = julian_year(plan.headers[position.indices[0]].meta.get(OBSERVED))
    if given is None and declared is not None and "epoch" not in chooser.given:
        plan.motion = plan.motion._replace(epoch=declared)
        return None
    if given is None:
        return motions.find("epoch", position)
    if declared is None and (column := motions.find("epoch", position)):
        plan.checks["epoch"] = column
    if declared is not None and abs(given - declared) > SAME_EPOCH:
        cause = (
            f"the file declares the epoch J{declared:.3f} for {position.quoted}, which "
            + argument("epoch")
        )
        if position.basis != "given":
            raise ColumnError(
                f"{cause} contradicts; leave that out, or name the position's columns "
                f"by {argument('columns')} to override the file",
                "epoch",
            )
        note(f"{cause} overrides")
    return None


def _are_applied(plan: Plan, chooser: Chooser, rate: Field) -> bool:
    """Return whether the stars move. If they should and cannot, raise."""
    request, source = plan.request, plan.ends.source.cls
    if not is_of_a_star(rate):
        note(f"the rates in {rate.unit} are no star's, and were not applied")
        return False
    has_date = "obstime" in plan.ends.declared or has_dates(
        chooser, plan.first, plan.epochs
    )
    if not (has_date or request.with_motion):
        note("no date was given, so the stars stay at their epoch")
        return False
    misfit = _misfit(plan, rate)
    if request.is_source_alone:
        return not misfit
    if misfit:
        raise _unusable_motions(f"{misfit}; take the catalogue's own position")
    has_epoch = plan.epochs is not None or plan.motion.epoch is not None
    if has_epoch or not has_date or source in FK4_FRAMES:
        return True
    raise _unusable_motions(
        f"have no epoch; give it, as in {argument('epoch', 'J2000')}, or "
        f"{argument('epoch', 'J2016')} for Gaia DR3"
    )


def _misfit(plan: Plan, rate: Field) -> str:
    source = plan.ends.source.cls
    if rate.group:
        return ""
    if not is_a_catalogue_frame(source):
        return f"are of a catalogue, and {source.__name__} is no catalogue's frame"
    if not (plan.is_equatorial or rate.basis == "given"):
        return "are on the equator's axes, and the positions are not"
    return ""


def _unusable_motions(cause: str) -> ColumnError:
    ignore = argument("columns", {"pmra": None})
    return ColumnError(
        f"its proper motions {cause}; or to leave the stars unmoved, write {ignore}",
        "pmra",
    )


def _is_wanted_at_a_new_date(plan: Plan, chooser: Chooser) -> bool:
    request, moved = plan.request, plan.position.info.moved
    if request.is_source_alone or not has_dates(chooser, plan.first):
        return False
    if request.obstime is None or not moved:
        return not moved
    if moved == BY_ROW:
        return True
    years = years_of(request, request.date("obstime"))
    return bool(np.any(abs(years - float(moved)) > _SAME_DATE))


def _take_epochs(
    plan: Plan, chooser: Chooser, epoch: Field | None, has_rates: bool
) -> None:
    is_fk4 = plan.ends.source.cls in FK4_FRAMES
    if epoch and (plan.moves or (is_fk4 and (has_rates or epoch.basis != "named"))):
        plan.fields["epoch"] = epoch
    # Observers' lists say epoch for what is an equinox.
    column = epoch or chooser.find("epoch", lambda x: not x.group)
    is_settled = "equinox" in plan.fields or "equinox" in chooser.given
    is_open = plan.basis == "assumed" and plan.is_equatorial and not is_settled
    if is_open and column and column.basis == "named" and not column.group:
        plan.checks["equinox"] = column


def _take_distances(
    plan: Plan, chooser: Chooser, motions: Motions, has_rates: bool
) -> None:
    """A parallax and a radial velocity are used with a proper motion, or if named."""
    position = plan.position
    # In csv, a result may not say whether it was made with the parallaxes.
    may_have_had = bool(position.group and chooser.fields.of("epoch"))
    may_have_had = may_have_had and not (has_rates or position.is_declared)
    has_motion = plan.moves or plan.request.with_motion
    earlier = plan.position.info.parallax
    if has_motion or earlier or may_have_had or chooser.given.get("parallax"):
        _take_parallaxes(plan, motions)
    if has_motion and plan.motion.rv is None and (rv := motions.find("rv", position)):
        plan.fields["rv"] = rv


def _take_parallaxes(plan: Plan, motions: Motions) -> None:
    earlier = plan.position.info.parallax
    if plan.motion.parallax is not None or "distance" in plan.fields:
        return
    if parallax := motions.parallax(plan.position):
        plan.fields["parallax"] = parallax
    elif earlier not in ("", BY_ROW):
        plan.motion = plan.motion._replace(parallax=float(earlier))
