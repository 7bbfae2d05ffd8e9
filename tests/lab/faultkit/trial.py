# SPDX-License-Identifier: GPL-2.0-or-later
"""What a fault is planted in: one LSP of a running topology, and the dice."""

import itertools
import random
from dataclasses import dataclass, field
from typing import Callable, Sequence, TypeVar

from labkit.base import LabError
from labkit.forwarding import NextHop
from labkit.network import Network
from labkit.router import Router

from .judge import Fault
from .lsps import Lsp
from .paths import Entry, Kernels

T = TypeVar("T")

_table_numbers = itertools.count()


class DoesNotApply(Exception):
    """This LSP has no place for that kind of fault. Raised before anything is changed."""


def require(condition: object) -> None:
    if not condition:
        raise DoesNotApply


def _label_line(label: int, protocol: str, hops: Sequence[NextHop]) -> str:
    words = [f"route replace {label} proto {protocol}"]
    for hop in hops:
        words += ["nexthop"] if len(hops) > 1 else []
        words += ["as", "/".join(map(str, hop.labels))] if hop.labels else []
        if hop.gateway:
            words += ["via", "inet6" if ":" in hop.gateway else "inet", hop.gateway]
        words += ["dev", hop.interface]
    return " ".join(words)


@dataclass
class Trial:
    """Its methods leave their undoing with `net.undo`, and cost less than the Router's own."""

    net: Network
    kernels: Kernels
    lsp: Lsp
    dice: random.Random
    faults: list[Fault] = field(default_factory=list)
    size: int = 0  # of the requests and of the traffic, if it matters
    before_runs: list[Callable[[], None]] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.forward = self.kernels.forward(self.lsp)
        self.back = self.kernels.back(self.lsp)
        self.entry_label = self.kernels.entry_label(self.lsp)
        self.many_flows = self.forward.count > 1

    def pick(self, choices: Sequence[T]) -> T:
        require(choices)
        return self.dice.choice(choices)

    def router(self, number: int) -> Router:
        return self.net[f"r{number}"]

    @property
    def downstream(self) -> list[int]:
        """The LSP's routers after the ingress."""
        return [number for number in self.forward.routers if number != self.lsp.ingress]

    @property
    def entries(self) -> list[Entry]:
        """The LSP's label entries, but for one that only the test's own traffic enters by."""
        return [entry for entry in self.forward.entries
                if not (self.lsp.unpreferred and entry.router == self.lsp.ingress)]

    def ip(self, router: int, line: str, undo: str) -> None:
        self.router(router).run(["ip", *line.split()])
        self.net.undo.callback(self.router(router).run, ["ip", *undo.split()], check=False)

    def oam(self, router: int, line: str) -> None:
        """Add a line to lspingd's configuration."""
        def enter(text: str) -> None:
            output = self.router(router).vty("lspingd", "configure terminal", text)
            if output.status:
                raise LabError(f"r{router} refuses '{text}': {output.text}")

        enter(f"mpls oam {line}")
        self.net.undo.callback(enter, f"no mpls oam {line}")

    def filter_output(self, router: int, rule: str) -> None:
        """Apply an nftables rule to what a router itself sends."""
        table, node = f"inet output{next(_table_numbers)}", self.router(router)
        node.run(["nft", f"table {table} {{ chain rules {{ "
                         f"type filter hook output priority 0; {rule}; }}; }}"])
        self.net.undo.callback(node.run, ["nft", f"delete table {table}"])

    def keep_labels(self, router: int, labels: Sequence[int]) -> None:
        """Have these entries put back as they were before any fault."""
        table = self.kernels.tables[router].labels
        lines = [_label_line(label, table[label].protocol, table[label].nexthops)
                 for label in labels]
        self.net.undo.callback(self.router(router).run, ["ip", "-M", "-batch", "-"],
                               stdin="\n".join(lines) + "\n")

    def rewrite(self, entry: Entry, hops: Sequence[NextHop]) -> None:
        """Give an entry other next hops behind zebra's back; with none, delete it."""
        # The first fault of a pair may have shrunk the table.
        require(entry.label in self.router(entry.router).tables().labels)
        line = (_label_line(entry.label, entry.route.protocol, hops) if hops
                else f"route del {entry.label}")
        self.keep_labels(entry.router, [entry.label])
        self.router(entry.router).run(["ip", "-M", *line.split()])
