# SPDX-License-Identifier: GPL-2.0-or-later
"""Choosing the return path: RFC 7737, and RFC 7110 and RFC 7555 under it."""

import re
import struct

import pytest

from labkit.base import wait_until
from labkit.packets import Echo, ldp_fec, packed, rsvp_fec, target, tlv
from labkit.wire import Capture, Prober, ScriptedPeer, udp_socket

pytestmark = pytest.mark.topology("bidirectional")

REPLY_PATH, REPLY_TC, PROXY_PARAMETERS, REPLY_TO, REPLY_ORDER = 21, 22, 23, 24, 32770
FLAG_B, FLAG_A = 1, 2
PATH_MALFORMED, PATH_NOT_UNDERSTOOD, PATH_USED, PATH_NOT_FOUND_IP = 1, 2, 3, 5
PROXY_REQUEST, PROXY_REPLY, PROXY_NOT_AUTHORIZED = 3, 4, 16
GAL = 13

EAST = rsvp_fec("192.0.2.8", "192.0.2.1", tunnel_id=1)
WEST = rsvp_fec("192.0.2.1", "192.0.2.8", tunnel_id=2)
X = rsvp_fec("192.0.2.1", "192.0.2.8", tunnel_id=3)
# RFC 6426 section 2.3.1: global ID, node ID, tunnel and LSP of the source, then the destination.
Y = tlv(22, struct.pack("!I4sHHI4sHH", 0, packed("192.0.2.8"), 4, 1, 0, packed("192.0.2.1"), 4, 0))
ON_EAST = [(1002, 255)]


def reply_path(fec=b"", flags=0, code=0):
    return tlv(REPLY_PATH, struct.pack("!HH", code, flags) + fec)


def order(*modes):
    return tlv(REPLY_ORDER, bytes(modes))


def hops_of(result):
    """(router's number, return code, reply mode) for each hop; None for a silent one."""
    (path,) = result["paths"]
    return [(int(hop["from"][-1]), hop["returnCode"], hop["replyMode"]) if "from" in hop else None
            for hop in path["hops"]]


def ping(router, words):
    return router.json(f"ping mpls {words} repeat 1")


class Returns:
    """Watches both ways from r7 to r2, to tell which of them a reply took."""

    def __init__(self, net):
        self.captures = {"top": Capture(net.r3, "eth-r4"), "bottom": Capture(net.r5, "eth-r6")}

    def seen(self):
        """(way, labels, reply mode) of each reply."""
        return [(way, [label for label, _ in reply.labels], reply.echo.mode)
                for way, capture in self.captures.items() for reply in capture.replies()]


def way_back(net, options):
    """Ping along `east`, which must succeed, and return how its one reply travelled."""
    returns = Returns(net)
    result = ping(net.r1, f"rsvp east {options}")
    assert result["success"], result
    (seen,) = returns.seen()
    assert result["probes"][0]["replyMode"] == seen[2]
    return seen


def by_ip(net, mode=2):
    """r8's route to r1 has LDP's label, so even a plain UDP reply carries one."""
    return "bottom", [net.r5.ldp_label("192.0.2.1")], mode


BY_CHANNEL = ("bottom", [2005, GAL], 4)
BY_WEST = ("bottom", [2005], 5)
BY_X = ("top", [3003], 5)
BY_Y = ("bottom", [4005], 5)


def take_away(router, label):
    """Delete the label that an LSP starts with, and wait until lspingd has noticed."""
    router.delete_label(label)
    wait_until(lambda: str(label) in router.vty("lspingd", "show mpls oam audit").text)


def cut_ip(router, address="192.0.2.1"):
    router.ip(f"rule add to {address} unreachable", undo=[f"rule del to {address} unreachable"])


# RFC 7737 appendix A.1, with A to F as r2, r3, r4, r7, r8 and r6.

def test_control_channel_answers_from_every_hop_of_a_good_lsp(net):
    result = net.r2.json("traceroute mpls rsvp out reply mode control-channel")
    assert hops_of(result) == [(3, 8, 4), (4, 8, 4), (7, 8, 4), (8, 3, 4)]
    assert result["success"]


