"""From the estimates of `fit_pa` to the model that they describe."""

from typing import Any

from ...generators.attachment._pa import PAModel
from ...generators.attachment._pa_arguments import SCENARIOS
from ._fading import aging_expression
from ._result import usable_score


def score_of(params: dict[str, float], suffix: str) -> tuple[float, float]:
    """The usable power and delta of the score whose parameters end in ``suffix``."""
    return usable_score(power=params.get(f"power{suffix}", 1), delta=params[f"delta{suffix}"])


def _aging_of(params: dict[str, float], suffix: str, aging: str | None) -> str | None:
    value = params.get(f"aging{suffix}", 0)
    return aging_expression(aging, value, scale=params.get(f"aging_scale{suffix}"))


def model_for(
    params: dict[str, float], *, weights: Any = None, aging: str | None = None
) -> PAModel:
    """The model with these estimates, and this distribution of weights."""
    shared: dict[str, Any] = {name: params[name] for name in SCENARIOS}
    if weights is not None:
        shared["weights"] = weights
    if "delta" in params:
        return PAModel(
            **shared,
            directed=False,
            preference=score_of(params, ""),
            aging=_aging_of(params, "", aging),
        )

    if params.get("reciprocal", 0) > 0:
        shared["reciprocal_probs"] = [[params["reciprocal"]]]
    # The five numbers (a, b, c, d, e) stand for a * outs**b + c * ins**d + e.
    power_out, delta_out = score_of(params, "_out")
    power_in, delta_in = score_of(params, "_in")
    uniform = (0, 0, 0, 0, 1)
    return PAModel(
        **shared,
        directed=True,
        source_preference=(1, power_out, 0, 0, delta_out) if power_out else uniform,
        target_preference=(0, 0, 1, power_in, delta_in) if power_in else uniform,
        source_aging=_aging_of(params, "_out", aging),
        target_aging=_aging_of(params, "_in", aging),
    )


def count_draws(params: dict[str, float], steps: int) -> int:
    """The number of drawn ends, if no times are tied."""
    return round(steps * (params["alpha"] + 2 * params["beta"] + params["gamma"]))
