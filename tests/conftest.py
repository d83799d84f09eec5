import json
import signal
from pathlib import Path

import matplotlib
import pytest
from hypothesis import HealthCheck, settings

pytest.register_assert_rewrite("tests.awkward")
matplotlib.use("Agg")
settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=30,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


def pytest_make_parametrize_id(val, argname):
    """Parallel workers must agree on each test's name, and a gzip or a zip holds the time."""
    if isinstance(val, bytes) or (isinstance(val, str) and len(val) > 80):
        return argname
    return None


@pytest.fixture(scope="session")
def reference():
    """Four public samples with values computed in R 4.2 (scdensity, logcondens, multimode)."""
    return json.loads((Path(__file__).parent / "data" / "r_reference.json").read_text())


@pytest.fixture
def ctrl_c():
    """Ctrl-C raises KeyboardInterrupt, even if the tests run as a job that ignores it."""
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, previous)
