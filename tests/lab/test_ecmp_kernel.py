# SPDX-License-Identifier: GPL-2.0-or-later
"""The responder's predictions, against where the kernel really sends each packet."""

import struct
from dataclasses import dataclass

import pytest

from labkit import multipath
from labkit.base import wait_until
from labkit.multipath import ADDRESS_MASK, ADDRESSES, LABEL_MASK, RANGES
from labkit.packets import MULTIPATH, Echo, nil_fec, target, tlv
from labkit.wire import Capture, Prober

pytestmark = pytest.mark.topology("ecmp")

PACKETS = 1024
LABEL = 9000
SWAPS = [101, 102, 103, 104, 105]  # each next hop is known by the label that it swaps to
INDICATOR = 7
VARIED = -1
FIRST_LABEL = 200 * 1024
ENTROPY_FEC = 33
CHANNEL_HEADER = bytes.fromhex("10000021")


@dataclass(frozen=True)
class Shape:
    labels: tuple = (LABEL,)
    family: int = 4
    kind: int = ADDRESS_MASK
    router_alert: bool = True
    channel: bool = False
    spreads: bool = True

    @property
    def values(self):
        first = FIRST_LABEL if VARIED in self.labels else multipath.FIRST_DESTINATION
        return range(first, first + PACKETS)

    def fecs(self):
        entropy = self.labels.index(INDICATOR) + 1 if INDICATOR in self.labels else None
        return target(*(tlv(ENTROPY_FEC, bytes(4)) if index == entropy else nil_fec()
                        for index in range(len(self.labels))))

    def frame(self, prober, message, value, ttl):
        labels = [(value if label == VARIED else label, ttl) for label in self.labels]
        number = multipath.FIRST_DESTINATION if VARIED in self.labels else value
        frame = prober.packet(message, labels, router_alert=self.router_alert,
                              destination=multipath.destination(number, self.family))
        frame = frame.frame(*prober.macs)
        end = 14 + 4 * len(labels)
        return frame[:end] + (CHANNEL_HEADER if self.channel else b"") + frame[end:]


SHAPES = {
    "one label": Shape(),
    "address list": Shape(kind=ADDRESSES),
    "address range": Shape(kind=RANGES),
    "ipv6": Shape(family=6),
    "ipv6 range without router alert": Shape(family=6, kind=RANGES, router_alert=False),
    "four labels": Shape((LABEL, 300, 2, 400)),
    "five labels": Shape((LABEL, 300, 400, 500, 600), spreads=False),
    "under an explicit null": Shape((0, LABEL, 300, 400, 500)),
    "bottom label": Shape((LABEL, 300, VARIED), kind=LABEL_MASK),
    "entropy label": Shape((LABEL, INDICATOR, VARIED, 300), kind=LABEL_MASK),
    "addresses under an entropy label": Shape((LABEL, INDICATOR, 7777), spreads=False),
    "addresses under a channel header": Shape((LABEL, 300), channel=True, spreads=False),
}


def set_nexthops(net, interfaces):
    net.r4.set_label(LABEL, " ".join(f"nexthop as {swap} via inet 10.0.45.5 dev {interface}"
                                     for swap, interface in zip(SWAPS, interfaces)))


def ask(prober, shape, offer, value):
    request = Echo(shape.fecs() + multipath.question(offer))
    prober.send_frame(shape.frame(prober, request, value, 1))
    _, reply = prober.receive()
    assert reply.code == 8
    return multipath.mappings(reply)


def predict(prober, shape):
    """Offers the values until each has a next hop: a responder may answer for only some."""
    swaps = {}
    while left := [value for value in shape.values if value not in swaps]:
        offer = multipath.encode_set(shape.kind, left[:256] if shape.kind == ADDRESSES else left,
                                     shape.family)
        claims = [(value, mapping.top_label) for mapping in ask(prober, shape, offer, left[0])
                  for value in mapping.sets[0]]
        assert claims and len(claims) == len(dict(claims)) and set(dict(claims)) <= set(left)
        swaps.update(claims)
    return swaps


def observe(net, prober, shape):
    """Sends a packet for each value through r4, with the value as its sequence number."""
    capture = Capture(net.r4, "eth-r5")
    for value in shape.values:
        prober.send_frame(shape.frame(prober, Echo(mode=1, sequence=value), value, 64))
    prober.drain()
    return {packet.echo.sequence: packet.labels[0][0] for packet in capture.requests()}


def wait_for_swaps(prober, swaps):
    wait_until(lambda: [m.top_label for m in ask(prober, Shape(), b"", 0x7F000001)] == swaps)


@pytest.fixture
def prober(net):
    prober = Prober(net.r2, net.r4)
    set_nexthops(net, ["eth-r5"] * len(SWAPS))
    wait_for_swaps(prober, SWAPS)
    return prober


@pytest.mark.parametrize("name", SHAPES)
def test_every_prediction_matches_the_kernel(net, prober, name):
    shape = SHAPES[name]
    prober = Prober(net.r2, net.r4, shape.family)
    seen = observe(net, prober, shape)
    assert predict(prober, shape) == seen
    assert len(set(seen.values())) == (len(SWAPS) if shape.spreads else 1)


def test_dead_next_hops_get_nothing_and_the_rest_close_ranks(net, prober):
    net.r4.ip("link add shut type veth peer name unplugged", "link set shut up",
              "link set unplugged up", undo=["link del shut"])
    set_nexthops(net, ["eth-r5", "shut", "eth-r5", "unplugged", "eth-r5"])
    net.r4.ip("link set shut down")
    wait_until(lambda: net.r4.run(f"ip -M route show {LABEL}").text.count("linkdown") == 2)
    net.wait_until_up()
    wait_for_swaps(prober, SWAPS[::2])
    seen = observe(net, prober, Shape())
    assert predict(prober, Shape()) == seen
    assert set(seen.values()) == set(SWAPS[::2])


def test_all_of_127_8_gets_a_small_answer_for_part_of_it(prober):
    offer = multipath.encode_set(RANGES, [0x7F000000, 0x7FFFFFFF])
    found = ask(prober, Shape(), offer, 0x7F000001)
    values = sorted(value for mapping in found for value in mapping.sets[0])
    assert values == list(range(0x7F000000, 0x7F000000 + len(values)))
    assert all(mapping.sets[0] for mapping in found) and len(found) == len(SWAPS)
    assert sum(len(mapping.values(MULTIPATH)[0]) for mapping in found) < 1500


@pytest.mark.parametrize("offer", [bytes(4), multipath.encode_set(ADDRESS_MASK, [0x7F000000])[:8]
                                   + bytes(128)], ids=["type 0", "mask of zeros"])
def test_an_empty_offer_gets_type_0(prober, offer):
    found = ask(prober, Shape(), offer, 0x7F000001)
    assert [mapping.values(MULTIPATH) for mapping in found] == [[bytes(4)]] * len(SWAPS)


@pytest.mark.parametrize("name, label_based", [("entropy label", True), ("one label", False)])
def test_type_10_is_answered_in_the_section_that_steers(prober, name, label_based):
    shape = SHAPES[name]
    sections = (multipath.encode_set(ADDRESS_MASK, Shape().values)
                + multipath.encode_set(LABEL_MASK, SHAPES["entropy label"].values) + bytes(4))
    found = ask(prober, shape, struct.pack("!BHx", multipath.BOTH, len(sections)) + sections,
                shape.values[0])
    assert {bool(mapping.flags & multipath.FLAG_LABEL_BASED) for mapping in found} == {label_based}
    assert {value: mapping.top_label for mapping in found
            for value in mapping.sets[0]} == predict(prober, shape)
