# SPDX-License-Identifier: GPL-2.0-or-later
"""Code 11 has many causes. The trace, `explain` and the audit must each lead to the right one."""

import pytest

from labkit.base import wait_until
from labkit.results import answers

from services import audit

ISIS = "router isis core"
SR_TRACE = "traceroute mpls sr 192.0.2.5 explain"


def findings(run):
    return [(each["from"], finding["kind"], finding["description"])
            for each in run["explanations"] for finding in each["findings"]]


def sid_is_lost_at_r2(net, label):
    """Waits until r1 sends a label that r2's kernel lacks, and returns r2's one finding."""
    def lost():
        route = net.r1.run("ip route show 192.0.2.5").text
        return str(label) in route and label not in net.r2.tables().labels

    wait_until(lost)
    assert net.r1.run("ping -c 1 -W 1 -I 192.0.2.1 192.0.2.5", check=False).status != 0
    trace = net.r1.json(SR_TRACE)
    assert answers(trace) == [(2, 11)]
    ((router, kind, description),) = findings(trace)
    assert router == "192.0.2.2" and "10.0.23.3 on eth-r3" in description
    (finding,) = [each for each in audit(net.r2) if each.get("label") == label]
    assert finding["kind"] == kind and "restart" not in finding["remedy"]
    return finding


@pytest.mark.topology("sr")
def test_a_sid_that_does_not_fit_the_next_hops_block(net):
    net.r3.configure(ISIS, "segment-routing global-block 18000 18199",
                     undo=[ISIS, "segment-routing global-block 18000 18999"])
    wait_until(lambda: "Base: 18000 Range: 200"
               in net.r2.vty("isisd", "show isis database detail").text)
    net.r5.configure(ISIS, "segment-routing prefix 192.0.2.5/32 index 500",
                     undo=[ISIS, "segment-routing prefix 192.0.2.5/32 index 5"])
    assert sid_is_lost_at_r2(net, 17500)["kind"] == "sid-outside-block"
    at_r3 = [(each["kind"], each.get("fec")) for each in audit(net.r3)]
    assert ("sid-outside-block", "192.0.2.5/32 igp isis") in at_r3


@pytest.mark.slow
@pytest.mark.topology("sr")
def test_a_binding_sid_that_may_keep_its_old_next_hop(net):
    """Whether zebra moves it depends on the order of two events. The kernel shows if it did."""
    policy = ["segment-routing", "traffic-eng", "policy color 1 endpoint 192.0.2.5"]

    def interfaces(label):
        return [hop.interface for hop in net.r2.tables().labels[label].nexthops]

    def follow_the_remedy():
        net.r2.configure(*policy, "no binding-sid")
        wait_until(lambda: 2222 not in net.r2.tables().labels)
        net.r2.configure(*policy, "binding-sid 2222")
        wait_until(lambda: 2222 in net.r2.tables().labels)

    def audit_agrees_with_the_kernel():
        found = [each["label"] for each in audit(net.r2)
                 if each["kind"] == "policy-stale-next-hop"]
        return found == [2222] * (interfaces(2222) != interfaces(17003))

    for line, interface in (("isis metric 200", "eth-r3-2"), ("no isis metric", "eth-r3")):
        net.r2.configure("interface eth-r3", line, undo=["interface eth-r3", "no isis metric"])
        wait_until(lambda: interfaces(17003) == [interface])
        wait_until(audit_agrees_with_the_kernel)
        follow_the_remedy()
        assert interfaces(2222) == [interface]
        wait_until(audit_agrees_with_the_kernel)


@pytest.mark.topology("l3vpn")
def test_a_second_link_to_an_ldp_neighbour_needs_no_hellos(net):
    net.r1.ip("link add eth-r2-2 type veth peer name eth-r1-2 netns r2",
              undo=["link del eth-r2-2"])
    for router, name in ((net.r1, "eth-r2-2"), (net.r2, "eth-r1-2")):
        router.ip(f"address add 10.1.12.{router.number}/24 dev {name}", f"link set {name} up")
        router.run(f"sysctl -w net.mpls.conf.{name}.input=1")
        lines = ["ip ospf network point-to-point", "ip ospf hello-interval 1", "ip ospf area 0"]
        router.configure(f"interface {name}", *lines,
                         undo=[f"interface {name}", "no ip ospf area 0"])
    wait_until(lambda: "eth-r2-2, label implicit-null"
               in net.r1.vty("zebra", "show ip route 192.0.2.2").text)
    wait_until(lambda: net.r1.run("ping -c1 -W1 -I red 198.51.100.2", check=False).status == 0)
    wait_until(lambda: audit(net.r1) == [])
