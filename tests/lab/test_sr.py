# SPDX-License-Identifier: GPL-2.0-or-later
"""Segment routing from stock isisd, ospfd and pathd. topologies/sr has the labels' plan."""

import struct

import pytest

from labkit.base import wait_until
from labkit.packets import Echo, packed, target, tlv
from labkit.wire import Capture, Prober

from services import audit, codes, hops_of, refusal

OSPF, ISIS = 1, 2
on_isis = pytest.mark.topology("sr")
on_ospf = pytest.mark.topology("sr-ospf")
on_both = pytest.mark.parametrize("igp", [pytest.param(ISIS, marks=on_isis, id="isis"),
                                          pytest.param(OSPF, marks=on_ospf, id="ospf")])
ROUTER = {ISIS: "router isis core", OSPF: "router ospf"}
TRAFFIC_ENG = ["segment-routing", "traffic-eng"]
POLICY = "sr-policy color 9 endpoint 192.0.2.5"


def prefix_sid(address, igp):
    """RFC 8287 sections 5.1 and 5.2."""
    length = 8 * len(packed(address))
    return tlv(34 if length == 32 else 35, packed(address) + struct.pack("!BBH", length, igp, 0))


def adjacency_sid(local, remote, igp):
    """RFC 8287 section 5.3, between the routers that the two addresses end in."""
    nodes = [int(address[-1]) for address in (local, remote)]
    ids = [node.to_bytes(6, "big") if igp == ISIS else packed(f"192.0.2.{node}") for node in nodes]
    return tlv(36, struct.pack("!BBH", 4, igp, 0) + packed(local) + packed(remote) + b"".join(ids))


def adjacency_label(router, gateway):
    return min(label for label, route in router.tables().labels.items()
               if 15000 <= label < 16000 and route.nexthops[0].gateway == gateway)


def changes(hops):
    return [(hop["from"][-1], change["operation"], change.get("fec", "").split("/")[0])
            for hop in hops for change in hop.get("fecChanges", [])]


def add_policy(net, *labels, endpoint="192.0.2.5"):
    """Gives r1 a policy of color 9, which by default is POLICY."""
    segments = [f"index {index} mpls label {label}" for index, label in enumerate(labels, 1)]
    net.undo.callback(wait_until, lambda: 1119 not in net.r1.tables().labels)
    net.r1.configure(*TRAFFIC_ENG, "segment-list trial", *segments, "exit",
                     f"policy color 9 endpoint {endpoint}", "binding-sid 1119",
                     "candidate-path preference 1 name trial explicit segment-list trial",
                     undo=[*TRAFFIC_ENG, f"no policy color 9 endpoint {endpoint}",
                           "no segment-list trial"])
    wait_until(lambda: 1119 in net.r1.tables().labels)


@on_both
def test_a_prefix_sid_crosses_different_global_blocks(net, igp):
    capture = Capture(net.r2, "eth-r1")
    run = net.r1.json("traceroute mpls sr 192.0.2.5")
    hops = hops_of(run, "ok")
    assert run["fecType"] == "sr" and codes(run) == [8, 8, 8, 3]
    assert [hop["labels"] for hop in hops[:3]] == [[18005], [19005], [3]]
    assert capture.requests()[0].echo.body.startswith(target(prefix_sid("192.0.2.5", igp)))
    # RFC 8287 section 6: the label's protocol is 5 for OSPF and 6 for IS-IS.
    assert (18005 << 12 | 0x100 | 4 + igp).to_bytes(4, "big") in capture.replies()[0].payload


@on_both
@pytest.mark.parametrize("start, end, last_label", [("r1", "r4", 19004), ("r4", "r1", 0)],
                         ids=["no-php", "explicit-null"])
def test_a_prefix_sid_that_is_not_popped(net, igp, start, end, last_label):
    run = net[start].json(f"traceroute mpls sr {net[end].loopback}")
    assert codes(run) == [8, 8, 3] and hops_of(run, "ok")[1]["labels"] == [last_label]
    assert net[start].json(f"ping mpls sr {net[end].loopback} repeat 1")["success"]


@on_isis
@pytest.mark.parametrize("start, end", [("r1", "r5"), ("r1", "r4"), ("r4", "r1")])
def test_ipv6_prefix_sids(net, start, end):
    hops = hops_of(net[start].json(f"traceroute mpls sr {net[end].loopback6}"), "ok")
    assert hops[-1]["from"] == net[end].loopback6


