# SPDX-License-Identifier: GPL-2.0-or-later
"""ICMP errors that other routers send for a request, and a timestamp that they round."""

import struct
from dataclasses import replace

import pytest

from labkit.packets import ETHER_IPV4, ETHER_IPV6, checksum, label_entries, packed
from labkit.results import answers, hops
from labkit.wire import Prober, ScriptedPeer

pytestmark = pytest.mark.topology("ldp-line")

SENDER = {4: "10.0.23.3", 6: "::ffff:10.0.23.3"}


def send_icmp(prober, request, kind, code, word, quote):
    """From r3, over the last link of its way to r1. RFC 792 and RFC 4443."""
    ipv6 = ":" in request.source
    addresses = packed(SENDER[6 if ipv6 else 4]) + packed(request.source)
    start, rest = bytes([kind, code]), struct.pack("!I", word) + quote
    length = 4 + len(rest)
    if ipv6:
        icmp = start + checksum(addresses + struct.pack("!II", length, 58) + start + rest) + rest
        header = struct.pack("!HIHBB", ETHER_IPV6, 6 << 28, length, 58, 64) + addresses
    else:
        icmp = start + checksum(start + rest) + rest
        fields = struct.pack("!BBHIBB", 0x45, 0xC0, 20 + length, 0, 64, 1)
        header = struct.pack("!H", ETHER_IPV4) + fields + checksum(fields + addresses) + addresses
    prober.send_frame(bytes.fromhex("".join(prober.macs).replace(":", "")) + header + icmp)


def test_too_big_names_the_router_and_the_mtu(net):
    prober = Prober(net.r2, net.r1)

    def too_big(request):
        kind, code = (2, 0) if ":" in request.source else (3, 4)
        send_icmp(prober, request, kind, code, 1396, request.ip()[:quoted])
        return []

    ScriptedPeer(net.r4, "eth-r3", too_big)
    # RFC 792 asks only for the IP header, here with Router Alert, and eight bytes more.
    for family, quoted, name in ((4, 128, "fragmentation needed"), (4, 32, "fragmentation needed"),
                                 (6, 1232, "packet too big")):
        run = net.r1.json(f"ping mpls ldp {net.r4.address(family)} repeat 1 size 1450 timeout 1")
        assert (run["status"], run["reason"]) == ("broken", "mtu"), run
        [probe] = run["probes"]
        assert (packed(probe["icmpFrom"]), probe["icmpMtu"]) == (packed(SENDER[family]), 1396)
        assert f"{SENDER[family]} cannot forward" in run["diagnosis"]
        assert f"{name}, MTU 1396" in run["diagnosis"]

    quoted = 128
    run = net.r1.json("traceroute mpls ldp 192.0.2.4 size 1450")
    assert (run["reason"], run["faultTtl"], hops(run)[-1]["icmpMtu"]) == ("mtu", 3, 1396)


def test_a_trace_goes_on_past_time_exceeded(net):
    prober = Prober(net.r2, net.r1)

    def time_exceeded(request):
        """With the label stack of RFC 4950, after 128 bytes whose length is not given."""
        stack = struct.pack("!HBB", 4 + 4 * len(request.labels), 1, 1) + label_entries(
            request.labels)
        extension = b"\x20\0" + checksum(b"\x20\0" + stack) + stack
        send_icmp(prober, request, 3 if ":" in request.source else 11, 0, 0,
                  request.ip()[:128].ljust(128, b"\0") + extension)
        return []

    ScriptedPeer(net.r3, "eth-r2", time_exceeded)
    run = net.r1.json("traceroute mpls ldp 2001:db8::4")
    assert run["success"] and packed(hops(run)[1]["icmpFrom"]) == packed(SENDER[6]), run
    text = net.r1.vtysh("traceroute mpls ldp 192.0.2.4")
    assert text.status == 0 and "10.0.23.3  ICMP time exceeded" in text.text, text


def test_a_rounded_timestamp_is_matched(net):
    def to_milliseconds(request):
        seconds, fraction = struct.unpack("!II", request.echo.sent)
        rounded = struct.pack("!II", seconds, (fraction * 1000 >> 32 << 32) // 1000)
        return [replace(request.echo.reply(3), sent=rounded)]

    ScriptedPeer(net.r4, "eth-r3", to_milliseconds)
    assert answers(net.r1.json("ping mpls ldp 192.0.2.4 repeat 2")) == [(4, 3)] * 2
