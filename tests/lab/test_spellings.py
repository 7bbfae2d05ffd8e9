# SPDX-License-Identifier: GPL-2.0-or-later
"""The commands of other vendors' operators, and an address with no keyword (doc/interop.md)."""

import pytest

from labkit.base import wait_until
from labkit.results import answers
from labkit.wire import Capture

on_line = pytest.mark.topology("ldp-line")

VARYING = {"id", "started", "elapsedMs", "rttUs", "rttMinUs", "rttAvgUs", "rttMaxUs"}
QUICK = "interval 0 timeout 9"


def steady(value):
    """A result without what differs between two runs of one command."""
    if isinstance(value, dict):
        return {key: steady(member) for key, member in value.items() if key not in VARYING}
    return [steady(member) for member in value] if isinstance(value, list) else value


def run(router, command):
    output = router.vty("lspingd", command + " json")
    assert output.text.startswith("{"), (command, output)
    return output.json()


def assert_same(router, pairs):
    for theirs, ours in pairs:
        result = run(router, theirs)
        assert result["success"], (theirs, result)
        assert steady(result) == steady(run(router, ours)), theirs


def assert_refused(router, cases):
    for command, cause in cases:
        output = router.vty("lspingd", command)
        assert output.status == 1 and len(output.lines) == 1 and cause in output.text, output


EVERYDAY = [
    ("ping mpls 192.0.2.4", "ping mpls ipv4 192.0.2.4/32"),
    ("traceroute mpls 2001:db8::4", "traceroute mpls ipv6 2001:db8::4/128"),
    ("ping mpls ipv4 192.0.2.4 255.255.255.255", "ping mpls ipv4 192.0.2.4/32"),
    ("traceroute mpls ipv4 192.0.2.4 255.255.255.255", "traceroute mpls ipv4 192.0.2.4/32"),
    ("ping mpls ipv4 192.0.2.4/32 fec-type ldp", "ping mpls ldp 192.0.2.4/32"),
    ("traceroute mpls ipv4 192.0.2.4/32 fec-type generic verbose",
     "traceroute mpls generic 192.0.2.4/32 verbose"),
    ("ping mpls ipv4 192.0.2.4/32 reply mode ipv4 flags fec",
     "ping mpls ipv4 192.0.2.4/32 reply mode udp validate-fec"),
    ("ping mpls ldp 192.0.2.4 count 1 detail", "ping mpls ldp 192.0.2.4 repeat 1 verbose"),
    ("ping mpls ldp ip 192.0.2.4/32", "ping mpls ldp 192.0.2.4/32"),
]


@on_line
def test_vtysh_takes_the_everyday_commands(net):
    output = net.r1.vtysh(*(theirs for theirs, _ in EVERYDAY), "ping mpls 10.0.34.4")
    assert output.status == 0 and output.text.count("LSP is good") == 10, output


@on_line
def test_each_spelling_gives_the_result_of_ours(net):
    label = net.r2.ldp_label("192.0.2.4")
    assert_same(net.r1, [
        (f"{theirs} {QUICK}", f"{ours} {QUICK}") if theirs.startswith("ping") else (theirs, ours)
        for theirs, ours in [
            *EVERYDAY,
            ("ping mpls 192.0.2.4/32", "ping mpls ipv4 192.0.2.4/32"),
            ("ping mpls 192.0.2.2", "ping mpls ipv4 192.0.2.2/32"),  # only implicit null
            ("ping mpls ipv4 10.0.34.4 255.255.255.0", "ping mpls ipv4 10.0.34.0/24"),
            ("ping mpls lsp-end-point 192.0.2.4", "ping mpls ipv4 192.0.2.4/32"),
            ("ping mpls ldp ipv6 2001:db8::4/128 repeat 2 count 2",
             "ping mpls ldp 2001:db8::4 repeat 2"),
            ("ping mpls ldp 192.0.2.4 reply-mode ip-udp", "ping mpls ldp 192.0.2.4"),
            (f"ping mpls nil-fec labels {label},0 output interface eth-r2 nexthop 10.0.12.2",
             f"ping mpls nil-fec labels {label}/0 nexthop 10.0.12.2"),
            ("traceroute mpls ldp 192.0.2.4 no-resolve wait 9", "traceroute mpls ldp 192.0.2.4"),
            ("traceroute mpls ldp 192.0.2.4 paths 4", "traceroute mpls multipath ldp 192.0.2.4"),
            ("traceroute mpls ldp ip 192.0.2.4/32 multipath",
             "traceroute mpls multipath ldp 192.0.2.4"),
        ]])

    text = net.r1.vty("lspingd", "ping mpls ldp 192.0.2.4 count 1 detail wait 7").text
    assert "1 request, timeout 7 s" in text and "via 10.0.12.2 on eth-r2" in text, text


