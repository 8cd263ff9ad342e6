"""The error by which the growth loop stops, and the message that the user gets for it."""

import math

from ..._util.checks import show
from ...graph._array_graph import ArrayGraph
from ._process import Process
from ._workspace import Workspace


class ScoreError(Exception):
    """A node's score is invalid on one side or, if ``side`` is None, its strength overflowed."""

    def __init__(self, *, node: int, step: int, side: int | None = None, score: float = 0) -> None:
        self.node = node
        self.step = step
        self.side = side
        self.score = score

    def explain(self, process: Process, initial: ArrayGraph, space: Workspace) -> str:
        """Say what went wrong, in the terms of the user's arguments."""
        where = f"{self._describe_node(process, initial, space)} at step {self.step}"
        if self.step == 0:
            where += ", in the initial graph"
        if self.side is None:
            return f"the weights overflow the strength of {where}; scale them down"
        fault = f"{process.preferences[self.side]} gives the score {self.score!r} to {where}"
        if 0 <= self.score < math.inf:
            return f"{fault}, and with it the total of the scores overflows; scale them down"
        return f"{fault}; a score must be finite and not negative"

    def _describe_node(self, process: Process, initial: ArrayGraph, space: Workspace) -> str:
        """Name the node, with the values that its score depends on."""
        variables = ("outs", "ins") if process.directed else ("s",)
        strengths = space.nodes[self.node, : len(variables)]
        values = dict(zip(variables, strengths, strict=True))
        for key, side in process.fitness_keys.items():
            values[key] = space.fitness_of(side)[self.node]
        listed = ", ".join(f"{name}={show(value)}" for name, value in values.items())
        if self.node < space.initial_nodes:
            return f"node {show(initial.labels[self.node])} ({listed})"
        return f"a new node ({listed})"
