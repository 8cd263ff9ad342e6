"""From the ``method`` argument to a sampler."""

from ..._util.checks import check_choice
from ..preference._preference import Preference
from ._bag import BagSampler
from ._base import Sampler
from ._thinning import ThinningSampler
from ._tree import TreeSampler

#: "binary" and "bagx" are the names in R's wdnet.
SAMPLERS: dict[str, type[Sampler]] = {
    "tree": TreeSampler,
    "linear": Sampler,
    "bag": BagSampler,
    "binary": TreeSampler,
    "bagx": BagSampler,
}
_METHODS = ("auto", *SAMPLERS)


def choose_sampler(
    method: str, preference: Preference, *, draws: bool, thinned: bool
) -> type[Sampler]:
    """Choose the sampler for one preference, or refuse a method that cannot serve it.

    ``draws`` says whether any node is ever drawn by the preference, and ``thinned`` whether its
    scores are multiplied by an aging or an affinity.
    """
    check_choice("method", method, _METHODS)
    if SAMPLERS.get(method) is BagSampler:
        _check_bag_can_serve(method, preference, thinned=thinned)
    if not draws:
        return Sampler  # It costs nothing to keep up to date.
    if thinned:
        return ThinningSampler
    if method == "auto":
        return BagSampler if preference.is_rising_power else TreeSampler
    return SAMPLERS[method]


def _check_bag_can_serve(method: str, preference: Preference, *, thinned: bool) -> None:
    if thinned:
        raise ValueError(
            f"method={method!r} takes no aging and no affinity, because a bag only grows; use "
            "method='tree' or 'auto'"
        )
    if not preference.is_rising_power:
        fault = "does not have that form" if preference.power is None else "can decrease"
        raise ValueError(
            f"method={method!r} needs a non-decreasing power preference, because a bag only "
            f"grows, and {preference} {fault}; use method='tree' or 'auto'"
        )
