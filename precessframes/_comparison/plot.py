"""Plotting the differences of models and of orbits, with the extra ``plot``."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Literal

import astropy.units as u
import numpy as np
from astropy.table import QTable, Table
from astropy.utils.masked import Masked

from .._dates.parsing import TimeLike
from .._dates.scales import centuries
from .._docstrings import with_shared_text
from .._input.extras import from_extra
from .._models.model import Model
from .table import compare

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_PANELS = {
    "dX": "Pole dX",
    "dY": "Pole dY",
    "equinox": "Equinox offset",
    "angle": "Total angle",
}
# More would repeat the colours.
_MOST_NAMES = 10
_LINE_STYLES = ("-", "--", ":")


@with_shared_text
def plot_comparison(
    models: str | Model | Sequence[str | Model],
    reference: str | Model,
    times: TimeLike,
    *,
    kind: Literal["true", "mean"] = "true",
    ax: Any = None,
    log: bool = False,
) -> "Figure":
    """Plot the four offsets of `compare`, for each model minus ``reference``.

    This needs matplotlib, which the extra ``plot`` installs.

    Parameters
    ----------
    models : str or `Model`, or a list of those
        The models to draw. ``"observed"`` is ``IAU2006`` on the measured pole.
    reference : str or `Model`
        The model to subtract from each.
    times : `~astropy.time.Time`, datetime or str, or a list of those
        The dates at which to compare them.
    {kind}
    ax : `~matplotlib.axes.Axes`, or four of those, optional
        Where to draw. One gets the total angle alone. Labels that they have are kept.
    log : bool, optional
        Whether to draw the sizes of the offsets on a logarithmic scale.

    Returns
    -------
    `matplotlib.figure.Figure`
        A pyplot figure, with a panel for each offset in mas.

    Examples
    --------
    >>> import precessframes as pf
    >>> dates = [f"J{year}" for year in range(1990, 2031)]
    >>> figure = pf.plot_comparison(["IAU1976", "IERS1996"], "IAU2006", dates)
    >>> figure.axes[0].get_ylabel()
    'Pole dX (mas)'
    """
    models = [models] if isinstance(models, str | Model) else list(models)
    if not models:
        raise ValueError("models is empty; name at least one")
    return plot_tables(
        [compare(model, reference, times, kind=kind) for model in models], ax, log
    )


def new_figure(rows: int, columns: int, height: float) -> tuple["Figure", list[Any]]:
    with from_extra("plotting", "matplotlib", "plot"):
        import matplotlib.pyplot as plt
    figure, axes = plt.subplots(
        rows,
        columns,
        sharex=True,
        figsize=(8, height),
        layout="constrained",
        squeeze=False,
    )
    return figure, list(axes.flat)


def plot_tables(
    tables: Sequence[QTable], ax: Any = None, log: bool = False
) -> "Figure":
    """Plot results of `compare` that share their dates and their second model."""
    panels = new_figure(2, 2, 5.6)[1] if ax is None else list(np.ravel(ax))
    if len(panels) not in (1, 4):
        raise ValueError(f"ax takes one Axes or four, not {len(panels)}")
    for panel, column in zip(panels, list(_PANELS)[-len(panels) :], strict=True):
        lines = _draw_offsets(panel, tables, column, log)
    for panel in panels[-2:]:
        panel.set_xlabel(panel.get_xlabel() or "Year")
    figure, meta = panels[0].figure, tables[0].meta
    names = [table.meta["a"] for table in tables]
    if ax is None:
        title = f"{meta['kind'].capitalize()} frame of date, minus {meta['b']}"
        figure.suptitle(title, parse_math=False)
        _add_legend(figure, lines, names, loc="outside lower center", ncols=4)
    else:
        handles, labels = panels[-1].get_legend_handles_labels()
        own = {x: y for x, y in zip(handles, labels, strict=True) if x not in lines}
        _add_legend(panels[-1], [*own, *lines], [*own.values(), *names])
    return figure


def _draw_offsets(
    panel: Any, tables: Sequence[QTable], column: str, log: bool
) -> list[Any]:
    years = 2000 + 100 * centuries(tables[0]["time"])
    order, lines = np.argsort(years), []
    for index, table in enumerate(tables):
        values = Masked(table[column].value).filled(np.nan)[order]
        lines += panel.plot(
            years[order],
            abs(values) if log else values,
            label=table.meta["a"],
            linestyle=_LINE_STYLES[index // 10 % len(_LINE_STYLES)],
            linewidth=1,
            marker="." if len(years) < 30 else "",
        )
    panel.set_ylabel(panel.get_ylabel() or f"{_PANELS[column]} (mas)")
    if log:
        panel.set_yscale("log", nonpositive="mask")
    elif panel.get_xscale() == panel.get_yscale() == "linear":
        panel.ticklabel_format(useOffset=False)
    panel.locator_params(axis="x", nbins=5)
    panel.grid(alpha=0.3)
    return lines


def _add_legend(owner: Any, lines: list[Any], names: list[str], **place: Any) -> None:
    # As a label, a name would be hidden by a leading _, or set as a formula by two $.
    legend = owner.legend(lines, ["-"] * len(lines), **place)
    for text, name in zip(legend.get_texts(), names, strict=True):
        text.set(text=name, parse_math=False)


def plot_difference(difference: Table) -> "Figure":
    """Plot a result of `ephemeris_difference`. This needs matplotlib.

    Parameters
    ----------
    difference : `~astropy.table.Table`
        The difference of two ephemerides.

    Returns
    -------
    `matplotlib.figure.Figure`
        A pyplot figure, with a panel for each axis, in metres.

    Examples
    --------
    >>> from astropy.table import Table
    >>> import precessframes as pf
    >>> names = ["date", "frame", "x", "y", "z", "vx", "vy", "vz"]
    >>> ours = Table(rows=[("2024-08-01", "GCRF", 7000, 0, 0, 0, 7.5, 0)], names=names)
    >>> pf.plot_difference(pf.ephemeris_difference(ours, ours)).axes[0].get_ylabel()
    'Radial (m)'
    """
    figure, panels = new_figure(3, 1, 6)
    dates, objects = difference["date"], np.asarray(difference["object"], str)
    start = dates.min()
    hours, names = (dates - start).to_value("h"), list(dict.fromkeys(objects.tolist()))
    for panel, axis in zip(panels, ("radial", "transverse", "normal"), strict=True):
        metres = u.Quantity(difference[axis]).to_value(u.m)
        # A line would bridge the gaps.
        for name in names:
            panel.plot(
                hours[objects == name], metres[objects == name], ".", markersize=2
            )
        panel.set_ylabel(f"{axis.capitalize()} (m)")
        panel.grid(alpha=0.3)
    panels[-1].set_xlabel(f"Hours from {start.isot} {start.scale.upper()}")
    figure.suptitle("The second ephemeris minus the first")
    if any(names) and len(names) <= _MOST_NAMES:
        lines = list(panels[0].get_lines())
        _add_legend(
            figure, lines, names, loc="outside lower center", ncols=5, markerscale=4
        )
    return figure
