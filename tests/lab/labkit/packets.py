# SPDX-License-Identifier: GPL-2.0-or-later
"""Echo packets worked out from RFC 8029's figures, sharing nothing with lspingd's codec."""

import struct
from dataclasses import dataclass
from ipaddress import ip_address, ip_interface
from typing import Sequence

PORT = 3503
REQUEST, REPLY = 1, 2
FLAG_V, FLAG_T = 1, 2
FLAG_I = 2  # of a downstream mapping
TARGET_FEC, DSMAP, PAD, VENDOR, INTERFACE_AND_LABELS, ERRORED, REPLY_TOS = 1, 2, 3, 5, 7, 9, 10
DDMAP = 20
MULTIPATH, LABEL_STACK, FEC_CHANGE = 1, 2, 3  # sub-TLVs of a DDMAP
PUSH, POP = 1, 2
UNKNOWN, STATIC, BGP, LDP, RSVP = range(5)  # label protocols
ROUTER_ALERT_LABEL, IMPLICIT_NULL = 1, 3

ETHER_IPV4, ETHER_IPV6, ETHER_MPLS = 0x0800, 0x86DD, 0x8847
UDP = 17
HEADER = struct.Struct("!HHBBBBII8s8s")


def packed(address: str) -> bytes:
    return ip_address(address).packed


def tlv(kind: int, value: bytes = b"") -> bytes:
    """A TLV or sub-TLV. Its length leaves out its own padding (section 3)."""
    return struct.pack("!HH", kind, len(value)) + value + bytes(-len(value) % 4)


def split_tlvs(data: bytes) -> list[tuple[int, bytes]]:
    found = []
    while data:
        kind, length = struct.unpack_from("!HH", data)
        assert len(data) >= 4 + length, f"TLV {kind} runs past the end"
        found.append((kind, data[4:4 + length]))
        data = data[4 + length + -length % 4:]
    return found


def _prefix_fec(ipv4_kind: int, prefix: str) -> bytes:
    parsed = ip_interface(prefix)
    return tlv(ipv4_kind + (parsed.version == 6),
               parsed.ip.packed + bytes([parsed.network.prefixlen]))


def ldp_fec(prefix: str) -> bytes:
    return _prefix_fec(1, prefix)


def bgp_fec(prefix: str) -> bytes:
    return _prefix_fec(12, prefix)


def generic_fec(prefix: str) -> bytes:
    return _prefix_fec(14, prefix)


def rsvp_fec(endpoint: str, sender: str, tunnel_id: int = 1, lsp_id: int = 1) -> bytes:
    """Sections 3.2.3 and 3.2.4, with the sender as the extended tunnel ID."""
    return tlv(4 if ":" in endpoint else 3, packed(endpoint) + struct.pack("!I", tunnel_id)
               + packed(sender) * 2 + struct.pack("!I", lsp_id))


def nil_fec(label: int = 0) -> bytes:
    return tlv(16, struct.pack("!I", label << 12))


def target(*fecs: bytes) -> bytes:
    """The Target FEC Stack, top first."""
    return tlv(TARGET_FEC, b"".join(fecs))


def label_entries(labels: Sequence[tuple[int, int]]) -> bytes:
    """(label, last octet) pairs, top first. The octet is a TTL, or in a mapping a protocol."""
    return b"".join(struct.pack("!I", label << 12 | (index == len(labels) - 1) << 8 | octet)
                    for index, (label, octet) in enumerate(labels))


def _mapping_start(address: str, interface: str | int, flags: int) -> bytes:
    """An interface given as a number is an index: the unnumbered form."""
    kind = (3 if ":" in address else 1) + isinstance(interface, int)
    second = struct.pack("!I", interface) if isinstance(interface, int) else packed(interface)
    return struct.pack("!HBB", 1500, kind, flags) + packed(address) + second


def ddmap(address: str, interface: str | int, *subs: bytes, flags: int = 0,
          code: tuple[int, int] = (0, 0)) -> bytes:
    body = b"".join(subs)
    return tlv(DDMAP, _mapping_start(address, interface, flags)
               + struct.pack("!BBH", *code, len(body)) + body)


def dsmap(address: str, interface: str | int, labels: Sequence[tuple[int, int]] = (),
          flags: int = 0) -> bytes:
    return tlv(DSMAP, _mapping_start(address, interface, flags) + bytes(4) + label_entries(labels))


def label_stack(*labels: tuple[int, int]) -> bytes:
    return tlv(LABEL_STACK, label_entries(labels))


def fec_change(operation: int, fec: bytes = b"", peer: str = "") -> bytes:
    """Section 3.4.1.3."""
    kind = 0 if not peer else 2 if ":" in peer else 1
    return tlv(FEC_CHANGE, struct.pack("!BBBx", operation, kind, len(fec))
               + (packed(peer) if peer else b"") + fec)


