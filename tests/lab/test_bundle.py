# SPDX-License-Identifier: GPL-2.0-or-later
"""Link bundles: every member at the ingress, and the one that Linux really uses in transit."""

import struct

import pytest

from labkit import multipath
from labkit.base import wait_until
from labkit.multipath import CAPABILITY, DETAILED_INTERFACE, FLAG_G, LINK_BUNDLE, paths, totals
from labkit.packets import DSMAP, ERRORED, FLAG_I, LABEL_STACK, MULTIPATH, Echo, ddmap, ldp_fec
from labkit.packets import split_tlvs, target, tlv
from labkit.wire import Capture, Prober, ScriptedPeer

pytestmark = pytest.mark.topology("bundle")

# A long timeout costs nothing where every probe is answered.
LOSSY_TRACE = "traceroute mpls multipath ldp 192.0.2.4"
TRACE = LOSSY_TRACE + " timeout 20"
POLICIES = ["layer2", "layer2+3", "layer3+4", "encap2+3", "encap3+4", "vlan+srcmac"]
OFFERED = list(range(multipath.FIRST_DESTINATION, multipath.FIRST_DESTINATION + 64))
OFFER = multipath.encode_set(multipath.ADDRESS_MASK, OFFERED)
FEC = target(ldp_fec("192.0.2.4"))


def members(router, bond):
    """Name: interface index."""
    links = router.run(["ip", "-json", "link", "show", "master", bond]).json()
    return {link["ifname"]: link["ifindex"] for link in links}


def watch_members(router, bond):
    return {index: Capture(router, name) for name, index in members(router, bond).items()}


def members_taken(captures):
    """Destination: the interface index of the member that requests for it went by."""
    taken = {(request.destination, index) for index, capture in captures.items()
             for request in capture.requests()}
    assert len(taken) == len(dict(taken)), f"a destination took two members: {taken}"
    return dict(taken)


def used_member(net):
    """The name of the member that r2 sends labelled traffic to r3 on."""
    captures = watch_members(net.r2, "eth-r3")
    assert net.r1.json("ping mpls ldp 192.0.2.4 repeat 1 timeout 20")["success"]
    [index] = members_taken(captures).values()
    return next(name for name, found in members(net.r2, "eth-r3").items() if found == index)


def test_each_member_is_probed_at_the_ingress_and_idle_ones_are_not_called_good(net):
    arrivals, departures = members(net.r2, "eth-r1"), members(net.r2, "eth-r3")
    used = used_member(net)
    result = net.r1.json(TRACE)
    assert result["success"] and totals(result) == (3, 0, 6)
    assert "2 idle bundle members" in result["diagnosis"]
    lines = net.r1.vtysh(f"show mpls oam runs {result['id']}").lines
    assert len([line for line in lines if line.startswith("Not exercised")]) == 2

    assert {path["ingress"]["member"]: path["hops"][0]["arrival"]["memberIndex"]
            for path in paths(result, "ok")} == {
        name.replace("r1", "r2"): index for name, index in arrivals.items()}
    for path in paths(result, "ok"):
        assert path["hops"][0]["memberIndex"] == departures[used]
        assert (path["hops"][1]["arrival"]["memberIndex"]
                == members(net.r3, "eth-r2")[used.replace("r3", "r2")])
    assert {(path["reason"], path["hops"][0]["memberIndex"])
            for path in paths(result, "unexplored")} == {
        ("member-unused", index) for name, index in departures.items() if name != used}


def test_a_ping_can_be_sent_on_one_member(net):
    captures = watch_members(net.r1, "eth-r2")
    ping = "ping mpls ldp 192.0.2.4 repeat 1 timeout 20"
    pings = [f"{ping} destination 127.0.0.{index} output interface {name}"
             for name, index in members(net.r1, "eth-r2").items()]
    assert net.r1.vtysh(*pings).status == 0
    assert members_taken(captures) == {f"127.0.0.{index}": index for index in captures}


def assert_predictions(ingress, transit, bond, egress, hop):
    captures = watch_members(transit, bond)
    good = paths(ingress.json(f"traceroute mpls multipath ldp {egress.loopback} timeout 20"), "ok")
    taken = members_taken(captures)
    assert good and all(path["hops"][hop]["memberIndex"] == taken[path["destination"]]
                        for path in good), (good, taken)
    return len(set(taken.values()))


@pytest.mark.parametrize("policy", POLICIES)
def test_the_member_in_use_is_predicted_under_every_hash_policy(net, policy):
    for bond in ("eth-r1", "eth-r3"):
        net.r2.ip(f"link set {bond} type bond xmit_hash_policy {policy}",
                  undo=[f"link set {bond} type bond xmit_hash_policy layer2"])
    assert assert_predictions(net.r1, net.r2, "eth-r3", net.r4, 0) == 1
    # Here r2 pops the last label, so its 802.3ad bond can see the IP header.
    spread = assert_predictions(net.r3, net.r2, "eth-r1", net.r1, 0)
    assert spread == (1 if policy in ("layer2", "vlan+srcmac") else 3)


