# SPDX-License-Identifier: GPL-2.0-or-later
"""The responder on r2, asked with packets built from RFC 8029 rather than by lspingd."""

import struct

import pytest

from labkit import packets
from labkit.packets import (DDMAP, DSMAP, ERRORED, FLAG_I, FLAG_T, FLAG_V, INTERFACE_AND_LABELS,
                            LDP, PAD, REPLY, ROUTER_ALERT_LABEL, VENDOR, Echo, ddmap, dsmap,
                            label_stack, ldp_fec, nil_fec, target, tlv)
from labkit.wire import Capture, Prober

pytestmark = pytest.mark.topology("ldp-line")

TO_R2 = target(ldp_fec("192.0.2.2"))
TO_R4 = target(ldp_fec("192.0.2.4"))


@pytest.fixture
def prober(net):
    net.r2.clear_counters()
    return Prober(net.r1, net.r2)


@pytest.fixture
def label(net):
    """What r2 switches towards r4."""
    return net.r2.ldp_label("192.0.2.4")


def verdict(answer):
    _, reply = answer
    return reply.code, reply.subcode


def expected_at_r2(label, flags=0):
    return ddmap("10.0.12.2", "10.0.12.2", label_stack((label, LDP)), flags=flags)


def test_a_gal_is_in_the_reported_arrival_and_in_no_mapping(net, prober, label):
    """RFC 6426 section 3.7."""
    labels = [(label, 1), (13, 1)]
    frame = prober.packet(Echo(TO_R4 + expected_at_r2(label, FLAG_I)), labels).frame(*prober.macs)
    prober.send_frame(frame[:22] + bytes.fromhex("10000021") + frame[22:])  # the IPv4 channel
    reply = prober.receive()[1]
    assert reply.code == 8
    assert reply.tlvs(DDMAP)[0][16:] == label_stack((net.r3.ldp_label("192.0.2.4"), LDP))
    assert reply.tlvs(INTERFACE_AND_LABELS)[0][12:] == packets.label_entries(labels)


@pytest.mark.parametrize("router_alert", [True, False])
@pytest.mark.parametrize("arrival", ["unlabelled", "null", "expired-null", "alert", "alert-null"])
def test_one_reply_from_the_egress_however_it_arrives(net, family, arrival, router_alert):
    null, alert = 0 if family == 4 else 2, (ROUTER_ALERT_LABEL, 255)
    labels = {"unlabelled": [], "null": [(null, 255)], "expired-null": [(null, 1)],
              "alert": [alert], "alert-null": [alert, (null, 255)]}[arrival]
    request = Echo(target(ldp_fec(net.r2.address(family))))
    answer = Prober(net.r1, net.r2, family).ask(request, labels, router_alert=router_alert)
    assert (answer[0], verdict(answer)) == (net.r2.address(family), (3, 1))


@pytest.mark.parametrize("arrival", ["expired", "alert", "null-above"])
def test_one_reply_from_a_transit_router_however_it_arrives(net, family, arrival):
    egress = net.r4.address(family)
    label = net.r2.ldp_label(egress)
    labels = {"expired": [(label, 1)], "alert": [(ROUTER_ALERT_LABEL, 255), (label, 255)],
              "null-above": [(0, 255), (label, 1)]}[arrival]
    answer = Prober(net.r1, net.r2, family).ask(Echo(target(ldp_fec(egress))), labels)
    assert (answer[0], verdict(answer)) == (net.r2.address(family), (8, 1))


@pytest.mark.parametrize("above", [[], [(0, 255)]], ids=["plain", "under-null"])
def test_a_request_that_is_forwarded_is_answered_only_at_the_end(net, prober, label, above):
    assert prober.ask(Echo(TO_R4), above + [(label, 255)])[0] == "192.0.2.4"
    assert net.r2.counters()["requestsReceived"] == 0


def test_a_frame_for_another_host_is_not_answered(net, prober, label):
    net.r2.ip("link set eth-r1 promisc on", undo=["link set eth-r1 promisc off"])
    for packet in (prober.packet(Echo(TO_R2)), prober.packet(Echo(TO_R4), [(label, 1)])):
        prober.send_frame(packet.frame("02:00:00:00:99:99", prober.macs[1]))
    assert prober.drain() == prober.drain([(label, 1)]) == []


def test_a_packet_routed_to_another_address_is_not_answered(prober):
    prober.send(Echo(TO_R2), destination="10.0.23.99", ttl=64)
    prober.send(Echo(TO_R2), destination_port=3504)
    assert prober.drain() == []


