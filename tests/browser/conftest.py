import os

import pytest

from . import driver


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    if driver.find_browser() is None:
        message = "No Chromium on PATH, so nothing was tried in a browser (apt install chromium)."
        if os.environ.get("KMODAL_REQUIRE_BROWSER") == "1":
            pytest.fail(message)
        pytest.skip(message)
    with driver.serve(tmp_path_factory.mktemp("lab")) as server:
        yield server


@pytest.fixture(scope="session")
def window(server):
    return server.lab()


@pytest.fixture
def lab(window):
    """JupyterLab in Chromium. An error in the explorers' JavaScript fails the test."""
    window.errors.clear()
    yield window
    assert not window.our_errors()
