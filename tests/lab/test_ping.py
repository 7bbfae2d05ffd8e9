# SPDX-License-Identifier: GPL-2.0-or-later
"""ping mpls and traceroute mpls on a healthy LDP network: every FEC form and option."""

import ipaddress
import re
import time

import pytest

from labkit import packets
from labkit.base import wait_until
from labkit.packets import DDMAP, DSMAP, FLAG_V, PAD, REPLY_TOS, TARGET_FEC
from labkit.results import answers, hops
from labkit.wire import Capture

pytestmark = pytest.mark.topology("ldp-line")

GOOD_TRACE = [(2, 8), (3, 8), (4, 3)]
NTP_EPOCH_OFFSET = 2208988800


def exchange(net, options="", family=4, fec="ldp"):
    """Ping r4 once. Returns the request as it leaves r1, and the reply as it leaves r4."""
    near, far = Capture(net.r1, "eth-r2"), Capture(net.r4, "eth-r3")
    result = net.r1.json(f"ping mpls {fec} {net.r4.address(family)} repeat 1 {options}")
    assert answers(result) == [(4, 3)]
    (request,), (reply,) = near.requests(), far.replies()
    return request, reply


def test_ping_json(net, family):
    egress = net.r4.address(family)
    result = net.r1.json(f"ping mpls ldp {ipaddress.ip_network(egress)}")
    assert (result["success"], result["sent"], result["received"]) == (True, 5, 5)
    assert result["fec"] == str(ipaddress.ip_network(egress))
    assert [(probe["sequence"], probe["from"], probe["returnCode"], probe["returnSubcode"],
             probe["replyMode"]) for probe in result["probes"]] == [
        (sequence, egress, 3, 1, 2) for sequence in range(1, 6)]
    assert all(probe["rttUs"] > 0 for probe in result["probes"])


def test_trace_json_has_the_labels_that_ldp_gave(net, family):
    egress = net.r4.address(family)
    trace = net.r1.json(f"traceroute mpls ldp {egress}")
    assert answers(trace) == GOOD_TRACE
    assert (trace["success"], trace["paths"][0]["status"]) == (True, "ok")
    assert trace["paths"][0]["ingress"]["labels"] == [net.r2.ldp_label(egress)]
    assert [(hop["ttl"], hop["returnSubcode"], hop["labels"], hop["fecChanges"])
            for hop in hops(trace)] == [
        (1, 1, [net.r3.ldp_label(egress)], []), (2, 1, [3], []), (3, 1, [], [])]


def test_ping_text(net):
    output = net.r1.vtysh("ping mpls ldp 192.0.2.4/32 repeat 3")
    assert output.status == 0
    assert len([line for line in output.lines if re.match(r"!.*192\.0\.2\.4.* ms", line)]) == 3
    assert "LSP is good" in output.lines[-1]


def test_trace_text(net):
    output = net.r1.vtysh("traceroute mpls ldp 192.0.2.4/32")
    first, second = (router.ldp_label("192.0.2.4") for router in (net.r2, net.r3))
    lines = [" ".join(line.split()) for line in output.lines]
    assert output.status == 0
    assert lines[0] == "Tracing LDP 192.0.2.4/32 from 192.0.2.1, timeout 2 s"
    assert lines[1] == f"0 192.0.2.1 via 10.0.12.2 MRU 1500 labels {first} (LDP)"
    assert lines[2].startswith(f"L 1 192.0.2.2 via 10.0.23.3 MRU 1500 labels {second} (LDP)")
    assert lines[4].startswith("! 3 192.0.2.4")
    assert "LSP is good" in lines[-1]


def test_verbose_spells_out_good_replies(net):
    command = "traceroute mpls ldp 192.0.2.4"
    plain, verbose = net.r1.vtysh(command), net.r1.vtysh(command + " verbose")
    assert verbose.status == 0
    assert "code 8" in verbose.text and "code 8" not in plain.text


