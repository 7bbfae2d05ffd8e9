# SPDX-License-Identifier: GPL-2.0-or-later
"""A router that answers as deployed ones do.

Its lspingd goes on working out the true answer, so it suits any topology and any fault. nftables
turns each reply aside to `lo` as it leaves. There it is read, rewritten, and sent on.
"""

import socket
import struct
import threading
from dataclasses import replace

from .behaviours import REPLIES, TRANSIT, deployed_reply
from .packets import (ETHER_IPV4, ETHER_IPV6, ETHER_MPLS, PORT, REPLY, REQUEST, UDP, Packet,
                      checksum, label_entries, packed)
from .router import Router
from .topology import Link
from .wire import ETH_P_ALL, ROOMY

TABLE = "netdev deployed"
MARK = 0xDE9  # of what has been rewritten
ETHERNET = 14
PROXY_REPLY = 4
CONTROL_CHANNEL = 4
ICMP, ICMPV6 = 1, 58
QUOTED = 128
SMALLEST_MTU = 552
COPIED_TTLS = (*range(2, 12), *range(244, 256))


def can_be_deployed(router: Router) -> bool:
    """Replies are caught by their place in a plain Ethernet frame."""
    return all(link.kind in ("", "unnumbered") for link in router.links)


def _reply_matches(number: int) -> list[str]:
    """nftables matches for the router's replies, beneath up to three labels and a channel header.

    Each address of a router ends in its number.
    """
    def field(offset: int, size: int, value: object) -> str:
        return f"@ll,{offset * 8},{size * 8} {value}"

    matches = []
    for ip in range(ETHERNET, ETHERNET + 20, 4):
        # Each IP version, without and with Router Alert.
        forms = ((field(ip, 1, 0x45), 15, 20), (field(ip, 1, 0x46), 15, 24),
                 (field(ip + 6, 1, UDP), 23, 40), (field(ip + 6, 1, 0), 23, 48))
        for form, source_end, udp in forms:
            matches += [" ".join((field(ip + udp, 2, PORT), form,
                                  field(ip + source_end, 1, number),
                                  field(ip + udp + 12, 1, kind))) for kind in (REPLY, PROXY_REPLY)]
    return matches


def _icmp(source: str, destination: str, message: bytes) -> bytes:
    """An Ethernet type and an IP packet. `message` has zeros for its checksum."""
    addresses = packed(source) + packed(destination)
    if ":" in destination:
        total = checksum(addresses + struct.pack("!HH", ICMPV6, len(message)) + message)
        header = struct.pack("!HIHBB", ETHER_IPV6, 6 << 28, len(message), ICMPV6, 255) + addresses
    else:
        total = checksum(message)
        start = struct.pack("!BBHIBB", 0x45, 0xC0, 20 + len(message), 0, 255, ICMP)
        header = struct.pack("!H", ETHER_IPV4) + start + checksum(start + addresses) + addresses
    return header + message[:2] + total + message[4:]


def _quote(request: Packet) -> bytes:
    """RFC 4950, as routers sent it before RFC 4884: 128 bytes, with no length given."""
    stack = label_entries(request.labels)
    labels = struct.pack("!HBB", 4 + len(stack), 1, 1) + stack
    return (request.ip()[:QUOTED].ljust(QUOTED, b"\0")
            + b"\x20\0" + checksum(b"\x20\0" + labels) + labels)


