# SPDX-License-Identifier: GPL-2.0-or-later
"""L3VPN routes from stock bgpd: r1 and r4 are PEs, and red and blue have the same prefixes."""

import re
import struct
from dataclasses import replace

import pytest

from labkit.base import wait_until
from labkit.packets import Echo, Packet, ldp_fec, packed, target, tlv
from labkit.wire import Capture, Prober, packet_socket

from services import audit, codes, hops_of, refusal, withhold_label

pytestmark = pytest.mark.topology("l3vpn")

PREFIX = {4: "198.51.100.0/24", 6: "2001:db8:100::/64"}
RED = f"vpn vrf red {PREFIX[4]}"
RD_RED = struct.pack("!HHI", 0, 65000, 41)
RD_BLUE = struct.pack("!H", 1) + packed("192.0.2.4") + struct.pack("!H", 2)


def route_labels(net, vrf, prefix=PREFIX[4]):
    """The labels that r1's kernel sends the VRF's traffic with, top first."""
    option = "-6" if ":" in prefix else "-4"
    found = re.search(r"mpls +([\d/]+)",
                      net.r1.run(["ip", option, "route", "show", "vrf", vrf, prefix]).text)
    return [int(label) for label in found[1].split("/")] if found else []


def vpn_fec(rd, address="198.51.100.0", length=24):
    """RFC 8029 sections 3.2.5 and 3.2.6."""
    return tlv(7 if ":" in address else 6, rd + packed(address) + bytes([length]))


@pytest.mark.parametrize("vrf, rd", [("red", "65000:41"), ("blue", "192.0.2.4:2")])
def test_each_vrf_is_pinged_under_its_own_distinguisher(net, family, vrf, rd):
    run = net.r1.json(f"ping mpls vpn vrf {vrf} {PREFIX[family]} repeat 1")
    assert run["success"] and run["fecType"] == "vpn" and rd in run["fec"]
    assert run["probes"][0]["from"] == (net.r4.loopback if family == 4 else net.r4.loopback6)


def test_the_request_stacks_both_fecs_and_stops_at_the_pe(net):
    core = Capture(net.r2, "eth-r1")
    customers = [Capture(net[name], "eth-r4") for name in ("ce-red", "ce-blue")]
    assert net.r1.json(f"ping mpls {RED} repeat 1")["success"]
    assert net.r1.json(f"traceroute mpls {RED}")["success"]

    transport, vpn = route_labels(net, "red")
    request = core.requests()[0]
    assert request.labels == ((transport, 255), (vpn, 1))
    assert request.echo.body.startswith(target(ldp_fec("192.0.2.4"), vpn_fec(RD_RED)))
    assert core.tshark("mpls_echo.tlv.fec.type")[0] == {"mpls_echo.tlv.fec.type": "1,6"}
    assert [customer.packets() for customer in customers] == [[], []]


def test_a_trace_follows_the_transport_to_the_vrf(net, family):
    hops = hops_of(net.r1.json(f"traceroute mpls vpn vrf blue {PREFIX[family]}"), "ok")
    assert [(hop["ttl"], hop["returnCode"]) for hop in hops] == [(1, 8), (2, 8), (3, 3), (3, 3)]
    assert hops[1]["labels"] == [3, route_labels(net, "blue", PREFIX[family])[1]]


def test_an_extra_nil_label_goes_below_the_vpn_label(net):
    core = Capture(net.r2, "eth-r1")
    assert net.r1.json(f"ping mpls {RED} repeat 1 force-explicit-null")["success"]
    labels = [label for label, _ in core.requests()[0].labels]
    assert sorted(labels) == sorted(route_labels(net, "red") + [0])


def test_every_vpn_route_at_once(net):
    run = net.r1.json("ping mpls all vpn")
    assert (run["total"], run["good"]) == (5, 5), run


