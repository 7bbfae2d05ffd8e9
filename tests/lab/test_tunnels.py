# SPDX-License-Identifier: GPL-2.0-or-later
"""The figures of RFC 6424, each with and without hiding and penultimate-hop popping."""

import signal

import pytest

from labkit import packets
from labkit.base import wait_until
from labkit.packets import DDMAP, FEC_CHANGE, LDP, POP, PUSH, RSVP, TARGET_FEC, Echo
from labkit.results import answers, hops, story
from labkit.wire import Capture, Prober

topology = pytest.mark.topology

# The tunnel of ldp-over-rsvp: endpoint, tunnel ID, no extended ID, sender and LSP ID.
EAST = packets.tlv(3, bytes.fromhex("c0000204 00000001 00000000 c0000202 00000001"))


def respeak(router, *changes):
    """Replace (old, new) texts in the speaker's file until the test ends."""
    path = f"/etc/frr/{router.name}/speaker.conf"

    def tables_taken():
        return router.log("speaker").count("lspingd has the table")

    def load(text):
        before = tables_taken()
        router.machine.write({path: text})
        router.processes["speaker"].kill(signal.SIGHUP)
        router.disturbed = True
        wait_until(lambda: tables_taken() > before)

    text = original = router.machine.read(path)
    for old, new in changes:
        assert old in text
        text = text.replace(old, new)
    router.undo.callback(load, original)
    load(text)


def hide(*routers):
    for router in routers:
        router.configure("mpls oam hide-fec", undo=["no mpls oam hide-fec"])


def pass_ttl_down(router, interface, label):
    """Make the penultimate-hop pop of `label` uniform (RFC 3443), which on Linux it is not."""
    router.nft(interface, "ingress", *(
        f"ether type 0x8847 @nh,0,20 {label} @nh,23,1 0 @nh,24,8 {ttl} @nh,56,8 set {ttl - 1}"
        for ttl in range(2, 6)))


def pop_early(net, name, penultimate, label, uniform=True):
    """Have the router before a tunnel's tail pop its label, not swap it for the next number."""
    before, tail = net[f"r{penultimate}"], net[f"r{penultimate + 1}"]
    respeak(before, (f"{name}={label + 1}", f"{name}=implicit-null"))
    respeak(tail, (f"egress {name} label {label + 1}", f"egress {name} label implicit-null"))
    wait_until(lambda: before.tables().labels[label].nexthops[0].labels == ())
    if uniform:
        pass_ttl_down(before, f"eth-r{penultimate - 1}", label)


def trace(net, fec="ldp", family=4, options=""):
    return net.r1.json(f"traceroute mpls {fec} {net.routers[-1].address(family)} {options}")


def good_trace(net, expected, fec="ldp", family=4):
    result = trace(net, fec, family)
    assert (story(result), result["success"]) == (expected, True), result["diagnosis"]
    ping = net.r1.json(f"ping mpls {fec} {net.routers[-1].address(family)} repeat 1")
    assert answers(ping) == [(len(net.routers), 3)]
    return hops(result)


def sub_tlvs(reply):
    """The sub-TLVs of a reply's only DDMAP, which has IPv4 addresses."""
    (mapping,) = reply.tlvs(DDMAP)
    return [packets.tlv(*sub) for sub in packets.split_tlvs(mapping[16:])]


def ask_at_ttl_1(net, router, fec, label):
    request = Echo(packets.target(fec) + packets.ddmap("224.0.0.2", 0))
    return Prober(net[f"r{router.number - 1}"], router).ask(request, [(label, 1)])[1]


popping = pytest.mark.parametrize("php", [False, True], ids=["no-php", "php"])
hiding = pytest.mark.parametrize("hidden", [False, True], ids=["shown", "hidden"])


