"""The result of fitting preferential attachment."""

import math
from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..._util.state import restore_state
from ..._util.tables import format_table
from ..._util.types import Floats, Seed
from ...generators._resampled import Resampled
from ...generators.attachment._pa import PAModel
from ...generators.attachment._pa_arguments import SCENARIOS
from ...graph._array_graph import ArrayGraph

_STATE_VERSION = 1


def model_for(params: dict[str, float], weights: Floats | None = None) -> PAModel:
    """The model with these estimates. Where one is not identified, any value does: it takes 1."""

    def form(side: str) -> tuple[float, float, float]:
        power, delta = np.nan_to_num(
            [params.get(f"power_{side}", 1), params[f"delta_{side}"]], nan=1, posinf=math.inf
        ).tolist()
        return (0, 0, 1) if delta == math.inf else (1, power, delta)

    (a, b, c), target = form("out"), form("in")
    distribution: Any = None
    if weights is not None:
        distribution = float(weights[0]) if np.ptp(weights) == 0 else Resampled(weights)
    options: dict[str, Any] = {name: params[name] for name in SCENARIOS}
    return PAModel(
        **options,
        source_preference=(a, b, 0, 0, c),
        target_preference=(0, 0, *target),
        weights=distribution,
        directed=True,
    )


@dataclass(frozen=True, eq=False, repr=False)
class PAFit:
    """The result of `fit_pa`. It prints as a table.

    Attributes
    ----------
    params, stderr : dict
        Estimates and standard errors, under the keys ``alpha``, ``beta``, ``gamma``, ``xi``,
        ``rho``, ``delta_in``, ``delta_out`` and, if they were fitted, ``power_in`` and
        ``power_out``.
    notes : dict
        Why a parameter has no standard error (``nan``): it is on the boundary, or not identified.
        In a snapshot fit, also that a delta and its error are unreliable, as the degrees on its
        side do not fit the model.
    log_likelihood : float
        Of the scenarios and the drawn nodes, given the weights; ``nan`` for a snapshot.
    model : PAModel
    initial_graph : ArrayGraph
    steps : int
        The observed edges after the initial graph.
    weight : hashable or None
        The edge attribute that was fitted. Generated graphs have it as ``weight``.

    Examples
    --------
    >>> fit = wd.fit_pa(wd.pa_graph(1000, alpha=0.3, beta=0.4, gamma=0.3, seed=1))
    >>> fit.generate(seed=2).number_of_edges()
    1001
    """

    params: dict[str, float]
    stderr: dict[str, float]
    notes: dict[str, str]
    log_likelihood: float
    model: PAModel
    initial_graph: ArrayGraph
    steps: int
    weight: Hashable | None

    def generate(
        self, *, seed: Seed = None, create_using: Any = None, progress: bool = False
    ) -> Any:
        """A network with the observed initial graph and number of edges, and resampled weights.

        The nodes count from 0. The arguments are those of `pa_graph`.
        """
        return self.model.generate(
            self.steps,
            initial_graph=self.initial_graph,
            seed=seed,
            create_using=create_using,
            progress=progress,
        )

    def __repr__(self) -> str:
        title = f"Preferential attachment fitted to {self.steps:,} edges"
        if math.isnan(self.log_likelihood):
            title += " of a snapshot"
        else:
            title += f", log-likelihood {self.log_likelihood:,.1f}"
        rows = [
            (name, value, self.stderr[name], self.notes.get(name, ""))
            for name, value in self.params.items()
        ]
        return f"{title}\n{format_table(('', 'estimate', 'std. error', ''), rows)}"

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "version": _STATE_VERSION}

    def __setstate__(self, state: dict[str, Any]) -> None:
        restore_state(self, state, _STATE_VERSION)


PAFit.__module__ = "nx_wdnet"  # pickles name the public path, which never moves
