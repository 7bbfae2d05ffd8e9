# SPDX-License-Identifier: GPL-2.0-or-later
"""The host's end of the channel to guest/agent.py: processes and sockets inside the lab."""

import itertools
import json
import queue
import signal
import socket
import struct
import threading
from dataclasses import dataclass
from typing import Any, Callable

from .base import PATIENCE, LabError

LENGTHS = struct.Struct("!II")


@dataclass(frozen=True)
class Event:
    kind: str
    value: Any
    payload: bytes


class Channel:
    """Carries many streams at once; any thread may use it."""

    def __init__(self, connection: socket.socket, explain_loss: Callable[[], str]) -> None:
        self.explain_loss = explain_loss
        self.lost = False
        self._connection = connection
        self._sending = threading.Lock()
        self._ids = itertools.count()
        self._queues: dict[int, queue.SimpleQueue[Event]] = {}
        self.greeting = Stream(self)
        threading.Thread(target=self._receive, daemon=True).start()

    def attach(self, events: "queue.SimpleQueue[Event]") -> int:
        stream = next(self._ids)
        self._queues[stream] = events
        return stream

    def detach(self, stream: int) -> None:
        self._queues.pop(stream, None)

    def send(self, request: dict[str, Any], payload: bytes) -> None:
        header = json.dumps(request).encode()
        try:
            with self._sending:
                self._connection.sendall(
                    LENGTHS.pack(len(header), len(payload)) + header + payload)
        except OSError:
            raise LabError(self.explain_loss()) from None

    def _receive(self) -> None:
        try:
            with self._connection.makefile("rb") as reader:
                while True:
                    header_size, payload_size = LENGTHS.unpack(reader.read(LENGTHS.size))
                    header = json.loads(reader.read(header_size))
                    event = Event(header["event"], header["value"], reader.read(payload_size))
                    if events := self._queues.get(header["id"]):
                        events.put(event)
        except (OSError, ValueError, struct.error):
            self.lost = True
            for events in list(self._queues.values()):
                events.put(Event("lost", None, b""))


class Stream:
    """One conversation with the agent."""

    def __init__(self, channel: Channel) -> None:
        self._channel = channel
        self._events: queue.SimpleQueue[Event] = queue.SimpleQueue()
        self._id = channel.attach(self._events)

    def request(self, op: str, payload: bytes = b"", **arguments: Any) -> None:
        self._channel.send({"id": self._id, "op": op, **arguments}, payload)

    def next_event(self, timeout: float | None = PATIENCE) -> Event:
        """Raises TimeoutError, or the OSError that the agent met."""
        try:
            event = self._events.get(timeout=timeout)
        except queue.Empty:
            raise TimeoutError(f"nothing from the lab in {timeout} s") from None
        if event.kind == "lost":
            self._events.put(event)
            raise LabError(self._channel.explain_loss())
        if event.kind == "error":
            raise OSError(*event.value)
        return event

    def call(self, op: str, **arguments: Any) -> Event:
        self.request(op, **arguments)
        try:
            return self.next_event()
        except OSError:
            self.release()
            raise

    def release(self) -> None:
        self._channel.detach(self._id)


@dataclass(frozen=True)
class Output:
    """What a finished command printed, and its exit status (negative: killed by that signal)."""

    text: str
    status: int
    errors: str = ""

    @property
    def lines(self) -> list[str]:
        return self.text.splitlines()

    def json(self) -> Any:
        try:
            return json.loads(self.text)
        except ValueError:
            raise AssertionError(f"not JSON: {self.text}{self.errors}") from None


class Process(Stream):
    """A program running inside the lab. Output gathers in `stdout` and `stderr` as it is read."""

    def __init__(self, channel: Channel, **how: Any) -> None:
        super().__init__(channel)
        self.stdout = bytearray()
        self.stderr = bytearray()
        self.status: int | None = None
        self.pid: int = self.call("spawn", **how).value

    def write(self, data: bytes) -> None:
        """Send standard input; empty data closes it."""
        self.request("input", data)

    def kill(self, number: int = signal.SIGKILL, group: bool = False) -> None:
        self.request("signal", signal=number, group=group)

    def read(self, timeout: float | None = PATIENCE) -> None:
        """Wait for more output, or for the exit."""
        event = self.next_event(timeout)
        if event.kind == "exit":
            self.status = event.value
            self.release()
        else:
            (self.stdout if event.kind == "stdout" else self.stderr).extend(event.payload)

    def running(self) -> bool:
        while self.status is None and not self._events.empty():
            self.read()
        return self.status is None

    def wait(self, timeout: float | None = PATIENCE) -> Output:
        """Wait for the exit, killing the program if it is silent for `timeout` seconds."""
        try:
            while self.status is None:
                self.read(timeout)
        except TimeoutError:
            self.kill(group=True)
            raise LabError(f"a program hung, having printed {bytes(self.stdout)!r}") from None
        return Output(self.stdout.decode(errors="replace"), self.status,
                      self.stderr.decode(errors="replace"))


class Socket(Stream):
    """A socket inside the lab. What it receives waits on the host until it is asked for."""

    def __init__(self, channel: Channel, **how: Any) -> None:
        super().__init__(channel)
        self.closed = False
        self.call("socket", **{"options": [], "bind": None, "connect": None, **how})

    def send(self, data: bytes, to: tuple[Any, ...] | None = None, count: int = 1) -> None:
        self.request("send", data, to=to, count=count)

    def receive(self, timeout: float | None = PATIENCE) -> tuple[bytes, Any]:
        """Return data and its sender; no data once the socket has closed."""
        if not self.closed:
            event = self.next_event(timeout)
            if event.kind == "data":
                return event.payload, event.value
            self.closed = True
            self.release()
        return b"", None

    def close(self) -> list[tuple[bytes, Any]]:
        """Close the socket, and return all that it had received and nobody had asked for."""
        self.request("close")
        return list(iter(self.receive, (b"", None)))