@topology("ldp-over-rsvp")
class TestLdpOverRsvp:
    GOOD = ["r2 15 push:rsvp", "r3 8", "r4 3", "r4 8", "r5 3"]

    @popping
    @hiding
    def test_trace(self, net, php, hidden):
        if php:
            pop_early(net, "east", 3, 1003)
            pop_early(net, "east6", 3, 6003)
        if hidden:
            hide(net.r2)
        expected = [hop.replace("rsvp", "nil-fec") if hidden else hop for hop in self.GOOD]
        for family, label in ((4, 1003), (6, 6003)):
            inner = net.r4.ldp_label(net.r5.address(family))
            steps = good_trace(net, expected, family=family)
            assert [hop["ttl"] for hop in steps] == [1, 2, 3, 3, 4]
            assert [hop["labels"] for hop in steps] == [
                [label, inner], [3 if php else label + 1, inner], [], [3], []]
            assert steps[0]["fecChanges"][0].get("peer") == (
                None if hidden else net.r4.address(family))

    def test_a_tail_that_linux_passes_over_is_no_fault(self, net):
        pop_early(net, "east", 3, 1003, uniform=False)
        good_trace(net, ["r2 15 push:rsvp", "r3 8", "hidden", "r5 3"])

    @hiding
    def test_the_push_byte_for_byte(self, net, hidden):
        tunnel = packets.fec_change(PUSH, EAST, "192.0.2.4")
        if hidden:
            hide(net.r2)
            tunnel = packets.fec_change(PUSH, packets.nil_fec(0))
        reply = ask_at_ttl_1(net, net.r2, packets.ldp_fec("192.0.2.5"),
                             net.r2.ldp_label("192.0.2.5"))
        stack = packets.label_stack((1003, packets.UNKNOWN if hidden else RSVP),
                                    (net.r4.ldp_label("192.0.2.5"), LDP))
        assert (reply.code, sub_tlvs(reply)) == (15, [stack, tunnel])

    def test_requests_carry_the_tunnel_only_inside_it(self, net):
        capture = Capture(net.r1, "eth-r2")
        trace(net)
        outside = packets.ldp_fec("192.0.2.5")
        inside = EAST + outside
        assert [(request.labels[0][1], *request.echo.tlvs(TARGET_FEC))
                for request in capture.requests()] == [
            (1, outside), (2, inside), (3, inside), (3, outside), (4, outside)]
        assert capture.tshark(
            "mpls_echo.tlv.ddstlv_map.op_type", "mpls_echo.tlv.dd_map.remote_ip",
            "mpls_echo.tlv.fec.rsvp_ipv4_ep", where="mpls_echo.return_code == 15") == [{
                "mpls_echo.tlv.ddstlv_map.op_type": "1",
                "mpls_echo.tlv.dd_map.remote_ip": "192.0.2.4",
                "mpls_echo.tlv.fec.rsvp_ipv4_ep": "192.0.2.4"}]

    def test_the_text_shows_where_the_tunnel_starts_and_ends(self, net):
        lines = net.r1.vtysh("traceroute mpls ldp 192.0.2.5").lines
        starts = ["l 1 192.0.2.2", "+- push RSVP 192.0.2.4", "L 2 | 192.0.2.3", "! 3 | 192.0.2.4",
                  "+- end of RSVP 192.0.2.4", "L 3 192.0.2.4", "! 4 192.0.2.5"]
        assert [" ".join(line.split())[:len(start)]
                for line, start in zip(lines[2:], starts)] == starts, lines

    @pytest.mark.parametrize("name", ["east", "east6"])
    def test_the_tunnel_itself(self, net, name):
        assert answers(net.r2.json(f"ping mpls rsvp {name} repeat 1")) == [(4, 3)]
        assert story(net.r2.json(f"traceroute mpls rsvp {name}")) == ["r3 8", "r4 3"]

    def test_an_ingress_binding_is_found_by_its_label(self, net):
        (binding,) = net.r2.json("show mpls oam bindings label 1002")["bindings"]
        assert (binding["name"], binding["role"]) == ("east", "ingress")

    def test_ping_all_covers_the_tunnels(self, net):
        survey = net.r2.json("ping mpls all rsvp")
        assert (survey["total"], survey["good"]) == (2, 2)

    def test_a_wrong_label_in_the_tunnel_is_pinned_to_its_hop_and_fec(self, net):
        net.r2.swap_label(net.r2.ldp_label("192.0.2.5"), 6003, net.r4.ldp_label("192.0.2.5"))
        result = trace(net)
        assert answers(result) == [(2, 15), (3, 10)]
        assert hops(result)[-1]["returnSubcode"] == 2
        assert "hop 2, inside the tunnel of RSVP 192.0.2.4" in result["diagnosis"]

    def test_a_missing_label_in_the_tunnel_is_pinned_to_its_hop_and_fec(self, net):
        net.r3.swap_label(1003, 9999)
        result = trace(net)
        assert answers(result) == [(2, 15), (3, 8), (4, 11)]
        assert "hop 3, inside the tunnel of RSVP 192.0.2.4" in result["diagnosis"]
        assert "9999" in result["diagnosis"]

    def test_a_wrong_label_under_the_tunnel_is_not_blamed_on_it(self, net):
        net.r2.swap_label(net.r2.ldp_label("192.0.2.5"), 1003, net.r4.ldp_label("2001:db8::5"))
        result = trace(net)
        assert answers(result) == [(2, 15), (3, 8), (4, 3), (4, 10)]
        assert "tunnel" not in result["diagnosis"]

    def test_a_label_with_no_known_fec_is_pushed_as_nil(self, net):
        respeak(net.r2, ("east=1003/", "-=1003/"))
        good_trace(net, [hop.replace("rsvp", "nil-fec") for hop in self.GOOD])

    def test_a_pipe_is_not_reported(self, net):
        respeak(net.r2, ("lsp-id 1 peer 192.0.2.4", "lsp-id 1 pipe peer 192.0.2.4"))
        net.r2.nft("eth-r3", "egress", "ether type 0x8847 @ll,112,20 1003 @ll,136,8 set 255")
        steps = good_trace(net, ["r2 8", "r4 8", "r5 3"])
        assert steps[0]["labels"] == [net.r4.ldp_label("192.0.2.5")]

    def test_downstreams_that_differ_give_code_14(self, net):
        inner = net.r4.ldp_label("192.0.2.5")
        respeak(net.r2, (f"east=1003/r5={inner}", f"east=1003/r5={inner} via 10.0.12.1 out r5=99"))
        label = net.r2.ldp_label("192.0.2.5")
        wait_until(lambda: len(net.r2.tables().labels[label].nexthops) == 2)
        reply = ask_at_ttl_1(net, net.r2, packets.ldp_fec("192.0.2.5"), label)
        assert reply.code == 14
        assert {mapping[8:12]: mapping[12] for mapping in reply.tlvs(DDMAP)} == {
            packets.packed("10.0.23.3"): 15, packets.packed("10.0.12.1"): 8}

    def test_an_outermost_nil_fec_skips_validation(self, net):
        prober = Prober(net.r2, net.r3)
        mapping = packets.ddmap("10.0.23.3", "10.0.23.3",
                                packets.label_stack((1003, RSVP), (16, LDP)))
        stranger = packets.ldp_fec("203.0.113.9")
        codes = [prober.ask(Echo(packets.target(top, stranger) + mapping),
                            [(1003, 1), (16, 1)])[1].code for top in (packets.nil_fec(), stranger)]
        assert codes == [8, 4]

    def test_a_bad_table_is_refused_with_a_reason_and_changes_nothing(self, net):
        before = net.r3.json("show mpls oam bindings")
        net.machine.write({"/run/rival.conf": (
            "fec new rsvp 192.0.2.3 tunnel-id 9 sender 192.0.2.2 lsp-id 1\n"
            "fec east rsvp 192.0.2.4 tunnel-id 1 sender 192.0.2.2 lsp-id 1\n"
            "egress new label implicit-null\n"
            "transit east label 1003 via 10.0.23.2 out east=99 no-install\n")})
        rival = net.r3.spawn(["lsping-speaker", "-N", "r3", "-i", "2", "/run/rival.conf"])
        while b"another speaker holds this binding" not in rival.stderr:
            rival.read(timeout=30)
        assert net.r3.json("show mpls oam bindings") == before
        good_trace(net, self.GOOD)

    def test_bindings_go_with_the_speaker_and_outlive_lspingd(self, net):
        def tunnel_is_known():
            return "east" in net.r2.vty("lspingd", "show mpls oam bindings").text

        net.r2.restart("lspingd", signal.SIGKILL)
        net.wait_until_up()
        good_trace(net, self.GOOD)
        net.r2.stop("speaker", signal.SIGKILL)
        wait_until(lambda: not tunnel_is_known())
        assert "east" in net.r2.json("ping mpls rsvp east")["error"]
        net.mend()
        good_trace(net, self.GOOD)