def test_a1_wrong_router_is_silent_without_the_order_and_named_with_it(net):
    net.r7.set_label(5007, "as 2006 via inet 10.0.67.6 dev eth-r6")
    good = [(3, 8, 4), (4, 8, 4), (7, 8, 4)]

    def without_order():
        result = net.r2.json("traceroute mpls rsvp out reply mode control-channel ttl 4 timeout 1")
        assert hops_of(result) == good + [None]
        return not result["success"]

    wait_until(without_order)
    result = net.r2.json("traceroute mpls rsvp out reply order control-channel,udp")
    assert hops_of(result) == good + [(6, 4, 2)]
    assert not result["success"] and "192.0.2.6" in result["diagnosis"]


# Appendix A.2.

def test_a2_ping_returns_on_the_reverse_lsp(net):
    assert way_back(net, "reply mode reverse-lsp") == BY_WEST


def test_a2_trace_times_out_off_the_reverse_lsp_without_the_order(net):
    before = net.r3.counters()["droppedNoReturnPath"]

    def trace():
        result = net.r1.json("traceroute mpls rsvp east reply mode reverse-lsp timeout 1")
        assert hops_of(result) == [(2, 8, 5), None, None, (7, 8, 5), (8, 3, 5)]
        return result

    assert wait_until(trace)["success"]
    assert net.r3.counters()["droppedNoReturnPath"] > before


def test_a2_every_hop_answers_with_the_order(net):
    returns = Returns(net)
    result = net.r1.json("traceroute mpls rsvp east reply order reverse-lsp,udp")
    assert hops_of(result) == [(2, 8, 5), (3, 8, 2), (4, 8, 2), (7, 8, 5), (8, 3, 5)]
    assert result["success"]
    assert returns.seen() == [("top", [net.r3.ldp_label("192.0.2.1")], 2), BY_WEST, BY_WEST]


def test_text_shows_the_mode_of_every_hop(net):
    lines = net.r1.vtysh("traceroute mpls rsvp east reply order reverse-lsp,udp").lines
    hops = [line for line in lines if line[:2] in ("L ", "! ")]
    assert ["mode 5" in line for line in hops] == [True, False, False, True, True]
    assert ["mode 2" in line for line in hops] == [False, True, True, False, False]


def test_configured_order_is_the_default(net):
    line = "mpls oam reply order reverse-lsp,udp"
    net.r1.configure(line, undo=[f"no {line}"])
    assert way_back(net, "") == BY_WEST
    assert way_back(net, "reply order rsvp:x") == BY_X
    assert way_back(net, "reply order none") == by_ip(net)


# Section 4.2.

def request_for(net, options):
    capture = Capture(net.r1, "eth-r2")
    assert ping(net.r1, f"rsvp east {options}")["success"]
    (request,), (reply,) = capture.requests(), capture.replies()
    assert reply.echo.tlvs(REPLY_ORDER) == []  # rule 1
    return request.echo


def test_example_1_falls_back_in_turn(net):
    options = "reply order control-channel,rsvp:x,static:y,udp"
    request = request_for(net, options)
    assert request.tlvs(REPLY_ORDER) == [bytes([4, 5, 5, 2])]
    assert request.tlvs(REPLY_PATH) == [reply_path(X)[4:], reply_path(Y)[4:]]

    for expected, first_label in (BY_CHANNEL, 2008), (BY_X, 3008), (BY_Y, 4008):
        assert way_back(net, options) == expected
        take_away(net.r8, first_label)
    assert way_back(net, options) == by_ip(net)


def test_example_2_falls_back_in_turn(net):
    options = "reply order reverse-lsp,udp,rsvp:x,static:y"
    request = request_for(net, options)
    assert request.tlvs(REPLY_ORDER) == [bytes([5, 2, 5, 5])]
    assert request.tlvs(REPLY_PATH) == [path[4:] for path in (
        reply_path(flags=FLAG_B), reply_path(X), reply_path(Y))]

    assert way_back(net, options) == BY_WEST
    take_away(net.r8, 2008)
    assert way_back(net, options) == by_ip(net)
    cut_ip(net.r8)
    wait_until(lambda: way_back(net, options) == BY_X)
    take_away(net.r8, 3008)
    assert way_back(net, options) == BY_Y


