# SPDX-License-Identifier: GPL-2.0-or-later
"""What deployed routers send, by public captures and manuals: a switch for each behaviour.

These functions turn a standard message into such a router's. deployed.py puts them on the wire.
"""

import struct
from dataclasses import replace
from typing import Collection

from . import packets
from .packets import (DDMAP, DSMAP, ERRORED, FEC_CHANGE, INTERFACE_AND_LABELS, LABEL_STACK,
                      MULTIPATH, TARGET_FEC, Echo, Packet, packed, split_tlvs, tlv)

Switches = Collection[str]

# As a responder.
REPLIES = {
    "unix-time": "Its timestamps are Unix seconds and microseconds",
    "rounds-timestamp": "It rounds the timestamp that it copies",
    "subcode-0": "Every subcode is 0",
    "egress-subcode-1": "Code 3 has subcode 1, whatever the depth",
    "code-0": "It gives return code 0 where it switches the label",
    "vendor-tlv": "A vendor's TLV comes first",
    "padded-lengths": "An LDP sub-TLV's length counts its padding",
    "interface-source": "It replies from the outgoing interface, with TOS 0xc0",
    "no-interface-tlv": "It never says where a request came in",
    "no-fec-change": "It reports no FEC change",
    "own-interface": "A mapping has its own interface's address beside the next router's",
    "mask-32": "A multipath mask has 32 bits",
    "protocol-0": "Its labels have no protocol",
    "egress-dsmap": "It sends a DSMAP even as the egress",
    "refuses-ddmap": "It answers a DDMAP with code 2",
    "ignores-ddmap": "It ignores a request with a DDMAP",
    "ignores-mappings": "It ignores one with a DSMAP as well",
    "lacks-generic": "It answers a generic FEC with code 2",
    "ldp-and-nil-only": "It answers every kind of FEC but LDP and Nil with code 2",
    "nil-only": "It answers every kind but Nil with code 2",
    "no-errored-tlv": "Its code 2 does not say which TLV",
    "pseudowire-alone": "It finds a pseudowire's FEC malformed beneath a transport FEC",
    "reply-to-requester": "A control-channel reply is addressed to the requester, with TTL 255",
    "time-exceeded": "In transit it sends ICMP time exceeded, and no echo reply",
    "too-big": "It sends an ICMP error for a request that does not fit its link",
    "copies-ttl": "As penultimate hop it copies the popped label's TTL down",
}

# As an initiator.
REQUESTS = {
    "unix-time": REPLIES["unix-time"],
    "handle-0": "The sender's handle is 0",
    "ip-ttl-64": "The IP TTL is 64",
    "ip-ttl-255": "The IP TTL is 255",
    "no-router-alert": "There is no Router Alert option",
    "source-port-3503": "The source port is 3503",
    "vendor-tlv": REPLIES["vendor-tlv"],
    "padded-lengths": REPLIES["padded-lengths"],
    "dsmap": "It has a DSMAP with a 32-bit mask and label protocol 0",
    "explicit-null": "A Nil FEC follows the LDP FEC, for an explicit null beneath the label",
    "lone-nil": "Its only FEC is a Nil FEC",
    "pseudowire-alone": "A pseudowire's FEC comes without the transport FEC",
    "no-ip-header": "It has no IP header, and goes on channel type 0x25",
}

UNIX_TIME = struct.pack("!II", 1087208228, 118389)
VENDOR_TLV = tlv(64512, struct.pack("!I", 9) + bytes(8))
LDP_FECS, GENERIC_FECS, NIL_FECS = {1, 2}, {14, 15}, {16}
PSEUDOWIRE_FECS = {9, 10, 11, 24, 25}
DETAILED_INTERFACE = 6  # RFC 8611
MALFORMED, NOT_UNDERSTOOD, EGRESS, SWITCHED, SEE_DDMAP, CHANGED = 1, 2, 3, 8, 14, 15
TRANSIT = (SWITCHED, SEE_DDMAP, CHANGED)
ADDRESS_MASK = 8
GAL = 13
CHANNEL_WITHOUT_IP = struct.pack("!HH", 0x1000, 0x25)

