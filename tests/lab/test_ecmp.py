# SPDX-License-Identifier: GPL-2.0-or-later
"""`traceroute mpls multipath` over two diamonds: every path, and the one bad link among them."""

import re
from collections import defaultdict
from ipaddress import ip_address

import pytest

from labkit.base import wait_until
from labkit.multipath import paths, totals
from labkit.wire import Capture

pytestmark = pytest.mark.topology("ecmp")

# A long timeout costs nothing where every probe is answered.
LOSSY_TRACE = "traceroute mpls multipath ldp 192.0.2.7"
TRACE = LOSSY_TRACE + " timeout 20"
SECOND_LINK = "10.1.45.5"  # r5's end of the second link from r4


def nexthops(path):
    return tuple(step["nexthop"] for step in [path["ingress"], *path["hops"]] if "nexthop" in step)


def kernel_paths(net, address):
    """Each path as the next hops that the routers' kernels have for it."""
    forwarding = net.forwarding()
    gateways = {(name, hop.interface): hop.gateway for name, tables in forwarding.tables.items()
                if (route := tables.lookup(address)) for hop in route.nexthops}
    return sorted(tuple(gateways[step.router, step.interface] for step in path)
                  for path in forwarding.paths("r1", address))


@pytest.mark.parametrize("address, options", [
    ("192.0.2.7", ""),
    ("192.0.2.7", "dsmap"),
    ("192.0.2.7", "hashkey addresses"),
    ("192.0.2.7", "force-explicit-null"),
    ("2001:db8::7", ""),
    ("2001:db8::7", "no-router-alert hashkey range"),
])
def test_all_paths_are_found_and_none_twice(net, address, options):
    result = net.r1.json(f"traceroute mpls multipath ldp {address} timeout 20 {options}")
    assert result["success"] and totals(result) == (12, 0, 0)
    assert sorted(map(nexthops, result["paths"])) == kernel_paths(net, address)
    for path in result["paths"]:
        assert [hop["returnCode"] for hop in path["hops"]] == [8, 8, 8, 3]


def test_each_destination_reproduces_its_path(net):
    found = net.r1.json(TRACE)["paths"]
    captures = {link.address(link.high): Capture(net.r4, link.interface(4))
                for link in net.r4.links}
    pings = [f"ping mpls ldp 192.0.2.7 repeat 1 timeout 20 destination {path['destination']}"
             for path in found]
    assert net.r1.vtysh(*pings).status == 0

    crossed = defaultdict(set)
    for nexthop, capture in captures.items():
        for request in capture.requests():
            crossed[request.destination].add(nexthop)
    assert crossed == {path["destination"]: set(nexthops(path)[1:3]) for path in found}


@pytest.mark.parametrize("address", ["192.0.2.7", "2001:db8::7"])
def test_a_plain_trace_keeps_to_one_path_without_a_mismatch(net, address):
    lsp = f"ldp {address} timeout 20"
    for path in net.r1.json(f"traceroute mpls multipath {lsp}")["paths"][::5]:
        result = net.r1.json(f"traceroute mpls {lsp} destination {path['destination']}")
        assert result["success"] and result["sent"] == 4
        assert [nexthops(plain) for plain in result["paths"]] == [nexthops(path)]


def test_tshark_reads_the_sets_as_we_do(net):
    capture = Capture(net.r4, "eth-r2")
    path = next(path for path in net.r1.json(TRACE)["paths"] if "10.0.24.4" in nexthops(path))
    fields = "mpls_echo.subtlv.dd_map.multipath_type", "mpls_echo.tlv.ddstlv_map_mp.ip"
    offer = capture.tshark(*fields, where="mpls_echo.msg_type == 1 && mpls.ttl == 1")[0]
    assert offer[fields[0]] == "8"
    assert 0 <= int(ip_address(path["destination"])) - int(ip_address(offer[fields[1]])) < 1024


def test_the_text_gives_each_path_its_destination_and_the_totals(net):
    output = net.r1.vtysh(TRACE)
    assert output.status == 0
    assert len(set(re.findall(r"Path ok, destination (127\.\S+)", output.text))) == 12
    assert re.search(r"12 found, 0 broken, 0 unexplored", output.text)


