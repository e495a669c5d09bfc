"""Whether a table's stars move, and if they do not, why."""

import numpy as np

from .._input.wording import argument, note
from .._transforms.conversion import refuse_unused_motion, years_of
from .._transforms.star_motion import FK4_FRAMES, is_a_catalogue_frame
from .cells import first_cell
from .choice import Chooser
from .column_info import BY_ROW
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
    if rates and _are_applied(plan, chooser, next(iter(rates.values()))):
        plan.fields |= rates
    has_others = not (rates or is_given or "pmra" in chooser.given)
    has_others = has_others and bool(chooser.fields.of("pmra"))
    if has_others and _is_wanted_at_a_new_date(plan, chooser):
        advice = f"take their own position by {argument('columns')}"
        if position.group:
            advice = f"make that result again with {argument('with_motion')}"
        raise _unusable_motions(
            f"do not belong to the position in {position.quoted}; {advice}"
        )
    if epoch:
        _take_epochs(plan, chooser, epoch, bool(rates))
    # In csv, a result does not say whether it was made with the parallaxes.
    may_have_moved = bool(position.group and chooser.fields.of("epoch")) and not rates
    _take_distances(plan, chooser, motions, may_have_moved and not position.is_declared)
    if plan.moves or not (rates or has_others):
        known = {key: 0 for key in ("pmra", "parallax") if key in plan.fields}
        known |= {"pmra": 0} if plan.moves else {}
        refuse_unused_motion(
            request, plan.motion._replace(**known), plan.ends.source.cls
        )


def _epoch(plan: Plan, chooser: Chooser, motions: Motions) -> Field | None:
    """Return the column of epochs, unless one epoch is given or declared."""
    position, given = plan.position, plan.motion.epoch
    declared = position.info.epoch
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
        note(f"{cause} overrides")
    return None


def _are_applied(plan: Plan, chooser: Chooser, rate: Field) -> bool:
    """Return whether the stars move. If they should and cannot, raise."""
    request, source = plan.request, plan.ends.source.cls
    if not is_of_a_star(rate):
        note(f"the rates in {rate.unit} are no star's, and were not applied")
        return False
    has_date = "obstime" in plan.ends.declared
    has_date = has_date or has_dates(chooser, plan.first, plan.epochs)
    if not (has_date or request.with_motion):
        note("no date was given, so the stars stay at their epoch")
        return False
    misfit = ""
    if not is_a_catalogue_frame(source) and not rate.group:
        misfit = f"are of a catalogue, and {source.__name__} is no catalogue's frame"
    elif not (plan.is_equatorial or rate.group or rate.basis == "given"):
        misfit = "are on the equator's axes, and the positions are not"
    if misfit and request.is_source_alone:
        return False
    if misfit:
        raise _unusable_motions(f"{misfit}; take the catalogue's own position")
    has_epoch = plan.epochs is not None or plan.motion.epoch is not None
    if has_epoch or request.is_source_alone or not has_date or source in FK4_FRAMES:
        return True
    raise _unusable_motions(
        f"have no epoch; give it, as in {argument('epoch', 'J2000')}, or "
        f"{argument('epoch', 'J2016')} for Gaia DR3"
    )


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


def _take_epochs(plan: Plan, chooser: Chooser, epoch: Field, has_rates: bool) -> None:
    is_fk4, is_named = plan.ends.source.cls in FK4_FRAMES, epoch.basis == "named"
    is_settled = "equinox" in plan.fields or "equinox" in chooser.given
    is_open = is_named and not epoch.group and not is_settled
    year = julian_year(first_cell(plan.first, epoch)) if is_open else None
    if plan.basis == "assumed" and year and round(year) in _OLD_EQUINOXES:
        raise ColumnError(
            f"the column {epoch.quoted} may have the equinoxes of the positions; if "
            f"so, write {argument('columns', {'equinox': epoch.name})}; if they are "
            f"in the ICRS, write {argument('columns', {'equinox': None})}",
            "equinox",
            [epoch.name],
        )
    if plan.moves or (is_fk4 and (has_rates or not is_named)):
        plan.fields["epoch"] = epoch


def _take_distances(
    plan: Plan, chooser: Chooser, motions: Motions, may_have_had: bool
) -> None:
    """A parallax and a radial velocity are used with a proper motion, or if named."""
    has_motion = plan.moves or plan.request.with_motion
    earlier = plan.position.info.parallax
    is_wanted = has_motion or earlier or may_have_had or chooser.given.get("parallax")
    if is_wanted and plan.motion.parallax is None and "distance" not in plan.fields:
        if parallax := motions.parallax(plan.position):
            plan.fields["parallax"] = parallax
        elif earlier not in ("", BY_ROW):
            plan.motion = plan.motion._replace(parallax=float(earlier))
    if (
        has_motion
        and plan.motion.rv is None
        and (rv := motions.find("rv", plan.position))
    ):
        plan.fields["rv"] = rv
