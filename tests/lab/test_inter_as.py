# SPDX-License-Identifier: GPL-2.0-or-later
"""VPNs across ASes, by options B and C of RFC 4364 section 10. r1 is the ingress PE."""

import re

import pytest

from labkit.base import wait_until

from services import audit, codes, hops_of

pytestmark = pytest.mark.topology("bgp-over-ldp")

AS = {"r1": 65001, "r2": 65002, "r4": 65002, "r5": 65003}
VPN = "address-family ipv4 vpn"


def make_pe(router):
    """A VRF red with the address 203.0.113.N and the label 90N."""
    number, bgp = router.number, f"router bgp {AS[router.name]} vrf red"
    router.ip("link add red up type vrf table 10", f"address add 203.0.113.{number}/32 dev red",
              undo=["link del red"])
    wait_until(lambda: "table 10" in router.vty("zebra", "show vrf").text)
    family = [bgp, "address-family ipv4 unicast"]
    lines = ["redistribute connected", f"label vpn export 90{number}",
             f"rd vpn export 65000:{number}", "rt vpn both 1:1", "export vpn", "import vpn"]
    router.configure(bgp, f"bgp router-id {router.loopback}", *family, *lines,
                     undo=[*family, *(f"no {line}" for line in reversed(lines)), "end",
                           "configure terminal", f"no {bgp}"])


def configure_in(router, context, *lines):
    undo = [f"no {line}" for line in reversed(lines)]
    router.configure(*context, *lines, undo=[*context, *undo])


def vpn_neighbour(router, address, *options):
    configure_in(router, [f"router bgp {AS[router.name]}", VPN],
                 *(f"neighbor {address} {option}" for option in ("activate", *options)))


def sent_labels(net, pe):
    route = net.r1.run(f"ip route show vrf red 203.0.113.{pe.number}").text
    found = re.search(r"mpls +([\d/]+)", route)
    return [int(label) for label in found[1].split("/")] if found else []


def traffic_arrives(net, pe):
    def echoes():
        names, values = re.findall(r"(?m)^Icmp: (.*)", net.machine.read("/proc/net/snmp", pe.name))
        return int(values.split()[names.split().index("InEchos")])

    before = echoes()
    net.r1.run(f"ping -c1 -W1 -I red 203.0.113.{pe.number}", check=False)
    return echoes() > before


def run(net, command, pe):
    count = " repeat 1" if command == "ping" else ""
    return net.r1.json(f"{command} mpls vpn vrf red 203.0.113.{pe.number}/32{count}")


def fault(trace):
    last = hops_of(trace, "broken")[-1]
    return last["ttl"], last["returnCode"]


def findings(router, label):
    return [finding for finding in audit(router) if finding.get("label") == label]


def test_option_b(net):
    for pe in (net.r1, net.r4):
        make_pe(pe)
    configure_in(net.r1, ["interface eth-r2"], "mpls bgp forwarding")
    vpn_neighbour(net.r1, "10.0.12.2")
    vpn_neighbour(net.r2, "10.0.12.1")
    vpn_neighbour(net.r2, "192.0.2.4", "next-hop-self")
    vpn_neighbour(net.r4, "192.0.2.2")

    # r2 offers r4's label as its own, and switches nothing.
    wait_until(lambda: sent_labels(net, net.r4) == [904])
    assert not traffic_arrives(net, net.r4)
    assert codes(run(net, "ping", net.r4)) == [11]
    assert fault(run(net, "traceroute", net.r4)) == (1, 11)
    [finding] = findings(net.r2, 904)
    assert finding["kind"] == "not-installed"
    assert "l3vpn-multi-domain-switching" in finding["remedy"]

    if net.machine.frr_release < 9:
        transport = net.r3.ldp_label("192.0.2.4")
        net.r2.set_label(904, f"as {transport}/904 via inet 10.0.23.3 dev eth-r3")
    else:
        configure_in(net.r2, ["interface eth-r3"], "mpls bgp l3vpn-multi-domain-switching")
        net.r2.vtysh("clear bgp *")
    wait_until(lambda: traffic_arrives(net, net.r4))
    [label] = sent_labels(net, net.r4)
    assert codes(run(net, "ping", net.r4)) == [13, 8, 3]
    trace = run(net, "traceroute", net.r4)
    assert codes(trace) == [15, 8, 3, 3]
    assert "192.0.2.4/32" in str(hops_of(trace, "ok")[0]), "r2 names the LSP that it pushes"
    assert findings(net.r2, label) == []

    # After a penultimate-hop pop, no TTL expires at r4.
    net.r3.swap_label(net.r3.ldp_label("192.0.2.4"))
    assert traffic_arrives(net, net.r4)
    assert codes(run(net, "ping", net.r4)) == [13, 8, 3]

    net.r3.delete_label(net.r3.ldp_label("192.0.2.4"))
    assert not traffic_arrives(net, net.r4)
    assert codes(run(net, "ping", net.r4)) == [13, 11]
    assert fault(run(net, "traceroute", net.r4)) == (2, 11)


def test_option_c(net):
    for pe, far in ((net.r1, net.r5), (net.r5, net.r1)):
        make_pe(pe)
        bgp, neighbour = f"router bgp {AS[pe.name]}", f"neighbor {far.loopback}"
        pe.configure(bgp, f"{neighbour} remote-as {AS[far.name]}", f"{neighbour} ebgp-multihop",
                     f"{neighbour} update-source lo", f"{neighbour} timers connect 1",
                     VPN, f"{neighbour} activate", undo=[bgp, f"no {neighbour}"])
    label = net.r2.bgp_label("192.0.2.5")
    if net.machine.frr_release < 9:
        stack = f"{net.r3.ldp_label('192.0.2.4')}/{net.r4.bgp_label('192.0.2.5')}"
        net.r2.set_label(label, f"as {stack} via inet 10.0.23.3 dev eth-r3")

    wait_until(lambda: traffic_arrives(net, net.r5))
    assert sent_labels(net, net.r5) == [label, 905]
    assert codes(run(net, "ping", net.r5)) == [3]
    assert hops_of(run(net, "traceroute", net.r5), "ok")[-1]["ttl"] == 4
    assert audit(net.r1) == []

    net.r4.delete_label(net.r4.bgp_label("192.0.2.5"))
    assert not traffic_arrives(net, net.r5)
    assert not run(net, "ping", net.r5)["success"]
    assert fault(run(net, "traceroute", net.r5)) == (3, 11)