# By address type: the sizes of a mapping's two addresses (RFC 8029 section 3.4).
ADDRESS_SIZES = {1: (4, 4), 2: (4, 4), 3: (16, 16), 4: (16, 4), 5: (4, 4)}


def _fecs(message: Echo) -> list[tuple[int, bytes]]:
    return [fec for stack in message.tlvs(TARGET_FEC) for fec in split_tlvs(stack)]


def _count_padding(fecs: bytes) -> bytes:
    return b"".join(tlv(kind, value + bytes(-len(value) % 4) if kind in LDP_FECS else value)
                    for kind, value in split_tlvs(fecs))


def _without_protocols(labels: bytes) -> bytes:
    return bytes(0 if index % 4 == 3 else octet for index, octet in enumerate(labels))


def _short_mask(kind: int, information: bytes, address_size: int) -> bytes:
    return information[:address_size + 4] if kind == ADDRESS_MASK else information


def _ddmap_sub_tlv(kind: int, value: bytes, on: Switches, address_size: int) -> bytes:
    if kind == FEC_CHANGE and "no-fec-change" in on:
        return b""
    if kind == FEC_CHANGE and "padded-lengths" in on and value[2]:
        value = value[:-value[2]] + _count_padding(value[-value[2]:])
    if kind == LABEL_STACK and "protocol-0" in on:
        value = _without_protocols(value)
    if kind == MULTIPATH and "mask-32" in on:
        information = _short_mask(value[0], value[4:], address_size)
        value = struct.pack("!BHx", value[0], len(information)) + information
    return tlv(kind, value)


def _mapping(kind: int, value: bytes, on: Switches, router: int, address_size: int) -> bytes:
    """`address_size` is that of the request's destination."""
    end = 4 + sum(ADDRESS_SIZES[value[2]])
    start, fixed, rest = value[:end], value[end:end + 4], value[end + 4:]
    # Both ends of a link in the lab have their router's number as their last byte.
    if "own-interface" in on and value[2] in (1, 3):
        start = start[:-1] + bytes([router])

    if kind == DSMAP:
        size = int.from_bytes(fixed[2:], "big")
        information, labels = rest[:size], rest[size:]
        if "mask-32" in on:
            information = _short_mask(fixed[0], information, address_size)
        return tlv(DSMAP, start + fixed[:2] + struct.pack("!H", len(information)) + information
                   + (_without_protocols(labels) if "protocol-0" in on else labels))

    code = SWITCHED if fixed[0] == CHANGED and "no-fec-change" in on else fixed[0]
    subs = b"".join(_ddmap_sub_tlv(*sub, on, address_size) for sub in split_tlvs(rest))
    return tlv(DDMAP, start + struct.pack("!BBH", code, 0 if "subcode-0" in on else fixed[1],
                                          len(subs)) + subs)


def _lacks(kind: int, on: Switches) -> bool:
    return (("lacks-generic" in on and kind in GENERIC_FECS)
            or ("ldp-and-nil-only" in on and kind not in LDP_FECS | NIL_FECS)
            or ("nil-only" in on and kind not in NIL_FECS))


def _refusal(request: Echo, on: Switches) -> Echo | None:
    kinds = [kind for kind, _ in _fecs(request)]
    refused = [DDMAP] if "refuses-ddmap" in on and request.tlvs(DDMAP) else []
    refused += [TARGET_FEC] if any(_lacks(kind, on) for kind in kinds) else []
    if refused:
        errored = tlv(ERRORED, b"".join(tlv(kind, request.tlvs(kind)[0]) for kind in refused))
        return request.reply(NOT_UNDERSTOOD, 0, b"" if "no-errored-tlv" in on else errored)
    if "pseudowire-alone" in on and set(kinds[1:]) & PSEUDOWIRE_FECS and kinds[0] not in NIL_FECS:
        return request.reply(MALFORMED, 0)
    return None