@on_isis
def test_ldp_and_sr_are_each_tested_on_their_own_labels(net):
    def trace(fec):
        return net.r1.json(f"traceroute mpls {fec} 192.0.2.5")

    ldp = net.r3.ldp_label("192.0.2.5")
    assert hops_of(trace("ldp"), "ok")[0]["labels"] == [ldp]
    assert trace("ipv4")["fecType"] == "sr"

    net.r3.delete_label(ldp)
    assert (codes(trace("ldp")), codes(trace("sr"))) == ([8, 11], [8, 8, 8, 3])
    net.mend()
    net.r3.delete_label(18005)
    assert (codes(trace("ldp")), codes(trace("sr"))) == ([8, 8, 8, 3], [8, 11])


@on_both
def test_a_label_swapped_to_another_sid(net, igp):
    net.r2.swap_label(17005, 18004)
    assert codes(net.r1.json("traceroute mpls sr 192.0.2.5")) == [8, 10]


@on_both
def test_the_egress_checks_the_igp_that_a_request_names(net, igp):
    prober = Prober(net.r4, net.r5)

    def code(named):
        prober.send(Echo(target(prefix_sid("192.0.2.5", named))))
        return prober.receive()[1].code

    # RFC 8287 section 7.4: a value that is not known stands for any IGP.
    assert [code(igp), code(0), code(200)] == [3, 3, 3]
    assert code(OSPF + ISIS - igp) in (4, 10)


@on_both
@pytest.mark.parametrize("start, local, remote", [
    ("r2", "10.0.23.2", "10.0.23.3"), ("r2", "10.1.23.2", "10.1.23.3"),
    ("r3", "10.0.34.3", "10.0.34.4"),
], ids=["first", "parallel", "lan"])
def test_an_adjacency_sid(net, igp, start, local, remote):
    link = "eth-r%s%s" % (remote[-1], "-2" if local.startswith("10.1") else "")
    capture = Capture(net[start], link)
    assert codes(net[start].json(f"ping mpls sr adjacency {remote} repeat 1")) == [3]
    assert capture.requests()[0].echo.body.startswith(target(adjacency_sid(local, remote, igp)))


@on_both
def test_a_policy_pops_each_segment_as_it_ends(net, igp):
    policy = "sr-policy color 1 endpoint 192.0.2.5"
    hops = hops_of(net.r1.json(f"traceroute mpls {policy}"), "ok")
    assert changes(hops) == [("2", "pop", "192.0.2.2"), ("4", "pop", "192.0.2.4")]
    assert (hops[-1]["ttl"], hops[-1]["from"]) == (4, "192.0.2.5")
    assert codes(net.r1.json(f"ping mpls {policy} repeat 1")) == [3]


@on_both
def test_a_binding_sid_on_the_way_reports_its_pushes(net, igp):
    policy = "sr-policy color 2 endpoint 192.0.2.5"
    hops = hops_of(net.r1.json(f"traceroute mpls {policy}"), "ok")
    assert [change for change in changes(hops) if change[1] == "push"] == [
        ("2", "push", "192.0.2.5"), ("2", "push", "192.0.2.4"), ("2", "push", "192.0.2.3")]
    assert codes(net.r1.json(f"ping mpls {policy} repeat 1")) == [3]


@on_both
def test_every_prefix_sid_and_policy_at_once(net, igp):
    run = net.r1.json("ping mpls all sr")
    assert run["success"] and run["good"] == (10 if igp == ISIS else 6), run


@on_both
def test_a_binding_sid_that_ends_short_of_the_endpoint(net, igp):
    net.r2.swap_label(2222)
    for command in ("ping mpls %s repeat 1", "traceroute mpls %s"):
        assert not net.r1.json(command % "sr-policy color 2 endpoint 192.0.2.5")["success"]


@on_isis
def test_an_unknown_last_label_need_not_end_in_the_sid_of_an_endpoint_without_php(net):
    net.r3.set_label(3333, "via inet 10.0.34.4")
    add_policy(net, 16002, 17003, 3333, endpoint="192.0.2.4")
    ping = "ping mpls sr-policy color 9 endpoint 192.0.2.4 repeat 1"
    run = net.r1.json(ping)
    assert run["success"] and codes(run) == [10] and run["probes"][0]["result"] == "!"

    net.r3.set_label(3333, "via inet 10.0.23.2")
    assert net.r1.json(ping)["status"] == "broken"


