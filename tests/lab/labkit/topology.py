# SPDX-License-Identifier: GPL-2.0-or-later
"""Read a topology's folder: topology.toml, and a folder of files for each router."""

import re
import tomllib
from collections import Counter
from dataclasses import dataclass, field
from typing import Any

from .base import CHECKOUT, LabError

TOPOLOGIES = CHECKOUT / "tests/lab/topologies"

# A router runs the daemons that its configuration has lines for.
DAEMON_LINES = {
    "staticd": r" ?ip(v6)? route ",
    "ospfd": r"router ospf\b",
    "ospf6d": r"router ospf6",
    "isisd": r"router isis",
    "ldpd": r"mpls ldp",
    "bgpd": r"router bgp",
    "pathd": r" +traffic-eng",
}


def loopback(number: int, family: int = 4) -> str:
    return f"192.0.2.{number}" if family == 4 else f"2001:db8::{number}"


@dataclass(frozen=True)
class Link:
    """A cable or a bond between routers `low` and `high`; `index` counts parallel ones from 0."""

    low: int
    high: int
    index: int
    bond: str = ""  # what follows "mode" in `ip link add type bond`
    members: int = 0
    mtu: int = 1500
    kind: str = ""  # "gre", "ip6gre", "vlan" or "bridge", over the cable; or "unnumbered"

    def peer(self, router: int) -> int:
        return self.high if router == self.low else self.low

    def interface(self, router: int) -> str:
        return f"eth-r{self.peer(router)}" + (f"-{self.index + 1}" if self.index else "")

    def cable(self, router: int) -> str:
        """The Ethernet device beneath the interface, or else the interface itself."""
        stacked = self.kind not in ("", "unnumbered")
        return self.interface(router) + ("-c" if stacked else "")

    def member_names(self, router: int) -> list[str]:
        return [f"{self.interface(router)}-m{number + 1}" for number in range(self.members)]

    def address(self, router: int, family: int = 4) -> str:
        if self.kind == "unnumbered":
            return loopback(router, family)
        if family == 4:
            return f"10.{self.index}.{self.low}{self.high}.{router}"
        return f"2001:db8:{self.index or ''}{self.low}{self.high}::{router}"

    def mac(self, router: int) -> str:
        return f"02:00:00:{self.index:02}:{router:02}:{self.peer(router):02}"


@dataclass
class Node:
    """A namespace, with its table from topology.toml. One called rN is a router."""

    name: str
    files: dict[str, str] = field(default_factory=dict)
    daemons: list[str] = field(default_factory=list)  # beyond what its configuration implies
    vrfs: dict[str, int] = field(default_factory=dict)  # name: routing table
    ip: list[str] = field(default_factory=list)  # lines for `ip -batch`
    sysctl: dict[str, Any] = field(default_factory=dict)
    shell: list[str] = field(default_factory=list)  # run before the daemons start
    programs: dict[str, str] = field(default_factory=dict)  # started after the daemons

    @property
    def number(self) -> int:
        """N of router rN; 0 for a host."""
        return int(self.name[1]) if re.fullmatch(r"r[1-9]", self.name) else 0

    def configuration(self, release: int) -> str:
        return self.files.get("frr.conf", "") + self.files.get(f"frr-{release}.conf", "")

    def protocol_daemons(self, release: int) -> list[str]:
        text = self.configuration(release)
        implied = [name for name, line in DAEMON_LINES.items() if re.search(f"(?m)^{line}", text)]
        return list(dict.fromkeys(implied + self.daemons))


@dataclass(frozen=True)
class Check:
    """Holds when a vty command or a shell command prints `match` at least `count` times."""

    router: str
    match: str
    show: str = ""
    daemon: str = "zebra"
    shell: str = ""
    count: int = 1
    frr: int = 0  # only on this major release


@dataclass(frozen=True)
class Up:
    """What must hold before the topology counts as up."""

    mesh: list[int] = field(default_factory=list)  # IP versions with LSPs between all routers
    lsps: list[str] = field(default_factory=list)  # "ROUTER ADDRESS [PATHS]"
    routes: list[str] = field(default_factory=list)  # "ROUTER ADDRESS"; "*" is every router
    checks: list[Check] = field(default_factory=list)


@dataclass(frozen=True)
class Topology:
    name: str
    description: str
    links: list[Link]
    nodes: dict[str, Node]
    up: Up


def names() -> list[str]:
    return sorted(path.parent.name for path in TOPOLOGIES.glob("*/topology.toml"))


def _merge(base: dict[str, Any], changes: dict[str, Any]) -> dict[str, Any]:
    merged = dict(base)
    for key, value in changes.items():
        merged[key] = _merge(base.get(key, {}), value) if isinstance(value, dict) else value
    return merged


def _read(name: str) -> dict[str, Any]:
    """The description with its routers' files, laid over those of its base."""
    if name not in names():
        raise LabError(f"no topology '{name}'; there are: {', '.join(names())}")
    table = tomllib.loads((TOPOLOGIES / name / "topology.toml").read_text())
    for path in sorted((TOPOLOGIES / name).glob("*/*")):
        node = table.setdefault("nodes", {}).setdefault(path.parent.name, {})
        node.setdefault("files", {})[path.name] = path.read_text()
    return _merge(_read(table.pop("base")), table) if "base" in table else table


def _links(entries: list[Any]) -> list[Link]:
    links = []
    seen: Counter[tuple[int, int]] = Counter()
    for entry in entries:
        options: dict[str, Any] = {"ends": entry} if isinstance(entry, str) else dict(entry)
        low, high = sorted(int(end.removeprefix("r")) for end in options.pop("ends").split())
        links.append(Link(low, high, seen[low, high], **options))
        seen[low, high] += 1
    return links


def load(name: str) -> Topology:
    try:
        table = _read(name)
        links = _links(table.pop("links"))
        tables: dict[str, Any] = {f"r{n}": {} for link in links for n in (link.low, link.high)}
        tables |= table.pop("nodes", {})
        nodes = {node: Node(node, **tables[node]) for node in sorted(tables)}
        up = table.pop("up", {})
        up["checks"] = [Check(**check) for check in up.get("checks", [])]
        return Topology(name, links=links, nodes=nodes, up=Up(**up), **table)
    except (KeyError, TypeError, ValueError) as error:
        raise LabError(f"topology '{name}' is badly described: {error!r}") from None
