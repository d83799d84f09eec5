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
        self._sockets, self._refusing = set(), False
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
    def cut(self):
        """Break every connection, and take no new one."""
        self._refusing = True
        _hang_up(*self._sockets)
        try:
            yield
        finally:
            self._refusing = False

    def close(self):
        _hang_up(self._listener, *self._sockets)

    def _accept(self):
        with suppress(OSError):
            while True:
                near, _ = self._listener.accept()
                if self._refusing:
                    near.close()
                    continue
                far = socket.create_connection(("127.0.0.1", self._server_port))
                for source, sink, way in ((near, far, "up"), (far, near, "down")):
                    source.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                    self._sockets.add(source)
                    flight = queue.SimpleQueue()
                    _start(self._read, source, flight, way)
                    _start(self._write, source, sink, flight)

    def _read(self, source, flight, way):
        with suppress(OSError):
            while data := source.recv(16384):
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
        self._sockets -= {source, sink}


def _start(job, *arguments):
    threading.Thread(target=job, args=arguments, daemon=True).start()


def _hang_up(*ends):
    for end in ends:
        with suppress(OSError):
            end.shutdown(socket.SHUT_RDWR)
        end.close()