@pytest.mark.parametrize("fec, code", [
    (vpn_fec(RD_RED), 3),
    (vpn_fec(RD_BLUE), 10),
    (vpn_fec(struct.pack("!HHI", 0, 65000, 99)), 4),
    (vpn_fec(RD_RED, "198.51.101.0"), 4),
], ids=["right", "other-vrf", "unknown-distinguisher", "unknown-prefix"])
def test_the_egress_checks_distinguisher_prefix_and_label(net, fec, code):
    prober = Prober(net.r3, net.r4)
    prober.send(Echo(target(fec)), [(route_labels(net, "red")[1], 1)])
    assert prober.receive()[1].code == code


def test_the_vpn_label_may_have_any_ttl(net, family):
    """Another vendor's penultimate hop copies its TTL down."""
    address, length = PREFIX[family].split("/")
    request = Echo(target(vpn_fec(RD_RED, address, int(length))))
    prober, label = Prober(net.r3, net.r4, family), route_labels(net, "red", PREFIX[family])[1]

    def ask():
        for ttl in 3, 253:
            prober.send(request, [(label, ttl)])
            assert prober.receive()[1].code == 3

    ask()
    # As FRR 10 installs a label for each next hop.
    net.r4.set_label(label, "via inet 198.51.100.2 dev eth-red" if family == 4
                     else "via inet6 2001:db8:100::2 dev eth-red")
    net.r4.json("show mpls oam bindings")
    ask()


def test_what_another_pe_routed_for_a_customer_is_not_answered(net):
    prober, label = Prober(net.r3, net.r4, 6), route_labels(net, "red", PREFIX[6])[1]
    net.r4.clear_counters()
    prober.send(Echo(target(vpn_fec(RD_RED))), [(label, 253)], source="2001:db8:200::2")
    assert prober.drain([(label, 1)]) == []
    assert net.r4.counters()["requestsReceived"] == 1


def test_a_label_that_leads_into_the_wrong_vrf(net):
    label = route_labels(net, "red")[1]
    net.r4.set_label(label, "dev blue")
    run = net.r1.json(f"traceroute mpls {RED}")
    assert codes(run) == [8, 8, 10] and "wrong VRF" in run["diagnosis"]
    assert codes(net.r1.json(f"ping mpls {RED} repeat 1")) == [10]
    assert net.r1.json(f"ping mpls vpn vrf blue {PREFIX[4]} repeat 1")["success"]

    [finding] = audit(net.r4)
    assert (finding["kind"], finding["label"]) == ("kernel-differs", label)
    assert "to blue, but zebra has it to red" in finding["description"]


def test_an_ingress_that_sends_the_other_vrfs_label(net):
    route = f"route %s {PREFIX[4]} vrf red metric 20 proto bgp encap mpls %s via 10.0.12.2"
    red, blue = ("/".join(map(str, route_labels(net, vrf))) for vrf in ("red", "blue"))
    net.r1.ip(route % ("replace", blue) + " dev eth-r2 onlink",
              undo=[route % ("replace", red) + " dev eth-r2 onlink"])
    run = net.r1.json(f"ping mpls {RED} repeat 1")
    assert codes(run) == [10] and "wrong VRF" in run["diagnosis"]


def test_a_vrf_label_missing_from_the_kernel(net):
    label = route_labels(net, "red")[1]
    net.r4.delete_label(label)
    run = net.r1.json(f"traceroute mpls {RED}")
    assert codes(run) == [8, 8, 11]
    assert f"label {label}" in run["diagnosis"] and "192.0.2.4 has no" in run["diagnosis"]
    assert codes(net.r1.json(f"ping mpls {RED} repeat 1")) == [11]


def test_a_route_that_lost_its_transport_label(net):
    withhold_label(net.r2, "192.0.2.4/32")
    wait_until(lambda: len(route_labels(net, "red")) < 2)
    error = refusal(net.r1, f"ping mpls {RED}")
    assert "has no transport label" in error and "192.0.2.4" in error