def test_every_router_reaches_every_other(net):
    for ingress in net.routers:
        others = [router for router in net.routers if router != ingress]
        output = ingress.vtysh(*(f"traceroute mpls ldp {egress.address(family)}"
                                 for egress in others for family in (4, 6)))
        assert (output.status, output.text.count("LSP is good")) == (0, 6), output.text


def test_a_neighbour_that_wants_no_label_is_pinged_without_one(net, family):
    capture = Capture(net.r1, "eth-r2")
    assert answers(net.r1.json(f"ping mpls ldp {net.r2.address(family)} repeat 1")) == [(2, 3)]
    assert [request.labels for request in capture.requests()] == [()]


def test_a_link_prefix_ends_at_the_first_router_that_has_it(net):
    assert answers(net.r1.json("traceroute mpls ldp 10.0.34.0/24")) == [(2, 8), (3, 3)]


def test_default_request_and_reply_follow_the_rfc(net, family):
    request, reply = exchange(net, family=family)
    ingress, egress = net.r1.address(family), net.r4.address(family)
    loopback_range = "127.0.0.0/8" if family == 4 else "::ffff:127.0.0.0/104"
    assert ipaddress.ip_address(request.destination) in ipaddress.ip_network(loopback_range)
    assert (request.source, request.ttl, request.router_alert) == (ingress, 1, True)
    assert request.labels == ((net.r2.ldp_label(egress), 255),)
    echo = request.echo
    assert (echo.version, echo.flags, echo.mode, echo.code, echo.subcode) == (1, FLAG_V, 2, 0, 0)
    assert (echo.body, echo.received) == (packets.target(packets.ldp_fec(egress)), bytes(8))

    assert (reply.source, reply.source_port) == (egress, 3503)
    assert (reply.destination, reply.destination_port) == (ingress, request.source_port)
    assert (reply.ttl, reply.router_alert) == (255, False)
    assert (reply.echo.handle, reply.echo.sequence, reply.echo.sent) == (echo.handle, 1, echo.sent)
    for stamp in (echo.sent, reply.echo.received):
        seconds = int.from_bytes(stamp[:4], "big") - NTP_EPOCH_OFFSET
        assert abs(seconds - time.time()) < 86400, "not in NTP's epoch"


@pytest.mark.parametrize("keyword, sub_tlv", [("generic", packets.generic_fec),
                                              ("ipv{}", packets.ldp_fec)])
def test_other_ways_to_name_a_prefix(net, family, keyword, sub_tlv):
    keyword, egress = keyword.format(family), net.r4.address(family)
    request, _ = exchange(net, family=family, fec=keyword)
    assert request.echo.tlvs(TARGET_FEC) == [sub_tlv(egress)]
    assert answers(net.r1.json(f"traceroute mpls {keyword} {egress}")) == GOOD_TRACE


def test_nil_fec_follows_any_label_stack(net):
    there = net.r2.ldp_label("192.0.2.3")
    onward = net.r3.ldp_label("192.0.2.4")
    fec = f"nil-fec labels {there}/{onward} nexthop 10.0.12.2"
    capture = Capture(net.r1, "eth-r2")
    assert answers(net.r1.json(f"ping mpls {fec} repeat 1")) == [(4, 3)]
    (request,) = capture.requests()
    assert [label for label, _ in request.labels] == [there, onward]
    assert {kind for kind, _ in packets.split_tlvs(request.echo.tlvs(TARGET_FEC)[0])} == {16}
    trace = net.r1.json(f"traceroute mpls {fec}")
    assert trace["success"]
    assert list(dict.fromkeys(router for router, _ in answers(trace))) == [2, 3, 4]


def test_interval_sends_without_waiting_for_replies(net):
    net.r4.pause("lspingd")
    net.r1.clear_counters()
    run = net.r1.spawn(net.r1.vtysh_command(
        "ping mpls ldp 192.0.2.4 repeat 7 interval 10 timeout 60 json"))
    net.r1.wait_for_counter("requestsSent", 7, "initiator")
    net.r4.resume("lspingd")
    assert answers(run.wait().json()) == [(4, 3)] * 7