@on_both
@pytest.mark.parametrize("wrong_way, reached", [
    ("via inet 10.0.23.3 dev eth-r3", "192.0.2.3"), ("via inet 10.0.12.1 dev eth-r1", "192.0.2.1"),
], ids=["parallel-link", "other-router"])
def test_an_adjacency_sid_that_leaves_by_the_wrong_link(net, igp, wrong_way, reached):
    label = adjacency_label(net.r2, "10.1.23.3")
    add_policy(net, 16002, label, 18005)
    hops = hops_of(net.r1.json(f"traceroute mpls {POLICY}"), "ok")
    assert [change[:2] for change in changes(hops)] == [("2", "pop"), ("3", "pop")]

    net.r2.set_label(label, wrong_way)
    run = net.r1.json(f"traceroute mpls {POLICY}")
    last = hops_of(run, "broken")[-1]
    assert (last["from"], last["returnCode"]) == (reached, 35)
    assert "wrong link" in run["diagnosis"]
    assert codes(net.r2.json("ping mpls sr adjacency 10.1.23.3 repeat 1")) == [35]


@on_both
def test_a_policy_with_a_segment_that_no_longer_exists(net, igp):
    add_policy(net, 16002, 17044, 19005)
    run = net.r1.json(f"traceroute mpls {POLICY}")
    last = hops_of(run, "broken")[-1]
    assert (last["from"], last["returnCode"]) == ("192.0.2.2", 11)
    assert "17044" in run["diagnosis"]
    assert not net.r1.json(f"ping mpls {POLICY} repeat 1 timeout 0.5")["success"]


@on_both
def test_a_policy_whose_last_segment_is_another_routers(net, igp):
    add_policy(net, 16002, 17004)
    error = refusal(net.r1, f"ping mpls {POLICY}")
    assert "stale segment" in error and "192.0.2.4/32" in error


@on_both
def test_a_policy_whose_first_label_zebra_does_not_translate(net, igp):
    """zebra sends r1's own label for r3 to r2, which has another global block."""
    add_policy(net, 16003, 18005)
    assert net.r1.tables().labels[1119].nexthops[0].labels == (16003, 18005)
    assert codes(net.r1.json(f"traceroute mpls {POLICY}")) == [11]


@pytest.fixture
def spent_net(request, lab):
    """The test's topology, which is then stopped instead of mended."""
    yield lab.running(request.node.get_closest_marker("topology").args[0])
    lab.stop_network()


def take_r5s_index(net, igp):
    """Gives a prefix of r3 the SID index that r5 has, and returns its address."""
    if igp == OSPF:
        net.r3.configure(ROUTER[igp], "segment-routing prefix 192.0.2.3/32 index 5")
        return "192.0.2.3"

    # isisd refuses an index that it can see, so r5 is cut off meanwhile.
    net.r3.ip("address add 192.0.2.33/32 dev lo")
    net.r4.ip("link set eth-r5 down")
    wait_until(lambda: 18005 not in net.r3.tables().labels)
    net.r3.configure(ROUTER[igp], "segment-routing prefix 192.0.2.33/32 index 5")
    net.r4.ip("link set eth-r5 up")
    wait_until(lambda: net.r1.tables().lookup("192.0.2.5"))
    return "192.0.2.33"


@on_both
def test_two_prefixes_that_share_one_sid(spent_net, igp):
    """Either IGP may remove the shared label along with one prefix, and never put it back."""
    net = spent_net
    rivals = take_r5s_index(net, igp), "192.0.2.5"

    def shared():
        return [finding for finding in audit(net.r1) if finding["kind"] == "shared-label"]

    [finding] = wait_until(shared)
    assert finding["label"] == 16005 and "SID index" in finding["remedy"]
    assert all(f"{rival}/32" in finding["description"] for rival in rivals)

    def explained():
        runs = [net.r1.json(f"traceroute mpls sr {rival}") for rival in rivals]
        reasons = [run.get("error", run.get("diagnosis")) for run in runs if not run["success"]]
        assert reasons and all("SID index" in reason for reason in reasons), runs
        return True

    wait_until(explained)