@topology("stitched")
class TestStitched:
    @pytest.fixture(params=[False, True], ids=["no-php", "php"])
    def last_label(self, request, net):
        if request.param:
            return 3
        respeak(net.r6, ("label implicit-null", "label 1006"))
        respeak(net.r5, ("east=implicit-null", "east=1006"))
        net.wait_until_up()
        return 1006

    @pytest.mark.parametrize("hiders, at_r3, at_r4", [
        ([], "15 pop:ldp push:bgp", "15 pop:bgp push:rsvp"),
        (["r3"], "15 pop:ldp push:nil-fec", "15 pop:nil-fec push:rsvp"),
        (["r4"], "15 pop:ldp push:bgp", "15 pop:bgp push:nil-fec"),
        (["r3", "r4"], "15 pop:ldp push:nil-fec", "8"),
    ], ids=["shown", "r3-hides", "r4-hides", "both-hide"])
    def test_trace(self, net, last_label, hiders, at_r3, at_r4):
        hide(*(net[name] for name in hiders))
        steps = good_trace(net, ["r2 8", f"r3 {at_r3}", f"r4 {at_r4}", "r5 8", "r6 3"])
        assert [hop["labels"] for hop in steps[1:]] == [
            [net.r4.bgp_label("192.0.2.6")], [1005], [last_label], []]

    def test_the_pop_comes_before_the_push(self, net):
        reply = ask_at_ttl_1(net, net.r3, packets.ldp_fec("192.0.2.6"),
                             net.r3.ldp_label("192.0.2.6"))
        stack, pop, push = sub_tlvs(reply)
        assert stack == packets.label_stack((net.r4.bgp_label("192.0.2.6"), packets.BGP))
        assert (pop[1], pop[4]) == (FEC_CHANGE, POP)
        assert push == packets.fec_change(PUSH, packets.bgp_fec("192.0.2.6"), "10.0.34.4")

    def test_a_stitch_that_is_not_reported_breaks_no_good_lsp(self, net):
        result = trace(net, options="dsmap")
        assert answers(result) == [(2, 8), (3, 8), (4, 4)]
        assert (result["status"], result["reason"]) == ("unexplored", "fec-unknown")

        net.r5.swap_label(1005, 9999)
        assert trace(net, options="dsmap")["status"] == "broken"

    def test_a_hidden_fec_makes_no_stranger_the_egress(self, net):
        hide(net.r3, net.r4)
        net.r5.set_label(1005, "via inet 10.0.45.4 dev eth-r4")
        result = trace(net)
        assert answers(result)[-1][0] == 4
        assert (result["status"], result["reason"]) == ("unexplored", "fec-unknown")

    def test_a_fault_in_a_later_segment_names_that_segment(self, net):
        net.r3.swap_label(net.r3.ldp_label("192.0.2.6"), 1004)
        result = trace(net)
        assert answers(result) == [(2, 8), (3, 15), (4, 10)]
        assert "hop 3" in result["diagnosis"] and "BGP 192.0.2.6/32" in result["diagnosis"]