@on_line
def test_the_options_reach_the_wire(net):
    capture = Capture(net.r2, "eth-r1")
    for options in ("fec-type ldp flags fec reply mode ipv4", "fec-type generic no-validate-fec"):
        ping = f"ping mpls ipv4 192.0.2.4 255.255.255.255 count 1 {options}"
        assert run(net.r1, ping)["success"]
    fields = ["mpls_echo.tlv.fec.type", "mpls_echo.flag_v", "mpls_echo.reply_mode"]
    assert [[row[field] for field in fields]
            for row in capture.tshark(*fields, where="mpls_echo.msg_type == 1")] == [
        ["1", "1", "2"], ["14", "0", "2"]]


@on_line
def test_an_address_takes_its_longest_match_and_says_where_the_lsp_ends(net):
    lines = net.r1.vty("lspingd", "ping mpls 10.0.34.4 repeat 1").lines
    assert lines[0] == "The longest match for 10.0.34.4 is 10.0.34.0/24."
    assert "192.0.2.3 is the egress of LDP 10.0.34.0/24" in lines[-1], lines
    assert "the way from there to 10.0.34.4 was not tested" in lines[-1]

    trace = run(net.r1, "traceroute mpls 10.0.34.4 fec-type generic")
    assert (trace["target"], trace["matchedAddress"]) == ("generic 10.0.34.0/24", "10.0.34.4")
    assert answers(trace) == [(2, 8), (3, 3)]

    # This route has its next-hop object in common with the one to 2001:db8::2.
    assert run(net.r1, "ping mpls 2001:db8::2 repeat 1")["target"] == "ipv6 2001:db8::2/128"
    shared = run(net.r1, "ping mpls 2001:db8:23::2 repeat 1")
    assert shared["target"] == "ipv6 2001:db8:23::/64" and "bypass" not in shared

    assert_refused(net.r1, [("ping mpls ldp 10.0.34.4", "no label for ldp 10.0.34.4/32"),
                            ("ping mpls ipv4 10.0.34.4", "a label for 10.0.34.4/32"),
                            ("ping mpls 10.0.34.4/32", "a label for 10.0.34.4/32")])

    net.r2.delete_label(net.r2.ldp_label("10.0.34.0/24"))
    broken = run(net.r1, "traceroute mpls 10.0.34.4")
    assert (broken["status"], answers(broken)) == ("broken", [(2, 11)])
    assert "LSP ends" not in broken["diagnosis"]


@on_line
def test_an_address_whose_route_has_no_label_is_refused(net):
    """Each lies inside a labelled prefix, which its packets do not follow."""
    changes = ["route {} 10.0.34.128/25 via 10.0.12.2", "route {} blackhole 10.0.34.64/26",
               "route {} 10.0.34.0/24 via 10.0.12.2 table 7", "rule {} to 10.0.34.7 table 7"]
    net.r1.ip(*(change.format("add") for change in changes),
              undo=[change.format("del") for change in changes])
    assert_refused(net.r1, [
        ("ping mpls 10.0.34.200", "route to 10.0.34.128/25"),
        ("traceroute mpls 10.0.34.200", "via 10.0.12.2 on eth-r2 with no label"),
        ("ping mpls 10.0.34.65", "blackhole"),
        ("ping mpls 10.0.34.7", "a policy rule selects table 7"),
        ("ping mpls 10.0.12.2", "with no label"),
        ("ping mpls 192.0.2.1", "stay in this router"),
        ("ping mpls 203.0.113.9", "No LSP to test: packets to 203.0.113.9 find no route"),
        ("ping mpls 2001:db8:99::9", "find no route"),
    ])


