# SPDX-License-Identifier: GPL-2.0-or-later
"""The responder's guards: who is answered, how often and at what length."""

import socket
from dataclasses import replace

import pytest

from labkit import packets
from labkit.base import wait_until
from labkit.packets import Echo, ldp_fec, target, tlv
from labkit.wire import Capture, Prober, udp_socket

pytestmark = pytest.mark.topology("ldp-line")

FOR_R2 = Echo(target(ldp_fec("192.0.2.2")))
FOR_R2_IPV6 = Echo(target(ldp_fec("2001:db8::2")))
R1_LINK_ADDRESS = "10.0.12.1"


def assert_refused(router, counter, send, count=1):
    """What `send` sends must raise that counter of the router's, and get no reply."""
    before = router.counters()
    send()
    after = wait_until(lambda: (now := router.counters())[counter] >= before[counter] + count
                       and now, counter)
    assert after[counter] == before[counter] + count
    assert after["repliesSent"] == before["repliesSent"]


def flood(net, prober, count, **changes):
    """Send requests to r2 while it is paused, so that it meets them all at once."""
    received = net.r2.counters()["requestsReceived"]
    net.r2.pause("lspingd")
    prober.send(Echo(target(packets.nil_fec())), count=count, **changes)
    net.r2.resume("lspingd")
    return wait_until(lambda: (now := net.r2.counters())["requestsReceived"] >= received + count
                      and now, "the flood to be read")


def test_the_rate_limit_is_on_by_default(net):
    before = net.r2.counters()
    after = flood(net, Prober(net.r1, net.r2), 6000)
    replies = after["repliesSent"] - before["repliesSent"]
    dropped = after["droppedRateSource"] - before["droppedRateSource"]
    assert replies >= 500 and dropped > 0 and replies + dropped == 6000


def test_a_flooding_source_starves_neither_another_nor_our_own_runs(net):
    net.r2.add_lines("mpls oam rate-limit per-source 2", "mpls oam rate-limit total 50")
    prober = Prober(net.r1, net.r2)
    before = net.r2.counters()

    net.r2.pause("lspingd")
    prober.send(FOR_R2, count=1000, source=R1_LINK_ADDRESS)
    prober.send(FOR_R2)
    prober.send(FOR_R2, count=1000, source=R1_LINK_ADDRESS)
    net.r2.resume("lspingd")

    assert prober.receive()[1].code == 3
    assert net.r2.json("ping mpls ldp 192.0.2.4 repeat 20 interval 0")["received"] == 20
    after = net.r2.counters()
    assert after["droppedRateSource"] - before["droppedRateSource"] > 1900
    assert after["droppedRateTotal"] == before["droppedRateTotal"]


def test_the_total_limit_and_turning_limits_off(net):
    net.r2.add_lines("mpls oam rate-limit per-source off", "mpls oam rate-limit total 10")
    prober = Prober(net.r1, net.r2)
    before = net.r2.counters()
    limited = flood(net, prober, 1000)
    assert limited["droppedRateTotal"] - before["droppedRateTotal"] > 900

    net.r2.configure("mpls oam rate-limit total off")
    assert flood(net, prober, 1000)["repliesSent"] == limited["repliesSent"] + 1000


@pytest.mark.parametrize("use, counter", [("source", "droppedSourceDenied"),
                                          ("reply", "droppedReplyDenied")])
def test_an_access_list(net, use, counter):
    prober = Prober(net.r1, net.r2)
    net.r2.add_lines(f"mpls oam {use} access-list OAM")
    assert_refused(net.r2, counter, lambda: prober.send(FOR_R2))

    net.r2.configure("access-list OAM seq 5 permit 192.0.2.0/24")
    assert prober.ask(FOR_R2)[1].code == 3
    assert_refused(net.r2, counter, lambda: prober.send(FOR_R2, source=R1_LINK_ADDRESS))
    assert_refused(net.r2, counter, lambda: Prober(net.r1, net.r2, 6).send(FOR_R2_IPV6))

    net.r2.configure("no access-list OAM")
    assert_refused(net.r2, counter, lambda: prober.send(FOR_R2))


