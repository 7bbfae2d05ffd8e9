# SPDX-License-Identifier: GPL-2.0-or-later
"""Pseudowires between r1 and r4: FEC 128 from stock ldpd, and the kinds that FRR cannot signal."""

import struct

import pytest

from labkit.base import wait_until
from labkit.packets import Echo, packed, target, tlv
from labkit.wire import Capture, Prober, ScriptedPeer

from services import audit, codes, hops_of, refusal

on_ipv4 = pytest.mark.topology("pseudowire")

PING = "ping mpls pseudowire 192.0.2.4 100 repeat 1"
ETHERNET, ETHERNET_TAGGED = 5, 4
L2VPN = "l2vpn customer type vpls"
ETHER_MPLS = b"\x88\x47"
REQUEST_START = bytes(Echo())[:8]


def fec_128(sender="192.0.2.1", remote="192.0.2.4", pw_id=100, pw_type=ETHERNET):
    """RFC 8029 sections 3.2.9 and 3.2.11."""
    return tlv(24 if ":" in sender else 10,
               packed(sender) + packed(remote) + struct.pack("!IH", pw_id, pw_type))


def binding(router, pw_id):
    peer = "192.0.2.4" if router.number == 1 else "192.0.2.1"
    return router.vty("ldpd", "show l2vpn atom binding json").json().get(f"{peer}: {pw_id}", {})


def sent_request(capture):
    """The labels of the one request in a capture, as (label, TTL), and what follows them."""
    [frame] = [frame for frame in capture.frames()
               if frame[12:14] == ETHER_MPLS and REQUEST_START in frame]
    labels, rest = [], frame[14:]
    while True:
        entry, rest = int.from_bytes(rest[:4], "big"), rest[4:]
        labels.append((entry >> 12, entry & 0xFF))
        if entry & 0x100:
            return labels, rest


@on_ipv4
def test_a_success_says_what_it_proves(net):
    run = net.r1.vtysh(PING)
    assert run.status == 0 and "does not prove that frames are forwarded" in run.text, run
    assert net.r4.json("ping mpls pseudowire 192.0.2.1 100 repeat 1")["success"]


@on_ipv4
@pytest.mark.parametrize("pw_id, option, alert, ttl, channel", [
    (100, "", False, 255, True),
    (100, "vccv router-alert", True, 255, True),
    (100, "vccv ttl-expiry", False, 1, True),
    (101, "vccv router-alert", True, 255, False),
    (101, "vccv ttl-expiry", False, 1, False),
], ids=["control-word", "alert-cw", "ttl-cw", "alert", "ttl"])
def test_each_control_channel(net, pw_id, option, alert, ttl, channel):
    """RFC 5085 section 5.1. A pseudowire with a control word has the channel header always."""
    capture = Capture(net.r4, "eth-r3")
    run = net.r1.json(f"ping mpls pseudowire 192.0.2.4 {pw_id} repeat 1 {option}")
    assert codes(run) == [3] and run["fecType"] == "pseudowire"

    labels, rest = sent_request(capture)
    assert [label for label, _ in labels] == [1] * alert + [binding(net.r4, pw_id)["localLabel"]]
    assert labels[-1][1] == ttl
    assert rest.startswith(b"\x10\0\0\x21\x46" if channel else b"\x46")
    assert target(fec_128(pw_id=pw_id)) in rest


@on_ipv4
def test_the_control_word_channel_needs_a_control_word(net):
    assert net.r1.json("ping mpls pseudowire 192.0.2.4 101 repeat 1")["success"]
    assert "no control word" in refusal(
        net.r1, "ping mpls pseudowire 192.0.2.4 101 vccv control-word")


@on_ipv4
def test_the_deprecated_form(net):
    capture = Capture(net.r4, "eth-r3")
    assert codes(net.r1.json(f"{PING} deprecated-fec")) == [3]
    assert tlv(9, packed("192.0.2.4") + struct.pack("!IH", 100, ETHERNET)) in sent_request(
        capture)[1]


@on_ipv4
def test_a_trace_finds_a_break_in_the_transport(net):
    trace = "traceroute mpls pseudowire 192.0.2.4 100"
    alerted = net.r1.json(trace + " vccv router-alert")
    assert [hop["returnCode"] for hop in hops_of(alerted, "ok")] == [8, 8, 3, 3]
    assert [hop["returnCode"] for hop in hops_of(net.r1.json(trace), "ok")] == [8, 8, 3, 3]
    net.r3.delete_label(net.r3.ldp_label("192.0.2.4"))
    assert codes(net.r1.json(trace)) == [8, 11]


@on_ipv4
@pytest.mark.parametrize("fec, code", [
    (fec_128(), 3),
    (fec_128(pw_id=101), 10),
    (fec_128(pw_id=999), 4),
    (fec_128(pw_type=ETHERNET_TAGGED), 4),
    (fec_128(sender="192.0.2.3"), 4),
], ids=["right", "other-pseudowire", "id", "type", "sender"])
def test_the_far_end_checks_every_field(net, fec, code):
    prober = Prober(net.r3, net.r4)
    prober.send(Echo(target(fec)), [(binding(net.r4, 100)["localLabel"], 1)])
    assert prober.receive()[1].code == code


