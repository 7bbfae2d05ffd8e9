# SPDX-License-Identifier: GPL-2.0-or-later
"""`explain`: a failed run asks the routers at the fault for its cause."""

import struct

import pytest

from labkit.base import wait_until
from labkit.packets import Echo, ldp_fec, split_tlvs, target, tlv
from labkit.results import answers
from labkit.wire import Capture, Prober, ScriptedPeer

pytestmark = pytest.mark.topology("ldp-line")

TRACE = "traceroute mpls ldp 192.0.2.4/32"
CODE_POINT = 64508
MAGIC = bytes.fromhex("e79c1a5d")
QUESTION = MAGIC + bytes(4)


def traffic_arrives(net):
    return net.r1.run("ping -c 1 -W 1 -I 192.0.2.1 192.0.2.4", check=False).status == 0


def lose_label(net):
    label = net.r3.ldp_label("192.0.2.4")
    net.r3.delete_label(label)
    return label


def asked(run):
    """Each router that was asked, with the kinds of its findings, or else why it has none."""
    return [(each.get("from"), [finding["kind"] for finding in each["findings"]]
             if each["outcome"] == "answered" else each["outcome"])
            for each in run.get("explanations", [])]


def test_the_command_that_a_failed_run_ends_with_brings_the_cause(net):
    label = lose_label(net)
    assert not traffic_arrives(net)
    net.r1.clear_counters()
    net.r3.clear_counters()
    capture = Capture(net.r1, "eth-r2")
    command = net.r1.vtysh(TRACE).lines[-1].split(": ")[1]
    output = net.r1.vtysh(command)
    assert output.status != 0
    assert output.lines[-2] == (f"192.0.2.3 has label {label} (LDP 192.0.2.4/32) in zebra, but "
                                "not in the kernel.")

    questions = [packet.echo.tlvs(CODE_POINT) for packet in capture.requests()]
    assert questions == [[]] * 4 + [[QUESTION]]
    (answer,) = [value for packet in capture.replies() for value in packet.echo.tlvs(CODE_POINT)]
    ((cause, fields),) = split_tlvs(answer.removeprefix(MAGIC + bytes([1, 0, 0, 0])))
    assert (cause, split_tlvs(fields)) == (7, [(1, struct.pack("!I", label)),
                                               (7, ldp_fec("192.0.2.4/32"))])
    assert net.r3.counters()["explainAnswered"] == 1
    assert net.r1.counters("initiator")["explainReceived"] == 1


def test_a_ping_finds_the_hop_and_the_whole_name_of_the_setting(net, family):
    net.r3.sysctl("net.mpls.conf.eth-r2.input", 0)
    ping = net.r1.json(f"ping mpls ldp {net.r4.address(family)} repeat 1 timeout 1 explain")
    assert asked(ping) == [(net.r3.address(family), ["mpls-input-off"])]
    assert "net.mpls.conf.eth-r2.input" in ping["explanations"][0]["findings"][0]["description"]
    assert ping["received"] == 0


def test_the_hop_before_a_silent_one(net):
    net.r3.add_lines("mpls oam responder disable")
    net.r2.swap_label(net.r2.ldp_label("192.0.2.4"), 9999)
    assert not traffic_arrives(net)
    assert asked(net.r1.json(f"{TRACE} timeout 0.5 explain")) == [
        (None, "silent"), ("192.0.2.2", ["kernel-differs"])]


def test_the_configuration(net):
    lose_label(net)
    found = [("192.0.2.3", ["not-in-kernel"])]
    net.r1.add_lines("mpls oam explain")
    assert asked(net.r1.json(TRACE)) == found
    assert asked(net.r1.json(f"{TRACE} no-explain")) == []

    net.r1.add_lines("mpls oam explain code-point 64511")
    assert asked(net.r1.json(TRACE)) == [("192.0.2.3", "ignored")]
    net.r3.add_lines("mpls oam explain code-point 64511")
    assert asked(net.r1.json(TRACE)) == found

    net.r1.add_lines("mpls oam monitor far ldp 192.0.2.4/32 interval 1 timeout 1 down-after 1")
    wait_until(lambda: "but not in the kernel"
               in net.r1.vty("lspingd", "show mpls oam monitor far json").text, "the cause")

    net.r3.add_lines("mpls oam responder explain disable")
    trace = net.r1.json(TRACE)
    assert (answers(trace), asked(trace)) == ([(2, 8), (3, 11)], [("192.0.2.3", "ignored")])
    assert net.r3.counters()["explainRefused"]
    lines = net.r3.vtysh("show running-config").lines
    assert {"mpls oam explain code-point 64511", "mpls oam responder explain disable"} <= {*lines}


def test_a_question_meets_the_guards(net):
    net.r2.add_lines("access-list NOBODY seq 5 deny any", "mpls oam source access-list NOBODY")
    net.r2.clear_counters()
    Prober(net.r1, net.r2).send(Echo(target(ldp_fec("192.0.2.2/32")) + tlv(CODE_POINT, QUESTION)))
    net.r2.wait_for_counter("droppedSourceDenied", 1)
    assert net.r2.counters()["repliesSent"] == 0


def test_a_peer_that_ignores_refuses_or_garbles_it_changes_nothing(net):
    hostile = MAGIC + bytes([1, 0, 0, 0]) + tlv(102, tlv(4, b"\x1b[2J"))
    manners = [("ignored", lambda echo: echo.reply(11, 1)),
               ("ignored", lambda echo: echo.reply(2, 0, tlv(9, tlv(CODE_POINT, QUESTION)))),
               ("malformed", lambda echo: echo.reply(3, 1, tlv(CODE_POINT, hostile)))]

    def script(packet):
        return [manner(packet.echo) if packet.echo.tlvs(CODE_POINT) else packet.echo.reply(11, 1)]

    ScriptedPeer(net.r3, "eth-r2", script)
    plain = net.r1.json(TRACE)
    for outcome, manner in manners:
        trace = net.r1.json(f"{TRACE} explain")
        assert asked(trace) == [("192.0.2.3", outcome)]
        for key in "status", "reason", "faultTtl", "diagnosis", "sent", "received":
            assert trace[key] == plain[key]
