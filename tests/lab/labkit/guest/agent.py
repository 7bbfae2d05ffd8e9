# SPDX-License-Identifier: GPL-2.0-or-later
"""The lab's first process: runs programs, opens sockets and moves files for the host.

Standard input is the channel, in both directions. A message is two 32-bit lengths, a JSON
header and a payload. The header's "id" names a stream: a process, a socket or a single call.
This may run under emulation, so it does as little as it can and the host does the thinking.
"""

import ctypes
import fcntl
import json
import os
import queue
import selectors
import signal
import socket
import struct
import termios
import threading
from typing import Any

CHANNEL = 0
CLONE_NEWNET = 0x40000000
LENGTHS = struct.Struct("!II")
ALL_SIGNALS = signal.valid_signals() - {signal.SIGKILL, signal.SIGSTOP}

Header = dict[str, Any]
libc = ctypes.CDLL(None, use_errno=True)


def write_all(fd: int, data: bytes) -> None:
    view = memoryview(data)
    while view:
        view = view[os.write(fd, view):]


def send(stream: int, event: str, payload: bytes = b"", value: Any = None) -> None:
    header = json.dumps({"id": stream, "event": event, "value": value}).encode()
    write_all(CHANNEL, LENGTHS.pack(len(header), len(payload)) + header + payload)


def set_network(fd: int) -> None:
    if libc.setns(fd, CLONE_NEWNET):
        raise OSError(ctypes.get_errno(), "setns")


class Child:
    """A process, with the descriptors that carry its input and output."""

    def __init__(self, request: Header) -> None:
        self.outputs: dict[int, str] = {}
        self.input = -1
        self.pending: queue.SimpleQueue[bytes] | None = None
        self.inherited: list[int] = []
        try:
            actions = self.terminal(request) if request["terminal"] else self.pipes(request)
            os.chdir(request["cwd"])
            self.pid = os.posix_spawnp(request["argv"][0], request["argv"], request["env"],
                                       file_actions=actions, setsid=True, setsigdef=ALL_SIGNALS)
        except OSError:
            self.inherited += [self.input, *self.outputs]
            raise
        finally:
            for fd in self.inherited:
                os.close(fd)

    def terminal(self, request: Header) -> list[Any]:
        self.input, slave = os.openpty()
        self.inherited.append(slave)
        self.outputs[os.dup(self.input)] = "stdout"
        self.resize(request["terminal"])
        return [(os.POSIX_SPAWN_OPEN, 0, os.ttyname(slave), os.O_RDWR, 0),
                (os.POSIX_SPAWN_DUP2, 0, 1), (os.POSIX_SPAWN_DUP2, 0, 2)]

    def pipes(self, request: Header) -> list[Any]:
        theirs, self.input = os.pipe()
        self.inherited.append(theirs)
        actions: list[Any] = [(os.POSIX_SPAWN_DUP2, theirs, 0)]
        if request["log"]:
            flags = os.O_WRONLY | os.O_CREAT | os.O_APPEND
            return actions + [(os.POSIX_SPAWN_OPEN, 1, request["log"], flags, 0o644),
                              (os.POSIX_SPAWN_DUP2, 1, 2)]
        for number, name in ((1, "stdout"), (2, "stderr")):
            ours, theirs = os.pipe()
            self.inherited.append(theirs)
            self.outputs[ours] = name
            actions.append((os.POSIX_SPAWN_DUP2, theirs, number))
        return actions

    def resize(self, size: list[int]) -> None:
        fcntl.ioctl(self.input, termios.TIOCSWINSZ, struct.pack("4H", *size, 0, 0))

    def write(self, data: bytes) -> None:
        """Queue input; empty data ends it. A thread writes, as the child may not be reading."""
        if self.pending is None and data:
            self.pending = queue.SimpleQueue()
            threading.Thread(target=self.feed, args=(self.pending,), daemon=True).start()
        if self.pending is not None:
            self.pending.put(data)
        elif self.input >= 0:
            os.close(self.input)
            self.input = -1

    def feed(self, pending: queue.SimpleQueue[bytes]) -> None:
        try:
            while data := pending.get():
                write_all(self.input, data)
        except OSError:
            pass  # It has stopped listening, which is its right.
        os.close(self.input)