@on_ipv4
@pytest.mark.parametrize("pw_id", [100, 101])
def test_the_label_may_have_any_ttl(net, pw_id):
    """A penultimate hop may copy its TTL down, and that may have been the request's only mark."""
    prober = Prober(net.r3, net.r4)
    for ttl in 3, 253:
        prober.send(Echo(target(fec_128(pw_id=pw_id))),
                    [(binding(net.r4, pw_id)["localLabel"], ttl)])
        assert prober.receive()[1].code == 3


@on_ipv4
def test_a_customers_frame_that_looks_like_a_request_is_not_answered(net):
    prober, label = Prober(net.r3, net.r4), binding(net.r4, 101)["localLabel"]
    net.r4.clear_counters()
    prober.send(Echo(target(fec_128(pw_id=101))), [(label, 253)], source="198.51.100.2")
    assert prober.drain([(label, 1)]) == []
    assert net.r4.counters()["requestsReceived"] == 1


@on_ipv4
def test_a_control_channel_reply_is_addressed_to_the_requester(net):
    capture = Capture(net.r1, "eth-r2")
    assert net.r1.json(f"{PING} reply mode control-channel")["success"]
    [reply] = capture.replies()
    assert (reply.destination, reply.ttl) == ("192.0.2.1", 255)
    assert [label for label, _ in reply.labels] == [binding(net.r1, 100)["localLabel"]]


@on_ipv4
def test_a_pe_that_takes_only_the_pseudowires_fec(net):
    def script(request):
        return [request.echo.reply(3 if request.echo.body.startswith(target(fec_128())) else 10)]

    ScriptedPeer(net.r4, "eth-r3", script, transit=True)
    assert codes(net.r1.json(PING)) == [3]
    trace = net.r1.json("traceroute mpls pseudowire 192.0.2.4 100")
    assert [hop["returnCode"] for hop in hops_of(trace, "ok")] == [8, 8, 10, 3]


@on_ipv4
def test_without_an_ip_header(net):
    capture = Capture(net.r4, "eth-r3")
    run = net.r1.json(f"{PING} non-ip")
    assert run["success"] and run["probes"][0]["from"] == "192.0.2.4", run
    fields = "mpls.label", "pwach.channel_type", "mpls_echo.msg_type", "ip.src"
    assert [tuple(row.values()) for row in capture.tshark(*fields)] == [
        (str(binding(net.r4, 100)["localLabel"]), "0x0025", "1", ""),
        (f"{net.r3.ldp_label('192.0.2.1')},{binding(net.r1, 100)['localLabel']}",
         "0x0025", "2", "")]
    assert "no control word" in refusal(net.r1, "ping mpls pseudowire 192.0.2.4 101 non-ip")


def wait_for_remote_label(net, pw_id, present):
    def settled():
        text = net.r1.vty("ldpd", "show l2vpn atom binding").text
        mine = [entry for entry in text.split("Destination")
                if f"VC ID: {pw_id}\n" in entry and "Local Label: unassigned" not in entry]
        return present == ("Remote Label: unassigned" not in mine[0])

    wait_until(settled)


@on_ipv4
def test_an_id_mismatch(net):
    member = [L2VPN, "member pseudowire mpw0"]
    net.r4.configure(*member, "pw-id 200", undo=[*member, "pw-id 100"])
    wait_until(lambda: binding(net.r1, 200))
    error = refusal(net.r1, PING)
    assert "PW ID mismatch" in error and "PW ID 200" in error


@on_ipv4
def test_a_type_mismatch(net):
    net.undo.callback(wait_for_remote_label, net, 101, True)
    net.r4.configure(L2VPN, "vc type ethernet-tagged", undo=[L2VPN, "vc type ethernet"])
    wait_until(lambda: net.r1.vty("ldpd", "show l2vpn atom binding").text.count("Tagged") == 2)
    assert "PW type mismatch: ours is Ethernet, and 192.0.2.4 signals Ethernet tagged" in refusal(
        net.r1, PING)


@on_ipv4
def test_an_mtu_mismatch(net):
    def remote_mtus_are(mtu):
        return all(binding(net.r1, pw_id).get("remoteIfMtu") == mtu for pw_id in (100, 101))

    net.undo.callback(wait_until, lambda: remote_mtus_are(1500))
    net.r4.configure(L2VPN, "mtu 9000", undo=[L2VPN, "mtu 1500"])
    wait_until(lambda: remote_mtus_are(9000))
    assert "MTU" in refusal(net.r1, PING)


DECLARED = {
    "fec129": ("fec129 192.0.2.4 sender 192.0.2.1 pw-type 5 agi 1:0000fde800000001 "
               "saii 1:00000001 taii 1:0000000%d"),
    "l2vpn": "l2vpn 65000:7 sender-ve 1 receiver-ve %d encapsulation 5",
    "static-pw": ("static-pw 192.0.2.4 ac-id 4%d global-id 9 source 192.0.2.1 source-ac-id 11 "
                  "source-global-id 7 service-id 000000000000002a"),
}