@dataclass(frozen=True)
class Echo:
    """An echo request or reply (section 3); `bytes()` encodes it."""

    body: bytes = b""
    kind: int = REQUEST
    version: int = 1
    flags: int = FLAG_V
    mode: int = 2
    code: int = 0
    subcode: int = 0
    handle: int = 0x1AB
    sequence: int = 1
    sent: bytes = bytes(range(1, 9))
    received: bytes = bytes(8)

    def __bytes__(self) -> bytes:
        return HEADER.pack(self.version, self.flags, self.kind, self.mode, self.code, self.subcode,
                           self.handle, self.sequence, self.sent, self.received) + self.body

    @classmethod
    def parse(cls, data: bytes) -> "Echo":
        version, flags, kind, *rest = HEADER.unpack_from(data)
        return cls(data[HEADER.size:], kind, version, flags, *rest)

    def tlvs(self, kind: int) -> list[bytes]:
        return [value for found, value in split_tlvs(self.body) if found == kind]

    def reply(self, code: int, subcode: int = 1, *tlvs: bytes) -> "Echo":
        return Echo(b"".join(tlvs), REPLY, 1, 0, self.mode, code, subcode, self.handle,
                    self.sequence, self.sent, self.sent)


def checksum(data: bytes) -> bytes:
    total = int.from_bytes(data + bytes(len(data) % 2), "big") % 0xFFFF
    return struct.pack("!H", 0xFFFF - total)


@dataclass(frozen=True)
class Packet:
    """A UDP datagram under any number of labels."""

    payload: bytes
    source: str
    destination: str
    labels: tuple[tuple[int, int], ...] = ()  # (label, TTL), top first
    source_port: int = PORT
    destination_port: int = PORT
    ttl: int = 1
    tos: int = 0
    router_alert: bool = True

    @property
    def echo(self) -> Echo:
        return Echo.parse(self.payload)

    def _udp(self, addresses: bytes) -> bytes:
        length = 8 + len(self.payload)
        start = struct.pack("!HHH", self.source_port, self.destination_port, length)
        pseudo_header = addresses + struct.pack("!HH", UDP, length)
        return start + checksum(pseudo_header + start + self.payload) + self.payload

    def ip(self) -> bytes:
        addresses = packed(self.source) + packed(self.destination)
        udp = self._udp(addresses)
        if ":" in self.source:
            # A hop-by-hop header with Router Alert value 69 (RFC 7506), and PadN.
            extension = bytes([UDP, 0, 5, 2, 0, 69, 1, 0]) if self.router_alert else b""
            return struct.pack("!IHBB", 6 << 28 | self.tos << 20, len(extension + udp),
                               0 if extension else UDP, self.ttl) + addresses + extension + udp
        rest = addresses + (bytes([148, 4, 0, 0]) if self.router_alert else b"")
        size = 12 + len(rest)
        start = struct.pack("!BBHIBB", 0x40 | size // 4, self.tos, size + len(udp), 0, self.ttl,
                            UDP)
        return start + checksum(start + rest) + rest + udp

    def frame(self, destination_mac: str, source_mac: str) -> bytes:
        kind = ETHER_MPLS if self.labels else ETHER_IPV6 if ":" in self.source else ETHER_IPV4
        return (bytes.fromhex((destination_mac + source_mac).replace(":", ""))
                + struct.pack("!H", kind) + label_entries(self.labels) + self.ip())

    @classmethod
    def parse(cls, frame: bytes) -> "Packet | None":
        """The datagram in an Ethernet frame, if it is to or from the echo port."""
        kind, data = int.from_bytes(frame[12:14], "big"), frame[14:]
        if kind not in (ETHER_IPV4, ETHER_IPV6, ETHER_MPLS):
            return None
        labels = []
        bottom = kind != ETHER_MPLS
        while not bottom:
            entry, data = int.from_bytes(data[:4], "big"), data[4:]
            labels.append((entry >> 12, entry & 0xFF))
            bottom = bool(entry & 0x100) or not data
        if len(data) > 4 and data[0] >> 4 == 1:
            data = data[4:]  # an associated channel header
        if len(data) >= 28 and data[0] >> 4 == 4:
            size = (data[0] & 15) * 4
            protocol, ttl, tos, alert = data[9], data[8], data[1], data[20:size][:1] == b"\x94"
            source, destination = data[12:16], data[16:20]
        elif len(data) >= 48 and data[0] >> 4 == 6:
            size = 40 + (8 + data[41] * 8 if data[6] == 0 else 0)
            protocol, ttl = data[40] if data[6] == 0 else data[6], data[7]
            tos, alert = int.from_bytes(data[:2], "big") >> 4 & 0xFF, data[42:size][:1] == b"\5"
            source, destination = data[8:24], data[24:40]
        else:
            return None
        if protocol != UDP or len(data) < size + 8:
            return None
        source_port, destination_port, length = struct.unpack_from("!HHH", data, size)
        if PORT not in (source_port, destination_port):
            return None
        return cls(data[size + 8:size + length], str(ip_address(source)),
                   str(ip_address(destination)), tuple(labels), source_port, destination_port,
                   ttl, tos, alert)
