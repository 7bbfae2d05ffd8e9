# SPDX-License-Identifier: GPL-2.0-or-later
"""Runs through a peer that answers as deployed routers do, and requests as they send them."""

import itertools
from concurrent.futures import ThreadPoolExecutor

import pytest

from labkit.behaviours import REPLIES, REQUESTS, UNIX_TIME, deployed_request
from labkit.deployed import DeployedPeer
from labkit.packets import DDMAP, DSMAP, LDP, Echo, ddmap, label_stack, ldp_fec, packed, target
from labkit.results import answers, hops, story
from labkit.wire import Capture, Prober

on_line = pytest.mark.topology("ldp-line")
on_tunnel = pytest.mark.topology("ldp-over-rsvp")

COMMANDS = ("ping mpls {} repeat 1", "traceroute mpls {}", "traceroute mpls multipath {}")
R4, R5 = "ldp 192.0.2.4", "ldp 192.0.2.5"
HEAD_END, TRANSIT, TAIL, EGRESS = 2, 3, 4, 5
# These cost a timeout or two at each hop.
WAITING = {"ignores-ddmap", "ignores-mappings", "time-exceeded"}
# These change nothing on an LSP of ldp-over-rsvp, and have tests of their own.
ELSEWHERE = {"pseudowire-alone", "reply-to-requester", "too-big", "copies-ttl"}


def run(net, command, timeout=2):
    return net.r1.vty("lspingd", f"{command} timeout {timeout} json").json()


def all_runs(net, fec, holds, commands=COMMANDS, waits=False):
    """Make the runs at once. One that waits for silence is first tried with a short timeout."""
    def one(command):
        result = run(net, command.format(fec), 0.3) if waits else None
        return result if result and holds(result) else run(net, command.format(fec))

    with ThreadPoolExecutor(len(commands)) as pool:
        return [f"{result['type']}: {result['diagnosis']}"
                for result in pool.map(one, commands) if not holds(result)]


def is_good(result):
    return result["success"]


def is_broken(result):
    return result["status"] == "broken"


def peers(net):
    return {number: DeployedPeer(net[f"r{number}"])
            for number in (HEAD_END, TRANSIT, TAIL, EGRESS)}


def wrong_verdicts(net, routers, sets, holds):
    """Give all these routers each set of behaviours in turn."""
    wrong = {}
    for behaviours in sets:
        for peer in routers:
            peer.switch(*behaviours)
        if found := all_runs(net, R5, holds, waits=holds is is_broken or WAITING & {*behaviours}):
            wrong[behaviours] = found
    for peer in routers:
        peer.switch()
    return wrong


def singles():
    return [(behaviour,) for behaviour in REPLIES if behaviour not in ELSEWHERE]


@on_tunnel
def test_no_behaviour_breaks_a_good_lsp(net):
    assert wrong_verdicts(net, peers(net).values(), singles(), is_good) == {}


@on_tunnel
def test_no_behaviour_hides_an_lsp_that_ends_early(net):
    """r4 hands the packet back to r3, which is not the egress."""
    net.r4.set_label(net.r4.ldp_label("192.0.2.5"), "via inet 10.0.34.3 dev eth-r3")
    everyone = peers(net).values()
    assert wrong_verdicts(net, everyone, [one for one in singles() if one != ("nil-only",)],
                          is_broken) == {}
    assert wrong_verdicts(net, everyone, [("nil-only",)],
                          lambda result: result.get("reason") == "not-validated") == {}


@on_tunnel
@pytest.mark.slow
@pytest.mark.parametrize("number", [HEAD_END, TRANSIT, TAIL, EGRESS])
def test_each_behaviour_in_each_role(net, number):
    peer = DeployedPeer(net[f"r{number}"])
    assert wrong_verdicts(net, [peer], singles(), is_good) == {}
    net.r4.delete_label(net.r4.ldp_label("192.0.2.5"))
    assert wrong_verdicts(net, [peer], singles(), is_broken) == {}


@on_tunnel
@pytest.mark.slow
def test_no_pair_of_behaviours_breaks_a_good_lsp(net):
    pairs = itertools.combinations([behaviour for behaviour, in singles()], 2)
    assert wrong_verdicts(net, peers(net).values(), pairs,
                          lambda result: is_good(result) or result.get("reason") == "not-validated"
                          ) == {}