@topology("hierarchical")
class TestHierarchical:
    @popping
    @hiding
    def test_trace(self, net, php, hidden):
        if php:
            pop_early(net, "rsvp-a", 3, 1003)
            pop_early(net, "rsvp-b", 4, 2004)
        if hidden:
            hide(net.r2)
        push = "push:nil-fec" if hidden else "push:rsvp"
        steps = good_trace(net, [f"r2 15 {push} {push}", "r3 8", "r4 3", "r4 8", "r5 3", "r5 8",
                                 "r6 3"])
        assert steps[0]["labels"] == [1003, 2004, net.r5.ldp_label("192.0.2.6")]
        assert [len(hop["fecStack"]) for hop in steps] == [1, 3, 3, 2, 2, 1, 1]
        assert [change.get("peer") for change in steps[0]["fecChanges"]] == (
            [None, None] if hidden else ["192.0.2.5", "192.0.2.4"])

    def test_without_the_uniform_pop_r5_is_passed_over(self, net):
        net.r4.run("nft delete table netdev uniform_ttl")
        net.undo.callback(net.r4.run, "nft -f /etc/frr/r4/uniform-ttl.nft")
        good_trace(net, ["r2 15 push:rsvp push:rsvp", "r3 8", "r4 3", "r4 8", "hidden", "r6 3"])

    def test_a_run_that_starts_inside_a_tunnel_carries_the_full_stack(self, net):
        capture = Capture(net.r2, "eth-r3")
        assert answers(net.r2.json("ping mpls rsvp rsvp-b repeat 1")) == [(5, 3)]
        assert [label for label, _ in capture.requests()[0].labels] == [1003, 2004]
        result = net.r2.json("traceroute mpls rsvp rsvp-b")
        assert story(result) == ["r3 8", "r4 3", "r4 8", "r5 3"]
        assert [len(hop["fecStack"]) for hop in hops(result)] == [2, 2, 1, 1]

    def test_a_fault_in_the_middle_tunnel_names_that_one(self, net):
        net.r4.delete_label(2004)
        result = trace(net)
        assert answers(result)[-1] == (4, 11)
        assert "hop 3, inside the tunnel of RSVP 192.0.2.5" in result["diagnosis"]