def _codes(reply: Echo, on: Switches) -> tuple[int, int]:
    code = SWITCHED if reply.code == CHANGED and "no-fec-change" in on else reply.code
    if code in TRANSIT and "code-0" in on:
        return 0, 0
    if code == EGRESS and "egress-subcode-1" in on:
        return code, 1
    return code, 0 if "subcode-0" in on else reply.subcode


def deployed_reply(request: Packet, reply: Echo, on: Switches, router: int) -> Echo | None:
    """What router number `router` answers in place of the standard reply, if anything."""
    asked = request.echo
    if (asked.tlvs(DDMAP) and ("ignores-ddmap" in on or "ignores-mappings" in on)
            or asked.tlvs(DSMAP) and "ignores-mappings" in on):
        return None
    reply = _refusal(asked, on) or reply

    body = VENDOR_TLV if "vendor-tlv" in on else b""
    for kind, value in split_tlvs(reply.body):
        if kind in (DSMAP, DDMAP):
            body += _mapping(kind, value, on, router, len(packed(request.destination)))
        elif (kind not in (INTERFACE_AND_LABELS, DETAILED_INTERFACE)
              or "no-interface-tlv" not in on):
            body += tlv(kind, value)
    if reply.code == EGRESS and "egress-dsmap" in on:
        body += packets.dsmap("127.0.0.1", "127.0.0.1")

    code, subcode = _codes(reply, on)
    return replace(reply, body=body, code=code, subcode=subcode,
                   sent=reply.sent[:7] + b"\0" if "rounds-timestamp" in on else reply.sent,
                   received=UNIX_TIME if "unix-time" in on else reply.received)


def _deployed_target(request: Echo, on: Switches) -> bytes:
    fecs = _fecs(request)
    if "pseudowire-alone" in on and fecs[-1][0] in PSEUDOWIRE_FECS:
        fecs = fecs[-1:]
    stack = b"".join(tlv(*fec) for fec in fecs) + packets.nil_fec() * ("explicit-null" in on)
    if "lone-nil" in on:
        stack = packets.nil_fec()
    return packets.target(_count_padding(stack) if "padded-lengths" in on else stack)


def deployed_request(request: Packet, on: Switches, macs: tuple[str, str]) -> bytes:
    """The frame that such a router sends in place of a standard IPv4 request with no mapping."""
    echo = request.echo
    body = VENDOR_TLV * ("vendor-tlv" in on) + _deployed_target(echo, on)
    if "dsmap" in on:
        mask = packed("127.0.0.0") + b"\xff" * 4
        body += tlv(DSMAP, struct.pack("!HBB", 1500, 2, 0) + packed("224.0.0.2") + bytes(4)
                    + struct.pack("!BBH", ADDRESS_MASK, 0, len(mask)) + mask
                    + packets.label_entries([(label, 0) for label, _ in request.labels]))
    echo = replace(echo, body=body, handle=0 if "handle-0" in on else echo.handle,
                   sent=UNIX_TIME if "unix-time" in on else echo.sent)
    request = replace(
        request, payload=bytes(echo),
        labels=request.labels + ((0, 255),) * ("explicit-null" in on),
        ttl=255 if "ip-ttl-255" in on else 64 if "ip-ttl-64" in on else request.ttl,
        router_alert="no-router-alert" not in on,
        source_port=packets.PORT if "source-port-3503" in on else request.source_port)
    if "no-ip-header" not in on:
        return request.frame(*macs)
    request = replace(request, labels=(*request.labels, (GAL, 1)))
    return (request.frame(*macs)[:-len(request.ip())] + CHANNEL_WITHOUT_IP
            + bytes(replace(echo, mode=4)))