def test_an_unknown_label_is_answered_only_if_its_ttl_expires(prober):
    prober.send(Echo(TO_R4), [(9999, 255)])
    assert prober.drain([(9999, 1)]) == []
    assert verdict(prober.ask(Echo(TO_R4), [(9999, 1), (16, 9)])) == (11, 2)


def test_the_header_is_copied(prober):
    request = Echo(TO_R2, handle=0xFEDCBA98, sequence=0x80000001, sent=b"\xff" * 8)
    _, reply = prober.ask(request)
    assert (reply.version, reply.kind, reply.mode) == (1, REPLY, 2)
    assert (reply.handle, reply.sequence, reply.sent) == (0xFEDCBA98, 0x80000001, b"\xff" * 8)
    assert reply.received != bytes(8)


@pytest.mark.parametrize("fec, code", [
    (ldp_fec("192.0.2.2"), 3), (packets.generic_fec("192.0.2.2"), 3), (nil_fec(), 3),
    (ldp_fec("192.0.2.4"), 10), (ldp_fec("203.0.113.9"), 4), (ldp_fec("192.0.2.2/31"), 4),
    (packets.bgp_fec("192.0.2.2"), 4), (packets.rsvp_fec("192.0.2.2", "192.0.2.1"), 4),
], ids=["ldp", "generic", "nil", "transit", "unknown", "other-length", "bgp", "rsvp"])
def test_the_egress_validates_the_fec(prober, fec, code):
    assert verdict(prober.ask(Echo(target(fec)))) == (code, 1)


@pytest.mark.parametrize("fec, flags, code", [
    ("192.0.2.4", FLAG_V, 8), ("192.0.2.3", FLAG_V, 10), ("192.0.2.2", FLAG_V, 10),
    ("203.0.113.9", FLAG_V, 4), ("203.0.113.9", 0, 8)])
def test_a_transit_router_validates_the_fec_if_asked(prober, label, fec, flags, code):
    request = Echo(target(ldp_fec(fec)) + expected_at_r2(label), flags=flags)
    assert verdict(prober.ask(request, [(label, 1)])) == (code, 1)


def test_the_subcode_counts_labels_from_the_bottom(prober, label):
    assert verdict(prober.ask(Echo(TO_R4), [(label, 1), (100, 9), (200, 9)])) == (8, 3)


def test_the_mappings_of_a_transit_reply_byte_for_byte(net, prober, label):
    onward = (net.r3.ldp_label("192.0.2.4"), LDP)
    _, detailed = prober.ask(Echo(TO_R4 + expected_at_r2(label)), [(label, 1)])
    assert [tlv(DDMAP, value) for value in detailed.tlvs(DDMAP)] in (
        [ddmap(address, "10.0.23.3", label_stack(onward))] for address in ("10.0.23.3",
                                                                           "192.0.2.3"))
    _, old = prober.ask(Echo(TO_R4 + dsmap("10.0.12.2", "10.0.12.2", [(label, LDP)])),
                        [(label, 1)])
    assert [tlv(DSMAP, value) for value in old.tlvs(DSMAP)] in (
        [dsmap(address, "10.0.23.3", [onward])] for address in ("10.0.23.3", "192.0.2.3"))
    assert not detailed.tlvs(DSMAP) and not old.tlvs(DDMAP)


def interface_and_labels(reply):
    """The interface address and the label stack of the reply's TLV 7."""
    (value,) = reply.tlvs(INTERFACE_AND_LABELS)
    assert value[:4] == bytes([1, 0, 0, 0])
    return value[8:12], value[12:]


@pytest.mark.parametrize("address, interface, wrong_label", [
    ("10.0.12.9", "10.0.12.9", 0), ("192.0.2.2", "10.0.23.2", 0), ("192.0.2.3", "10.0.12.2", 0),
    ("10.0.12.2", "10.0.12.2", 999)], ids=["both", "interface", "router", "label"])
def test_a_mapping_mismatch_says_how_it_arrived(prober, label, address, interface, wrong_label):
    mapping = ddmap(address, interface, label_stack((wrong_label or label, LDP)))
    _, reply = prober.ask(Echo(TO_R4 + mapping), [(label, 1)])
    assert reply.code == 5
    assert interface_and_labels(reply) == (packets.packed("10.0.12.2"),
                                           packets.label_entries([(label, 1)]))


def test_a_mapping_may_name_the_router_by_its_id(prober, label):
    mapping = ddmap("192.0.2.2", "10.0.12.2", label_stack((label, LDP)))
    assert verdict(prober.ask(Echo(TO_R4 + mapping), [(label, 1)])) == (8, 1)


