"""What the results of all fits by likelihood share."""

import math
from abc import abstractmethod
from functools import partial
from statistics import NormalDist
from typing import Self

from ..._util.checks import MAX_INDEX, check_count, check_real, show
from ..._util.progress import Report, progress_bar
from ..._util.seeds import as_generator, spawn_seeds
from ..._util.state import Versioned
from ..._util.tables import Table, Tabulated
from ..._util.types import Seed
from ..._util.warn import silenced
from ...graph._answers import to_frame
from ...graph._array_graph import ArrayGraph
from ...graph._types import DataFrame
from .._parallel import parallel_map
from ._bootstrap import FEWEST_REPLICATES, TOPIC, corrected, pilot_size
from ._estimates import Estimates


class LikelihoodFit(Tabulated, Versioned):
    """Estimates, with the information criteria of their likelihood.

    A subclass is a dataclass with the fields below. The public ones are rendered from
    ``_estimates`` when the fit is made.
    """

    params: dict[str, float]
    stderr: dict[str, float]
    notes: dict[str, str]
    log_likelihood: float
    draws: int
    free_parameters: int
    _estimates: Estimates | None  # It is None if an earlier release stored the fit without it.
    _fingerprint: tuple[int, ...] | None  # It is equal for likelihoods of the same events.

    @property
    def aic(self) -> float:
        """Akaike's criterion, ``2 * free_parameters - 2 * log_likelihood``. Lower is better."""
        return 2 * self.free_parameters - 2 * self.log_likelihood

    @property
    def bic(self) -> float:
        """The Bayesian criterion, which has ``log(draws)`` in place of the first 2."""
        return math.log(max(self.draws, 1)) * self.free_parameters - 2 * self.log_likelihood

    @property
    def converged(self) -> bool | None:
        """Whether the search reached a maximum. It is None for a fit that 0.2 or earlier stored."""
        return None if self._estimates is None else self._estimates.converged

    def cov_params(self) -> DataFrame:
        """The covariance matrix of the estimates, as a DataFrame with a row for each parameter.

        The row and the column of a parameter that has no standard error are ``nan``.
        """
        estimates = self._recorded_estimates("covariance")
        names = list(estimates.parameters)
        matrix = estimates.covariance().tolist()
        rows = [(name, *row) for name, row in zip(names, matrix, strict=True)]
        return to_frame(("parameter", *names), rows)

    def conf_int(self, level: float = 0.95) -> dict[str, tuple[float, float]]:
        """A confidence interval ``(low, high)`` for each parameter.

        It is the estimate plus and minus a normal quantile times the standard error, cut to the
        values that the model allows. It is ``(nan, nan)`` where there is no standard error. That of
        a variance of fitness reaches further up, since its error grows with its value.
        """
        quantile = normal_quantile(level)
        intervals = {}
        for name, value in self.params.items():
            margin = quantile * self.stderr[name]
            if math.isnan(margin):
                intervals[name] = (math.nan, math.nan)
                continue
            low, high = self._range_of(name)
            above = self._margin_above(name, margin)
            intervals[name] = (max(value - margin, low), min(value + above, high))
        return intervals

    def bootstrap(
        self,
        replicates: int = 100,
        *,
        seed: Seed = None,
        n_jobs: int | None = None,
        progress: bool = False,
    ) -> Self:
        """The fit, corrected for bias by a parametric bootstrap. Use it where times are coarse.

        Graphs are grown from the fit, with times that are spread through each period and then
        rounded as the data's are. Each is fitted again, and the mean error of those fits is
        subtracted. The standard errors are their spread, plus the noise of that correction.
        A fifth of the replicates give a rough correction, from which the others are grown.

        The correction holds if the model does, and costs one fit for each replicate.

        Parameters
        ----------
        replicates : int
            At least 10.
        seed, n_jobs, progress
            As in `simulate`.

        Returns
        -------
        fit
            Of the same class. Its graphs follow the corrected estimates. Its log-likelihood, AIC
            and BIC are still those of the maximum.
        """
        replicates = check_count("replicates", replicates, low=FEWEST_REPLICATES, high=MAX_INDEX)
        fitted = self._recorded_estimates("options")
        if TOPIC in fitted.remarks:
            raise ValueError("this fit is corrected already; call bootstrap on the original fit")
        seeds = spawn_seeds(as_generator(seed), replicates)
        pilots = pilot_size(replicates)

        with progress_bar(progress=progress, total=replicates, unit="fit") as report:
            refits = self._refit_all(seeds[:pilots], n_jobs=n_jobs, report=report, done=0)
            rough = corrected(fitted, truth=fitted, refits=refits, range_of=self._range_of)
            refits = self._with_estimates(rough)._refit_all(
                seeds[pilots:], n_jobs=n_jobs, report=report, done=pilots
            )
        final = corrected(fitted, truth=rough, refits=refits, range_of=self._range_of)
        final.warn_of_doubts(parameters=(), remarks=["lost_refits"])
        return self._with_estimates(final)

    def _refit_all(
        self, seeds: list[int], *, n_jobs: int | None, report: Report, done: int
    ) -> list[Estimates]:
        """Refit a replicate for each seed, on a progress bar that stands at ``done``."""

        def report_onward(count: int) -> None:
            if report:
                report(done + count)

        return parallel_map(
            partial(_refit_quietly, self),
            seeds,
            n_jobs=n_jobs,
            report=report_onward if report else None,
        )

    def to_pandas(self) -> DataFrame:
        """A DataFrame with a row for each parameter: ``estimate``, ``stderr`` and ``note``.

        Its ``attrs["notes"]`` has all the notes, including those on the fit as a whole.
        """
        frame = to_frame(("parameter", "estimate", "stderr", "note"), self._rows())
        frame.attrs["notes"] = dict(self.notes)
        return frame

    def _table(self) -> Table:
        title = self._title()
        if not math.isnan(self.log_likelihood):
            title += f", log-likelihood {self.log_likelihood:,.1f}, AIC {self.aic:,.1f}"
        notes = []
        unit = self._time_unit()
        if unit is not None:
            notes.append(f"time is in {unit}")
        if self.converged is False:
            notes.append("the search did not converge")
        notes += [f"{key}: {note}" for key, note in self.notes.items() if key not in self.params]
        header = ("", "estimate", "std. error", "")
        return Table(title=title, header=header, rows=self._rows(), notes=notes)

    def _recorded_estimates(self, wanted: str) -> Estimates:
        if self._estimates is None:
            raise ValueError(
                f"this fit was stored by nx_wdnet 0.2 or earlier, which did not record its "
                f"{wanted}; fit it again"
            )
        return self._estimates

    def _rows(self) -> list[tuple[str, float, float, str]]:
        return [
            (name, value, self.stderr[name], self.notes.get(name, ""))
            for name, value in self.params.items()
        ]

    def _range_of(self, name: str) -> tuple[float, float]:
        """The lowest and the highest value that the model allows for a parameter."""
        return -math.inf, math.inf

    def _margin_above(self, name: str, margin: float) -> float:
        """How far an interval reaches above the estimate, if it reaches ``margin`` below it."""
        return margin

    @abstractmethod
    def _time_unit(self) -> str | None:
        """What follows "time is in" under the table, or None if the fit has no times."""

    @abstractmethod
    def _refit_replicate(self, seed: int, *, exact_times: bool = False) -> Estimates:
        """Grow a graph as the data were grown, and fit it with the same options.

        Coarse times are spread through each period for the growth. They are then rounded as the
        data's are, unless ``exact_times`` is set. One seed gives the same graph either way.
        """

    @abstractmethod
    def _with_estimates(self, estimates: Estimates) -> Self:
        """The same fit with other estimates, which its notes and its graphs follow."""

    @abstractmethod
    def _title(self) -> str:
        """Say what was fitted to what, for the first line of the table."""

    @abstractmethod
    def _directed(self) -> bool:
        """Whether the model's graphs are directed."""

    @abstractmethod
    def _as_fitted(self, graph: ArrayGraph) -> ArrayGraph:
        """What the fit would see of a graph, with the attributes that its own graphs have."""


def _refit_quietly(fit: LikelihoodFit, seed: int) -> Estimates:
    with silenced():
        return fit._refit_replicate(seed)


def normal_quantile(level: float) -> float:
    """The standard errors on each side of a normal interval, for the argument ``level``."""
    checked = check_real("level", level)
    if not 0 < checked < 1:
        raise ValueError(f"level must be between 0 and 1, such as 0.95, got {show(level)}")
    return -NormalDist().inv_cdf((1 - checked) / 2)


def check_direction(graph: ArrayGraph, *, directed: bool) -> None:
    """Refuse a G of the other kind than a model's graphs."""
    if directed and not graph.directed:
        raise ValueError("G must be directed, as the model's graphs are; it is undirected")
    if graph.directed and not directed:
        raise ValueError("G must be undirected, as the model's graphs are; it is directed")
