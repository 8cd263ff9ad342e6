"""The times of a run: the ages that it can meet, and the ``time`` of its nodes and edges."""

import datetime
from dataclasses import dataclass

import numpy as np

from ..._util.types import Column, Floats
from ...graph._columns import object_column, written_like
from ...graph._timeline import Timeline
from ...sampling.preference._aging import Ages

_LARGEST_EXACT_INTEGER = 2**53  # Floats hold every integer up to here.


@dataclass(frozen=True, kw_only=True)
class GrowthTimes:
    """The timelines of a run's steps and of its initial graph, which are all of one kind.

    Kernels read ``steps`` and ``births``, which are the user's own numbers or, for dates and
    durations, the days since the first step. The result gets its times from the timelines, so that
    no date passes through a float.
    """

    of_steps: Timeline
    of_initial_nodes: Timeline
    of_initial_edges: Timeline
    steps: Floats
    births: Floats  #: Of the initial nodes.
    is_whole: bool  #: Whether all times, as floats, are whole numbers.
    zone: datetime.tzinfo | None = None  #: The zone in which dates are written.

    def ages(self) -> Ages:
        """The range from the least to the greatest age at which a node can be drawn."""
        if len(self.steps) == 0:
            return Ages(least=1.0, most=1.0, whole=True, steps=0)
        first = self.steps[0]
        # A node can first be drawn in the period after its birth, or an initial one at once.
        youngest_initial = first - self.births.max(initial=-np.inf)
        gaps = np.diff(self.steps)
        least = gaps.min(initial=youngest_initial, where=gaps > 0)
        if least == np.inf:  # No node can ever be drawn.
            least = 1
        most = max(least, self.steps[-1] - self.births.min(initial=first))
        return Ages(
            least=float(least), most=float(most), whole=self.is_whole, steps=len(self.steps)
        )

    def node_attribute(self, steps: Column) -> Column:
        """The ``time`` of the initial nodes, and of new ones born at these steps (from 1)."""
        return self._as_attribute(self.of_initial_nodes.followed_by(self.of_steps[steps - 1]))

    def node_attribute_at(self, births: Floats) -> Column:
        """The ``time`` of all nodes, from their births as a kernel records them."""
        if self.of_steps.is_numeric:
            return self._as_attribute(Timeline(births))
        new_births = births[len(self.births) :]
        return self.node_attribute(self.steps.searchsorted(new_births) + 1)

    def edge_attribute(self, steps: Column) -> Column:
        """The ``time`` of the initial edges, and of new ones made at these steps (from 1)."""
        return self._as_attribute(self.of_initial_edges.followed_by(self.of_steps[steps - 1]))

    def _as_attribute(self, timeline: Timeline) -> Column:
        """Whole numbers are written as integers, and dates in the zone that they came in."""
        if timeline.is_numeric and self.is_whole:
            return timeline.values.astype(np.int64)
        if self.zone is not None:
            sample = datetime.datetime(2000, 1, 1, tzinfo=self.zone)
            return object_column(written_like(timeline.values, sample))
        return timeline.values


def all_whole(values: Floats) -> bool:
    """Whether all of these are integers that a float holds exactly."""
    return bool(((values == np.floor(values)) & (np.abs(values) <= _LARGEST_EXACT_INTEGER)).all())