def test_the_prediction_follows_members_that_leave_and_join(net):
    first = used_member(net)
    net.r2.link_down(first)
    wait_until(lambda: totals(net.r1.json(LOSSY_TRACE)) == (3, 0, 3))
    assert assert_predictions(net.r1, net.r2, "eth-r3", net.r4, 0) == 1
    net.mend()

    # Joining again puts a member last, whatever its index. Doing so for all restores the order.
    def rejoin(*names):
        return [f"link set {name} {step}" for name in names
                for step in ("nomaster", "master eth-r3")]

    net.r2.ip(*rejoin("eth-r3-m1"), undo=rejoin("eth-r3-m2", "eth-r3-m3"))
    wait_until(lambda: totals(net.r1.json(LOSSY_TRACE)) == (3, 0, 6))
    assert used_member(net) != first
    assert assert_predictions(net.r1, net.r2, "eth-r3", net.r4, 0) == 1


def test_a_member_dropping_at_the_ingress_is_named(net):
    net.r1.drop("eth-r2-m2")
    result = net.r1.json(LOSSY_TRACE)
    assert not result["success"] and totals(result) == (2, 1, 4)
    assert paths(result, "broken")[0]["ingress"]["member"] == "eth-r2-m2"
    assert "member eth-r2-m2" in result["diagnosis"]

    ping = "ping mpls ldp 192.0.2.4 repeat 1 destination "
    assert not net.r1.json(ping + paths(result, "broken")[0]["destination"])["success"]
    assert net.r1.json(ping + paths(result, "ok")[0]["destination"] + " timeout 20")["success"]


def test_a_filter_on_the_ingresss_bond_is_not_passed_by(net):
    net.r1.drop("eth-r2")
    assert net.r1.run("ping -c1 -W0.5 -I 192.0.2.1 192.0.2.4", check=False).status != 0
    result = net.r1.json(LOSSY_TRACE)
    assert (result["reason"], result["faultTtl"], totals(result)) == ("bond-drops", 0, (0, 3, 6))
    assert "those sent on the bond itself are lost" in result["diagnosis"]


def test_a_member_dropping_in_transit_is_named_if_it_is_the_one_in_use(net):
    used, indexes = used_member(net), members(net.r2, "eth-r3")
    net.r2.drop(next(name for name in indexes if name != used))
    assert net.r1.json(TRACE)["success"]

    net.r2.drop(used)
    result = net.r1.json(LOSSY_TRACE)
    assert not result["success"] and totals(result) == (0, 3, 6)
    assert "from 192.0.2.2 to 10.0.23.3 member" in result["diagnosis"]
    assert f"ifindex {indexes[used]})" in result["diagnosis"]


def test_two_members_that_arrive_as_one_are_noticed(net):
    net.r1.nft("eth-r2-m1", "egress", 'ether type 0x8847 fwd to "eth-r2-m2"')
    result = net.r1.json(TRACE)
    assert not result["success"]
    assert [path["reason"] for path in paths(result, "broken")] == ["same-member"]


def test_the_reply_is_laid_out_as_rfc_8611_says(net):
    captures = watch_members(net.r2, "eth-r1")
    prober = Prober(net.r1, net.r2)
    label = net.r2.ldp_label("192.0.2.4")
    prober.send(Echo(FEC + multipath.question(OFFER, flags=FLAG_G | FLAG_I)
                     + tlv(CAPABILITY, bytes(4))), [(label, 1)])
    _, reply = prober.receive()
    [arrival] = members_taken(captures).values()

    assert reply.tlvs(CAPABILITY) == [struct.pack("!I", 3)]
    [detailed] = reply.tlvs(DETAILED_INTERFACE)
    assert split_tlvs(detailed[12:]) == [(1, struct.pack("!I", label << 12 | 0x101)),
                                         (2, struct.pack("!HxxI", 1, arrival))]
    [mapping] = multipath.mappings(reply)
    assert mapping.flags == FLAG_G
    assert [kind for kind, _ in mapping.subs] == [LABEL_STACK] + [4, MULTIPATH] * 3
    assert mapping.members == sorted(members(net.r2, "eth-r3").values())
    assert sorted(mapping.sets) == [[], [], OFFERED]

    # Section 5.2: the request names the member that it should arrive on.
    for index in members(net.r2, "eth-r1").values():
        remote = tlv(multipath.REMOTE_INDEX, struct.pack("!I", index))
        asked = ddmap("10.0.12.2", "10.0.12.2", remote)
        prober.send(Echo(FEC + asked), [(label, 1)])
        assert prober.receive()[1].code == (8 if index == arrival else 5)