@on_line
def test_a_wrong_mask_or_a_contradiction_gets_one_line(net):
    assert_refused(net.r1, [(f"ping {words}", cause) for words, cause in [
        ("mpls ipv4 192.0.2.4 255.0.255.0", "255.0.255.0 is not a mask"),
        ("mpls ipv4 192.0.2.4 0.0.0.255", "0.0.0.255 is not a mask"),
        ("mpls ipv4 192.0.2.4/32 255.255.255.0", "mask 255.255.255.0 contradicts 192.0.2.4/32"),
        ("mpls ldp 192.0.2.4 fec-type bgp", 'fec-type bgp contradicts "ldp 192.0.2.4/32"'),
        ("mpls ldp ip 192.0.2.4/32 fec-type bgp", '"fec-type bgp" contradicts "ldp"'),
        ("mpls rsvp east fec-type ldp", 'fec-type ldp contradicts "rsvp east"'),
        ("sr-mpls 192.0.2.4/32 fec-type ldp", 'fec-type ldp contradicts "sr-mpls"'),
        ("mpls ldp 192.0.2.4 flags fec no-validate-fec",
         '"no-validate-fec" contradicts "flags fec"'),
        ("mpls ldp 192.0.2.4 repeat 1 count 2", '"count 2" contradicts "repeat 1"'),
        ("mpls ldp 192.0.2.4 reply mode ipv4 reply-mode no-reply", "contradicts"),
        ("mpls ipv4 192.0.2.4/32 fec-type bgp", "no label for bgp 192.0.2.4/32"),
        ("mpls traffic-eng loopback 1", '"loopback 1" is not a tunnel'),
        ("mpls traffic-eng tunnel 1", "no RSVP LSP with tunnel ID 1"),
    ]])


@on_line
def test_released_abbreviations_keep_their_meaning(net):
    """A few, through the daemon. The unit test test_abbreviations has them all."""
    assert_same(net.r1, [("ping m l 192.0.2.4 r 1 e f no-r p AB de 127.0.0.9",
                          "ping mpls ldp 192.0.2.4 repeat 1 every-first-hop force-explicit-null "
                          "no-router-alert pad AB destination 127.0.0.9")])
    assert_refused(net.r1, [("ping mpls ldp 192.0.2.4 de", "has a deprecated form"),
                            ("ping mpls stat west", "declares static west")])
    net.r1.configure("mpls oam monitor m st west", undo=["no mpls oam monitor m"])
    assert "mpls oam monitor m static west" in net.r1.vty("lspingd", "show running-config").lines


@pytest.mark.topology("sr")
def test_segment_routing(net):
    ours = "ping mpls sr 192.0.2.5 repeat 1"
    assert_same(net.r1, [
        ("ping sr-mpls 192.0.2.5/32 repeat 1", ours),
        ("ping sr-mpls 192.0.2.5/32 fec-type igp isis repeat 1", ours),
        ("ping mpls segment-routing isis 192.0.2.5 count 1", ours),
        ("ping mpls segment-routing ip 192.0.2.5/32 repeat 1", ours),
        ("ping sr-mpls 192.0.2.5/32 fec-type generic repeat 1",
         "ping mpls generic 192.0.2.5 repeat 1"),
        ("traceroute sr-mpls 192.0.2.5/32", "traceroute mpls sr 192.0.2.5"),
        ("traceroute sr-mpls multipath 192.0.2.5/32", "traceroute mpls multipath sr 192.0.2.5"),
    ])
    assert_refused(net.r1, [("ping mpls segment-routing ospf 192.0.2.5",
                             "comes from IS-IS, not from OSPF")])


@pytest.mark.topology("l3vpn")
def test_a_vpn_route(net):
    assert_same(net.r1, [("ping mpls l3vpn red prefix 198.51.100.0/24 count 1",
                          "ping mpls vpn vrf red 198.51.100.0/24 repeat 1")])


@pytest.mark.topology("pseudowire")
def test_a_pseudowire(net):
    ours = "ping mpls pseudowire 192.0.2.4 100 repeat 1"
    assert_same(net.r1, [
        ("ping mpls pseudowire 192.0.2.4 vc-id 100 repeat 1", ours),
        ("ping mpls l2circuit virtual-circuit 100 neighbor 192.0.2.4 count 1", ours),
        (f"{ours} reply-mode application-level-control-channel",
         f"{ours} reply mode control-channel"),
    ])


@pytest.mark.topology("ldp-over-rsvp")
def test_a_tunnel_by_its_number(net):
    assert_same(net.r2, [(f"ping mpls traffic-eng {tunnel} repeat 1",
                          f"ping mpls rsvp {name} repeat 1")
                         for tunnel, name in [("tunnel 1", "east"), ("tunnel-te 6", "east6"),
                                              ("Tunnel1", "east"), ("tu 6", "east6")]])
    net.r2.add_lines("mpls oam fec spare rsvp 192.0.2.4 tunnel-id 1 sender 192.0.2.2 lsp-id 2",
                     "mpls oam binding spare ingress label 9000")
    wait_until(lambda: "spare" in net.r2.vty("lspingd", "show mpls oam bindings").text)
    assert_refused(net.r2, [("ping mpls traffic-eng tunnel 1", "have tunnel ID 1")])
