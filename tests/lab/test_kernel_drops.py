# SPDX-License-Identifier: GPL-2.0-or-later
"""What the kernel drops after the responder has read the request, checked against real traffic."""

import signal

import pytest

from labkit.base import wait_until

from services import audit, codes

pytestmark = pytest.mark.topology("l3vpn")

LDP = "ldp 192.0.2.4"
RED = "vpn vrf red 198.51.100.0/24"
NOT_DELIVERED = (9, 0)
EGRESS = (3, 1)


def echoes(node):
    """How many ICMP echo requests have got through the node's IP input."""
    lines = node.run("nstat -asz IcmpInEchos Icmp6InEchos").lines
    return sum(int(line.split()[1]) for line in lines if line.startswith("Icmp"))


def arrives(net, node, address, source="192.0.2.1"):
    before = echoes(node)
    net.r1.run(["ping", "-nq", "-c1", "-W1", "-I", source, address], check=False)
    return echoes(node) > before


def wait_for_reply(net, target, reply):
    def answered():
        probe = net.r1.json(f"ping mpls {target} repeat 1")["probes"][0]
        assert (probe.get("returnCode"), probe.get("returnSubcode")) == reply, probe
        return True

    wait_until(answered)


def wait_for_finding(router, kind, words):
    def found():
        findings = audit(router)
        assert any(finding["kind"] == kind and words in finding["description"]
                   for finding in findings), findings
        return True

    wait_until(found)


def send_explicit_null(net):
    """r4 takes a null label for a FEC that it bound to implicit null, as RFC 8029 4.4 allows."""
    net.r3.swap_label(net.r3.ldp_label("192.0.2.4"), 0)


def test_rp_filter_on_lo_drops_only_when_it_is_strict(net):
    send_explicit_null(net)
    net.r4.sysctl("net.ipv4.conf.all.rp_filter", 1)
    assert not arrives(net, net.r4, "192.0.2.4")
    wait_for_reply(net, LDP, NOT_DELIVERED)
    trace = net.r1.json(f"traceroute mpls {LDP}")
    assert codes(trace) == [8, 8, 9]
    assert "192.0.2.4, which does not deliver" in trace["paths"][0]["diagnosis"]
    assert arrives(net, net["ce-red"], "198.51.100.2", source="red")
    assert net.r1.json(f"ping mpls {RED} repeat 1")["success"]

    net.r4.sysctl("net.ipv4.conf.lo.rp_filter", 2)
    assert arrives(net, net.r4, "192.0.2.4")
    wait_for_reply(net, LDP, EGRESS)
    assert audit(net.r4) == []


def test_rp_filter_on_the_last_link_follows_the_route_back(net):
    net.r4.sysctl("net.ipv4.conf.eth-r3.rp_filter", 1)
    assert arrives(net, net.r4, "192.0.2.4")
    wait_for_reply(net, LDP, EGRESS)
    assert audit(net.r4) == []

    net.r4.ip("link add back up type veth peer name eth-back netns r3",
              "address add 10.9.34.4/24 dev back", undo=["link del back"])
    net.r3.ip("link set eth-back up", "address add 10.9.34.3/24 dev eth-back")
    net.r4.ip("route add 192.0.2.1 via 10.9.34.3 metric 1", undo=["route del 192.0.2.1 metric 1"])
    assert not arrives(net, net.r4, "192.0.2.4")
    wait_for_reply(net, LDP, NOT_DELIVERED)
    wait_for_finding(net.r4, "rp-filter", "from 192.0.2.1 that leave an LSP on eth-r3")

    net.r4.sysctl("net.ipv4.conf.all.rp_filter", 2)
    assert arrives(net, net.r4, "192.0.2.4")
    wait_for_reply(net, LDP, EGRESS)
    # The plain route has also taken the place of the VPN's LSP to r1.
    assert {finding["kind"] for finding in audit(net.r4)} <= {"no-transport"}


