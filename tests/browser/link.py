"""A proxy on loopback that stands for a slow link between the browser and a local server."""

import queue
import socket
import threading
import time
from contextlib import contextmanager, suppress


class Link:
    """Passes bytes from its own `port` to the server's, at once until told otherwise."""

    def __init__(self, server_port):
        self.received = 0  # bytes, by the browser
        self._server_port, self._delay, self._rate = server_port, 0.0, float("inf")
        self._free = {"up": 0.0, "down": 0.0}  # when each direction has sent what it holds
        self._lock, self._flowing = threading.Lock(), threading.Event()
        self._flowing.set()
        self._listener = socket.create_server(("127.0.0.1", 0))
        self._sockets, self._refused = {}, None  # each socket has the first line that it sent
        self.port = self._listener.getsockname()[1]
        _start(self._accept)

    @contextmanager
    def slow(self, round_trip=0.15, bits_a_second=5e6):
        self._delay, self._rate = round_trip / 2, bits_a_second / 8
        try:
            yield
        finally:
            self._delay, self._rate = 0.0, float("inf")

    @contextmanager
    def frozen(self):
        """Hold everything back, and lose nothing."""
        self._flowing.clear()
        try:
            yield
        finally:
            self._flowing.set()

    @contextmanager
    def cut(self, kernel):
        """Break the connections to one kernel, and take no new one.

        The rest go on: if one of JupyterLab's polls failed, it would open a dialog over the page.
        """
        self._refused = path = f"/api/kernels/{kernel}/channels".encode()
        _hang_up(*(end for end, line in self._sockets.copy().items() if path in line))
        try:
            yield
        finally:
            self._refused = None

    def close(self):
        _hang_up(self._listener, *self._sockets.copy())

    def _accept(self):
        with suppress(OSError):
            while True:
                near, _ = self._listener.accept()
                far = socket.create_connection(("127.0.0.1", self._server_port))
                for end in near, far:  # before any thread starts, since one may close both
                    end.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                    self._sockets[end] = b""
                for source, sink, way in ((near, far, "up"), (far, near, "down")):
                    flight = queue.SimpleQueue()
                    _start(self._read, source, flight, way)
                    _start(self._write, source, sink, flight)

    def _read(self, source, flight, way):
        with suppress(OSError):
            while data := source.recv(16384):
                if self._sockets.get(source) == b"":
                    self._sockets[source] = line = data.partition(b"\n")[0]
                    if (path := self._refused) and path in line:
                        break
                with self._lock:
                    sent = max(self._free[way], time.monotonic()) + len(data) / self._rate
                    self._free[way] = sent
                    self.received += len(data) * (way == "down")
                flight.put((sent + self._delay, data))
        flight.put(None)

    def _write(self, source, sink, flight):
        with suppress(OSError):
            for due, data in iter(flight.get, None):
                time.sleep(max(0, due - time.monotonic()))
                self._flowing.wait()
                sink.sendall(data)
        _hang_up(source, sink)
        self._sockets.pop(source, None)


def _start(job, *arguments):
    threading.Thread(target=job, args=arguments, daemon=True).start()


def _hang_up(*ends):
    for end in ends:
        with suppress(OSError):
            end.shutdown(socket.SHUT_RDWR)
        end.close()
