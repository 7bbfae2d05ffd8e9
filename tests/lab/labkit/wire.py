# SPDX-License-Identifier: GPL-2.0-or-later
"""Watch a link, send hand-made requests over it, or answer in lspingd's place."""

import itertools
import socket
import struct
import subprocess
import threading
from dataclasses import replace
from typing import Any, Callable, Iterable, Sequence

from .channel import Socket
from .packets import PORT, REPLY, REQUEST, Echo, Packet, ldp_fec, target
from .router import Router

ETH_P_ALL = 3
SO_RCVBUFFORCE = 33
ROOMY = [(socket.SOL_SOCKET, SO_RCVBUFFORCE, 1 << 24)]
PCAP_HEADER = struct.pack("=IHHiIII", 0xA1B2C3D4, 2, 4, 0, 0, 1 << 16, 1)
BARRIER_HANDLE = 0xBA221E2

_ports = itertools.count(20000)


def packet_socket(router: Router, interface: str, listen: bool = True) -> Socket:
    """A raw Ethernet socket, closed when the test ends."""
    sock = router.machine.socket((socket.AF_PACKET, socket.SOCK_RAW, 0), router.name,
                                 bind=(interface, ETH_P_ALL if listen else 0), options=ROOMY)
    router.undo.callback(sock.request, "close")
    return sock


def udp_socket(router: Router, address: str, port: int) -> Socket:
    """A bound UDP socket, closed when the test ends."""
    family = socket.AF_INET6 if ":" in address else socket.AF_INET
    sock = router.machine.socket((family, socket.SOCK_DGRAM, 0), router.name,
                                 bind=(address, port), options=ROOMY)
    router.undo.callback(sock.request, "close")
    return sock


class Capture:
    """Every frame on an interface, in both directions, from now until the first look at them."""

    def __init__(self, router: Router, interface: str) -> None:
        self._socket = packet_socket(router, interface)
        self._frames: list[bytes] = []

    def frames(self) -> list[bytes]:
        self._frames += [frame for frame, _ in self._socket.close()]
        return self._frames

    def packets(self) -> list[Packet]:
        return [packet for packet in map(Packet.parse, self.frames()) if packet]

    def requests(self) -> list[Packet]:
        return [packet for packet in self.packets() if packet.payload[4:5] == bytes([REQUEST])]

    def replies(self) -> list[Packet]:
        return [packet for packet in self.packets() if packet.payload[4:5] == bytes([REPLY])]

    def pcap(self) -> bytes:
        return PCAP_HEADER + b"".join(struct.pack("=4I", number, 0, len(frame), len(frame)) + frame
                                      for number, frame in enumerate(self.frames()))

    def tshark(self, *fields: str, where: str = "mpls-echo") -> list[dict[str, str]]:
        """tshark's reading of the frames that meet `where`. Repeated values have commas."""
        argv = ["tshark", "-n", "-r", "-", "-Y", where, "-T", "fields",
                "-o", "ip.check_checksum:TRUE", "-o", "udp.check_checksum:TRUE"]
        argv += [word for name in fields for word in ("-e", name)]
        done = subprocess.run(argv, input=self.pcap(), capture_output=True)
        assert done.returncode == 0, done.stderr.decode()
        return [dict(zip(fields, line.split("\t"))) for line in done.stdout.decode().splitlines()]


class Prober:
    """Sends requests from `router` to its neighbour, and collects the replies over UDP."""

    def __init__(self, router: Router, neighbour: Router, family: int = 4) -> None:
        self.link = router.link(neighbour)
        self.macs = self.link.mac(neighbour.number), self.link.mac(router.number)
        self._neighbour = neighbour
        self._blank = Packet(b"", router.loopback if family == 4 else router.loopback6,
                             "127.0.0.1" if family == 4 else "::ffff:127.0.0.1",
                             source_port=next(_ports))
        self._wire = packet_socket(router, self.link.interface(router.number), listen=False)
        self._replies = udp_socket(router, self._blank.source, self._blank.source_port)

    def packet(self, message: Echo | bytes, labels: Sequence[tuple[int, int]] = (),
               **changes: Any) -> Packet:
        """`labels` are (label, TTL) pairs, top first; `changes` are other fields of Packet."""
        return replace(self._blank, payload=bytes(message), labels=tuple(labels), **changes)

    def send_frame(self, frame: bytes, count: int = 1) -> None:
        self._wire.send(frame, count=count)

    def send(self, message: Echo | bytes, labels: Sequence[tuple[int, int]] = (), count: int = 1,
             **changes: Any) -> None:
        self.send_frame(self.packet(message, labels, **changes).frame(*self.macs), count)

    def receive(self) -> tuple[str, Echo]:
        """Wait for a reply, and return who sent it and what it says."""
        payload, sender = self._replies.receive(timeout=30)
        return sender[0], Echo.parse(payload)

    def drain(self, labels: Sequence[tuple[int, int]] = ()) -> list[tuple[str, Echo]]:
        """Return every outstanding reply, without waiting for a fixed time.

        One more request follows the others, to the neighbour or under `labels`: when its reply
        is in, so are theirs.
        """
        fec = ldp_fec(self._neighbour.loopback)
        self.send(Echo(target(fec), flags=0, handle=BARRIER_HANDLE), labels)
        replies = []
        while (reply := self.receive())[1].handle != BARRIER_HANDLE:
            replies.append(reply)
        return replies

    def ask(self, message: Echo | bytes, labels: Sequence[tuple[int, int]] = (),
            **changes: Any) -> tuple[str, Echo]:
        """Send a request that must get exactly one reply, and return that with its sender."""
        self.send(message, labels, **changes)
        reply = self.receive()
        extra = self.drain(labels)
        assert not extra, f"more than one reply: {reply} and {extra}"
        return reply


Script = Callable[[Packet], Iterable[Echo | bytes]]


class ScriptedPeer:
    """Stops a router's lspingd and answers for it until the test ends.

    `script` gets each request that ends at the router and returns the replies to send, if any.
    With `transit`, it also gets those that the kernel forwards. `requests` keeps them all.
    """

    def __init__(self, router: Router, interface: str, script: Script,
                 transit: bool = False) -> None:
        if "lspingd" in router.processes:
            router.stop("lspingd")
        self.requests: list[Packet] = []
        self._script = script
        self._transit = transit
        self._failure: Exception | None = None
        self._senders = {address: udp_socket(router, address, PORT)
                         for address in (router.loopback, router.loopback6)}
        self._wire = packet_socket(router, interface)
        self._thread = threading.Thread(target=self._serve, daemon=True)
        self._thread.start()
        router.undo.callback(self.stop)

    def answer(self, request: Packet, reply: Echo | bytes) -> None:
        ipv4, ipv6 = self._senders.values()
        sender = ipv6 if ":" in request.source else ipv4
        sender.send(bytes(reply), (request.source, request.source_port))

    def _serve(self) -> None:
        try:
            while (received := self._wire.receive(timeout=None))[0]:
                frame, (_, _, direction) = received
                packet = Packet.parse(frame)
                if direction == socket.PACKET_HOST and packet and self._wants(packet):
                    self.requests.append(packet)
                    for reply in self._script(packet):
                        self.answer(packet, reply)
        except Exception as error:
            self._failure = error

    def _wants(self, packet: Packet) -> bool:
        ends_here = not packet.labels or packet.labels[0][1] == 1
        return packet.echo.kind == REQUEST and (ends_here or self._transit)

    def stop(self) -> None:
        self._wire.request("close")
        self._thread.join()
        if self._failure:
            raise self._failure
