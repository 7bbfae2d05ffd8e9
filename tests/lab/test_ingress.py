# SPDX-License-Identifier: GPL-2.0-or-later
"""What the ingress does with a user's packet, and the address that replies return to."""

import re

import pytest

from labkit.base import wait_until

on_vpn = pytest.mark.topology("l3vpn")
CUSTOMER = {4: ("198.51.100.0/24", "198.51.100.2"), 6: ("2001:db8:100::/64", "2001:db8:100::2")}
RED = "ping mpls vpn vrf red 198.51.100.0/24 repeat 1"


def delivers(router, source, destination):
    return router.run(f"ping -nq -c1 -W1 -I {source} {destination}", check=False).status == 0


def refused(router, command, *words):
    def check():
        run = router.json(command)
        assert not run["success"] and all(word in run.get("error", "") for word in words), run
        assert (run["status"], run["reason"]) == ("broken", "ingress-route"), run
        return True

    wait_until(check)


def is_good(router, command):
    def check():
        run = router.json(command)
        assert run["success"], run
        return run

    return wait_until(check)


def ip(router, family, command, undo):
    router.run(f"ip -{family} {command}")
    router.disturbed = True
    router.undo.callback(router.run, f"ip -{family} {undo}")


def clear_bgp(router):
    router.vty("bgpd", "clear bgp *")


@on_vpn
def test_a_rule_that_keeps_traffic_from_the_lsp_is_named(net, family):
    r1, source, far = net.r1, net.r1.address(family), net.r4.address(family)
    ping = f"ping mpls ldp {far} repeat 1"
    assert "bypass" not in is_good(r1, ping)
    ip(r1, family, f"route add {far} dev red table 7", f"route del {far} table 7")
    for action, words in (("blackhole", "blackhole route or rule"), ("table 7", "table 7")):
        # Only for a moment, which the BGP session to that address outlasts.
        r1.run(f"ip -{family} rule add pref 5 from {source} to {far} {action}")
        try:
            assert not delivers(r1, source, far)
            refused(r1, ping, words)
            if family == 4:
                failures = r1.json("ping mpls all ldp")["failures"]
                assert [words in failure["diagnosis"] for failure in failures] == [True]
        finally:
            r1.run(f"ip -{family} rule del pref 5")
    is_good(r1, ping)


@on_vpn
def test_a_route_that_outranks_a_vpn_route_is_named(net, family):
    prefix, _ = CUSTOMER[family]
    ping = f"ping mpls vpn vrf red {prefix} repeat 1"
    is_good(net.r1, ping)
    ip(net.r1, family, f"route add blackhole {prefix} vrf red metric 5",
       f"route del {prefix} vrf red metric 5")
    assert not delivers(net.r1, "red", CUSTOMER[family][1])
    refused(net.r1, ping, "in VRF red", "blackhole")
    is_good(net.r1, ping.replace("red", "blue"))


@on_vpn
def test_more_specific_routes_take_some_traffic_and_then_all(net):
    halves = ["198.51.100.0/25 vrf red", "198.51.100.128/25 vrf red"]
    ip(net.r1, 4, f"route add {halves[0]} dev red", f"route del {halves[0]}")
    assert not delivers(net.r1, "red", "198.51.100.2")
    assert re.match("Some traffic .* 198.51.100.0/25", is_good(net.r1, RED)["bypass"])
    ip(net.r1, 4, f"route add {halves[1]} dev red", f"route del {halves[1]}")
    refused(net.r1, RED, "another program's route to 198.51.100.0/25")


@on_vpn
def test_a_route_that_went_with_its_next_hop_object_is_missed(net):
    r1 = net.r1
    is_good(r1, RED)
    net.undo.callback(clear_bgp, r1)
    (number,) = re.findall(r"nhid (\d+)", r1.run("ip route show vrf red 198.51.100.0/24").text)
    r1.ip(f"nexthop del id {number}")
    if delivers(r1, "red", "198.51.100.2"):
        pytest.skip("this zebra puts the route back")
    wait_until(lambda: "198.51.100.0/24 in VRF red" in r1.vtysh("show mpls oam audit").text)
    refused(r1, RED, "the kernel has no route to 198.51.100.0/24 in VRF red")


@on_vpn
def test_a_vpn_route_with_implicit_null_names_the_pe_that_gave_it(net):
    lines = ["router bgp 65000 vrf red", "address-family ipv4 unicast"]
    net.undo.callback(clear_bgp, net.r4)
    net.r4.configure(*lines, "no label vpn export", undo=[*lines, "label vpn export 811"])
    clear_bgp(net.r4)
    for command in (RED, "traceroute mpls vpn vrf red 198.51.100.0/24"):
        refused(net.r1, command, "192.0.2.4 advertises it with implicit null", "label vpn export")
    assert not delivers(net.r1, "red", "198.51.100.2")