def test_the_egress_checks_the_mapping_too(prober):
    good = ddmap("10.0.12.2", "10.0.12.2", label_stack((3, LDP)))
    _, reply = prober.ask(Echo(TO_R2 + good))
    assert (reply.code, reply.tlvs(DDMAP)) == (3, [])
    assert prober.ask(Echo(TO_R2 + ddmap("10.0.12.9", "10.0.12.9")))[1].code == 5


@pytest.mark.parametrize("address, transit_code", [("127.0.0.1", 6), ("::1", 6),
                                                   ("224.0.0.2", 8), ("ff02::2", 8)])
def test_the_addresses_that_bypass_the_mapping_check(prober, label, address, transit_code):
    _, reply = prober.ask(Echo(TO_R4 + ddmap(address, 0, label_stack((label, LDP)))), [(label, 1)])
    assert (reply.code, len(reply.tlvs(DDMAP))) == (transit_code, 1)
    assert bool(reply.tlvs(INTERFACE_AND_LABELS)) == (transit_code == 6)
    assert verdict(prober.ask(Echo(TO_R2 + ddmap(address, 0)))) == (3, 1)


def test_the_i_flag_asks_for_the_interface_and_labels(prober, label):
    _, reply = prober.ask(Echo(TO_R4 + expected_at_r2(label, FLAG_I)), [(label, 1)])
    assert reply.code == 8
    assert interface_and_labels(reply)[1] == packets.label_entries([(label, 1)])


def test_the_t_flag_asks_for_a_reply_only_on_ttl_expiry(prober, label):
    request = Echo(TO_R4, flags=FLAG_V | FLAG_T)
    assert verdict(prober.ask(request, [(label, 1)])) == (8, 1)
    prober.send(request, [(ROUTER_ALERT_LABEL, 255), (label, 255)])
    assert prober.drain([(label, 1)]) == []


def test_reply_mode_1_gets_no_reply(prober):
    prober.send(Echo(TO_R2, mode=1))
    assert prober.drain() == []


@pytest.mark.parametrize("action, copied", [(1, False), (2, True)])
def test_padding_is_dropped_or_copied(prober, action, copied):
    pad = bytes([action]) + b"pattern"
    _, reply = prober.ask(Echo(TO_R2 + tlv(PAD, pad)))
    assert (reply.code, reply.tlvs(PAD)) == (3, [pad] if copied else [])


COUNTED_PADDING = struct.pack("!HH", 1, 8) + packets.packed("192.0.2.2") + bytes([32, 0, 0, 0])


@pytest.mark.parametrize("request_, changes", [
    (Echo(TO_R2, handle=0, sent=struct.pack("!II", 1087208228, 118389)), {"ttl": 64}),
    (Echo(TO_R2), {"ttl": 255, "router_alert": False}),
    (Echo(tlv(64512, bytes([0, 0, 0, 9, 0, 1, 0, 4, 0, 0, 0, 4])) + TO_R2), {}),
    (Echo(TO_R2 + tlv(VENDOR, bytes([0, 0, 0, 9]))), {}),
    (Echo(target(COUNTED_PADDING)), {}),
    (Echo(target(ldp_fec("192.0.2.2"), nil_fec(0))), {"labels": [(0, 255)]}),
    (Echo(TO_R2 + tlv(40000, b"optional")), {}),
], ids=["unix-time", "no-alert", "private-tlv", "vendor", "padded-length", "nil", "optional"])
def test_what_deployed_routers_send_is_accepted(prober, request_, changes):
    _, reply = prober.ask(request_, **changes)
    assert (reply.code, reply.sent, reply.handle) == (3, request_.sent, request_.handle)


def test_an_ipv6_fec_whose_length_counts_its_padding(net):
    fec = struct.pack("!HH", 2, 20) + packets.packed("2001:db8::2") + bytes([128, 0, 0, 0])
    assert verdict(Prober(net.r1, net.r2, 6).ask(Echo(target(fec)))) == (3, 1)


def dsmap_with_mask(address, interface, labels):
    """Appendix A.2, with multipath type 8: 127.0.0.0 and a mask of 32 bits. No label protocol."""
    return tlv(DSMAP, struct.pack("!HBB", 1500, 1, 0) + packets.packed(address)
               + packets.packed(interface) + struct.pack("!BBH", 8, 0, 8)
               + packets.packed("127.0.0.0") + b"\xff" * 4
               + packets.label_entries([(label, 0) for label in labels]))