def test_an_ipv6_prefix_list(net):
    prober = Prober(net.r1, net.r2, 6)
    net.r2.add_lines("mpls oam source ipv6 prefix-list OAM")
    assert_refused(net.r2, "droppedSourceDenied", lambda: prober.send(FOR_R2_IPV6))

    net.r2.configure("ipv6 prefix-list OAM seq 5 permit 2001:db8::/64",
                     undo=["no ipv6 prefix-list OAM"])
    assert prober.ask(FOR_R2_IPV6)[1].code == 3
    assert_refused(net.r2, "droppedSourceDenied",
                   lambda: prober.send(FOR_R2_IPV6, source="2001:db8:12::1"))


def test_nothing_goes_to_a_multicast_broadcast_or_loopback_source(net):
    sources = {4: ["224.0.0.5", "255.255.255.255", "10.0.12.255", "127.0.0.1", "0.0.0.0"],
               6: ["ff02::1", "::1", "::", "fe80::1"]}
    for family, addresses in sources.items():
        prober = Prober(net.r1, net.r2, family)
        assert_refused(net.r2, "droppedBadSource",
                       lambda: [prober.send(FOR_R2, source=address) for address in addresses],
                       len(addresses))


def test_a_routed_request_is_not_answered(net):
    sender = udp_socket(net.r1, net.r1.loopback, 19999)
    assert_refused(net.r2, "droppedRouted",
                   lambda: sender.send(bytes(FOR_R2), (net.r2.loopback, packets.PORT)))

    # Nor is one whose TTL was made to expire inside an LSP.
    expiring = [(net.r2.ldp_label("192.0.2.4"), 1)]
    assert_refused(net.r2, "droppedRouted",
                   lambda: Prober(net.r1, net.r2).send(FOR_R2, expiring, destination="192.0.2.4"))


def test_a_firewall_keeps_requests_out_only_at_the_ingress_hook(net):
    prober = Prober(net.r1, net.r2)
    net.r2.run(["nft", "table inet late { chain early { type filter hook prerouting priority 0; "
                "udp dport 3503 drop; }; }"])
    net.undo.callback(net.r2.run, "nft delete table inet late")
    assert prober.ask(FOR_R2)[1].code == 3

    net.r2.nft("eth-r1", "ingress", f"ip saddr {R1_LINK_ADDRESS} udp dport 3503 drop")
    received = net.r2.counters()["requestsReceived"]
    prober.send(FOR_R2, source=R1_LINK_ADDRESS)
    assert prober.drain() == []
    assert net.r2.counters()["requestsReceived"] == received + 1


def test_turning_the_responder_off(net):
    from_r1, from_r3 = Prober(net.r1, net.r2), Prober(net.r3, net.r2)
    net.r2.add_lines("mpls oam responder interface eth-r1 disable")
    assert_refused(net.r2, "droppedDisabled", lambda: from_r1.send(FOR_R2))
    assert from_r3.ask(FOR_R2)[1].code == 3

    net.r2.add_lines("mpls oam responder disable")
    assert_refused(net.r2, "droppedDisabled", lambda: from_r3.send(FOR_R2))
    assert net.r2.json("ping mpls ldp 192.0.2.4 repeat 1")["success"]


def test_an_interface_of_a_vrf_is_silent_until_it_is_enabled(net):
    net.r2.ip("link add red type vrf table 10", "link set red up",
              "link add ce address 02:00:00:09:02:01 type veth peer name pe netns r1",
              "link set ce master red up", undo=["link del ce", "link del red"])
    net.r1.ip("link set pe up")
    prober = Prober(net.r1, net.r2)
    wire = net.machine.socket((socket.AF_PACKET, socket.SOCK_RAW, 0), "r1", bind=("pe", 0))
    net.undo.callback(wire.request, "close")
    frame = prober.packet(Echo(target(packets.nil_fec()))).frame("02:00:00:09:02:01",
                                                                 "02:00:00:09:01:02")

    before = net.r2.counters()
    wait_until(lambda: wire.send(frame) or net.r2.counters()["droppedVrf"] > before["droppedVrf"])
    assert prober.drain() == []

    net.r2.add_lines("mpls oam responder interface ce enable")
    wire.send(frame)
    assert prober.receive()[1].code == 3