@on_vpn
def test_an_ipv4_mapped_next_hop_that_the_kernel_refuses_is_named(net):
    lines = ["router bgp 65000", "address-family ipv6 vpn"]
    policy = "neighbor 192.0.2.1 route-map mapped out"
    net.undo.callback(clear_bgp, net.r4)
    net.r4.configure("route-map mapped permit 10", "set ipv6 next-hop global ::ffff:192.0.2.4",
                     undo=["no route-map mapped"])
    net.r4.configure(*lines, policy, undo=[*lines, f"no {policy}"])
    clear_bgp(net.r4)
    refused(net.r1, "ping mpls vpn vrf red 2001:db8:100::/64", "IPv4-mapped", "::ffff:192.0.2.4")
    assert " via " not in net.r1.run("ip -6 route show vrf red 2001:db8:100::/64").text
    findings = net.r1.json("show mpls oam audit")["findings"]
    assert {each["kind"] for each in findings} == {"ipv4-next-hop"}
    assert all("a restart will not help" in each["remedy"] for each in findings)


@on_vpn
def test_a_vpn_over_gre_needs_no_transport_label(net):
    ends = {net.r1: "10.0.12.1", net.r4: "10.0.34.4"}
    net.undo.callback(clear_bgp, net.r4)
    for pe, far in ((net.r1, net.r4), (net.r4, net.r1)):
        pe.ip(f"link add to-pe up type gre local {ends[pe]} remote {ends[far]} ttl 64",
              f"address add 10.9.0.{pe.number}/24 dev to-pe", undo=["link del to-pe"])
        pe.run("sysctl -w net.mpls.conf.to-pe.input=1")
        if "staticd" not in pe.processes:
            pe.launch("staticd")
            pe.wait_for("staticd")
            net.undo.callback(pe.halt, "staticd")
        pe.add_lines(f"ip route {far.loopback}/32 10.9.0.{far.number}")
        lines = ["router bgp 65000", "address-family ipv4 vpn"]
        policy = f"neighbor {far.loopback} route-map gre in"
        pe.configure("route-map gre permit 10", "set l3vpn next-hop encapsulation gre",
                     undo=["no route-map gre"])
        pe.configure(*lines, policy, undo=[*lines, f"no {policy}"])
    clear_bgp(net.r4)
    wait_until(lambda: "to-pe" in net.r1.run("ip route show vrf red 198.51.100.0/24").text
               and delivers(net.r1, "red", "198.51.100.2"))
    assert is_good(net.r1, RED)["ingress"]["interface"] == "to-pe"
    is_good(net.r1, "traceroute mpls vpn vrf red 198.51.100.0/24")

    net.r4.sysctl("net.mpls.conf.to-pe.input", 0)
    assert not delivers(net.r1, "red", "198.51.100.2")
    assert net.r1.json(RED)["status"] == "broken"


@on_vpn
def test_requests_and_replies_come_from_an_address_that_is_advertised(net):
    ends = {net.r1: "203.0.113.201", net.r4: "203.0.113.204"}
    for router, address in ends.items():
        router.configure("interface lo", "no ip ospf area 0", f"ip ospf area 0 {router.loopback}",
                         undo=["interface lo", f"no ip ospf area 0 {router.loopback}",
                               "ip ospf area 0"])
        router.ip(f"address add {address}/32 dev lo", undo=[f"address del {address}/32 dev lo"])
        # By the time that ldpd has it, zebra has made it the router ID.
        wait_until(lambda: address in router.vty("ldpd", "show mpls ldp ipv4 binding").text)
    wait_until(lambda: delivers(net.r1, "192.0.2.1", "192.0.2.4"))
    assert not delivers(net.r1, ends[net.r1], "192.0.2.4")
    run = is_good(net.r1, "ping mpls ldp 192.0.2.4 repeat 1")
    assert (run["source"], run["probes"][0]["from"]) == ("192.0.2.1", "192.0.2.4")


@pytest.mark.topology("sr")
def test_an_lsp_that_the_route_does_not_prefer_is_tested_and_says_so(net):
    assert "bypass" not in is_good(net.r1, "ping mpls sr 192.0.2.5 repeat 1")
    label = net.r1.tables().lookup("192.0.2.5").nexthops[0].labels[0]
    ping = "ping mpls ldp 192.0.2.5 repeat 1"
    bypass = is_good(net.r1, ping)["bypass"]
    assert bypass.startswith("Traffic does not take this LSP") and f"label {label}" in bypass
    assert bypass in net.r1.vtysh(ping).text
    assert net.r1.json("ping mpls all ldp")["bypassed"] > 0

    ip(net.r1, 4, "rule add pref 5 to 192.0.2.5 prohibit", "rule del pref 5")
    assert not delivers(net.r1, "192.0.2.1", "192.0.2.5")
    refused(net.r1, ping, "prohibit")
