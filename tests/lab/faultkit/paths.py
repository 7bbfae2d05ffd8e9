# SPDX-License-Identifier: GPL-2.0-or-later
"""Where an LSP and its replies go in the healthy network, so that faults land where they matter.

This is read from the kernels. It guides the catalogue, and the judge never sees it.
"""

import json
from dataclasses import dataclass, field
from typing import Any

from labkit.forwarding import EXPLICIT_NULLS, LONGEST_PATH, NextHop, Route, Tables, keep_first_dst
from labkit.network import Network
from labkit.topology import Link, loopback

from .lsps import Lsp


@dataclass(frozen=True)
class Crossing:
    """Packets go from `sender` over `link`."""

    sender: int
    link: Link
    gateway: str
    labelled: bool

    @property
    def receiver(self) -> int:
        return self.link.peer(self.sender)

    @property
    def interface(self) -> str:
        return self.link.interface(self.sender)


@dataclass(frozen=True)
class Entry:
    """One entry of a router's label table."""

    router: int
    label: int
    route: Route


@dataclass
class Paths:
    """All equal-cost paths together. The order is the same at every start of a topology."""

    crossings: list[Crossing] = field(default_factory=list)
    entries: list[Entry] = field(default_factory=list)
    count: int = 0

    @property
    def routers(self) -> list[int]:
        return sorted({end for step in self.crossings for end in (step.sender, step.receiver)})


class Kernels:
    """The routes and labels of every router at one moment."""

    def __init__(self, net: Network) -> None:
        self.net = net
        self.routes: dict[int, list[dict[str, Any]]] = {
            router.number: json.loads(router.run("ip -json route show table all".split()).text,
                                      object_pairs_hook=keep_first_dst) for router in net.routers}
        self.tables = {number: Tables(routes) for number, routes in self.routes.items()}
        self._ldp_labels: dict[tuple[int, str], int] = {}

    def ldp_label(self, router: int, address: str) -> int:
        """The label that a router's ldpd gave an address, or 0."""
        if (router, address) not in self._ldp_labels:
            node = self.net[f"r{router}"]
            try:
                label = node.ldp_label(address) if "ldpd" in node.processes else 0
            except AssertionError:
                label = 0
            self._ldp_labels[router, address] = label
        return self._ldp_labels[router, address]

    def entry_label(self, lsp: Lsp) -> int:
        return self.ldp_label(lsp.ingress, lsp.destination) if lsp.unpreferred else lsp.label

    def link(self, router: int, interface: str) -> Link | None:
        links = self.net[f"r{router}"].links
        return next((link for link in links if link.interface(router) == interface), None)

    def forward(self, lsp: Lsp) -> Paths:
        """Fails an assertion unless the LSP is whole, and labelled from its first link."""
        paths = Paths()
        if not lsp.routed:
            self._arrive(paths, lsp.ingress, (self.entry_label(lsp),), lsp.egress, "", 0)
            return paths
        route = self._vrf_table(lsp).lookup(lsp.destination)
        assert route and all(hop.labels for hop in route.nexthops), f"{lsp} has no labelled route"
        self._leave(paths, lsp.ingress, route, (), lsp.egress, "", 0)
        return paths

    def back(self, lsp: Lsp) -> Paths:
        paths = Paths()
        self._arrive(paths, lsp.egress, (), lsp.ingress, loopback(lsp.ingress, lsp.family), 0)
        return paths

    def _vrf_table(self, lsp: Lsp) -> Tables:
        if not lsp.vrf:
            return self.tables[lsp.ingress]
        names = (lsp.vrf, str(self.net[f"r{lsp.ingress}"].node.vrfs[lsp.vrf]))
        return Tables([{**route, "table": "main"} for route in self.routes[lsp.ingress]
                       if route.get("table") in names])

    def _arrive(self, paths: Paths, router: int, labels: tuple[int, ...], end: int, address: str,
                depth: int) -> None:
        """Only with an `address` may the packet go on unlabelled."""
        assert depth < 2 * LONGEST_PATH, f"the way to r{end} loops"
        while labels and labels[0] in EXPLICIT_NULLS:
            labels = labels[1:]
        if not labels and router == end:
            paths.count += 1
            return
        if labels:
            route = self.tables[router].labels.get(labels[0])
        else:
            route = self.tables[router].lookup(address) if address else None
        assert route, f"the way to r{end} ends at r{router}"
        if labels and Entry(router, labels[0], route) not in paths.entries:
            paths.entries.append(Entry(router, labels[0], route))
        self._leave(paths, router, route, labels[1:], end, address, depth)

    def _leave(self, paths: Paths, router: int, route: Route, beneath: tuple[int, ...], end: int,
               address: str, depth: int) -> None:
        for hop in nexthops(route):
            labels, link = hop.labels + beneath, self.link(router, hop.interface)
            if link and Crossing(router, link, hop.gateway, bool(labels)) not in paths.crossings:
                paths.crossings.append(Crossing(router, link, hop.gateway, bool(labels)))
            self._arrive(paths, link.peer(router) if link else router, labels, end, address,
                         depth + 1)


def nexthops(route: Route) -> list[NextHop]:
    """A route's next hops, in an order that does not depend on which came up first."""
    return sorted(route.nexthops, key=lambda hop: hop.interface)
