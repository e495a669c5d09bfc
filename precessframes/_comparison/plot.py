"""Plotting comparisons. matplotlib is the optional extra ``plot``."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Literal

import numpy as np
from astropy.table import QTable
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
_LINE_STYLES = ("-", "--", ":")


@with_shared_text
def plot_comparison(
    models: str | Model | Sequence[str | Model],
    reference: str | Model,
    times: TimeLike,
    *,
    kind: Literal["true", "mean"] = "true",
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
        [compare(model, reference, times, kind=kind) for model in models]
    )


def plot_tables(tables: Sequence[QTable]) -> "Figure":
    """Plot results of `compare` that share their dates and their second model."""
    with from_extra("plotting", "matplotlib", "plot"):
        import matplotlib.pyplot as plt
    figure, axes = plt.subplots(
        2, 2, sharex=True, figsize=(8, 5.6), layout="constrained"
    )
    years = 2000 + 100 * centuries(tables[0]["time"])
    order = np.argsort(years)
    for panel, (column, title) in zip(axes.flat, _PANELS.items(), strict=True):
        for index, table in enumerate(tables):
            panel.plot(
                years[order],
                Masked(table[column].value).filled(np.nan)[order],
                label=table.meta["a"],
                linestyle=_LINE_STYLES[index // 10 % len(_LINE_STYLES)],
                linewidth=1,
                marker="." if len(years) < 30 else "",
            )
        panel.set_ylabel(f"{title} (mas)")
        panel.ticklabel_format(useOffset=False)
        panel.locator_params(axis="x", nbins=5)
        panel.grid(alpha=0.3)
    for panel in axes[1]:
        panel.set_xlabel("Year")
    meta = tables[0].meta
    figure.suptitle(
        f"{meta['kind'].capitalize()} frame of date, minus {meta['b']}",
        parse_math=False,
    )
    lines = axes[0, 0].get_lines()
    legend = figure.legend(
        lines, ["-"] * len(lines), loc="outside lower center", ncols=4
    )
    # As a label, a name would be hidden by a leading _, or set as a formula by two $.
    for text, table in zip(legend.get_texts(), tables, strict=True):
        text.set(text=table.meta["a"], parse_math=False)
    return figure
