"""Signs in the data that the estimates of `fit_pa` do not mean what they seem to."""

import numpy as np

from ..estimation._estimates import Estimates
from ..history._answers import chance_of_return
from ..history._log import EdgeLog

# A graph grew as citations do if it has enough edges and periods to tell, nearly every edge leaves
# a newborn node, and yet many edges bring no node.
_ENOUGH_EDGES = 50
_ENOUGH_PERIODS = 4
_NEARLY_ALL = 0.95
_MANY_WITHOUT_A_NEW_NODE = 0.1

# With a bias of half a standard error, a 95% interval still covers 92% of the time. The limit is
# lower, as chance is measured on the steps, which lack the edges that it made into replies.
_HARMLESS_BIAS = 0.35
_FEW_CHANCE_REPLIES = 2


def remark_on_citations(log: EdgeLog) -> dict[str, str]:
    """Remark on a graph whose nodes send all their edges when they appear."""
    fitted = slice(log.initial_edges, None)
    times = log.edge_times.values[fitted]
    periods = 1 + np.count_nonzero(times[1:] != times[:-1])
    if len(times) < _ENOUGH_EDGES or periods < _ENOUGH_PERIODS:
        return {}
    sent_at_birth = np.mean(log.node_times.values[log.sender[fitted]] == times)
    new_nodes = len(log.born) - log.initial_graph().number_of_nodes()
    without_a_new_node = 1 - new_nodes / len(times)
    if sent_at_birth < _NEARLY_ALL or without_a_new_node <= _MANY_WITHOUT_A_NEW_NODE:
        return {}
    return {
        "model": f"{sent_at_birth:.0%} of the edges leave a node at the time when it appears, as "
        "citations do, and in this model old nodes keep sending; use fit_barabasi_albert"
    }


def remark_on_chance(log: EdgeLog, estimates: Estimates) -> dict[str, str]:
    """Remark on edges that return another by chance, if they are enough to bias the fit."""
    if log.replies is None:
        return {}
    assert log.moment is not None
    assert log.is_unscored is not None
    is_counted = log.counted_steps()
    is_answerable = is_counted & (log.source != log.target)
    answerable = np.count_nonzero(is_answerable)
    answered = np.count_nonzero(is_answerable & log.replies.is_answered)
    if answered == 0:
        return {}
    is_scored = is_counted & ~log.is_unscored
    chance = chance_of_return(
        source=log.source[is_scored],
        target=log.target[is_scored],
        elapsed=log.edge_times.elapsed()[is_scored],
        moment=log.moment[is_scored],
        span=log.replies.span,
    )
    # An edge stays unanswered if it gets neither a true reply nor one by chance.
    unanswered = answerable - answered
    by_chance = min(unanswered * chance / (1 - chance), answered) if chance < 1 else answered
    share = answered / answerable
    true_share = (answered - by_chance) / (answerable + by_chance)
    error = np.sqrt(share * (1 - share) / answerable)
    if share - true_share <= _HARMLESS_BIAS * error or by_chance <= _FEW_CHANCE_REPLIES:
        return {}
    remark = f"about {by_chance:,.0f} of the {answered:,} replies would arise by chance alone"
    if "reciprocal" not in estimates.notes:
        remark += f", without which reciprocal is about {true_share:.3f}"
    return {
        "chance": f"{remark}; they bias the other estimates too, so shorten reply_within, or "
        "correct them with fit.bootstrap()"
    }
