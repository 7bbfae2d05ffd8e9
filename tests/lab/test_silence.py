# SPDX-License-Identifier: GPL-2.0-or-later
"""Missing replies: the verdict follows what becomes of the traffic, and not the silence."""

import pytest

from labkit.multipath import paths

topology = pytest.mark.topology


def echoes_arrive(sender, receiver):
    """Whether plain pings get there, whatever becomes of their replies."""
    def count():
        return int(receiver.run("nstat -asz IcmpInEchos").text.split()[-2])

    before = count()
    sender.run(f"ping -c 2 -i 0.1 -W 0.3 -I {sender.address(4)} {receiver.address(4)}",
               check=False)
    return count() > before


def verdict(result):
    return result["status"], result.get("reason")


@topology("ldp-line")
class TestLine:
    RUNS = ("ping mpls ldp 192.0.2.4 repeat 2 timeout 0.5",
            "traceroute mpls ldp 192.0.2.4 timeout 0.5")

    def test_a_broken_return_path(self, net):
        net.r3.delete_label(net.r3.ldp_label("192.0.2.1"))
        assert echoes_arrive(net.r1, net.r4)
        ping, trace = (net.r1.json(command) for command in self.RUNS)
        assert verdict(ping) == verdict(trace) == ("ok", "reply-lost")
        assert (ping["sent"], ping["received"], len(ping["probes"])) == (2, 0, 2)
        assert ping["rechecksAnswered"] > 0
        assert "The LSP is good, and the return path is broken" in trace["diagnosis"]
        assert trace["paths"][0]["hops"][-1]["fallback"] == "router-alert"
        survey = net.r1.json("ping mpls all timeout 0.5")
        assert survey["broken"] == 0 and survey["replyLost"] > 0

    def test_a_filter_that_lets_only_port_3503_in(self, net):
        net.r1.nft("eth-r2", "ingress", "udp sport 3503 udp dport != 3503 drop",
                   "ether type 0x8847 drop")
        assert echoes_arrive(net.r1, net.r4)
        for result in (net.r1.json(command) for command in self.RUNS):
            assert verdict(result) == ("ok", "reply-lost")
            assert "except to UDP port 3503" in result["diagnosis"]

    def test_a_link_that_loses_labelled_frames(self, net):
        net.r2.drop("eth-r3")
        assert not echoes_arrive(net.r1, net.r4)
        ping, trace = (net.r1.json(command) for command in self.RUNS)
        assert verdict(ping) == verdict(trace) == ("broken", "no-reply")
        assert (trace["faultTtl"], trace["witness"]) == (2, "192.0.2.3")

        # r2's next hop is link-local, so its mapping must name r3 as well.
        trace = net.r1.json("traceroute mpls ldp 2001:db8::4 timeout 0.5")
        assert (*verdict(trace), trace["witness"]) == ("broken", "no-reply", "2001:db8::3")

    @pytest.mark.parametrize("sender", [1, 2, 3])
    def test_a_wrong_mac_address(self, net, sender):
        entry = f"10.0.{sender}{sender + 1}.{sender + 1} dev eth-r{sender + 1}"
        net[f"r{sender}"].ip(f"neighbour replace {entry} lladdr 02:00:00:00:99:99 nud permanent",
                             undo=[f"neighbour del {entry}"])
        assert not echoes_arrive(net.r1, net.r4)
        ping, trace = (net.r1.json(command) for command in self.RUNS)
        assert (ping["status"], trace["status"], trace["faultTtl"]) == ("broken", "broken", sender)
        assert "ARP or ND entry" in net.r1.vty("lspingd", self.RUNS[1]).text

    def test_a_silent_egress(self, net):
        net.r4.add_lines("mpls oam responder disable")
        assert echoes_arrive(net.r1, net.r4)
        assert verdict(net.r1.json(self.RUNS[0])) == ("unexplored", "silent")


@topology("ecmp")
class TestEcmp:
    def test_replies_that_return_through_a_broken_router(self, net):
        for router, interface in ((net.r1, "eth-r2"), (net.r4, "eth-r2"), (net.r2, "eth-r4")):
            router.drop(interface)
        result = net.r1.json("traceroute mpls multipath ldp 192.0.2.7 timeout 1")
        broken, = paths(result, "broken")
        assert (broken["ingress"]["nexthop"], broken["faultTtl"]) == ("10.0.12.2", 1)
        assert (result["pathsFound"], result["pathsUnexplored"]) == (6, 0)

    def test_paths_behind_a_silent_router(self, net):
        def links_into_hop_2(run):
            return {path["hops"][1]["arrival"]["interfaceAddress"] for path in paths(run, "ok")}

        trace = "traceroute mpls multipath ldp 192.0.2.7 nexthop 10.0.24.4 timeout 1"
        links = links_into_hop_2(net.r2.json(trace))
        net.r4.add_lines("mpls oam responder disable")
        result = net.r2.json(trace)
        assert result["success"] and result["hopsHidingPaths"] == 1
        assert links_into_hop_2(result) == links and len(links) == 3
        assert "Not covered: hop 1 (10.0.24.4) did not answer" in result["diagnosis"]

        net.r4.drop("eth-r5-2")
        result = net.r2.json(trace)
        assert result["pathsBroken"] == 1 and links_into_hop_2(result) == links - {"10.1.45.5"}


@topology("stitched")
def test_a_stitch_makes_no_stranger_the_egress(net):
    net.r2.add_lines("mpls oam responder disable")
    net.r2.swap_label(net.r2.ldp_label("192.0.2.3"), net.r3.ldp_label("192.0.2.6"))
    result = net.r1.json("traceroute mpls ldp 192.0.2.3 timeout 0.5")
    assert (*verdict(result), result["faultTtl"]) == ("broken", "wrong-egress", 2)
    assert "ends at 192.0.2.6, which is not the egress" in result["diagnosis"]