def test_a_transport_label_lost_in_the_kernel_alone(net):
    transport, vpn = route_labels(net, "red")
    route = f"route replace {PREFIX[4]} vrf red metric 20 proto bgp encap mpls %s via 10.0.12.2"
    net.r1.ip(route % vpn + " dev eth-r2 onlink",
              undo=[route % f"{transport}/{vpn}" + " dev eth-r2 onlink"])
    run = net.r1.json(f"traceroute mpls {RED}")
    assert not run["success"]
    assert "transport label" in run.get("error", run.get("diagnosis"))


def test_a_stack_that_shrinks_early_gets_code_13_and_a_retry(net):
    """RFC 8029 section 4.7. r3 switches a VPN label, as the border router of an AS does."""
    transport, vpn = route_labels(net, "red")
    net.r2.swap_label(transport)
    net.r3.set_label(vpn, f"as {vpn} via inet 10.0.34.4 dev eth-r4")
    core = Capture(net.r2, "eth-r1")
    run = net.r1.json(f"ping mpls {RED} repeat 1")
    assert run["success"] and codes(run) == [13, 3]
    assert [request.labels[1] for request in core.requests()] == [(vpn, 1), (vpn, 2)]


def test_a_label_for_each_next_hop(net):
    if net.machine.frr_release < 9:
        pytest.skip("FRR 8.4 has only a label for each VRF")
    prefix = "203.0.113.128/25"
    shared = route_labels(net, "blue", prefix)
    family = ["router bgp 65000 vrf blue", "address-family ipv4 unicast"]
    net.r4.configure(*family, "label vpn export allocation-mode per-nexthop",
                     undo=[*family, "label vpn export allocation-mode per-vrf"])

    def own_label():
        labels = route_labels(net, "blue", prefix)
        return labels != shared and labels[-1:] and net.r4.tables().labels.get(labels[-1])

    assert wait_until(own_label).nexthops[0].gateway == "198.51.100.2"
    customer = Capture(net["ce-blue"], "eth-r4")
    assert codes(net.r1.json(f"ping mpls vpn vrf blue {prefix} repeat 1")) == [3]
    assert net.r1.json(f"traceroute mpls vpn vrf blue {prefix}")["success"]
    assert customer.packets() == []
    assert audit(net.r4) == []

    label = route_labels(net, "blue", prefix)[-1]
    net.r4.set_label(label, "via inet 198.51.100.2 dev eth-red")
    assert codes(net.r1.json(f"ping mpls vpn vrf blue {prefix} repeat 1")) == [10]


def test_a_customer_gets_no_answer(net):
    before = net.r4.counters()
    mac = net.r4.run("ip -json link show eth-red").json()[0]["address"]
    request = Packet(bytes(Echo(target(vpn_fec(RD_RED)))), "198.51.100.2", "127.0.0.1")
    wire = packet_socket(net["ce-red"], "eth-r4", listen=False)
    seen = Capture(net.r4, "eth-red"), Capture(net.r4, "eth-r3")
    label = route_labels(net, "red")[1]
    for labels in (), ((label, 1),), ((label, 253),):
        wire.send(replace(request, labels=labels).frame(mac, "02:00:00:00:00:99"))

    Prober(net.r3, net.r4).drain()
    assert len(seen[0].requests()) == 3 and seen[0].replies() == []
    assert len(seen[1].replies()) == 1
    assert net.r4.counters()["repliesSent"] == before["repliesSent"] + 1


@pytest.mark.parametrize("fec, error", [
    (f"vpn vrf green {PREFIX[4]}", "Unknown VRF green"),
    ("vpn vrf red 203.0.113.128/25", "VRF red has no VPN route to 203.0.113.128/25"),
    ("vpn vrf red 203.0.113.1/32", "This router is the egress"),
], ids=["vrf", "prefix", "own"])
def test_what_does_not_start_here_is_refused(net, fec, error):
    assert error in refusal(net.r1, f"ping mpls {fec}")
