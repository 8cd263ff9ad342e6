import gc
import os

from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

os.environ["MPLBACKEND"] = "agg"
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the tests' own workers fill the cores

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@given(st.none())
def start_hypothesis(_):
    """Hypothesis's first run asks the collector who holds its generator.

    The collector does not look at frozen objects, so on Python 3.14 that would end in a warning.
    """


def pytest_collection_finish():
    start_hypothesis()
    gc.freeze()  # or every full collection would go through all the libraries again
