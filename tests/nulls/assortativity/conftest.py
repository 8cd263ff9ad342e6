import pytest

from nx_wdnet.nulls.assortativity import _steering


@pytest.fixture
def one_mixing(monkeypatch):
    """For many calls with the same degrees: their search for a mixing is slow and not random."""
    search, found = _steering.greatest_entropy, {}

    def remembered(classes, bounds, accuracy):
        key = (*bounds.items(), accuracy)
        if key not in found:
            found[key] = search(classes, bounds, accuracy)
        return found[key]

    monkeypatch.setattr(_steering, "greatest_entropy", remembered)
