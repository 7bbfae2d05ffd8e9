# SPDX-License-Identifier: GPL-2.0-or-later
"""The benchmarks that need a kernel which switches labels. r2 is the router that is measured."""

from dataclasses import replace

from labkit.base import LabError, Settings, wait_until
from labkit.machine import Machine
from labkit.network import Network
from labkit.topology import Link, Node, Topology, Up

from .common import (LDP, Figures, add_routes, entries, load, prefixes, resident_bytes, say,
                     take_turns, wait_ready)

FIRST_FECS, ALL_FECS = 2_000, 22_000
DATA_LABEL, DATA_PACKETS = 199_999, 20_000
ROUNDS = 9


def describe() -> Topology:
    nodes = [Node("r1"),
             Node("r2", {"frr.conf": LDP.format(number=2, peer=3, transport="10.0.23.2")}),
             Node("r3", {"frr.conf": LDP.format(number=3, peer=2, transport="10.0.23.3")}),
             Node("r4")]
    return Topology("bench", "", [Link(n, n + 1, 0) for n in (1, 2, 3)],
                    {node.name: node for node in nodes}, Up())


class Bench:
    def __init__(self, net: Network) -> None:
        self.net = net
        net.start()
        for router in (net.r1, net.r3, net.r4):
            router.halt("lspingd")

    def _received(self) -> int:
        devices = self.net.machine.read("/proc/self/net/dev", "r3")
        return int(devices.split("eth-r2:")[1].split()[1])

    def _forwarding_rate(self, with_lspingd: bool) -> float:
        r2 = self.net.r2
        if with_lspingd:
            r2.start("lspingd")
            wait_ready(r2)
        before = self._received()
        seconds = load(self.net.r1, r2, "data", DATA_PACKETS, DATA_LABEL)
        if self._received() - before < DATA_PACKETS:
            raise LabError("r2 did not forward every packet")
        if with_lspingd:
            r2.halt("lspingd")
        return DATA_PACKETS / seconds

    def forwarding(self) -> Figures:
        r2 = self.net.r2
        r2.ip(f"neighbour replace 10.0.23.3 lladdr {r2.link(self.net.r3).mac(3)} dev eth-r3")
        r2.run(f"ip -M route add {DATA_LABEL} as {DATA_LABEL} via inet 10.0.23.3")
        r2.halt("lspingd")
        ours, bare = take_turns(ROUNDS, lambda: self._forwarding_rate(True),
                                lambda: self._forwarding_rate(False))
        r2.start("lspingd")
        return {"forwardingRatio": ours / bare, "forwardedPerSecond": ours,
                "forwardedPerSecondWithout": bare}

    def _resident_with(self, start: int, count: int) -> int:
        """Give r2 more transit FECs, and see what it takes to hold them all."""
        r2 = self.net.r2
        added = prefixes(count)[start:]
        add_routes(self.net.r3, added, "10.0.34.4")
        add_routes(r2, added, "10.0.23.3")

        def loaded() -> bool:
            held = entries(r2)
            assert min(held[name] for name in ("ldpd", "zebra", "kernel")) >= 2 * count, held
            return True

        wait_until(loaded, "two entries a FEC from each of ldpd, zebra and the kernel", 900)
        return resident_bytes(r2)

    def memory(self) -> Figures:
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
