"""How the memory of past events fades, in a fit of the event model."""

import numpy as np
from matplotlib.axes import Axes

from .._util.checks import show
from ..generators.events._terms import Role, of_role
from ..inference.events._result import EventFit
from ._axes import axes, legend, name_in_legend

_POINTS = 200
_YOUNGEST = 0.1  # Of the shortest scale. Below it, no term changes with age.
_STYLES = {Role.SENDER: "-", Role.RECEIVER: "--", Role.PAIR: "-.", Role.EXPLORE: ":"}


def memory(fit: EventFit, *, ax: Axes | None = None) -> Axes:
    """Plot what one remembered event adds to each term, against its age, on log-log axes.

    Terms with the same style of line are summed in the model, so their heights compare. Those of
    pairs and of exploring also compare with each other and with 1. The senders' and the receivers'
    have no unit, so the highest of each is drawn as 1 at age 0. The legend has each term's share.

    Parameters
    ----------
    fit : EventFit
    ax : Axes, optional

    Examples
    --------
    >>> params = {"sent_decay": 1.0, "received": 0.0, "received_decay": 0.8,
    ...           "active": 0.0, "active_decay": 0.5}
    >>> model = wd.EventModel(params, scales=[1, 10, 100, 1000])
    >>> G = model.generate(range(2000), scenarios={"alpha": 0.05, "beta": 0.95}, seed=1)
    >>> len(wd.plotting.memory(wd.fit_events(G, time="time", terms=model.terms)).lines)
    3
    """
    if not isinstance(fit, EventFit):
        raise TypeError(f"fit must come from fit_events, got {show(fit)}")
    ax = axes(ax, kind="memory")
    law = fit.model._law
    ages = np.geomspace(_YOUNGEST * law.scales[0], law.scales[-1], _POINTS)
    left = np.exp(-ages / law.scales[:, None])

    for role, style in _STYLES.items():
        weights = np.exp(law.log_weights(role))
        if role.is_relative:
            weights /= weights.sum(axis=1).max()
        for term, curve in zip(of_role(law.terms, role), weights @ left, strict=True):
            (line,) = ax.plot(ages, curve, linestyle=style)
            name_in_legend(line, f"{term.name} ({fit.shares[term.name]:.0%})")

    xlabel = f"age, in {fit._time_unit()}"
    ax.set(xscale="log", yscale="log", xlabel=xlabel, ylabel="weight of one event")
    legend(ax, title="term (share of draws)", fontsize="small")
    return ax