class Agent:
    """Serves the host's requests. Each do_ method is one operation."""

    def __init__(self) -> None:
        self.selector = selectors.DefaultSelector()
        self.children: dict[int, Child] = {}
        self.sockets: dict[int, socket.socket] = {}
        self.received = bytearray()
        self.home = os.open("/proc/self/ns/net", os.O_RDONLY)

    def serve(self) -> None:
        wake, waker = os.pipe2(os.O_NONBLOCK | os.O_CLOEXEC)
        signal.signal(signal.SIGCHLD, lambda *_: None)
        signal.set_wakeup_fd(waker, warn_on_full_buffer=False)
        self.selector.register(wake, selectors.EVENT_READ, (self.reap, wake))
        self.selector.register(CHANNEL, selectors.EVENT_READ, (self.read_requests,))
        send(0, "ready")
        while True:
            for key, _ in self.selector.select():
                # An earlier handler of this round may have closed it.
                if self.selector.get_map().get(key.fd) is key:
                    key.data[0](*key.data[1:])

    def read_requests(self) -> None:
        data = os.read(CHANNEL, 1 << 16)
        if not data:
            os._exit(0)
        self.received += data
        while len(self.received) >= LENGTHS.size:
            header_size, payload_size = LENGTHS.unpack_from(self.received)
            middle = LENGTHS.size + header_size
            end = middle + payload_size
            if len(self.received) < end:
                return
            request = json.loads(self.received[LENGTHS.size:middle])
            payload = bytes(self.received[middle:end])
            del self.received[:end]
            self.handle(request, payload)

    def handle(self, request: Header, payload: bytes) -> None:
        try:
            if request.get("netns"):
                with open("/run/netns/" + request["netns"], "rb", buffering=0) as namespace:
                    set_network(namespace.fileno())
            getattr(self, "do_" + request["op"])(request, payload)
        except OSError as error:
            send(request["id"], "error", value=[error.errno, error.strerror, error.filename])
        finally:
            if request.get("netns"):
                set_network(self.home)

    def do_spawn(self, request: Header, _: bytes) -> None:
        stream = request["id"]
        child = self.children[stream] = Child(request)
        for fd in child.outputs:
            self.selector.register(fd, selectors.EVENT_READ, (self.read_output, stream, fd))
        send(stream, "done", value=child.pid)

    def read_output(self, stream: int, fd: int) -> bool:
        try:
            data = os.read(fd, 1 << 16)
        except OSError:
            data = b""  # A terminal reports its hang-up as EIO.
        if data:
            send(stream, self.children[stream].outputs[fd], data)
        else:
            self.selector.unregister(fd)
            del self.children[stream].outputs[fd]
            os.close(fd)
        return bool(data)

    def reap(self, wake: int) -> None:
        os.read(wake, 4096)
        while True:
            try:
                pid, status = os.waitpid(-1, os.WNOHANG)
            except ChildProcessError:
                return
            if not pid:
                return
            for stream in [key for key, child in self.children.items() if child.pid == pid]:
                self.finish(stream, os.waitstatus_to_exitcode(status))

    def finish(self, stream: int, status: int) -> None:
        """Pass on what the child wrote, without waiting for processes that it left behind."""
        child = self.children[stream]
        for fd in list(child.outputs):
            os.set_blocking(fd, False)
            while self.read_output(stream, fd):
                pass
        child.write(b"")
        del self.children[stream]
        send(stream, "exit", value=status)

    def do_input(self, request: Header, payload: bytes) -> None:
        if request["id"] in self.children:
            self.children[request["id"]].write(payload)

    def do_resize(self, request: Header, _: bytes) -> None:
        if request["id"] in self.children:
            self.children[request["id"]].resize(request["size"])

    def do_signal(self, request: Header, _: bytes) -> None:
        if request["id"] in self.children:
            kill = os.killpg if request["group"] else os.kill
            kill(self.children[request["id"]].pid, request["signal"])

    def do_socket(self, request: Header, _: bytes) -> None:
        sock = socket.socket(*request["kind"])
        try:
            for level, name, value in request["options"]:
                sock.setsockopt(level, name, value)
            for step in ("bind", "connect"):
                if address := request[step]:
                    getattr(sock, step)(tuple(address) if isinstance(address, list) else address)
        except OSError:
            sock.close()
            raise
        self.sockets[request["id"]] = sock
        self.selector.register(sock, selectors.EVENT_READ, (self.read_socket, request["id"]))
        send(request["id"], "done")

    def read_socket(self, stream: int) -> bool:
        sock = self.sockets[stream]
        try:
            data, sender = sock.recvfrom(1 << 16, socket.MSG_DONTWAIT)
        except BlockingIOError:
            return False
        except OSError:
            data, sender = b"", None
        if data:
            send(stream, "data", data, sender[:3] if isinstance(sender, tuple) else None)
        elif sock.type == socket.SOCK_STREAM:
            self.close_socket(stream)
        return bool(data)

    def close_socket(self, stream: int) -> None:
        self.selector.unregister(self.sockets[stream])
        self.sockets.pop(stream).close()
        send(stream, "closed")

    def do_send(self, request: Header, payload: bytes) -> None:
        sock = self.sockets.get(request["id"])
        if not sock:
            return
        for _ in range(request["count"]):
            if request["to"]:
                sock.sendto(payload, tuple(request["to"]))
            else:
                sock.sendall(payload)

    def do_close(self, request: Header, _: bytes) -> None:
        """Close a socket, after passing on everything that it has received so far."""
        stream = request["id"]
        while stream in self.sockets and self.read_socket(stream):
            pass
        if stream in self.sockets:
            self.close_socket(stream)

    def do_read(self, request: Header, _: bytes) -> None:
        with open(request["path"], "rb") as file:
            send(request["id"], "done", file.read())

    def do_write(self, request: Header, _: bytes) -> None:
        for path, text in request["files"].items():
            if not path.startswith("/proc/"):
                os.makedirs(os.path.dirname(path), exist_ok=True)
            with open(path, "wb", buffering=0) as file:
                file.write(text.encode())
        send(request["id"], "done")


if __name__ == "__main__":
    os.environ["PATH"] = "/usr/sbin:/usr/bin:/sbin:/bin:/usr/lib/frr:/usr/local/bin"
    os.umask(0o022)
    Agent().serve()