def test_a_reply_is_bounded_however_many_next_hops_there_are(net):
    hops = " ".join(f"nexthop as {100 + n} via inet 10.0.23.{n} dev eth-r3" for n in range(3, 63))
    net.r2.set_label(5000, hops)
    prober = Prober(net.r1, net.r2)
    request = Echo(target(packets.nil_fec(5000)) + packets.ddmap("224.0.0.2", 0))

    def answer():
        reply = prober.ask(request, [(5000, 1)])[1]
        return reply.code == 8 and reply

    reply = wait_until(answer)
    assert 1300 < len(bytes(reply)) <= 1400
    net.r2.add_lines("mpls oam responder max-reply-size 512")
    assert 400 < len(bytes(answer())) <= 512
    net.r2.configure("mpls oam responder max-reply-size 9000")
    assert len(answer().tlvs(packets.DDMAP)) == 60


def test_requests_past_the_stated_limits(net):
    prober = Prober(net.r1, net.r2)
    assert prober.ask(Echo(target(packets.nil_fec())), [(0, 1)] * 16)[1].code == 3
    assert_refused(net.r2, "droppedLabelDepth", lambda: prober.send(FOR_R2, [(0, 1)] * 17))

    before = net.r2.counters()["requestsOverLimit"]
    for count, code in ((16, 3), (17, 1)):
        assert prober.ask(Echo(target(*[packets.nil_fec()] * count)))[1].code == code
    for count, code in ((16, 3), (17, 1)):
        assert prober.ask(replace(FOR_R2, body=FOR_R2.body + tlv(0xF000) * count))[1].code == code
    assert net.r2.counters()["requestsOverLimit"] == before + 2


def test_the_filter_keeps_transit_requests_from_the_daemon(net):
    """With a bad checksum, any request that reached the daemon would be counted."""
    prober = Prober(net.r1, net.r2)
    label = net.r2.ldp_label("192.0.2.4")
    onward = Capture(net.r3, "eth-r2")

    def spoilt(ttl):
        frame = prober.packet(FOR_R2, [(label, ttl)]).frame(*prober.macs)
        return frame[:-1] + bytes([frame[-1] ^ 1])

    assert_refused(net.r2, "droppedBadFrame",
                   lambda: [prober.send_frame(spoilt(ttl)) for ttl in (2, 2, 2, 1)])
    assert len(onward.requests()) == 3


def test_a_request_waits_while_the_kernel_is_read_again(net):
    net.r2.ip("link add spare up type veth peer name spare-end", "link set spare-end up",
              undo=["link del spare"])
    net.r2.set_label(5000, "via inet 10.0.23.3 dev spare")
    net.r2.add_lines("mpls oam rate-limit per-source off")
    prober = Prober(net.r1, net.r2)
    before = net.r2.counters()

    # That is more than the daemon reads in one turn, so it hears of the link in between.
    net.r2.pause("lspingd")
    net.r2.ip("link set spare down")
    prober.send(Echo(target(packets.nil_fec())), count=600)
    net.r2.resume("lspingd")

    def outcomes():
        now = net.r2.counters()
        return [now[name] - before[name]
                for name in ("repliesSent", "droppedIncomplete", "droppedBacklog")]

    wait_until(lambda: sum(outcomes()) == 600)
    assert outcomes()[0] >= 512 and outcomes()[1] == 0
    assert net.r2.counters()["requestsDeferred"] > before["requestsDeferred"]
