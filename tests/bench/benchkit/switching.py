# SPDX-License-Identifier: GPL-2.0-or-later
"""The benchmarks that need a kernel which switches labels. r2 is the router that is measured."""

from dataclasses import replace

from labkit.base import Settings, wait_until
from labkit.machine import Machine
from labkit.network import Network
from labkit.topology import Link, Node, Topology, Up

from .common import LDP, Figures, add_routes, entries, prefixes, resident_bytes, say
from .forwarding import Forwarding

FIRST_FECS, ALL_FECS = 2_000, 12_000
DATA_LABEL = 199_999

# Runs a program with PR_SET_THP_DISABLE: with huge pages, its memory would grow 2 MiB at a time.
SMALL_PAGES = ["/usr/bin/python3", "-c", "import ctypes, os, sys; "
               "ctypes.CDLL(None).prctl(41, 1, 0, 0, 0); os.execv(sys.argv[1], sys.argv[1:])"]

# zebra puts labels only on routes of its own, so r2 learns them from r3.
OSPF = """\
router ospf
 ospf router-id 192.0.2.{number}
 redistribute kernel
exit
interface eth-r{peer}
 ip ospf area 0
 ip ospf network point-to-point
 ip ospf hello-interval 1
 ip ospf dead-interval 600
exit
"""


def describe() -> Topology:
    def router(number: int, *peers: int) -> Node:
        text = OSPF.format(number=number, peer=peers[0]) + "".join(
            LDP.format(number=number, peer=peer, transport=f"10.0.23.{number}") for peer in peers)
        return Node(f"r{number}", {"frr.conf": text})

    # With LDP on towards r4, r3 is no egress, and gives r2 real labels.
    nodes = [Node("r1"), router(2, 3), router(3, 2, 4), Node("r4")]
    return Topology("bench", "", [Link(n, n + 1, 0) for n in (1, 2, 3)],
                    {node.name: node for node in nodes}, Up())


class Bench:
    def __init__(self, net: Network) -> None:
        self.net = net
        net.start()
        for router in (net.r1, net.r3, net.r4):
            router.halt("lspingd")

    def forwarding(self) -> Figures:
        self.net.r2.run(f"ip -M route add {DATA_LABEL} as {DATA_LABEL} via inet 10.0.23.3")
        labelled = Forwarding(self.net, DATA_LABEL)
        ours, bare, least = labelled.compare(labelled.with_lspingd, labelled.bare,
                                             labelled.with_empty_socket)
        return {"forwardingRatio": ours / bare, "emptySocketRatio": least / bare,
                "forwardedPerSecond": ours, "forwardedPerSecondWithout": bare}

    def _resident_with(self, start: int, count: int) -> int:
        """Give r2 more transit FECs, and see what it takes to hold them all."""
        r2 = self.net.r2
        say(f"giving r2 {count} FECs")
        add_routes(self.net.r3, prefixes(count)[start:], "10.0.34.4")

        def loaded() -> bool:
            held = entries(r2)
            assert min(held[name] for name in ("ldpd", "zebra", "kernel")) >= 2 * count, held
            return True

        wait_until(loaded, "two entries a FEC from each of ldpd, zebra and the kernel", 600)
        return resident_bytes(r2)

    def memory(self) -> Figures:
        self.net.r2.halt("lspingd")
        self.net.r2.start("lspingd", SMALL_PAGES + ["/usr/lib/frr/lspingd", "-N", "r2", "-P", "0"])
        few = self._resident_with(0, FIRST_FECS)
        many = self._resident_with(FIRST_FECS, ALL_FECS)
        return {"bytesPerFec": (many - few) / (ALL_FECS - FIRST_FECS)}


CASES = ("forwarding", "memory")


def run(settings: Settings, cases: list[str]) -> Figures:
    figures: Figures = {}
    with Machine(replace(settings, cpus=1)) as machine:
        bench = Bench(Network(machine, describe()))
        for name in cases:
            say(name + (", under QEMU" if machine.emulated else ""))
            figures |= getattr(bench, name)()
    return figures
