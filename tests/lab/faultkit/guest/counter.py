# SPDX-License-Identifier: GPL-2.0-or-later
"""Runs inside the lab: sends users' packets, counts those that arrive, and watches the routes.

Each line of standard input is a JSON request, and is answered by one line. Starting Python takes
seconds under emulation, so one process serves a whole topology.
"""

import ctypes
import functools
import itertools
import json
import select
import socket
import struct
import sys
from typing import Any

PORT = 7014
TTL = 64
ATTEMPTS = 2
MARK = struct.Struct("!II")  # the burst's number, and the flow's

CLONE_NEWNET = 0x40000000
ETH_P_MPLS_UC = 0x8847
SO_RCVBUFFORCE = 33
IP_PKTINFO, IP_MTU_DISCOVER = 8, 10
IPV6_MTU_DISCOVER, IPV6_TRANSPARENT = 23, 75
PMTUDISC_PROBE = 3  # never fragment, and learn nothing from ICMP
ROUTE_GROUPS = 1 << 6 | 1 << 10 | 1 << 26  # IPv4, IPv6 and MPLS

libc = ctypes.CDLL(None, use_errno=True)
bursts = itertools.count()


def open_socket(node: str, family: int, kind: int) -> socket.socket:
    with open(f"/run/netns/{node}", "rb") as namespace:
        if libc.setns(namespace.fileno(), CLONE_NEWNET):
            raise OSError(ctypes.get_errno(), "setns")
    return socket.socket(family, kind | socket.SOCK_NONBLOCK)


def family_of(address: str) -> int:
    return socket.AF_INET6 if ":" in address else socket.AF_INET


def packed(address: str) -> bytes:
    return socket.inet_pton(family_of(address), address)


@functools.cache
def receiver(node: str) -> socket.socket:
    """An application's socket, so that a packet counts only once the kernel has accepted it."""
    sock = open_socket(node, socket.AF_INET6, socket.SOCK_DGRAM)
    sock.setsockopt(socket.SOL_SOCKET, SO_RCVBUFFORCE, 1 << 22)
    sock.bind(("::", PORT))
    return sock


@functools.cache
def ip_sender(node: str, family: int, vrf: str) -> socket.socket:
    sock = open_socket(node, family, socket.SOCK_DGRAM)
    if family == socket.AF_INET:
        level = socket.IPPROTO_IP
        options = {socket.IP_TRANSPARENT: 1, IP_MTU_DISCOVER: PMTUDISC_PROBE, socket.IP_TTL: TTL}
    else:
        level = socket.IPPROTO_IPV6
        options = {IPV6_TRANSPARENT: 1, IPV6_MTU_DISCOVER: PMTUDISC_PROBE,
                   socket.IPV6_DONTFRAG: 1, socket.IPV6_UNICAST_HOPS: TTL}
    for name, value in options.items():
        sock.setsockopt(level, name, value)
    if vrf:
        sock.setsockopt(socket.SOL_SOCKET, socket.SO_BINDTODEVICE, vrf.encode())
    return sock


@functools.cache
def label_sender(node: str) -> socket.socket:
    return open_socket(node, socket.AF_PACKET, socket.SOCK_DGRAM)


def checksum(data: bytes) -> bytes:
    return (0xFFFF - int.from_bytes(data, "big") % 0xFFFF).to_bytes(2, "big")


def ip_packet(source: str, destination: str, payload: bytes) -> bytes:
    """A UDP packet, for a payload of even length."""
    addresses, length = packed(source) + packed(destination), 8 + len(payload)
    udp = struct.pack("!3H", PORT, PORT, length)
    udp += checksum(addresses + struct.pack("!2H", socket.IPPROTO_UDP, length) + udp + payload)
    if ":" in destination:
        header = struct.pack("!IHBB", 6 << 28, length, socket.IPPROTO_UDP, TTL)
    else:
        header = struct.pack("!BBHHHBB", 0x45, 0, 20 + length, 0, 0x4000, TTL, socket.IPPROTO_UDP)
        header += checksum(header + addresses)
    return header + addresses + udp + payload


def send(request: dict[str, Any], source: str, destination: str, mark: bytes) -> None:
    """Hand one packet to the sender's kernel: to its routes, or to its label table."""
    family = family_of(destination)
    payload = mark.ljust(request["size"] - (28 if family == socket.AF_INET else 48), b"\0")
    if request["label"]:
        entry = struct.pack("!I", request["label"] << 12 | 1 << 8 | TTL)
        label_sender(request["sender"]).sendto(entry + ip_packet(source, destination, payload),
                                               ("lo", ETH_P_MPLS_UC, 0, 0, bytes(6)))
        return
    if family == socket.AF_INET:
        origin = (socket.IPPROTO_IP, IP_PKTINFO, bytes(4) + packed(source) + bytes(4))
    else:
        origin = (socket.IPPROTO_IPV6, socket.IPV6_PKTINFO, packed(source) + bytes(4))
    ip_sender(request["sender"], family, request["vrf"]).sendmsg(
        [payload], [origin], 0, (destination, PORT))


def count(request: dict[str, Any]) -> dict[str, list[int]]:
    """Which flows arrive, and which the sender's own kernel refuses."""
    sink, burst = receiver(request["receiver"]), next(bursts)
    everything = set(range(len(request["flows"])))
    missing, refused = set(everything), set()
    for _ in range(ATTEMPTS):
        for flow in sorted(missing):
            source, destination = request["flows"][flow]
            try:
                send(request, source, destination, MARK.pack(burst, flow))
                refused.discard(flow)
            except OSError:
                refused.add(flow)
        while missing and select.select([sink], [], [], request["wait"])[0]:
            number, flow = MARK.unpack(sink.recv(MARK.size))
            if number == burst:
                missing.discard(flow)
    return {"arrived": sorted(everything - missing), "refused": sorted(refused & missing)}


@functools.cache
def route_monitor(node: str) -> socket.socket:
    sock = open_socket(node, socket.AF_NETLINK, socket.SOCK_RAW)
    sock.bind((0, ROUTE_GROUPS))
    return sock


def changed(request: dict[str, Any]) -> bool:
    """Has any route or label of these nodes changed since the last time that this was asked?"""
    monitors = [route_monitor(node) for node in request["nodes"]]
    found = False
    while ready := select.select(monitors, [], [], 0)[0]:
        found = True
        for monitor in ready:
            try:
                monitor.recv(1)
            except OSError:
                pass  # An overrun is a change too.
    return found


if __name__ == "__main__":
    for line in sys.stdin:
        asked = json.loads(line)
        print(json.dumps(count(asked) if asked["op"] == "count" else changed(asked)), flush=True)
