# SPDX-License-Identifier: GPL-2.0-or-later
"""Faults in an LDP network: each gets the right code at the right hop, and a plain sentence."""

import pytest

from labkit.base import wait_until
from labkit.deployed import DeployedPeer
from labkit.results import answers, hops

pytestmark = pytest.mark.topology("ldp-line")


def broken_trace(net, family, expected, *phrases):
    """Trace to r4. The path must be broken, with these answers and a diagnosis in these words."""
    trace = net.r1.json(f"traceroute mpls ldp {net.r4.address(family)}")
    assert answers(trace) == expected
    assert (trace["success"], trace["paths"][0]["status"]) == (False, "broken")
    for phrase in phrases:
        assert phrase in trace["diagnosis"]
    return trace


def ping(net, family, options=""):
    return net.r1.json(f"ping mpls ldp {net.r4.address(family)} repeat 1 {options}")


def via(router, neighbour, family):
    link = router.link(neighbour)
    kind = "inet" if family == 4 else "inet6"
    return (f"via {kind} {link.address(neighbour.number, family)} "
            f"dev {link.interface(router.number)}")


def test_a_label_deleted_from_the_kernel(net, family):
    label = net.r3.ldp_label(net.r4.address(family))
    net.r3.delete_label(label)
    assert str(label) in net.r3.vty("zebra", "show mpls table json").json()
    trace = broken_trace(net, family, [(2, 8), (3, 11)], "Broken at hop 2",
                         f"{net.r2.address(family)} sends label {label}, and "
                         f"{net.r3.address(family)} has no forwarding entry for it")
    assert hops(trace)[-1]["returnSubcode"] == 1
    assert answers(ping(net, family, "timeout 0.3")) == [None]
    net.mend()
    assert ping(net, family)["success"]


def test_the_text_of_a_broken_trace(net):
    net.r3.delete_label(net.r3.ldp_label("192.0.2.4"))
    output = net.r1.vtysh("traceroute mpls ldp 192.0.2.4/32")
    assert output.status != 0
    assert " ".join(output.lines[3].split()).startswith("N 2 192.0.2.3 no label entry at depth 1")
    assert output.lines[4].startswith("Broken at hop 2: 192.0.2.2 sends label")


def test_a_label_swapped_for_that_of_another_fec(net, family):
    wrong = net.r3.ldp_label(net.r1.address(family))
    net.r2.swap_label(net.r2.ldp_label(net.r4.address(family)), wrong)
    trace = broken_trace(net, family, [(2, 8), (3, 10)], "Broken at hop 2", f"label {wrong}")
    assert hops(trace)[0]["labels"] == [wrong]
    assert not ping(net, family)["success"]


def test_only_fec_validation_finds_a_wrong_label_that_still_arrives(net):
    label = net.r3.ldp_label("192.0.2.4")
    net.r3.set_label(9000, via(net.r3, net.r4, 4))
    net.r2.swap_label(net.r2.ldp_label("192.0.2.4"), 9000)
    assert label != 9000 and ping(net, 4)["success"]
    broken_trace(net, 4, [(2, 8), (3, 10)], "label 9000")
    assert net.r1.json("traceroute mpls ldp 192.0.2.4 no-validate-fec")["success"]


def test_an_lsp_delivered_to_the_wrong_router(net, family):
    net.r3.set_label(net.r3.ldp_label(net.r4.address(family)), via(net.r3, net.r2, family))
    broken_trace(net, family, [(2, 8), (3, 8), (2, 10)], "Broken at hop 3", "wrong router")
    result = ping(net, family)
    assert (answers(result), result["probes"][0]["result"]) == ([(2, 10)], "f")


def test_an_lsp_that_ends_one_router_early(net):
    net.r2.swap_label(net.r2.ldp_label("192.0.2.4"))
    broken_trace(net, 4, [(2, 8), (3, 10)], "Broken at hop 2", "ends early")