@on_tunnel
def test_a_head_end_that_says_nothing_of_its_tunnel(net, family):
    DeployedPeer(net.r2, "subcode-0", "no-fec-change", "interface-source")
    trace = run(net, f"traceroute mpls ldp {net.r5.address(family)}")
    assert (story(trace), trace["success"]) == (["r2 8", "r3 8", "r4 8", "r5 3"], True)
    first = hops(trace)[0]
    assert (first["from"], first["returnSubcode"], len(first["labels"])) == (
        net.r2.link(net.r1).address(2, family), 0, 2)


@on_tunnel
def test_a_tunnel_whose_kind_a_router_lacks(net):
    DeployedPeer(net.r3, "ldp-and-nil-only")
    trace = run(net, f"traceroute mpls {R5}")
    assert story(trace) == ["r2 15 push:rsvp", "r3 8", "r4 3", "r4 8", "r5 3"]
    assert hops(trace)[1]["notValidated"]["fecType"] == "rsvp"
    assert trace["success"] and "Not validated: RSVP" in trace["diagnosis"]


@pytest.mark.topology("ecmp")
def test_every_path_is_found_through_deployed_routers(net):
    command = "traceroute mpls multipath ldp 192.0.2.7"
    paths = run(net, command)["pathsFound"]
    DeployedPeer(net.r4, "refuses-ddmap", "protocol-0", "subcode-0", "interface-source",
                 "own-interface")
    trace = run(net, command)
    assert (trace["pathsFound"], trace["pathsBroken"]) == (paths, 0), trace["diagnosis"]
    graph = net.r1.vty("lspingd", f"{command} dot").text
    assert '"192.0.2.4" ->' in graph and '.4" [' not in graph.replace('"192.0.2.4" [', "")


@on_line
def test_code_11_has_the_real_depth_and_explain_tells_its_causes_apart(net):
    net.r3.sysctl("net.mpls.conf.eth-r2.input", 0)
    capture = Capture(net.r1, "eth-r2")
    text = net.r1.vty("lspingd", f"traceroute mpls {R4}").text
    assert [(packet.echo.code, packet.echo.subcode) for packet in capture.replies()] == [
        (8, 1), (11, 1)]
    assert "no forwarding entry for it, or accepts no labels on its interface 10.0.23.3" in text
    assert "net.mpls" not in text
    assert "net.mpls.conf.eth-r2.input" in net.r1.vty(
        "lspingd", f"traceroute mpls {R4} explain").text


@on_line
@pytest.mark.parametrize("cause", ["label", "interface"])
def test_code_11_with_subcode_0_names_both_causes(net, cause):
    """Other vendors send that for a missing label, and the first release for the interface."""
    DeployedPeer(net.r3, "subcode-0")
    if cause == "label":
        net.r3.delete_label(net.r3.ldp_label("192.0.2.4"))
    else:
        net.r3.sysctl("net.mpls.conf.eth-r2.input", 0)
    assert hops(run(net, f"traceroute mpls {R4}"))[-1]["returnSubcode"] == 0
    text = net.r1.vty("lspingd", f"traceroute mpls {R4}").text
    assert "Broken at hop 2" in text and "no forwarding entry for it, or accepts no labels" in text
    assert not any(word in text for word in ("Linux", "kernel", "net.mpls"))


@on_line
@pytest.mark.parametrize("behaviour, key", [("ignores-ddmap", "dsmap"),
                                            ("ignores-mappings", "noMapping")])
def test_a_silent_hop_is_asked_with_a_dsmap_and_with_no_mapping(net, behaviour, key):
    peer = DeployedPeer(net.r3, behaviour)

    def holds(trace):
        return answers(trace) == [(2, 8), (3, 8), (4, 3)] and hops(trace)[1].get(key)

    assert all_runs(net, R4, holds, COMMANDS[1:2], waits=True) == []
    forms = {(len(packet.echo.tlvs(DDMAP)), len(packet.echo.tlvs(DSMAP)))
             for packet in peer.requests}
    assert forms == {(1, 0), (0, 1), (0, 0)}

    net.r3.delete_label(net.r3.ldp_label("192.0.2.4"))
    assert all_runs(net, R4, lambda trace: answers(trace) == [(2, 8), (3, 11)], COMMANDS[1:2],
                    waits=True) == []