def test_a_pe_that_does_not_forward_still_delivers_into_its_vrfs(net):
    net.r4.sysctl("net.ipv4.ip_forward", 0)
    wait_for_finding(net.r4, "forwarding-off", "net.ipv4.ip_forward is 0")
    assert arrives(net, net["ce-red"], "198.51.100.2", source="red")
    assert net.r1.json(f"ping mpls {RED} repeat 1")["success"]
    assert net.r1.json(f"ping mpls {LDP} repeat 1")["success"]


def test_a_vpn_label_that_leads_into_two_vrfs_is_wrong(net):
    hosts = [f"198.51.100.{host}" for host in range(3, 19)]
    net["ce-red"].ip(*(f"address add {host}/24 dev eth-r4" for host in hosts),
                     undo=[f"address del {host}/24 dev eth-r4" for host in hosts])
    label = net.r1.json(f"traceroute mpls {RED}")["paths"][0]["hops"][1]["labels"][-1]
    net.r4.set_label(label, "nexthop dev red nexthop dev blue")
    assert not all(arrives(net, net["ce-red"], host, source="red") for host in hosts)
    wait_for_reply(net, RED, (10, 1))


def test_ipv6_is_disabled_on_the_link_that_an_lsp_ends_on(net):
    """The link is one of its own: disabling IPv6 on eth-r3 would end LDP's adjacency too."""
    net.r4.ip("link add side address 02:00:00:00:00:44 up type veth peer name eth-side netns r3",
              undo=["link del side"])
    net.r3.ip("link set eth-side up",
              "neigh add fe80::44 lladdr 02:00:00:00:00:44 dev eth-side")
    net.r3.set_label(net.r3.ldp_label("2001:db8::4"), "via inet6 fe80::44 dev eth-side")
    for disabled, reply in (0, EGRESS), (1, NOT_DELIVERED), (0, EGRESS):
        net.r4.sysctl("net.ipv6.conf.side.disable_ipv6", disabled)
        assert arrives(net, net.r4, "2001:db8::4", source="2001:db8::1") != disabled
        wait_for_reply(net, "generic 2001:db8::4", reply)


def test_requests_expire_where_traffic_does(net):
    net.r1.sysctl("net.mpls.ip_ttl_propagate", 0)
    for ttl in 2, 3:
        net.r1.sysctl("net.mpls.default_ttl", ttl)
        wait_for_finding(net.r1, "default-ttl", f"net.mpls.default_ttl is {ttl}")
        assert arrives(net, net.r4, "192.0.2.4") == (ttl == 3)
        for command in f"ping mpls {LDP} repeat 1", f"traceroute mpls {LDP}":
            run = net.r1.json(command)
            assert (run["status"], run.get("reason")) == (
                ("ok", None) if ttl == 3 else ("broken", "default-ttl"))


def start_again(router, module=""):
    """FRR's daemons do not give a new zebra their labels again, so they all start anew."""
    names = [name for name in router.daemons() if name not in ("mgmtd", "lspingd")]
    for name in reversed(names):
        router.halt(name, signal.SIGKILL)
    argv = ["/usr/lib/frr/zebra", "-N", router.name, "-P", "0", "-M", "lsping", "-M", module]
    router.start("zebra", argv if module else ())
    for name in names[1:]:
        router.start(name)


def data_plane(router):
    return router.json("show mpls oam status").get("dataPlaneModule")


@pytest.mark.topology("ldp-line")
def test_settings_prove_nothing_where_zebra_feeds_another_data_plane(net):
    assert data_plane(net.r4) is None
    net.undo.callback(start_again, net.r4)
    start_again(net.r4, "dplane_fpm_nl")
    wait_until(lambda: data_plane(net.r4) == "dplane_fpm_nl", "the module to be named")
    assert "another data plane" in net.r4.vtysh("show mpls oam status").text
    net.wait_until_up()

    send_explicit_null(net)
    net.r4.sysctl("net.ipv4.conf.all.rp_filter", 1)
    net.r4.sysctl("net.mpls.conf.eth-r3.input", 0)
    assert not {finding["kind"] for finding in audit(net.r4)} & {"rp-filter", "mpls-input-off"}
    wait_for_reply(net, LDP, EGRESS)
