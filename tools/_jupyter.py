"""Start a Jupyter server on loopback and wait for it, for the tools and the browser tests."""

import json
import secrets
import socket
import subprocess
import tempfile
import time
import urllib.request
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import Any, NamedTuple

PATIENCE = 180  # seconds


class Jupyter(NamedTuple):
    port: int
    token: str

    def get(self, path: str) -> Any:
        """The JSON at a path of the server's API."""
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        address = f"http://127.0.0.1:{self.port}/{path}?token={self.token}"
        with direct.open(address, timeout=60) as answer:
            return json.load(answer)


@contextmanager
def running(command: Iterable[object], **options: Any) -> Iterator[Jupyter]:
    """Run a command that takes a Jupyter server's flags. `options` go to `subprocess.Popen`."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        server = Jupyter(probe.getsockname()[1], secrets.token_hex(16))
    words = [*map(str, command), "--no-browser", "--ip=127.0.0.1", f"--port={server.port}"]
    options["env"] = options["env"] | {"JUPYTER_TOKEN": server.token}
    with tempfile.TemporaryFile("w+") as log:
        process = subprocess.Popen(
            words, stdin=subprocess.DEVNULL, stdout=log, stderr=log, **options
        )
        try:
            deadline = time.monotonic() + PATIENCE
            while not _answers(server):
                if process.poll() is not None or time.monotonic() > deadline:
                    log.seek(0)
                    raise RuntimeError(f"Jupyter did not start:\n{log.read()}")
                time.sleep(0.1)
            yield server
        finally:
            process.terminate()
            with suppress(subprocess.TimeoutExpired):
                process.wait(30)
            process.kill()
            process.wait()


def _answers(server: Jupyter) -> bool:
    try:
        server.get("api/status")
    except OSError:
        return False
    return True
