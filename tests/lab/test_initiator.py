# SPDX-License-Identifier: GPL-2.0-or-later
"""The initiator on r1, against peers that misbehave and against requests that make no sense."""

import struct
from dataclasses import replace

import pytest

from labkit.packets import DDMAP, DSMAP, ERRORED, LDP, dsmap, tlv
from labkit.results import answers, hops
from labkit.wire import ScriptedPeer

pytestmark = pytest.mark.topology("ldp-line")

PING = "ping mpls ldp 192.0.2.4"


def egress_peer(net, script):
    net.r1.clear_counters()
    return ScriptedPeer(net.r4, "eth-r3", lambda request: script(request.echo))


def test_replies_must_match_on_handle_sequence_and_timestamp(net):
    def script(request):
        wrong = request.reply(4)
        return [replace(wrong, handle=request.handle ^ 0x10000), replace(wrong, sequence=99),
                replace(wrong, sent=bytes(8)), bytes(wrong)[:20], request.reply(3)]

    egress_peer(net, script)
    assert answers(net.r1.json(f"{PING} repeat 1")) == [(4, 3)]
    counters = net.r1.counters("initiator")
    assert (counters["repliesUnmatched"], counters["repliesMalformed"]) == (3, 1)


def test_late_and_duplicate_replies_are_marked(net):
    held = []

    def script(request):
        if request.sequence == 1:
            held[:] = [request.reply(3)]
            return []
        return held + [request.reply(3)] * 2 if request.sequence == 2 else [request.reply(3)]

    egress_peer(net, script)
    command = f"{PING} repeat 3 interval 0"
    result = net.r1.json(command)
    assert (answers(result), result["received"]) == ([None, (4, 3), (4, 3)], 2)
    assert result["probes"][0]["late"] and result["probes"][1]["duplicates"] == 1
    assert not result["success"]
    text = net.r1.vtysh(command).text
    assert "late" in text and "duplicate" in text


def test_replies_as_deployed_routers_send_them(net):
    def script(request):
        reply = request.reply(3, 0, tlv(64512, bytes(12)), dsmap("127.0.0.1", "127.0.0.1"))
        return [replace(reply, received=struct.pack("!II", 1087208228, 118389))]

    egress_peer(net, script)
    assert net.r1.json(f"{PING} repeat 1")["success"]
    assert net.r1.json("traceroute mpls ldp 192.0.2.4")["success"]


def test_each_return_code_has_its_letter_and_is_no_success(net):
    letters = {0: "x", 1: "M", 2: "m", 4: "F", 5: "D", 6: "I", 8: "L", 9: "B", 10: "f", 11: "N",
               12: "P", 13: "p", 14: "d", 15: "l", 200: "X"}
    codes = list(letters)

    def next_code(request):
        """A code 2 that may be about the FEC would have the ping try another."""
        code = codes[request.sequence - 1]
        return [request.reply(code, 1, tlv(ERRORED, tlv(999, b"")) if code == 2 else b"")]

    egress_peer(net, next_code)
    result = net.r1.json(f"{PING} repeat {len(codes)} interval 0")
    assert {probe["returnCode"]: probe["result"] for probe in result["probes"]} == letters
    assert not result["success"]


def test_a_trace_falls_back_to_dsmap_on_code_2(net):
    onward = net.r3.ldp_label("192.0.2.4")

    def old_router(packet):
        request = packet.echo
        if request.tlvs(DDMAP):
            return [request.reply(2, 0, tlv(ERRORED, tlv(DDMAP, request.tlvs(DDMAP)[0])))]
        return [request.reply(8, 1, dsmap("10.0.23.3", "10.0.23.3", [(onward, LDP)]))]

    peer = ScriptedPeer(net.r2, "eth-r1", old_router)
    trace = net.r1.json("traceroute mpls ldp 192.0.2.4")
    assert (answers(trace), trace["success"]) == ([(2, 8), (3, 8), (4, 3)], True)
    assert hops(trace)[0]["labels"] == [onward]
    assert [(len(packet.echo.tlvs(DDMAP)), len(packet.echo.tlvs(DSMAP)))
            for packet in peer.requests] == [(1, 0), (0, 1)]


def test_a_neighbour_that_is_not_in_the_cache_is_resolved(net, family):
    # An address that no other traffic resolves for us.
    address, length = ("10.0.12.22", 24) if family == 4 else ("2001:db8:12::22", 64)
    net.r2.ip(f"address add {address}/{length} dev eth-r1",
              undo=[f"address del {address}/{length} dev eth-r1"])
    assert address not in net.r1.run("ip neighbour").text
    label = net.r2.ldp_label(net.r4.address(family))
    result = net.r1.json(f"ping mpls nil-fec labels {label} nexthop {address} repeat 1")
    assert answers(result) == [(4, 3)]

    net.r1.ip("neighbour flush dev eth-r2")
    assert net.r1.json(f"ping mpls ldp {net.r4.address(family)} repeat 1")["success"]


def test_a_neighbour_that_cannot_be_resolved_is_named(net):
    net.r1.sysctl("net.ipv4.neigh.eth-r2.retrans_time_ms", 100)
    result = net.r1.json("ping mpls nil-fec labels 16 nexthop 10.0.12.77 repeat 1 timeout 10")
    assert [probe["result"] for probe in result["probes"]] == ["Q"]
    assert "10.0.12.77" in result["diagnosis"] and "ARP" in result["diagnosis"]


@pytest.mark.parametrize("command, cause", [
    ("ping mpls ldp 203.0.113.9/32", "203.0.113.9/32"),
    ("traceroute mpls ldp 2001:db8:ffff::/48", "2001:db8:ffff::/48"),
    ("ping mpls bgp 192.0.2.4", "bgp 192.0.2.4"),
    ("ping mpls rsvp nowhere", "nowhere"),
    ("ping mpls ldp 192.0.2.1", "192.0.2.1"),
    ("ping mpls ipv4 10.0.12.0/24", "10.0.12.0/24"),
    (f"{PING} source 192.0.2.2", "192.0.2.2"),
    (f"{PING} destination 192.0.2.4", "127.0.0.0/8"),
    (f"{PING} output interface eth-r9", "eth-r9"),
    (f"{PING} output interface lo", "lo"),
    (f"{PING} nexthop 10.0.12.9", "10.0.12.9"),
    (f"{PING} sweep 900 100", "900"),
    (f"{PING} size 100 sweep 100 200", "sweep"),
    (f"{PING} pad xyz", "xyz"),
    (f"{PING} timeout 0", "timeout"),
    ("ping mpls nil-fec labels 1048576 nexthop 10.0.12.2", "1048576"),
    ("ping mpls nil-fec labels 16 nexthop 203.0.113.9", "203.0.113.9"),
])
def test_a_run_that_cannot_start_gets_one_line_with_the_cause(net, command, cause):
    net.r1.clear_counters()
    output = net.r1.vtysh(command)
    assert output.status != 0 and len(output.lines) == 1, output
    assert cause in output.text
    assert net.r1.counters("initiator")["requestsSent"] == 0


def test_a_refusal_in_json_is_json(net):
    result = net.r1.json('ping mpls rsvp a"b\\c%s')
    assert not result["success"] and 'a"b\\c%s' in result["error"]