@on_line
def test_a_router_that_lacks_the_generic_fec_is_asked_about_ldp(net, family):
    address = net.r4.address(family)
    DeployedPeer(net.r4, "lacks-generic")
    net.r1.clear_counters()
    ping, trace = (run(net, command.format(f"generic {address}")) for command in COMMANDS[:2])
    assert answers(ping) == [(4, 2), (4, 3)] and answers(trace) == [(2, 8), (3, 8), (4, 3)]
    for result, last in ((ping, ping["probes"][-1]), (trace, hops(trace)[-1])):
        assert result["success"] and f"was asked about LDP {address}/" in result["diagnosis"]
        assert (last["notValidated"]["fecType"], last["substitute"]["fecType"]) == (
            "generic", "ldp")
    assert net.r1.counters("initiator")["fecFallbacks"] == 2


@on_line
def test_a_nil_fec_proves_no_stranger_the_egress(net):
    DeployedPeer(net.r3, "nil-only")
    net.r2.swap_label(net.r2.ldp_label("192.0.2.4"))
    for command in COMMANDS:
        result = run(net, command.format(R4))
        assert (result["status"], result["reason"]) == ("unexplored", "not-validated")
        assert "Not validated: LDP 192.0.2.4/32 at 192.0.2.3" in result["diagnosis"]


@on_line
def test_time_exceeded_in_place_of_a_reply(net, family):
    source = packed("::ffff:" * (family == 6) + "10.0.12.2")
    DeployedPeer(net.r2, "time-exceeded")

    def holds(trace):
        return trace["success"] and packed(hops(trace)[0].get("icmpFrom", "::")) == source

    assert all_runs(net, f"ldp {net.r4.address(family)}", holds, COMMANDS[1:2], waits=True) == []


@pytest.mark.topology("l3vpn")
def test_a_vpn_behind_a_penultimate_hop_that_copies_its_ttl(net):
    DeployedPeer(net.r3, "copies-ttl")
    capture = Capture(net.r4, "eth-r3")
    assert all_runs(net, "vpn vrf red 198.51.100.0/24", is_good) == []
    assert 253 in {packet.labels[0][1] for packet in capture.requests() if packet.labels}


@pytest.mark.topology("pseudowire")
def test_a_pseudowire_to_a_deployed_pe(net):
    DeployedPeer(net.r4, "pseudowire-alone", "reply-to-requester")
    capture = Capture(net.r1, "eth-r2")
    ping = run(net, "ping mpls pseudowire 192.0.2.4 100 repeat 1 reply mode control-channel")
    assert ping["success"], ping["diagnosis"]
    assert [(packet.destination, packet.ttl) for packet in capture.replies()] == [
        ("192.0.2.1", 255)]


@on_line
def test_requests_as_deployed_routers_send_them(net):
    prober = Prober(net.r1, net.r2)
    label = net.r2.ldp_label("192.0.2.4")
    behaviours = sorted(REQUESTS.keys() - {"no-ip-header"})
    sets = [(behaviour,) for behaviour in behaviours] + [tuple(behaviours)]
    capture = Capture(net.r1, "eth-r2")
    for sequence, (on, ttl) in enumerate(itertools.product(sets, (1, 255))):
        request = Echo(target(ldp_fec("192.0.2.4/32")), sequence=sequence)
        prober.send_frame(deployed_request(prober.packet(request, [(label, ttl)]), on,
                                           prober.macs))
    prober.drain([(label, 1)])
    prober.drain([(label, 255)])
    replies = {packet.echo.sequence: packet.echo for packet in capture.replies()
               if packet.echo.handle in (0, Echo().handle)}
    assert [replies[sequence].code for sequence in range(2 * len(sets))] == [8, 3] * len(sets)
    assert (replies[2 * len(sets) - 1].handle, replies[2 * len(sets) - 1].sent) == (0, UNIX_TIME)


@on_line
def test_a_mapping_may_have_the_senders_own_interface_address(net):
    prober = Prober(net.r1, net.r2)
    label = net.r2.ldp_label("192.0.2.4")

    def code(address, interface):
        mapping = ddmap(address, interface, label_stack((label, LDP)))
        return prober.ask(Echo(target(ldp_fec("192.0.2.4/32")) + mapping), [(label, 1)])[1].code

    assert [code("10.0.12.2", "10.0.12.1"), code("192.0.2.2", "10.0.12.1")] == [8, 8]
    assert [code("10.0.12.9", "10.0.12.1"), code("192.0.2.2", "10.0.23.3")] == [5, 5]
