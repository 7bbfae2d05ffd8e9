# SPDX-License-Identifier: GPL-2.0-or-later
"""Plain IP passes lspingd's packet sockets too, and any kernel can forward it unemulated."""

from dataclasses import replace

from labkit.base import Settings
from labkit.machine import Machine
from labkit.network import Network
from labkit.packets import IMPLICIT_NULL
from labkit.topology import Link, Node, Topology, Up

from .common import Figures, say
from .forwarding import Forwarding

CASES = ("routing",)


def describe() -> Topology:
    nodes = [Node("r1"), Node("r2", ip=["route add 198.18.0.0/15 via 10.0.23.3"]),
             Node("r3", ip=["route add blackhole 198.18.0.0/15"])]
    return Topology("bench", "", [Link(n, n + 1, 0) for n in (1, 2)],
                    {node.name: node for node in nodes}, Up())


def run(settings: Settings, cases: list[str]) -> Figures:
    say("routing")
    with Machine(replace(settings, own_kernel=True)) as machine:
        net = Network(machine, describe())
        net.start()
        for router in (net.r1, net.r3):
            router.halt("lspingd")
        plain = Forwarding(net, IMPLICIT_NULL)
        ours, bare = plain.compare(plain.with_lspingd, plain.bare)
    return {"routingRatio": ours / bare, "routedPerSecond": ours, "routedPerSecondWithout": bare}