def test_members_are_described_only_when_asked_for(net):
    result = net.r1.json(TRACE + " link-bundle off")
    assert result["success"] and not paths(result, "unexplored")
    assert not any("memberIndex" in hop for path in result["paths"] for hop in path["hops"])


def test_a_peer_without_rfc_8611_is_asked_again_without_it(net):
    def old_router(request):
        echo = request.echo
        if echo.tlvs(CAPABILITY):
            return [echo.reply(2, 0, tlv(ERRORED, tlv(CAPABILITY, bytes(4))))]
        return [echo.reply(3)]

    ScriptedPeer(net.r4, "eth-r3", old_router)
    result = net.r1.json(TRACE)
    assert result["success"] and totals(result) == (3, 0, 6)
    for path in paths(result, "ok"):
        assert [hop.get("noBundleInfo", False) for hop in path["hops"]] == [False, False, True]
        assert not any(hop.get("dsmap") for hop in path["hops"])


@pytest.mark.parametrize("mode, sets", [("active-backup", [[], OFFERED]),
                                        ("balance-rr", [OFFERED])])
def test_other_bond_modes(net, mode, sets):
    """Only the active member carries anything; with no hash at all, the bond is one link."""
    lines = [f"link add spare type bond mode {mode}"]
    for name in ("spare-m1", "spare-m2"):
        lines += [f"link add {name} type veth peer name {name}-far", f"link set {name}-far up",
                  f"link set {name} master spare"]
    net.r2.ip(*lines, "link set spare up",
              undo=["link del spare", "link del spare-m1", "link del spare-m2"])
    if mode == "active-backup":
        net.r2.ip("link set spare type bond active_slave spare-m2")
    net.r2.set_label(9000, "as 9001 via inet 10.9.9.9 dev spare")
    net.wait_until_up()

    prober = Prober(net.r1, net.r2)

    def answered_so():
        prober.send(Echo(FEC + multipath.question(OFFER, flags=FLAG_G)), [(9000, 1)])
        [mapping] = multipath.mappings(prober.receive()[1]) or [None]
        assert mapping and mapping.sets == sets
        assert bool(mapping.flags & FLAG_G) == (len(sets) > 1)
        return True

    wait_until(answered_so)


def replies_of_r2(net, options):
    capture = Capture(net.r1, "eth-r2")
    result = net.r1.json(f"{TRACE} {options}")
    return result, [reply.echo for reply in capture.replies() if reply.source == "192.0.2.2"]


def test_the_draft_is_off_by_default(net):
    result, replies = replies_of_r2(net, "link-bundle draft")
    assert result["success"] and totals(result) == (3, 0, 0)
    assert {len(reply.tlvs(DSMAP)) for reply in replies} == {1}
    assert not any(reply.tlvs(LINK_BUNDLE) for reply in replies)


def test_the_draft_lists_a_dsmap_per_component_and_a_tlv_per_bundle(net):
    net.r2.configure("mpls oam link-bundle draft", undo=["no mpls oam link-bundle draft"])
    indexes, used = members(net.r2, "eth-r3"), used_member(net)
    result, replies = replies_of_r2(net, "link-bundle draft")
    assert result["success"] and totals(result) == (3, 0, 6)
    assert {path["hops"][0]["memberIndex"] for path in paths(result, "ok")} == {indexes[used]}

    components = replies[0].tlvs(DSMAP)
    # The address type, the L flag, the interface index and the label's protocol.
    assert [(value[2], value[3], int.from_bytes(value[8:12], "big"), value[-1])
            for value in components] == [(2, 0x04, index, 5) for index in sorted(indexes.values())]
    [bundle] = replies[0].tlvs(LINK_BUNDLE)
    assert bundle[16 + int.from_bytes(bundle[14:16], "big"):] == b"".join(
        struct.pack("!II", index << 8 | 5, position)
        for position, index in enumerate(sorted(indexes.values())))

    # An initiator that knows nothing of the draft still gets through.
    assert net.r1.json("traceroute mpls ldp 192.0.2.4 dsmap timeout 20")["success"]


def test_a_component_that_no_bundle_lists_is_refused(net):
    def forgetful(request):
        component = struct.pack("!HBB4BI4xI", 1500, 2, 0x04, 10, 0, 34, 4, 7, 3 << 12 | 0x105)
        return [request.echo.reply(8, 1, tlv(DSMAP, component))]

    ScriptedPeer(net.r3, "eth-r2", forgetful)
    result = net.r1.json("traceroute mpls ldp 192.0.2.4 link-bundle draft timeout 4")
    assert result["droppedReplies"] == 1
    assert result["paths"][0]["hops"][1]["droppedReply"] == "bundle"