def declare_by_configuration(net, router, fec, role):
    router.configure(f"mpls oam fec wire {fec}", f"mpls oam binding wire {role}",
                     undo=[f"no mpls oam binding wire {role}", "no mpls oam fec wire"])


def declare_by_speaker(net, router, fec, role):
    kind, rest = role.split(" ", 1)
    path = f"/etc/frr/{router.name}/wire.conf"
    net.machine.write({path: f"fec wire {fec}\n{kind} wire {rest}\n"})

    def announced():
        return "speaker" in router.vty("lspingd", "show mpls oam bindings json").text

    net.undo.callback(wait_until, lambda: not announced())
    router.spawn(["lsping-speaker", "-N", router.name, path])
    wait_until(announced)


@on_ipv4
@pytest.mark.parametrize("kind", DECLARED)
@pytest.mark.parametrize("near, far, far_end, code", [
    (declare_by_configuration, declare_by_speaker, 4, 3),
    (declare_by_speaker, declare_by_configuration, 4, 3),
    (declare_by_configuration, declare_by_configuration, 5, 4),
], ids=["to-speaker", "from-speaker", "mismatch"])
def test_what_frr_cannot_signal_is_declared(net, kind, near, far, far_end, code):
    near(net, net.r1, DECLARED[kind] % 4, "ingress remote-label 900 peer 192.0.2.4 control-word")
    far(net, net.r4, DECLARED[kind] % far_end, "egress label 900 control-word")
    run = net.r1.json(f"ping mpls {kind} wire repeat 1")
    assert codes(run) == [code] and run["fecType"] == kind.removesuffix("-pw")
    assert audit(net.r4) == []


@on_ipv4
def test_any_name_that_is_a_pseudowire_has_its_control_channel(net):
    fec = DECLARED["l2vpn"] % 4
    declare_by_configuration(net, net.r1, fec,
                             "ingress remote-label 900 peer 192.0.2.4 control-word")
    declare_by_configuration(net, net.r4, fec, "egress label 900 control-word")
    capture = Capture(net.r4, "eth-r3")
    run = net.r1.vtysh("ping mpls static wire repeat 1")
    assert run.status == 0 and "does not prove that frames are forwarded" in run.text, run
    labels, rest = sent_request(capture)
    assert labels == [(900, 255)] and rest.startswith(b"\x10\0\0\x21")
    assert "must be the last" in refusal(net.r1, "ping mpls static wire force-explicit-null")


@on_ipv4
def test_a_static_pseudowire_from_configuration_to_verdict(net):
    fec, ping = DECLARED["static-pw"] % 4, "ping mpls static-pw wire repeat 1"
    declare_by_configuration(net, net.r1, fec, "ingress remote-label 900 peer 192.0.2.4")
    declare_by_configuration(net, net.r4, fec, "egress label 900")
    assert f"mpls oam fec wire {fec}" in net.r1.vtysh("show running-config").lines

    capture = Capture(net.r4, "eth-r3")
    run = net.r1.vtysh(ping)
    assert run.status == 0 and "static pseudowire 192.0.2.4 ac-id 44" in run.text, run
    labels, rest = sent_request(capture)
    assert [label for label, _ in labels] == [1, 900]
    # RFC 6426 section 2.3.2: the service, then each end's global, node and AC IDs.
    assert tlv(23, struct.pack("!QI4sII4sI", 42, 7, packed("192.0.2.1"), 11,
                               9, packed("192.0.2.4"), 44)) in rest

    net.r4.configure(f"mpls oam fec wire {fec.replace('002a', '002b')}")
    run = net.r1.vtysh(ping)
    assert run.status != 0 and "must agree on the service ID" in run.text, run
    net.r4.configure(f"mpls oam fec wire {fec}")

    trace = "traceroute mpls static-pw wire vccv ttl-expiry"
    assert [hop["returnCode"] for hop in hops_of(net.r1.json(trace), "ok")] == [8, 8, 3, 3]
    net.r3.delete_label(net.r3.ldp_label("192.0.2.4"))
    assert codes(net.r1.json(trace)) == [8, 11]


@pytest.mark.topology("pseudowire-ipv6")
@pytest.mark.parametrize("peer", ["2001:db8::4", "192.0.2.4"], ids=["address", "lsr-id"])
def test_a_pseudowire_over_ipv6(net, peer):
    fec = fec_128("2001:db8::1", "2001:db8::4")
    capture = Capture(net.r4, "eth-r3")
    run = net.r1.json(f"ping mpls pseudowire {peer} 100 repeat 1")
    assert codes(run) == [3] and run["probes"][0]["from"] == "2001:db8::4"
    rest = sent_request(capture)[1]
    assert rest.startswith(b"\x10\0\0\x57\x60") and target(fec) in rest
