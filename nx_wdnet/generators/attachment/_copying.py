"""The argument ``copying``: how strongly a newcomer follows the links of its targets."""

from dataclasses import dataclass
from typing import Any

from ..._util.checks import check_real, show

COPYING_KEYS = ("references", "citers", "selectivity")
HIGHEST_SELECTIVITY = 8.0
HIGHEST_WEIGHT = 1e6  # Beyond this, links after the first are all but never drawn by score.


@dataclass(frozen=True, kw_only=True)
class Copying:
    """The weights of a target's references and of its citers, where a draw by score has 1."""

    references: float
    citers: float
    selectivity: float  #: The power of the score by which one of those nodes is chosen.


def read_copying(copying: Any, *, directed: bool, p_triangle: float) -> Copying | None:
    """Check the argument. The result is None if nothing is copied."""
    if copying is None:
        return None
    if not hasattr(copying, "items"):
        raise TypeError(
            "copying must be a mapping such as {'references': 0.3, 'citers': 0.2, "
            f"'selectivity': 0.5}}, got {show(copying)}"
        )
    if not directed:
        raise ValueError(
            f"copying={show(copying)} needs directed=True, since it tells references from citers; "
            "an undirected graph can close triangles with p_triangle"
        )
    if p_triangle:
        raise ValueError(
            f"copying={show(copying)} and p_triangle={show(p_triangle)} are two rules for closing "
            "triangles; give only one"
        )

    values = {"references": 0.0, "citers": 0.0, "selectivity": 1.0}
    for key, value in copying.items():
        if key not in COPYING_KEYS:
            raise ValueError(
                f"the keys of copying must be among {', '.join(COPYING_KEYS)}, got {show(key)}"
            )
        highest = HIGHEST_SELECTIVITY if key == "selectivity" else HIGHEST_WEIGHT
        values[key] = check_real(f"copying[{key!r}]", value, low=0, high=highest)
    if values["references"] == 0 and values["citers"] == 0:
        return None
    return Copying(**values)
