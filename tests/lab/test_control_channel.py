# SPDX-License-Identifier: GPL-2.0-or-later
"""The control channel of a bidirectional static LSP between r1 and r3: RFC 6426."""

import socket
import struct

import pytest

from labkit.packets import ETHER_MPLS, REPLY, Echo, Packet, label_entries, packed, target, tlv
from labkit.results import answers, story
from labkit.wire import Capture, Prober, packet_socket

pytestmark = pytest.mark.topology("ldp-line")

GAL, SOURCE_ID = (13, 1), 13
NON_IP_CHANNEL, IPV4_CHANNEL = bytes.fromhex("10000025"), bytes.fromhex("10000021")
EAST = "static 192.0.2.3 tunnel 7 source 192.0.2.1 source-tunnel 7 source-global-id 5 lsp-id 1"
WEST = "static 192.0.2.1 tunnel 7 global-id 5 source 192.0.2.3 source-tunnel 7 lsp-id 1"
PING = "ping mpls static east repeat 1 non-ip"


def east_fec(tunnel=7):
    """Section 2.3.1."""
    return tlv(22, struct.pack("!I4sHHI4sHxx", 5, packed("192.0.2.1"), tunnel, 1,
                               0, packed("192.0.2.3"), tunnel))


def source_id(global_id, node_id):
    return tlv(SOURCE_ID, struct.pack("!I", global_id) + packed(node_id))


@pytest.fixture(autouse=True)
def static_lsps(net):
    """On rN, east has label 50N and west 60N."""
    roles = ["ingress", "transit", "egress"]
    for router, east, west in zip((net.r1, net.r2, net.r3), roles, reversed(roles)):
        n = router.number
        router.set_label(500 + n, f"as {501 + n} via inet 10.0.{n}{n + 1}.{n + 1} dev eth-r{n + 1}"
                         if n < 3 else "dev lo")
        router.set_label(600 + n, f"as {599 + n} via inet 10.0.{n - 1}{n}.{n - 1} dev eth-r{n - 1}"
                         if n > 1 else "dev lo")
        lines = [f"mpls oam fec east {EAST}", f"mpls oam fec west {WEST}",
                 f"mpls oam binding east {east} label {500 + n} reverse west",
                 f"mpls oam binding west {west} label {600 + n} reverse east"]
        router.configure(*lines, undo=[f"no {line}" for line in reversed(lines)])


class Requester:
    """Sends frames on east from r1, and reads what comes back on west."""

    def __init__(self, net):
        self._prober = Prober(net.r1, net.r2)
        self._wire = packet_socket(net.r1, "eth-r2")

    def send(self, payload):
        self._prober.send_frame(bytes.fromhex("".join(self._prober.macs).replace(":", ""))
                                + struct.pack("!H", ETHER_MPLS)
                                + label_entries([(502, 255), GAL]) + payload)

    def ask(self, payload):
        """The next frame on west."""
        self.send(payload)
        while True:
            frame, (_, _, direction) = self._wire.receive()
            if direction == socket.PACKET_HOST and frame[12:22] == struct.pack(
                    "!H", ETHER_MPLS) + label_entries([(601, 254), GAL]):
                return frame

    def ask_without_ip(self, request):
        frame = self.ask(NON_IP_CHANNEL + bytes(request))
        assert frame[22:26] == NON_IP_CHANNEL
        return Echo.parse(frame[26:])


def test_ping_and_trace_without_ip(net):
    capture = Capture(net.r1, "eth-r2")
    run = net.r1.json(PING)
    assert answers(run) == [(3, 3)] and run["nonIp"] and "destination" not in run, run
    fields = ("mpls.label", "pwach.channel_type", "ip.src", "mpls_echo.reply_mode",
              "mpls_echo.lspping.tlv.src.addr.gid", "mpls_echo.lspping.tlv.src.addr.nid")
    assert [tuple(row.values()) for row in capture.tshark(*fields)] == [
        ("502,13", "0x0025", "", "4", "5", "192.0.2.1"),
        ("601,13", "0x0025", "", "4", "0", "192.0.2.3")]

    trace = "traceroute mpls static east non-ip"
    assert story(net.r1.json(trace)) == ["r2 8", "r3 3"]
    text = net.r1.vtysh(trace)
    assert text.status == 0 and "with no IP header" in text.lines[0], text
    assert "control-channel" in net.r1.vtysh(f"{PING} reply mode udp").text

    # Traffic has one label, so it does not need the loopback to take any.
    net.r3.sysctl("net.mpls.conf.lo.input", 0)
    assert net.r1.json(PING)["success"]
    net.r2.delete_label(502)
    assert answers(net.r1.json(trace)) == [(2, 11)]


def test_requests_of_another_router(net):
    requester = Requester(net)
    net.r3.clear_counters()
    for body, code in ((target(east_fec()), 3),
                       (target(east_fec()) + source_id(5, "192.0.2.1"), 3),
                       (target(east_fec(tunnel=8)), 4), (target(tlv(999, b"abcd")), 2),
                       (target(east_fec()) + source_id(5, "192.0.2.1") * 2, 1)):
        reply = requester.ask_without_ip(Echo(body, mode=4, sequence=code))
        assert (reply.kind, reply.mode, reply.code, reply.sequence) == (REPLY, 4, code, code)
        assert reply.body.count(source_id(0, "192.0.2.3")) == 1

    # Section 3.3: there is no address for a reply by UDP.
    requester.send(NON_IP_CHANNEL + bytes(Echo(target(east_fec()), mode=2)))
    net.r3.wait_for_counter("droppedNoReturnPath", 1)
    assert net.r3.counters()["requestsNonIp"] == 6

    # With an IP header, and from an address at which the reverse LSP does not end.
    request = Packet(bytes(Echo(target(east_fec(tunnel=8)), mode=4)), "10.0.12.1", "127.0.0.1")
    frame = requester.ask(IPV4_CHANNEL + request.ip())
    reply = Packet.parse(frame)
    assert frame[22:26] == IPV4_CHANNEL
    assert (reply.echo.code, reply.echo.mode, reply.destination, reply.ttl) == (
        4, 4, "10.0.12.1", 255)

    # A source list goes by the Source Identifier.
    lines = ["access-list near seq 5 permit 192.0.2.1/32", "mpls oam source access-list near"]
    net.r3.configure(*lines, undo=[f"no {line}" for line in reversed(lines)])
    for extra in b"", source_id(5, "192.0.2.9"):
        requester.send(NON_IP_CHANNEL + bytes(Echo(target(east_fec()) + extra, mode=4)))
    net.r3.wait_for_counter("droppedSourceDenied", 2)
    assert net.r1.json(PING)["success"]