@pytest.mark.parametrize("fecs, below", [
    ([ldp_fec("192.0.2.4")], []), ([ldp_fec("192.0.2.4"), nil_fec(0)], [0]),
    ([nil_fec(0)], []), ([nil_fec(0)], [700, 0]),
], ids=["ldp", "forced-null", "lone-nil", "lone-nil-stack"])
def test_a_deployed_routers_trace_is_answered_in_transit(net, prober, label, fecs, below):
    for flags in 0, FLAG_V:
        request = Echo(tlv(64512, bytes(12)) + target(*fecs)
                       + dsmap_with_mask("10.0.12.2", "10.0.12.2", [label] + below), flags=flags)
        _, reply = prober.ask(request, [(value, 1) for value in [label] + below], ttl=255)
        assert (reply.code, reply.subcode) == (8, 1 + len(below))
        [mapping] = reply.tlvs(DSMAP)
        assert mapping[12:24] == bytes([8, 0, 0, 8, 127, 0, 0, 0]) + b"\xff" * 4
        assert [entry >> 12 for entry, in struct.iter_unpack("!I", mapping[24:])] == [
            net.r3.ldp_label("192.0.2.4")] + below


@pytest.mark.parametrize("fecs, listed, labels", [
    ([ldp_fec("192.0.2.2")], [3], []), ([ldp_fec("192.0.2.2")], [], []),
    ([ldp_fec("192.0.2.2"), nil_fec(0)], [3, 0], [(0, 1)]),
    ([ldp_fec("192.0.2.2"), nil_fec(0)], [0], [(0, 253)]), ([nil_fec(0)], [3, 0], [(0, 1)]),
], ids=["implicit-null", "no-labels", "forced-null", "null-unlisted", "lone-nil"])
def test_a_deployed_routers_trace_is_answered_at_the_egress(prober, fecs, listed, labels):
    request = Echo(target(*fecs) + dsmap_with_mask("10.0.12.2", "10.0.12.2", listed))
    assert prober.ask(request, labels)[1].code == 3


def test_a_request_from_port_3503_is_answered_there(net, prober):
    capture = Capture(net.r1, "eth-r2")
    prober.send(Echo(TO_R2), source_port=3503)
    prober.drain()
    replies = [reply for reply in capture.replies() if reply.destination_port == 3503]
    assert [reply.echo.code for reply in replies] == [3]


MALFORMED = {
    "no-fec-stack": b"",
    "empty-fec-stack": target(),
    "tlv-past-the-end": TO_R2[:-4],
    "sub-tlv-past-its-parent": tlv(1, struct.pack("!HH", 1, 40) + bytes(8)),
    "short-fec": target(tlv(1, bytes(3))),
    "prefix-too-long": target(tlv(1, packets.packed("192.0.2.2") + bytes([33]))),
    "half-a-tlv-header": TO_R2 + b"\0\3",
    "short-mapping": TO_R2 + tlv(DDMAP, bytes([5, 220, 1, 0])),
    "both-mappings": TO_R2 + ddmap("224.0.0.2", 0) + dsmap("224.0.0.2", 0),
}


@pytest.mark.parametrize("name", MALFORMED)
def test_a_malformed_request_gets_code_1(net, prober, name):
    _, reply = prober.ask(Echo(MALFORMED[name], sequence=77))
    assert (reply.code, reply.subcode, reply.sequence) == (1, 0, 77)
    assert net.r2.counters()["requestsMalformed"] == 1


def test_unknown_mandatory_tlvs_come_back_with_code_2(prober):
    unknown = tlv(1234, b"abcd"), tlv(30000, b"efghijkl")
    _, reply = prober.ask(Echo(TO_R2 + unknown[0] + tlv(40000, b"skip") + unknown[1]))
    assert (reply.code, reply.subcode, reply.tlvs(ERRORED)) == (2, 0, [b"".join(unknown)])


def test_an_unknown_mandatory_fec_gets_code_2(prober):
    _, reply = prober.ask(Echo(target(tlv(999, b"abcd"))))
    assert reply.code == 2 and tlv(999, b"abcd") in reply.tlvs(ERRORED)[0]


def test_runts_bad_checksums_and_replies_are_counted_and_dropped(net, prober):
    for size in (0, 1, 31):
        prober.send(bytes(Echo())[:size])
    frame = prober.packet(Echo(TO_R2)).frame(*prober.macs)
    prober.send_frame(frame[:-1] + b"\xff")
    prober.send(Echo(TO_R2, kind=REPLY))
    assert prober.drain() == []
    counters = net.r2.counters()
    assert (counters["droppedRunt"], counters["droppedBadFrame"]) == (3, 1)


def test_bad_packets_write_nothing_to_the_log(net, prober):
    before = net.r2.log()
    for message in (b"runt", Echo(b""), Echo(TO_R2 + tlv(1234)), Echo(TO_R2, version=9)):
        prober.send(message, count=20)
    prober.drain()
    assert net.r2.counters()["droppedRunt"] == 20
    assert net.r2.log() == before