def test_one_link_dropping_is_named(net):
    net.r4.drop("eth-r5-2")
    result = net.r1.json(LOSSY_TRACE)
    assert not result["success"] and totals(result) == (8, 4, 0)
    for path in result["paths"]:
        assert (SECOND_LINK in nexthops(path)) == (path["status"] == "broken")
    assert f"on the link from 192.0.2.4 to {SECOND_LINK}" in result["diagnosis"]


def test_one_nexthop_with_no_label_is_named(net):
    label = net.r4.ldp_label("192.0.2.7")
    node = ["mpls ldp", "address-family ipv4"]
    net.r6.configure("access-list not-r7 deny 192.0.2.7/32", "access-list not-r7 permit any",
                     undo=["no access-list not-r7"])
    net.r6.configure(*node, "label local advertise for not-r7",
                     undo=[*node, "no label local advertise for not-r7"])

    def stack_depths():
        return sorted(len(hop.labels) for hop in net.r4.tables().labels[label].nexthops)

    # By default ldpd leaves that next hop out of the label table, and only r4's own route has it.
    wait_until(lambda: stack_depths() == [1, 1])
    wait_until(lambda: net.r4.vty("ldpd", "show mpls ldp neighbor").text.count("OPER") == 4)
    wait_until(lambda: net.r4.json(TRACE)["pathsFound"] == 2)
    result = net.r4.json(TRACE)
    assert totals(result) == (2, 1, 0) and "10.0.46.6" in result["diagnosis"]
    assert paths(result, "broken")[0]["reason"] == "unlabelled"

    net.r4.configure("mpls ldp", "install allow-broken-lsps",
                     undo=["mpls ldp", "no install allow-broken-lsps"])
    wait_until(lambda: stack_depths() == [0, 1, 1])
    result = net.r1.json(TRACE)
    assert not result["success"] and totals(result) == (8, 4, 0)
    for path in paths(result, "broken"):
        hop = path["hops"][-1]
        assert (hop["from"], hop["returnCode"], hop["downstreamCode"]) == ("192.0.2.4", 14, 9)
        assert hop["nexthop"] == "10.0.46.6"
    assert "on the link from 192.0.2.4 to 10.0.46.6" in result["diagnosis"]


def test_the_router_that_broken_paths_share_is_named_and_drawn(net):
    net.r5.delete_label(net.r5.ldp_label("192.0.2.7"))
    result = net.r1.json(TRACE)
    assert totals(result) == (4, 8, 0)
    assert "at the router 192.0.2.5" in result["diagnosis"]

    drawing = net.r1.vtysh(TRACE + " dot")
    edges = re.findall(r'"192\.0\.2\.(\d)" -> "192\.0\.2\.(\d)" \[(.*)\];', drawing.text)
    assert drawing.status != 0 and drawing.text.startswith("digraph")
    assert sorted(a + b for a, b, _ in edges) == "12 13 24 24 34 34 45 45 46 67".split()
    assert [a + b for a, b, style in edges if "color=red" in style] == ["45", "45"]


def test_a_probe_that_arrives_elsewhere_is_noticed(net):
    mac = net.r4.link(net.r5, 1).mac(5)
    net.r4.nft("eth-r5", "egress", f'ether type 0x8847 ether daddr set {mac} fwd to "eth-r5-2"')
    result = net.r1.json(TRACE)
    assert not result["success"] and totals(result) == (8, 0, 4)
    for path in paths(result, "unexplored"):
        assert path["reason"] == "mispredicted" and "10.0.45.5" in nexthops(path)
        assert path["hops"][-1]["arrival"]["interfaceAddress"] == SECOND_LINK