@pytest.mark.parametrize("ways, reason", [
    ("udp,no-reply", "no-reply"),
    ("udp,rsvp:x,udp", "udp"),
    ("control-channel,control-channel", "control-channel"),
    ("udp,carrier-pigeon", "carrier-pigeon"),
])
def test_forbidden_order_is_refused_with_the_reason(net, ways, reason):
    capture = Capture(net.r1, "eth-r2")
    for commands in ([f"ping mpls rsvp east reply order {ways}"],
                     ["configure terminal", f"mpls oam reply order {ways}"]):
        refusal = net.r1.vtysh(*commands)
        assert refusal.status == 1 and reason in refusal.text
    assert capture.requests() == []
    assert "reply order" not in net.r1.vty("lspingd", "show running-config").text


@pytest.mark.parametrize("invalid", [
    pytest.param(order(), id="rule 6: empty"),
    pytest.param(order(3, 3), id="rule 7: repeated"),
    pytest.param(order(1, 3), id="rule 9: do not reply"),
])
def test_invalid_order_is_ignored_and_counted(net, invalid):
    before = net.r2.counters()["replyOrderIgnored"]
    _, reply = Prober(net.r1, net.r2).ask(Echo(target(ldp_fec("192.0.2.2")) + invalid, mode=2))
    assert (reply.code, reply.mode) == (3, 2)
    assert net.r2.counters()["replyOrderIgnored"] == before + 1


def test_valid_order_overrides_the_header(net):
    request = Echo(target(ldp_fec("192.0.2.2")) + order(4, 3, 2), mode=1)
    _, reply = Prober(net.r1, net.r2).ask(request)
    assert (reply.code, reply.mode) == (3, 3)


# RFC 7110 and RFC 6426.

def test_ping_succeeds_over_an_lsp_with_no_ip_route_back(net):
    cut_ip(net.r8)
    assert ping(net.r1, "rsvp east timeout 0.5")["received"] == 0
    assert way_back(net, "reply path rsvp:x") == BY_X
    assert way_back(net, "reply mode reverse-lsp") == BY_WEST


@pytest.mark.parametrize("path, expected", [
    ("static:y", BY_Y), ("bidirectional", BY_WEST), ("rsvp-tunnel:x", BY_X),
    ("static-tunnel:y", BY_Y), ("rsvp-primary:x", BY_X),
])
def test_specified_path_is_taken(net, path, expected):
    assert way_back(net, f"reply path {path}") == expected


def test_ldp_return_path_survives_penultimate_hop_popping(net):
    assert way_back(net, "reply path ldp:192.0.2.1/32") == by_ip(net, mode=5)


def test_alternative_path_is_not_the_default_one(net):
    assert way_back(net, "reply path alternative") in (BY_WEST, BY_X, BY_Y)


def test_reply_on_an_lsp_has_the_form_of_rfc_7110(net):
    capture = Capture(net.r8, "eth-r7")
    assert ping(net.r1, "rsvp east reply path rsvp:x reply tc 5 destination 127.0.0.9")["success"]
    (request,), (reply,) = capture.requests(), capture.replies()
    assert request.echo.tlvs(REPLY_TC) == [bytes([5 << 5, 0, 0, 0])]
    assert (reply.labels, reply.destination, reply.ttl) == (((3007, 255),), "127.0.0.9", 1)
    assert reply.echo.tlvs(REPLY_PATH) == [reply_path(X, code=PATH_USED)[4:]]
    assert capture.tshark("mpls.exp", where="mpls.label == 3007") == [{"mpls.exp": "5"}]


def test_broken_return_lsp_fails_the_ping(net):
    net.r4.delete_label(3004)
    assert ping(net.r1, "rsvp east reply path rsvp:x timeout 0.5")["received"] == 0
    assert ping(net.r1, "rsvp east")["success"]


def test_reply_that_arrives_on_the_wrong_lsp_fails_validation(net):
    net.r2.swap_label(3002, 4001)
    result = ping(net.r1, "rsvp east reply path rsvp:x")
    assert result["probes"][0]["returnCode"] == 3
    assert not result["success"] and "Broken on the return path" in result["diagnosis"]