@pytest.mark.parametrize("size", [200, 201, 203, 1496])
def test_size_is_that_of_the_ip_packet(net, family, size):
    request, reply = exchange(net, f"size {size}", family)
    assert len(request.ip()) == size
    assert not reply.echo.tlvs(PAD)


def test_pad_pattern_and_copy(net):
    request, reply = exchange(net, "size 300 pad a1b2 reply pad-tlv")
    (pad,) = request.echo.tlvs(PAD)
    assert pad[0] == 2 and pad[1:] == (b"\xa1\xb2" * 150)[:len(pad) - 1]
    assert reply.echo.tlvs(PAD) == [pad]


def test_sweep_tries_each_size_and_stops_at_the_mtu(net):
    capture = Capture(net.r1, "eth-r2")
    result = net.r1.json("ping mpls ldp 192.0.2.4 sweep 1488 1504 4")
    assert (result["largestSize"], result["success"]) == (1496, False)
    assert [len(request.ip()) for request in capture.requests()] == [1488, 1492, 1496]


@pytest.mark.parametrize("source, destination, family", [
    ("10.0.12.1", "127.1.2.3", 4), ("2001:db8:12::1", "::ffff:127.1.2.3", 6)])
def test_source_and_destination(net, source, destination, family):
    request, reply = exchange(net, f"destination {destination} source {source}", family)
    assert (request.source, reply.destination) == (source, source)
    assert request.destination == str(ipaddress.ip_address(destination))


def test_ttl_ends_a_ping_or_a_trace_early(net):
    ping = net.r1.json("ping mpls ldp 192.0.2.4 ttl 2 repeat 1")
    assert (answers(ping), ping["success"]) == ([(3, 8)], False)
    trace = net.r1.json("traceroute mpls ldp 192.0.2.4 ttl 2")
    assert (answers(trace), trace["paths"][0]["status"]) == ([(2, 8), (3, 8)], "unexplored")


def test_exp_is_the_traffic_class_of_the_label(net):
    capture = Capture(net.r1, "eth-r2")
    assert net.r1.json("ping mpls ldp 192.0.2.4 repeat 1 exp 5")["success"]
    assert capture.tshark("mpls.exp", where="udp.dstport == 3503") == [{"mpls.exp": "5"}]


def test_reply_mode_router_alert(net, family):
    """On an LSP the reply would need the Router Alert label, which Linux drops: it takes none."""
    _, usual = exchange(net, "reply mode udp", family)
    assert [label for label, _ in usual.labels] == [net.r3.ldp_label(net.r1.address(family))]
    assert not usual.router_alert

    request, reply = exchange(net, "reply mode router-alert", family)
    assert (request.echo.mode, reply.echo.mode, reply.router_alert) == (3, 3, True)
    assert not reply.labels


def test_reply_mode_no_reply(net):
    net.r4.clear_counters()
    result = net.r1.json("ping mpls ldp 192.0.2.4 repeat 2 reply mode no-reply")
    assert (result["sent"], result["received"], result["success"]) == (2, 0, False)
    net.r4.wait_for_counter("noReplyWanted", 2)
    assert net.r4.counters()["repliesSent"] == 0


def test_reply_dscp(net, family):
    request, reply = exchange(net, "reply dscp 46", family)
    assert request.echo.tlvs(REPLY_TOS) == [bytes([46 << 2, 0, 0, 0])]
    assert reply.tos == 46 << 2


def test_force_explicit_null(net, family):
    null, egress = 0 if family == 4 else 2, net.r4.address(family)
    last_link = Capture(net.r4, "eth-r3")
    request, _ = exchange(net, "force-explicit-null", family)
    assert request.echo.tlvs(TARGET_FEC) == [packets.ldp_fec(egress) + packets.nil_fec(null)]
    assert [label for label, _ in last_link.requests()[0].labels] == [null]
    trace = net.r1.json(f"traceroute mpls ldp {egress} force-explicit-null")
    assert (answers(trace), trace["success"]) == (GOOD_TRACE, True)


