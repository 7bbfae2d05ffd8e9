# SPDX-License-Identifier: GPL-2.0-or-later
"""Which topology, LSP and kinds of fault a seed and an index stand for."""

import itertools
import random
from dataclasses import dataclass
from typing import Collection

from . import catalogue
from .lsps import LSPS, Lsp

# The others have weight 1.
WEIGHTS = {"ecmp": 2, "l3vpn": 1.5, "sr": 1.5, "pseudowire-ipv6": 0.5}


@dataclass(frozen=True)
class Case:
    seed: int
    index: int

    def dice(self, purpose: str) -> random.Random:
        """Each choice has dice of its own, so that none depends on what was drawn before it."""
        return random.Random(f"{self.seed} {self.index} {purpose}")

    @property
    def topology(self) -> str:
        names = sorted(LSPS)
        return self.dice("topology").choices(names, [WEIGHTS.get(name, 1) for name in names])[0]

    def lsp(self, release: int) -> Lsp:
        lsps = list(LSPS[self.topology])
        self.dice("lsp").shuffle(lsps)
        return next(lsp for lsp in lsps if lsp.since <= release)

    @property
    def kinds(self) -> list[catalogue.Kind]:
        """The first of these that applies to the LSP is planted."""
        return catalogue.shuffled(self.dice("kind"))

    def partners(self, first: catalogue.Kind) -> list[catalogue.Kind]:
        """The same for a second fault; empty if there is to be none."""
        dice = self.dice("partner")
        return catalogue.partners(first, dice) if dice.random() < catalogue.PAIRS else []


def cases(seed: int, start: int, count: int, topologies: Collection[str],
          kinds: Collection[str] = ()) -> list[Case]:
    """`count` cases from index `start` on, passing over those of other topologies and kinds."""
    every = (Case(seed, index) for index in itertools.count(start))
    wanted = (case for case in every
              if case.topology in topologies and (not kinds or case.kinds[0].name in kinds))
    return list(itertools.islice(wanted, count))


def _may_ruin(case: Case) -> bool:
    """Which kind applies is known only in the lab, and is nearly always among the first few."""
    return any(kind.cost == catalogue.Cost.RESTART for kind in case.kinds[:4])


def batches(wanted: list[Case]) -> list[list[Case]]:
    """One for each topology, largest first. A fault that ruins the topology comes last in it."""
    found: dict[str, list[Case]] = {}
    for case in sorted(wanted, key=_may_ruin):
        found.setdefault(case.topology, []).append(case)
    return sorted(found.values(), key=len, reverse=True)