@pytest.mark.parametrize("path", ["rsvp:x", "rsvp-secondary:west"])
def test_missing_return_lsp_is_reported_over_ip(net, path):
    take_away(net.r8, 3008)
    capture = Capture(net.r1, "eth-r2")
    result = ping(net.r1, f"rsvp east reply path {path}")
    (reply,) = capture.replies()
    assert reply.echo.tlvs(REPLY_PATH) == [reply_path(code=PATH_NOT_FOUND_IP)[4:]]
    assert result["probes"][0]["replyMode"] == 2 and not result["success"]


@pytest.mark.parametrize("path, code", [
    pytest.param(reply_path(ldp_fec("192.0.2.2")), PATH_NOT_FOUND_IP, id="ends elsewhere"),
    pytest.param(reply_path(flags=FLAG_A | FLAG_B), PATH_MALFORMED, id="both flags"),
    pytest.param(reply_path(tlv(999, bytes(4))), PATH_NOT_UNDERSTOOD, id="unknown sub-TLV"),
])
def test_unusable_path_gets_its_return_code(net, path, code):
    sender, reply = Prober(net.r1, net.r2).ask(Echo(target(EAST) + path, mode=5), ON_EAST)
    assert sender == "192.0.2.8"
    assert reply.tlvs(REPLY_PATH) == [reply_path(code=code)[4:]]


def test_r_flag_brings_back_the_reverse_fec(net):
    capture = Capture(net.r1, "eth-r2")
    assert ping(net.r1, "rsvp east reply mode reverse-lsp validate-reverse")["success"]
    (request,), (reply,) = capture.requests(), capture.replies()
    assert request.echo.flags & 4 and request.echo.tlvs(REPLY_PATH) == []
    assert reply.echo.tlvs(16) == [WEST]


def test_reverse_lsp_comes_from_configuration_too(net):
    ends = {"there": (net.r7, net.r8, "home"), "home": (net.r8, net.r7, "there")}
    fecs = [f"mpls oam fec {name} static {tail.loopback} tunnel 7 source {head.loopback}"
            " source-tunnel 7 lsp-id 1" for name, (head, tail, _) in ends.items()]
    for name, (head, tail, reverse) in ends.items():
        lines = [*fecs, f"mpls lsp 7777 10.0.78.{tail.number} implicit-null",
                 f"mpls oam binding {name} ingress label 7777 reverse {reverse}",
                 f"mpls oam binding {reverse} egress label implicit-null reverse {name}"]
        head.configure(*lines, undo=[f"no {line}" for line in reversed(lines)])

    def answered():
        result = ping(net.r7, "static there reply mode reverse-lsp validate-reverse")
        return result["success"] and result["probes"][0]["replyMode"] == 5

    wait_until(answered)


@pytest.mark.topology("ldp-line")
def test_ipv6_reply_returns_on_an_lsp_with_no_ip_route_back(net):
    rule = "ip -6 rule {} to 2001:db8::1 unreachable"
    net.r4.run(rule.format("add"))
    net.undo.callback(net.r4.run, rule.format("del"))
    capture = Capture(net.r4, "eth-r3")
    assert ping(net.r1, "ldp 2001:db8::4 reply path ldp:2001:db8::1/128")["success"]
    (reply,) = capture.replies()
    assert (reply.labels, reply.echo.mode) == (((net.r3.ldp_label("2001:db8::1"), 255),), 5)
    assert reply.destination.startswith("::ffff:")


@pytest.mark.topology("pseudowire")
@pytest.mark.parametrize("pw_id, options, mode", [
    (100, "reply mode control-channel", 4),
    (100, "reply mode reverse-lsp validate-reverse", 5),
    (101, "reply mode control-channel vccv ttl-expiry", 4),
    (101, "reply mode control-channel vccv router-alert", 4),
])
def test_reply_returns_on_the_pseudowire(net, pw_id, options, mode):
    bindings = net.r1.vty("ldpd", "show l2vpn atom binding").text
    label = int(re.search(rf"VC ID: {pw_id}\s+Local Label: +(\d+)", bindings)[1])
    capture = Capture(net.r1, "eth-r2")
    result = ping(net.r1, f"pseudowire 192.0.2.4 {pw_id} {options}")
    assert result["success"] and result["probes"][0]["replyMode"] == mode
    (reply,) = capture.replies()
    assert (reply.labels[-1][0], reply.echo.mode) == (label, mode)


