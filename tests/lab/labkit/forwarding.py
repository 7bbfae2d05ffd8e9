# SPDX-License-Identifier: GPL-2.0-or-later
"""Follow LSPs through the routers' kernel tables, as a witness independent of lspingd."""

import ipaddress
from dataclasses import dataclass
from typing import Any, Iterator

from .topology import Topology

LONGEST_PATH = 16
EXPLICIT_NULLS = (0, 2)


@dataclass(frozen=True)
class NextHop:
    interface: str
    gateway: str
    labels: tuple[int, ...]  # what is pushed, or replaces the incoming label; top first


@dataclass(frozen=True)
class Route:
    protocol: str
    nexthops: tuple[NextHop, ...]


@dataclass(frozen=True)
class Step:
    """A router sends the packet out of `interface` with this whole stack of labels."""

    router: str
    interface: str
    labels: tuple[int, ...]


def _nexthop(entry: dict[str, Any]) -> NextHop:
    labels = entry.get("to", "")
    if entry.get("encap") == "mpls":
        labels = entry["dst"]
    elif isinstance(entry.get("encap"), dict):
        labels = entry["encap"]["dst"]
    gateway = entry.get("gateway") or entry.get("via", {}).get("host", "")
    return NextHop(entry.get("dev", ""), gateway,
                   tuple(int(label) for label in str(labels).split("/") if label))


def keep_first_dst(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """iproute2 6.1 uses the key "dst" both for a route's prefix and for the labels it pushes."""
    entry = dict(pairs)
    entry["prefix"] = next((value for key, value in pairs if key == "dst"), None)
    return entry


class Tables:
    """One router's label table and main routing table, from `ip -json route show table all`."""

    def __init__(self, entries: list[dict[str, Any]]) -> None:
        self.labels: dict[int, Route] = {}
        self.routes: dict[ipaddress.IPv4Network | ipaddress.IPv6Network, Route] = {}
        for entry in entries:
            if entry.get("table", "main") != "main" or entry["prefix"] == "default":
                continue
            route = Route(entry.get("protocol", "boot"),
                          tuple(map(_nexthop, entry.get("nexthops", [entry]))))
            if entry["prefix"].isdigit():
                self.labels[int(entry["prefix"])] = route
            else:
                self.routes.setdefault(ipaddress.ip_network(entry["prefix"]), route)

    def lookup(self, address: str) -> Route | None:
        target = ipaddress.ip_address(address)
        matches = [prefix for prefix in self.routes if target in prefix]
        return self.routes[max(matches, key=lambda prefix: prefix.prefixlen)] if matches else None


class Forwarding:
    """The tables of all routers at one moment. A path that breaks fails an assertion."""

    def __init__(self, topology: Topology, tables: dict[str, Tables]) -> None:
        self.tables = tables
        self._neighbours = {(f"r{end}", link.interface(end)): f"r{link.peer(end)}"
                            for link in topology.links for end in (link.low, link.high)}

    def paths(self, ingress: str, address: str) -> list[list[Step]]:
        """Every path of the LSP from `ingress` to the loopback `address`."""
        route = self.tables[ingress].lookup(address)
        assert route, f"{ingress} has no route to {address}"
        egress = "r" + address[-1]
        return [path for hop in route.nexthops
                for path in self._follow([Step(ingress, hop.interface, hop.labels)], egress)]

    def _follow(self, path: list[Step], egress: str) -> Iterator[list[Step]]:
        last = path[-1]
        assert len(path) < LONGEST_PATH, f"the LSP to {egress} loops: {path}"
        router = self._neighbours.get((last.router, last.interface), last.router)
        labels = last.labels
        while labels and labels[0] in EXPLICIT_NULLS:
            labels = labels[1:]
        if not labels:
            assert router == egress, f"the LSP to {egress} ends at {router}: {path}"
            yield path
            return
        route = self.tables[router].labels.get(labels[0])
        assert route, f"{router} has no entry for label {labels[0]}, on the way to {egress}"
        for hop in route.nexthops:
            step = Step(router, hop.interface, hop.labels + labels[1:])
            yield from self._follow(path + [step], egress)