def test_a_path_that_no_address_takes_is_not_called_good(net):
    """Two routers with one label and two next hops each always choose alike."""
    net.r2.set_label(9000, "nexthop as 9000 via inet 10.0.24.4 nexthop as 9000 via inet 10.1.24.4")
    net.r4.set_label(9000, "nexthop via inet 10.0.45.5 nexthop via inet 10.1.45.5")
    result = net.r1.json("traceroute mpls multipath nil-fec labels 9000 nexthop 10.0.12.2"
                         " timeout 20")
    assert not result["success"] and totals(result) == (2, 0, 2)
    assert {(path["reason"], *nexthops(path)[1:]) for path in paths(result, "unexplored")} == {
        ("no-address", "10.0.24.4", "10.1.45.5"), ("no-address", "10.1.24.4", "10.0.45.5")}


@pytest.mark.parametrize("option, reason, key, most", [
    ("max-paths 5", "path-limit", "pathsFound", 5),
    ("max-probes 9", "probe-limit", "sent", 9),
    ("ttl 2", "ttl-limit", "pathsFound", 0),
])
def test_what_a_limit_cuts_off_is_unexplored(net, option, reason, key, most):
    result = net.r1.json(f"{TRACE} {option}")
    assert not result["success"] and result[key] == most and not paths(result, "broken")
    assert {path["reason"] for path in paths(result, "unexplored")} == {reason}


FECS = """
fec lsp rsvp 192.0.2.7 tunnel-id 1 sender 192.0.2.2 lsp-id 1
fec upper rsvp 192.0.2.7 tunnel-id 5 sender 192.0.2.4 lsp-id 1
fec lower rsvp 192.0.2.7 tunnel-id 6 sender 192.0.2.4 lsp-id 1
"""
SPEAKERS = {
    "r2": ["ingress lsp label 2000 via 10.0.24.4 out lsp=4000"],
    "r4": ["transit lsp label 4000 via 10.0.45.5 out upper=5500/lsp=7000"
           " via 10.0.46.6 out lower=6600/lsp=7000 via 10.1.45.5 out lsp=5000"],
    "r5": ["transit upper label 5500 via 10.0.57.7 out upper=7500",
           "transit lsp label 5000 via 10.0.57.7 out lsp=7000"],
    "r6": ["transit lower label 6600 via 10.0.67.7 out lower=7600"],
    "r7": ["egress upper label 7500", "egress lower label 7600", "egress lsp label 7000"],
}


def tunnel_ids(hop):
    return [int(re.search(r"\btunnel-id (\d+)", fec["fec"])[1]) for fec in hop["fecStack"]]


def test_each_path_over_tunnels_keeps_its_own_fec_stack(net):
    for name, lines in SPEAKERS.items():
        net.machine.write({f"/etc/frr/{name}/speaker.conf": FECS + "\n".join(lines) + "\n"})
        net[name].spawn(["lsping-speaker", "-N", name, f"/etc/frr/{name}/speaker.conf"])
    wait_until(lambda: net.r2.json("traceroute mpls multipath rsvp lsp")["success"])

    result = net.r2.json("traceroute mpls multipath rsvp lsp timeout 20")
    assert {path["hops"][0]["nexthop"]: list(map(tunnel_ids, path["hops"]))
            for path in result["paths"]} == {
        "10.0.45.5": [[1], [5, 1], [5, 1], [1]],
        "10.0.46.6": [[1], [6, 1], [6, 1], [1]],
        "10.1.45.5": [[1], [1], [1]],
    }

    net.r6.delete_label(6600)
    result = net.r2.json("traceroute mpls multipath rsvp lsp timeout 20")
    assert totals(result) == (2, 1, 0) and "tunnel-id 6" in result["diagnosis"]


def test_one_bad_next_hop_of_a_proxy_fails_the_ping(net):
    net.r4.add_lines("access-list PROXY seq 5 permit 192.0.2.1/32",
                     "mpls oam proxy access-list PROXY")
    ping = "ping mpls ldp 192.0.2.7 proxy 192.0.2.4"
    good = net.r1.json(ping)
    assert good["success"] and good["duplicateReplies"]

    net.r6.set_label(net.r6.ldp_label("192.0.2.7"), "dev lo")
    bad = net.r1.json(ping)
    assert bad["status"] == "broken" and "192.0.2.6" in bad["diagnosis"]