def test_code_1_for_a_reverse_lsp_is_explained_as_an_older_peer(net):
    ScriptedPeer(net.r8, "eth-r7", lambda request: [request.echo.reply(1, 0)], transit=True)
    output = net.r1.vtysh("ping mpls rsvp east reply mode reverse-lsp repeat 1")
    assert output.status == 1 and "older peer" in output.text


def test_order_in_a_reply_is_ignored_and_counted(net):
    ScriptedPeer(net.r8, "eth-r7", lambda request: [request.echo.reply(3, 1, order(5))],
                 transit=True)
    before = net.r1.counters("initiator")["replyOrdersIgnored"]
    result = ping(net.r1, "rsvp east")
    assert result["success"] and result["probes"][0]["replyMode"] == 2
    assert net.r1.counters("initiator")["replyOrdersIgnored"] == before + 1


# RFC 7555.

def allow_proxy(router, prefix):
    router.add_lines(f"access-list proxies seq 5 permit {prefix}",
                     "mpls oam proxy access-list proxies")


@pytest.mark.parametrize("allowed", [None, "192.0.2.2/32"])
def test_proxy_is_off_until_a_list_allows_the_requester(net, allowed):
    if allowed:
        allow_proxy(net.r4, allowed)
    onward = Capture(net.r4, "eth-r7")
    result = ping(net.r1, "rsvp east proxy 192.0.2.4")
    (probe,) = result["probes"]
    assert (probe["from"], probe["returnCode"]) == ("192.0.2.4", PROXY_NOT_AUTHORIZED)
    assert not result["success"] and onward.requests() == []


def test_proxy_tests_an_lsp_from_its_middle(net):
    allow_proxy(net.r4, "192.0.2.1/32")
    net.r3.delete_label(1003)
    assert ping(net.r1, "rsvp east timeout 0.5")["received"] == 0

    for fec in ("rsvp east", "ldp 192.0.2.8/32"):
        result = ping(net.r1, f"{fec} proxy 192.0.2.4")
        assert result["success"] and result["probes"][0]["from"] == "192.0.2.8"


def test_proxy_copies_the_mode_and_the_paths_in_order(net):
    allow_proxy(net.r4, "192.0.2.1/32")
    onward = Capture(net.r4, "eth-r7")
    assert way_back(net, "proxy 192.0.2.4 reply order static:y,udp,rsvp:x") == BY_Y
    (request,) = onward.requests()
    assert (request.source, request.labels) == ("192.0.2.1", ((1007, 255),))
    assert request.echo.tlvs(REPLY_ORDER) == [bytes([5, 2, 5])]
    assert request.echo.tlvs(REPLY_PATH) == [reply_path(Y)[4:], reply_path(X)[4:]]
    assert way_back(net, "proxy 192.0.2.4 reply mode reverse-lsp") == BY_WEST


def test_proxy_does_not_aim_replies_at_a_third_party(net):
    allow_proxy(net.r4, "192.0.2.0/24")
    onward = Capture(net.r4, "eth-r7")
    parameters = struct.pack("!BBHBBHHH", 1, 2, 0, 255, 0, 40000, 0, 0) + packed("127.0.0.1")
    third_party = struct.pack("!B3x", 1) + packed("192.0.2.5")
    request = Echo(target(EAST) + tlv(PROXY_PARAMETERS, parameters) + tlv(REPLY_TO, third_party),
                   kind=PROXY_REQUEST)

    socket = udp_socket(net.r1, "192.0.2.1", 40000)
    socket.send(bytes(request), ("192.0.2.4", 3503))
    reply = Echo.parse(socket.receive()[0])
    assert (reply.kind, reply.code) == (PROXY_REPLY, PROXY_NOT_AUTHORIZED)
    assert onward.requests() == []