@pytest.mark.parametrize("way", ["output interface eth-r2", "nexthop 10.0.12.2",
                                 "output interface eth-r2 nexthop 10.0.12.2"])
def test_naming_the_way_out(net, way):
    exchange(net, way)


@pytest.mark.parametrize("option, sent, absent", [
    ("", DDMAP, DSMAP), ("ddmap", DDMAP, DSMAP), ("dsmap", DSMAP, DDMAP)])
def test_a_mapping_is_answered_in_kind(net, family, option, sent, absent):
    capture = Capture(net.r1, "eth-r2")
    trace = net.r1.json(f"traceroute mpls ldp {net.r4.address(family)} {option}")
    assert answers(trace) == GOOD_TRACE
    assert hops(trace)[0]["labels"] == [net.r3.ldp_label(net.r4.address(family))]
    assert [len(packet.echo.tlvs(sent)) for packet in capture.packets()] == [1, 1, 1, 1, 1, 0]
    assert not any(packet.echo.tlvs(absent) for packet in capture.packets())


@pytest.mark.parametrize("option, flags", [("validate-fec", FLAG_V), ("no-validate-fec", 0)])
def test_fec_validation_is_the_v_flag(net, option, flags):
    assert exchange(net, option)[0].echo.flags == flags


def test_no_router_alert_as_option_and_as_configuration(net, family):
    assert not exchange(net, "no-router-alert", family)[0].router_alert
    net.r1.configure("mpls oam no-router-alert", undo=["no mpls oam no-router-alert"])
    assert not exchange(net, family=family)[0].router_alert


def test_options_come_in_any_order(net):
    for options in ("exp 1 size 120 ttl 9 timeout 5", "timeout 5 ttl 9 size 120 exp 1"):
        request, _ = exchange(net, options)
        assert (len(request.ip()), request.labels[0][1]) == (120, 9)


def test_an_egress_that_asks_for_explicit_null(net):
    def switch(wanted, last_labels):
        net.r4.advertise_explicit_null(wanted)
        wait_until(lambda: [net.forwarding().paths("r1", net.r4.address(family))[0][-1].labels
                            for family in (4, 6)] == last_labels)

    net.undo.callback(switch, False, [(), ()])
    switch(True, [(0,), (2,)])
    for egress, null in (("192.0.2.4", 0), ("2001:db8::4", 2)):
        assert answers(net.r1.json(f"ping mpls ldp {egress} repeat 1")) == [(4, 3)]
        trace = net.r1.json(f"traceroute mpls ldp {egress}")
        assert (answers(trace), hops(trace)[1]["labels"]) == (GOOD_TRACE, [null])


def test_tshark_reads_a_trace_as_we_do(net, family):
    egress = net.r4.address(family)
    capture = Capture(net.r1, "eth-r2")
    trace = net.r1.json(f"traceroute mpls ldp {egress}")
    fec = "mpls_echo.tlv.fec.ldp_ipv" + str(family)
    requests = capture.tshark("mpls.ttl", fec, fec + "_mask", "udp.checksum.status",
                              where="mpls && mpls_echo.msg_type == 1")
    assert [list(request.values()) for request in requests] == [
        [str(ttl), egress, "32" if family == 4 else "128", "1"] for ttl in (1, 2, 3)]

    interface = "mpls_echo.tlv.dd_map.int_ip" + ("" if family == 4 else "v6")
    replies = capture.tshark("mpls_echo.return_code", "mpls_echo.return_subcode",
                             "mpls_echo.subtlv.label", "mpls_echo.lspping.tlv.dd_map.mtu",
                             interface, where="mpls_echo.msg_type == 2")
    assert [list(reply.values()) for reply in replies] == [
        [str(hop["returnCode"]), str(hop["returnSubcode"]), ",".join(map(str, hop["labels"])),
         str(hop.get("mtu", "")), hop.get("nexthop", "")] for hop in hops(trace)]
    assert not capture.tshark("frame.number", where="mpls-echo && _ws.malformed")