class DeployedPeer:
    """Gives a router behaviours from behaviours.REPLIES, until `switch` or the end of the test."""

    def __init__(self, router: Router, *behaviours: str) -> None:
        self.router = router
        self.requests: list[Packet] = []  # that it was about to answer
        self._on: frozenset[str] = frozenset()
        self._links = {link.interface(router.number): link for link in router.links}
        self._seen: dict[tuple[int, int], tuple[Link, Packet]] = {}
        self._failure: Exception | None = None
        self._sender = router.machine.socket((socket.AF_PACKET, socket.SOCK_RAW, 0), router.name,
                                             options=[(socket.SOL_SOCKET, socket.SO_MARK, MARK)])
        # One socket for all interfaces, so that each request is seen before its reply.
        self._wire = router.machine.socket(
            (socket.AF_PACKET, socket.SOCK_RAW, socket.htons(ETH_P_ALL)), router.name,
            options=ROOMY)
        self._thread = threading.Thread(target=self._serve, daemon=True)
        self._thread.start()
        router.undo.callback(self._stop)

        lines = [f"add table {TABLE}"]
        for interface in self._links:
            lines += [f'add chain {TABLE} {hook}-{interface} '
                      f'{{ type filter hook {hook} device "{interface}" priority 0; }}'
                      for hook in ("ingress", "egress")]
            lines += [f"add rule {TABLE} egress-{interface} {rule}"
                      for rule in (f"meta mark {MARK} accept",
                                   *(f'{match} fwd to "lo"'
                                     for match in _reply_matches(router.number)))]
        self._nft(lines)
        router.undo.callback(self._nft, [f"delete table {TABLE}"])
        self.switch(*behaviours)

    def switch(self, *behaviours: str) -> None:
        """Turn these on, and all others off."""
        assert set(behaviours) <= REPLIES.keys(), behaviours
        if ("copies-ttl" in behaviours) != ("copies-ttl" in self._on):
            self._copy_ttl("copies-ttl" in behaviours)
        self._on = frozenset(behaviours)
        self.requests.clear()

    def _nft(self, lines: list[str]) -> None:
        self.router.run(["nft", "-f", "-"], stdin="\n".join(lines) + "\n")

    def _copy_ttl(self, wanted: bool) -> None:
        popped = [str(label) for label, route in self.router.tables().labels.items()
                  if all(hop.gateway and not hop.labels for hop in route.nexthops)]
        lines = [f"flush chain {TABLE} ingress-{interface}" for interface in self._links]
        lines += [f"add rule {TABLE} ingress-{interface} ether type {ETHER_MPLS} "
                  f"@nh,0,20 {label} @nh,23,1 0 @nh,24,8 {ttl} @nh,56,8 set {ttl - 1}"
                  for interface in self._links for label in popped for ttl in COPIED_TTLS
                  if wanted]
        self._nft(lines)

    def _stop(self) -> None:
        self._wire.request("close")
        self._thread.join()
        self._sender.request("close")
        if self._failure:
            raise self._failure

    def _serve(self) -> None:
        try:
            while (received := self._wire.receive(timeout=None))[0]:
                frame, (interface, _, direction) = received
                packet = Packet.parse(frame)
                if not packet:
                    continue
                if direction == socket.PACKET_HOST and interface in self._links:
                    self._note_request(self._links[interface], packet)
                elif direction == socket.PACKET_OUTGOING and interface == "lo":
                    self._rewrite(frame, packet)
        except Exception as error:
            self._failure = error

    def _note_request(self, link: Link, packet: Packet) -> None:
        echo = packet.echo
        if echo.kind != REQUEST:
            return
        self._seen[echo.handle, echo.sequence] = link, packet
        if ("too-big" in self._on and packet.labels and packet.labels[0][1] > 1
                and len(packet.payload) > SMALLEST_MTU):
            self._check_size(link, packet)

    def _check_size(self, link: Link, request: Packet) -> None:
        route = self.router.tables().labels.get(request.labels[0][0])
        if not route or len(route.nexthops) > 1:
            return
        (hop,) = route.nexthops
        mtu = self.router.run(["ip", "-json", "link", "show", hop.interface]).json()[0]["mtu"]
        room = mtu - 4 * (len(hop.labels) + len(request.labels) - 1)
        if len(request.ip()) > room:
            self._send_icmp(link, request, (3, 4), (2, 0), room)

    def _send_icmp(self, link: Link, request: Packet, ipv4: tuple[int, int],
                   ipv6: tuple[int, int], mtu: int = 0) -> None:
        """Back over the request's link. As in an IPv4 core, ICMPv6 has an IPv4-mapped source."""
        number = self.router.number
        prefix, kind = ("::ffff:", ipv6) if ":" in request.source else ("", ipv4)
        macs = bytes.fromhex((link.mac(link.peer(number)) + link.mac(number)).replace(":", ""))
        self._send(link, macs + _icmp(prefix + link.address(number), request.source,
                                      struct.pack("!BBHI", *kind, 0, mtu) + _quote(request)))

    def _send(self, link: Link, frame: bytes) -> None:
        self._sender.send(frame, (link.interface(self.router.number), 0))

    def _rewrite(self, frame: bytes, packet: Packet) -> None:
        number, on, reply = self.router.number, self._on, packet.echo
        link = next((link for link in self._links.values()
                     if link.mac(number) == frame[6:12].hex(":")), None)
        if not link:
            return
        headers = frame[:-len(packet.ip())]

        if reply.kind == REPLY and (reply.handle, reply.sequence) in self._seen:
            arrival, request = self._seen[reply.handle, reply.sequence]
            self.requests.append(request)
            if "time-exceeded" in on and reply.code in TRANSIT:
                self._send_icmp(arrival, request, (11, 0), (3, 0))
                return
            rewritten = deployed_reply(request, reply, on, number)
            if not rewritten:
                return
            packet = replace(packet, payload=bytes(rewritten))
            if "reply-to-requester" in on and reply.mode == CONTROL_CHANNEL:
                packet = replace(packet, destination=request.source, ttl=255, router_alert=False)
        if "interface-source" in on:
            packet = replace(packet, source=link.address(number, 6 if ":" in packet.source else 4),
                             tos=0xC0)
        self._send(link, headers + packet.ip())
