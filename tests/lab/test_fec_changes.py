# SPDX-License-Identifier: GPL-2.0-or-later
"""A peer whose FEC stack changes break RFC 8029 section 4.6 cannot crash or hang a trace."""

import pytest

from labkit.packets import (LDP, POP, PUSH, TARGET_FEC, ddmap, fec_change, label_stack, ldp_fec,
                            nil_fec, rsvp_fec, split_tlvs)
from labkit.results import answers, hops
from labkit.wire import ScriptedPeer

pytestmark = pytest.mark.topology("ldp-line")

TUNNEL = fec_change(PUSH, rsvp_fec("192.0.2.4", "192.0.2.2"), "192.0.2.4")
TRACE = "traceroute mpls ldp 192.0.2.4"


def fec_stack(packet):
    return packet.echo.tlvs(TARGET_FEC)[0]


def test_a_reply_that_breaks_the_rules_is_dropped_and_the_stack_restored(net):
    labels = label_stack((net.r3.ldp_label("192.0.2.4"), LDP))
    changes = []
    peer = ScriptedPeer(net.r2, "eth-r1", lambda request: [] if request.labels[0][1] > 1 else [
        request.echo.reply(15, 1, ddmap("10.0.23.3", "10.0.23.3", labels, *changes))],
        transit=True)

    for flaw, changes[:] in [("pop-after-push", [TUNNEL, fec_change(POP)]),
                             ("empty-stack", [fec_change(POP)]),
                             ("empty-stack", [fec_change(POP), fec_change(POP), TUNNEL]),
                             ("stack-too-deep", [fec_change(PUSH, nil_fec())] * 16),
                             ("malformed", [fec_change(PUSH)]),
                             ("malformed", [fec_change(9, nil_fec())])]:
        net.r1.clear_counters()
        trace = net.r1.json(TRACE)
        assert answers(trace) == [None, (3, 8), (4, 3)]
        assert hops(trace)[0]["droppedReply"] == flaw
        counter = "repliesMalformed" if flaw == "malformed" else "repliesDropped"
        assert net.r1.counters("initiator")[counter] == 1
    assert set(map(fec_stack, peer.requests)) == {ldp_fec("192.0.2.4")}


def test_endless_pushes_and_pops_end_the_trace(net):
    def mapping(request, *changes):
        address = f"10.9.0.{request.echo.sequence % 250 + 1}"
        return ddmap(address, address, label_stack((1000 + request.echo.sequence, LDP)), *changes)

    def always_push(request):
        return [request.echo.reply(15, 1, mapping(request, TUNNEL))]

    def push_and_end_it_again(request):
        depth = len(split_tlvs(fec_stack(request)))
        return always_push(request) if depth == 1 else [request.echo.reply(3, depth)]

    # r2 answers whatever the TTL, and nobody behind it hears anything.
    net.r2.drop("eth-r3")
    scripts = []
    peer = ScriptedPeer(net.r2, "eth-r1", lambda request: scripts[-1](request), transit=True)
    for script in (always_push, push_and_end_it_again):
        scripts.append(script)
        peer.requests.clear()
        assert not net.r1.json(TRACE)["success"]
        assert 2 < len(peer.requests) < 100
