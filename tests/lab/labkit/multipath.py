# SPDX-License-Identifier: GPL-2.0-or-later
"""Multipath sets and the mappings that carry them, worked out from RFC 8029 and RFC 8611."""

import struct
from dataclasses import dataclass
from ipaddress import ip_address
from typing import Any, Sequence

from .packets import DDMAP, LABEL_STACK, MULTIPATH, Echo, ddmap, split_tlvs, tlv

NO_MULTIPATH, ADDRESSES, RANGES, ADDRESS_MASK, LABEL_MASK, BOTH = 0, 2, 4, 8, 9, 10
CAPABILITY, DETAILED_INTERFACE, LINK_BUNDLE = 4, 6, 11
LOCAL_INDEX, REMOTE_INDEX = 4, 5  # sub-TLVs of a DDMAP
FLAG_LABEL_BASED, FLAG_G = 0x08, 0x10

MAPPED = bytes(10) + b"\xff\xff"
FIRST_DESTINATION = 0x7F000400


def destination(number: int, family: int = 4) -> str:
    return ("::ffff:" if family == 6 else "") + str(ip_address(number))


def number_of(address: str) -> int:
    return int(ip_address(address)) & 0xFFFFFFFF


def encode_set(kind: int, values: Sequence[int], family: int = 4) -> bytes:
    """A Multipath sub-TLV's value. A mask covers the aligned 1,024 around the first value."""
    def field(value: int) -> bytes:
        return (MAPPED if family == 6 and kind != LABEL_MASK else b"") + struct.pack("!I", value)

    if kind == ADDRESSES:
        data = b"".join(map(field, values))
    elif kind == RANGES:
        data = field(values[0]) + field(values[-1])
    else:
        base = values[0] & ~1023
        mask = sum(1 << 1023 - (value - base) for value in values)
        data = field(base) + mask.to_bytes(128, "big")
    return struct.pack("!BHx", kind, len(data)) + data


def decode_set(value: bytes) -> list[int]:
    kind, length = struct.unpack_from("!BH", value)
    data = value[4:4 + length]
    if kind == BOTH:
        return decode_set(data) + decode_set(data[4 + int.from_bytes(data[1:3], "big"):])
    width = 16 if data.startswith(MAPPED) else 4
    fields = [int.from_bytes(data[end - 4:end], "big") for end in range(width, length + 1, width)]
    if kind == RANGES:
        return [n for low, high in zip(fields[::2], fields[1::2]) for n in range(low, high + 1)]
    if kind in (ADDRESS_MASK, LABEL_MASK):
        return [fields[0] + bit for bit in range(8 * (length - width))
                if data[width + bit // 8] & 0x80 >> bit % 8]
    assert kind == ADDRESSES or not data, f"multipath type {kind} with {length} bytes"
    return fields


def question(offer: bytes = b"", *subs: bytes, flags: int = 0) -> bytes:
    """A DDMAP that any router accepts, with a set to share out."""
    return ddmap("224.0.0.2", 0, *subs, tlv(MULTIPATH, offer) if offer else b"", flags=flags)


@dataclass(frozen=True)
class Mapping:
    """A DDMAP with IPv4 addresses."""

    flags: int
    subs: list[tuple[int, bytes]]

    def values(self, kind: int) -> list[bytes]:
        return [value for found, value in self.subs if found == kind]

    @property
    def top_label(self) -> int:
        return int.from_bytes(self.values(LABEL_STACK)[0][:4], "big") >> 12

    @property
    def members(self) -> list[int]:
        return [int.from_bytes(value, "big") for value in self.values(LOCAL_INDEX)]

    @property
    def sets(self) -> list[list[int]]:
        return [decode_set(value) for value in self.values(MULTIPATH)]


def mappings(reply: Echo) -> list[Mapping]:
    return [Mapping(value[3], split_tlvs(value[16:])) for value in reply.tlvs(DDMAP)]


def totals(result: dict[str, Any]) -> tuple[int, int, int]:
    """A trace's good, broken and unexplored paths, which its totals must agree with."""
    statuses = [path["status"] for path in result["paths"]]
    counted = statuses.count("ok"), statuses.count("broken"), statuses.count("unexplored")
    assert counted == (result["pathsFound"], result["pathsBroken"], result["pathsUnexplored"])
    return counted


def paths(result: dict[str, Any], status: str) -> list[dict[str, Any]]:
    return [path for path in result["paths"] if path["status"] == status]
