"""Whether a table's stars move, and if they do not, why."""

import numpy as np

from .._input.wording import argument, caution
from .._transforms.conversion import note_unused_motion, years_of
from .._transforms.star_motion import FK4_FRAMES, is_a_catalogue_frame
from .cells import first_cell
from .choice import Chooser
from .dates import has_dates
from .equinoxes import julian_year
from .fields import Field
from .motions import Motions, is_of_a_star
from .plan import Plan
from .source import ColumnError

# Julian years: a day, and three seconds.
_SAME_EPOCH, _SAME_DATE = 0.003, 1e-7
# Catalogues are commonly of these equinoxes, and rarely of these epochs.
_OLD_EQUINOXES = (1855, 1875, 1900, 1925, 1950, 1975)


def plan_motion(plan: Plan, chooser: Chooser, motions: Motions) -> None:
    """Add the columns of the stars' motion to a plan."""
    request, position = plan.request, plan.position
    if plan.is_state:
        if request.with_motion and not request.is_source_alone:
            raise ValueError(f"{argument('with_motion')} is for stars, and not states")
        return
    is_given = plan.motion.pmra is not None
    rates = {} if is_given else motions.proper_motion(position)
    epoch = _epoch(plan, chooser, motions)
    plan.epochs = epoch if rates or is_given else None
    if cause := rates and _why_not(plan, chooser, next(iter(rates.values()))):
        caution(f"the proper motions were not applied, since {cause}")
    plan.fields |= {} if cause else rates
    has_others = not (rates or is_given or "pmra" in chooser.given)
    has_others = has_others and bool(chooser.fields.of("pmra"))
    if has_others and _is_wanted_at_a_new_date(plan, chooser):
        advice = f"take their own position by {argument('columns')}"
        if position.group:
            advice = f"make that result again with {argument('with_motion')}"
        caution(
            "the proper motions were not applied, since they do not belong to the "
            f"position in {position.quoted}; {advice}"
        )
    if epoch:
        _take_epochs(plan, epoch, bool(rates))
    # In csv, a result does not say whether it was made with the parallaxes.
    may_have_moved = has_others and bool(position.group and chooser.fields.of("epoch"))
    _take_distances(plan, chooser, motions, may_have_moved and not plan.ours)
    if plan.moves or not (rates or has_others):
        known = {key: 0 for key in ("pmra", "parallax") if key in plan.fields}
        known |= {"pmra": 0} if plan.moves else {}
        note_unused_motion(request, plan.motion._replace(**known), plan.ends.source.cls)


def _epoch(plan: Plan, chooser: Chooser, motions: Motions) -> Field | None:
    """Return the column of epochs, unless one epoch is given or declared."""
    position, given = plan.position, plan.motion.epoch
    declared = position.system.epoch if position.system else None
    if given is None and declared is not None and "epoch" not in chooser.given:
        plan.motion = plan.motion._replace(epoch=declared)
        return None
    if given is None:
        return motions.find("epoch", position)
    if declared is not None and abs(given - declared) > _SAME_EPOCH:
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
        caution(f"{cause} overrides")
    return None


def _why_not(plan: Plan, chooser: Chooser, rate: Field) -> str:
    request, source = plan.request, plan.ends.source.cls
    if not is_of_a_star(rate):
        return f"a rate in {rate.unit} is no star's"
    if not is_a_catalogue_frame(source) and not rate.group:
        return f"{source.__name__} is no frame of a catalogue"
    if not (plan.is_equatorial or rate.group or rate.basis == "given"):
        return "they are on the equator's axes, and the positions are not"
    has_date = "obstime" in plan.ends.declared
    has_date = has_date or has_dates(chooser, plan.first, plan.epochs)
    if request.is_source_alone or (request.with_motion and not has_date):
        return ""
    if plan.epochs is None and plan.motion.epoch is None:
        return f"their epoch is not known; give it, as in {argument('epoch', 'J2016')}"
    if not has_date:
        return f"there is no date to move the stars to; give {argument('obstime')}"
    return ""


def _is_wanted_at_a_new_date(plan: Plan, chooser: Chooser) -> bool:
    request, moved = plan.request, plan.ours.get("moved")
    if request.is_source_alone or not has_dates(chooser, plan.first):
        return False
    if request.obstime is None or moved is None:
        return moved is None
    if moved == "column":
        return True
    years = years_of(request, request.date("obstime"))
    return bool(np.any(abs(years - float(moved)) > _SAME_DATE))


def _take_epochs(plan: Plan, epoch: Field, has_rates: bool) -> None:
    is_fk4, is_named = plan.ends.source.cls in FK4_FRAMES, epoch.basis == "named"
    as_equinoxes = argument("columns", {"equinox": epoch.name})
    is_open = is_named and not epoch.group and "equinox" not in plan.fields
    if plan.moves or (is_fk4 and (has_rates or not is_named)):
        plan.fields["epoch"] = epoch
        year = julian_year(first_cell(plan.first, epoch)) if is_open else None
        if plan.basis == "assumed" and year and round(year) in _OLD_EQUINOXES:
            caution(
                f"the column {epoch.quoted} was taken for the epochs of places in the "
                f"ICRS; if it has their equinoxes, write {as_equinoxes}; if not, "
                f"write {argument('columns', {'epoch': epoch.name})}"
            )
    elif is_open and not has_rates:
        caution(
            f"the column {epoch.quoted} was not used; if it has equinoxes, write "
            + as_equinoxes
        )


def _take_distances(
    plan: Plan, chooser: Chooser, motions: Motions, may_have_had: bool
) -> None:
    """A parallax and a radial velocity are used with a proper motion, or if named."""
    has_motion, earlier = (
        plan.moves or plan.request.with_motion,
        plan.ours.get("parallax"),
    )
    is_wanted = has_motion or earlier or may_have_had or chooser.given.get("parallax")
    if is_wanted and plan.motion.parallax is None and "distance" not in plan.fields:
        if parallax := motions.parallax(plan.position):
            plan.fields["parallax"] = parallax
        elif earlier not in (None, "column"):
            plan.motion = plan.motion._replace(parallax=float(str(earlier)))
    if (
        has_motion
        and plan.motion.rv is None
        and (rv := motions.find("rv", plan.position))
    ):
        plan.fields["rv"] = rv