def test_a_next_hop_that_gave_no_label(net):
    labels = [net.r2.ldp_label(net.r4.address(family)) for family in (4, 6)]

    def in_both_families(line):
        return ["mpls ldp", "address-family ipv4", line, "exit", "address-family ipv6", line]

    def installed():
        table = net.r2.tables().labels
        return [table[label].nexthops[0].labels for label in labels if label in table]

    def sessions():
        return net.r2.vty("ldpd", "show mpls ldp neighbor").text.count("OPERATIONAL")

    net.r3.configure("access-list not-r4 deny 192.0.2.4/32", "access-list not-r4 permit any",
                     "ipv6 access-list not-r4 deny 2001:db8::4/128",
                     "ipv6 access-list not-r4 permit any",
                     undo=["no access-list not-r4", "no ipv6 access-list not-r4"])
    net.r3.configure(*in_both_families("label local advertise for not-r4"),
                     undo=in_both_families("no label local advertise for not-r4"))
    wait_until(lambda: installed() == [] and sessions() == 2)
    broken_trace(net, 4, [(2, 11)], "Broken at hop 1", "no forwarding entry")

    # Only with this line does ldpd pop such a label, and hide the fault from plain IP.
    net.r2.configure("mpls ldp", "install allow-broken-lsps",
                     undo=["mpls ldp", "no install allow-broken-lsps"])
    wait_until(lambda: installed() == [(), ()])
    for family in (4, 6):
        egress = net.r4.address(family)
        wait_until(lambda: not net.r1.run(["ping", "-c1", "-W1", "-I", net.r1.address(family),
                                           egress], check=False).status)
        broken_trace(net, family, [(2, 9)], "Broken at hop 1", "no label from its next hop",
                     "unlabelled")
        assert not ping(net, family, "timeout 0.3")["success"]
        own = net.r2.vtysh(f"ping mpls ldp {egress}")
        assert own.status != 0 and "no label" in own.text.lower().replace("ldp ", "")


def test_mpls_input_off_on_an_interface(net, family):
    net.r3.sysctl("net.mpls.conf.eth-r2.input", 0)
    broken_trace(net, family, [(2, 8), (3, 11)], "Broken at hop 2",
                 "or accepts no labels on its interface")
    assert not ping(net, family, "timeout 0.3")["success"]


def test_a_label_rewritten_on_the_link_is_a_mapping_mismatch(net, family):
    right, wrong = (net.r3.ldp_label(router.address(family)) for router in (net.r4, net.r2))
    net.r2.nft("eth-r3", "egress", f"ether type 0x8847 @ll,112,20 {right} @ll,112,20 set {wrong}")
    trace = broken_trace(net, family, [(2, 8), (3, 5)], "Broken at hop 2", "mapping mismatch",
                         f"label {right}", f"label {wrong}")
    assert hops(trace)[-1]["arrival"]["labels"] == [wrong]


def test_a_next_hop_that_leads_to_another_router_is_a_mapping_mismatch(net):
    entry = f"10.0.23.99 lladdr {net.r2.link(net.r3).mac(3)} dev eth-r3"
    net.r2.ip(f"neighbour add {entry}", undo=[f"neighbour del {entry}"])
    net.r2.set_label(net.r2.ldp_label("192.0.2.4"),
                     f"as {net.r3.ldp_label('192.0.2.4')} via inet 10.0.23.99 dev eth-r3")
    broken_trace(net, 4, [(2, 8), (3, 5)], "mapping mismatch", "10.0.23.99", "10.0.23.3")


def test_ldp_not_running_on_the_receiving_interface(net, family):
    net.r2.ip("link add spare type veth peer name spare netns r3", undo=["link del spare"])
    for router in (net.r2, net.r3):
        router.ip(f"address add 10.9.23.{router.number}/24 dev spare",
                  f"address add 2001:db8:923::{router.number}/64 dev spare", "link set spare up")
        router.sysctl("net.mpls.conf.spare.input", 1)
    egress = net.r4.address(family)
    gateway = "inet 10.9.23.3" if family == 4 else "inet6 2001:db8:923::3"
    net.r2.set_label(net.r2.ldp_label(egress),
                     f"as {net.r3.ldp_label(egress)} via {gateway} dev spare")
    wait_until(lambda: ping(net, family, "timeout 0.5")["success"])
    broken_trace(net, family, [(2, 8), (3, 12)], "Broken at hop 2", "does not run LDP")


