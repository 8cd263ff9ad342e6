import numpy as np
import pytest

from nx_wdnet.inference.structure._ranges import profile_ranges


def ranges_of(loss, best, parameters=lambda point: dict(enumerate(point)), noise=0.002):
    rng = np.random.default_rng(1)

    def losses_at(points):
        assert ((points >= 0) & (points <= 1)).all()
        return loss(*points.T) + noise * rng.normal(size=len(points))

    near = np.clip(best + 0.05 * rng.normal(size=(40, len(best))), 0, 1)
    points = np.vstack([rng.random((32, len(best))), near])
    found = profile_ranges(
        losses_at,
        parameters,
        best=np.array(best),
        points=points,
        losses=losses_at(points),
        tolerance=0.04,
        rounds=9,
        rng=rng,
    )
    return np.array(list(found.values()))


def test_one_parameter():
    found = ranges_of(lambda x: 0.1 + (x - 0.3) ** 2, [0.3])
    assert found[0] == pytest.approx([0.1, 0.5], abs=0.02)


def test_the_other_parameters_adjust():
    """With y held, x could move by 0.04 only. z plays no part."""
    found = ranges_of(lambda x, y, z: 0.1 + (x - 0.5) ** 2 + 24 * (x - y) ** 2, [0.5, 0.5, 0.5])
    assert found == pytest.approx(np.array([[0.3, 0.7], [0.296, 0.704], [0, 1]]), abs=0.05)


def test_parameters_need_not_be_coordinates():
    def bowl(x, y):
        return 0.1 + (x - 0.5) ** 2 + (y - 0.5) ** 2

    found = ranges_of(bowl, [0.5, 0.5], lambda point: {"sum": point.sum()})
    assert found[0] == pytest.approx([1 - 0.08**0.5, 1 + 0.08**0.5], abs=0.03)


def test_a_flat_loss_rules_nothing_out():
    assert ranges_of(np.ones_like, [0.0], noise=0).tolist() == [[0, 1]]