@topology("stitched-hierarchical")
@popping
@pytest.mark.parametrize("hiders, at_r3, at_r4", [
    ([], "pop:ldp push:bgp", "pop:bgp push:ldp push:rsvp"),
    (["r4"], "pop:ldp push:bgp", "pop:bgp push:nil-fec push:nil-fec"),
    (["r3", "r4"], "pop:ldp push:nil-fec", "pop:nil-fec push:nil-fec push:nil-fec"),
], ids=["shown", "r4-hides", "both-hide"])
def test_stitched_hierarchical(net, php, hiders, at_r3, at_r4):
    if php:
        pop_early(net, "east", 5, 1005)
    hide(*(net[name] for name in hiders))
    steps = good_trace(net, ["r2 8", f"r3 15 {at_r3}", f"r4 15 {at_r4}", "r5 8", "r6 3", "r6 8",
                             "r7 3"])
    assert steps[2]["labels"] == [1005, net.r6.ldp_label("192.0.2.7")]


@topology("bgp-over-ldp")
class TestBgpOverLdp:
    @staticmethod
    def use_php(net):
        labels = [net.r3.ldp_label(net.r4.address(family)) for family in (4, 6)]

        def switch(wanted, outgoing):
            def installed():
                table = net.r3.tables().labels
                sessions = net.r3.vty("ldpd", "show mpls ldp neighbor").text.count("OPERATIONAL")
                return sessions == 2 and outgoing == [
                    label in table and table[label].nexthops[0].labels for label in labels]

            net.r4.advertise_explicit_null(wanted)
            wait_until(installed)
            net.wait_until_up()

        net.undo.callback(switch, True, [(0,), (2,)])
        switch(False, [(), ()])
        for label in labels:
            pass_ttl_down(net.r3, "eth-r2", label)

    @staticmethod
    def check_from_r1(net, family, pushed):
        if net.machine.frr_release >= 10:
            good_trace(net, [f"r2 15 push:{pushed}", "r3 8", "r4 3", "r4 8", "r5 3"], "bgp",
                       family)
            return
        result = trace(net, "bgp", family)
        label = net.r2.bgp_label(net.r5.address(family))
        assert (story(result), result["success"]) == (["r2 11"], False)
        assert (f"sends label {label}, and {net.r2.address(family)} has no forwarding entry"
                in result["diagnosis"])

    @staticmethod
    def check_from_inside_the_tunnel(net, family):
        egress = net.r5.address(family)
        result = net.r2.json(f"traceroute mpls ipv{family} {egress}")
        assert (story(result), result["success"]) == (["r3 8", "r4 3", "r4 8", "r5 3"], True)
        assert [fec["fecType"] for fec in hops(result)[0]["fecStack"]] == ["ldp", "bgp"]
        assert result["paths"][0]["ingress"]["labels"] == [
            net.r3.ldp_label(net.r4.address(family)), net.r4.bgp_label(egress)]
        assert answers(net.r2.json(f"ping mpls bgp {egress} repeat 1")) == [(5, 3)]

    @popping
    def test_trace(self, net, php):
        if php:
            self.use_php(net)
        for family in (4, 6):
            self.check_from_inside_the_tunnel(net, family)
            self.check_from_r1(net, family, "ldp")
        hide(net.r2)
        self.check_from_r1(net, 4, "nil-fec")

    def test_ping_all_covers_bgp(self, net):
        survey = net.r2.json("ping mpls all bgp")
        assert (survey["total"], survey["good"]) == (2, 2)

    def test_bgp_labels_are_validated(self, net):
        wrong = net.r4.bgp_label("2001:db8::5")
        labels = packets.label_stack((wrong, packets.BGP))
        mapping = packets.ddmap("10.0.34.4", "10.0.34.4", labels)
        request = Echo(packets.target(packets.bgp_fec("192.0.2.5")) + mapping)
        assert Prober(net.r3, net.r4).ask(request, [(wrong, 1)])[1].code == 10