def set_middle_mtu(net, mtu):
    """OSPF starts afresh on a link whose MTU changes, so wait until it has."""
    ends = (net.r2, "eth-r3"), (net.r3, "eth-r2")
    for router, interface in ends:
        router.ip(f"link set {interface} mtu {mtu}")
    for router, interface in ends:
        for daemon, show in (("ospfd", "show ip ospf"), ("ospf6d", "show ipv6 ospf6")):
            wait_until(lambda: f"MTU {mtu}" in
                       router.vty(daemon, f"{show} interface {interface}").text)
            wait_until(lambda: router.vty(daemon, f"{show} neighbor").text.count("Full") == 2)
    net.wait_until_up()


def test_a_small_mtu_in_the_middle(net):
    net.undo.callback(set_middle_mtu, net, 1500)
    set_middle_mtu(net, 1400)
    for family in (4, 6):
        egress = net.r4.address(family)
        wait_until(lambda: ping(net, family, "size 1396")["success"])
        sweep = net.r1.json(f"ping mpls ldp {egress} sweep 1395 1397 1 timeout 1")
        assert (sweep["largestSize"], sweep["success"]) == (1396, False)
        trace = net.r1.json(f"traceroute mpls ldp {egress} size 1397 timeout 1")
        assert not trace["success"]
        assert f"MTU of 1400 from {net.r2.address(family)}" in trace["diagnosis"]

    DeployedPeer(net.r2, "too-big")
    for family in (4, 6):
        result = net.r1.json(f"ping mpls ldp {net.r4.address(family)} repeat 1 size 1450")
        assert (result["reason"], result["probes"][0]["icmpMtu"]) == ("mtu", 1396)
        assert "10.0.12.2 cannot forward" in result["diagnosis"]


def test_a_forwarding_loop(net, family):
    egress = net.r4.address(family)
    net.r3.set_label(net.r3.ldp_label(egress),
                     f"as {net.r2.ldp_label(egress)} {via(net.r3, net.r2, family)}")
    broken_trace(net, family, [(2, 8), (3, 8), (2, 8)], "forwarding loop", net.r2.address(family))
    assert not ping(net, family)["success"]


def test_a_link_that_loses_labelled_packets(net):
    net.r2.drop("eth-r3")
    trace = net.r1.json("traceroute mpls ldp 192.0.2.4")
    assert answers(trace)[0] == (2, 8) and not any(answers(trace)[1:])
    assert not trace["success"]
    assert "Broken at hop 2" in trace["diagnosis"] and "10.0.23.3" in trace["diagnosis"]


@pytest.mark.parametrize("silent, expected", [("r2", [None, (3, 8), (4, 3)]),
                                              ("r3", [(2, 8), None, (4, 3)])])
def test_a_transit_router_without_lspingd_is_no_fault(net, silent, expected):
    net[silent].stop("lspingd")
    for family in (4, 6):
        trace = net.r1.json(f"traceroute mpls ldp {net.r4.address(family)}")
        assert (answers(trace), trace["success"]) == (expected, True)
        assert "returnCode" not in hops(trace)[expected.index(None)]


def test_a_fault_behind_a_silent_router_is_still_found(net):
    net.r2.stop("lspingd")
    net.r3.delete_label(net.r3.ldp_label("192.0.2.4"))
    broken_trace(net, 4, [None, (3, 11)], "Broken at hop 2")


def test_an_ingress_whose_kernel_pushes_no_label_is_not_called_good(net):
    (hop,) = net.r1.tables().lookup("192.0.2.4").nexthops
    net.r1.ip(f"route add 192.0.2.4 via {hop.gateway} metric 1",
              undo=["route del 192.0.2.4 metric 1"])
    assert net.r1.vtysh("ping mpls ldp 192.0.2.4 repeat 1").status != 0
