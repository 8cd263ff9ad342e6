"""The argument ``copying``: how strongly a newcomer follows the links of its targets."""

from dataclasses import dataclass
from typing import Any

from ..._util.checks import check_real, show

#: The parameters, which all start at 0, and their upper limits. At such a weight, links after the
#: first are all but never drawn by score.
HIGHEST_OF_COPYING = {"references": 1e6, "citers": 1e6, "selectivity": 8.0}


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
        if key not in HIGHEST_OF_COPYING:
            raise ValueError(
                f"the keys of copying must be references, citers or selectivity, got {show(key)}"
            )
        values[key] = check_real(f"copying[{key!r}]", value, low=0, high=HIGHEST_OF_COPYING[key])
    if values["references"] == 0 and values["citers"] == 0:
        return None
    return Copying(**values)
