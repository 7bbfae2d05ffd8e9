# SPDX-License-Identifier: GPL-2.0-or-later
"""Every kind of fault, with how often it is drawn."""

import enum
import random
from dataclasses import dataclass
from typing import Callable

from ..judge import Fault
from ..trial import Trial
from . import control, kernel, links, peers, silence

PAIRS = 0.25


class Cost(enum.IntEnum):
    """What it takes to get over a fault."""

    FILTER = 0  # nothing, and no route or label is touched
    KERNEL = 1  # nothing: the entry or setting is put back
    DAEMON = 2  # a daemon must start again, but no route moves
    ROUTING = 3  # the protocols must settle, before the runs and after them
    RESTART = 4  # the topology must start again


@dataclass(frozen=True)
class Kind:
    plant: Callable[[Trial], Fault]
    weight: float
    cost: Cost

    @property
    def name(self) -> str:
        return self.plant.__name__.replace("_", "-")


def nothing(_: Trial) -> Fault:
    return Fault("nothing")


KINDS = [
    Kind(nothing, 1, Cost.FILTER),

    Kind(kernel.label_deleted, 6, Cost.KERNEL),
    Kind(kernel.label_unknown, 4, Cost.KERNEL),
    Kind(kernel.label_of_another_fec, 6, Cost.KERNEL),
    Kind(kernel.label_popped, 4, Cost.KERNEL),
    Kind(kernel.label_misdirected, 4, Cost.KERNEL),
    Kind(kernel.nexthop_removed, 3, Cost.KERNEL),
    Kind(kernel.return_label_deleted, 5, Cost.KERNEL),
    Kind(kernel.wrong_vrf, 5, Cost.KERNEL),
    Kind(kernel.two_vrfs, 5, Cost.KERNEL),
    Kind(kernel.wrong_neighbour, 3, Cost.KERNEL),
    Kind(kernel.ingress_rule, 2, Cost.KERNEL),
    Kind(kernel.return_rule, 2, Cost.KERNEL),
    Kind(kernel.mpls_input_off, 5, Cost.KERNEL),
    Kind(kernel.loopback_input_off, 2, Cost.KERNEL),
    Kind(kernel.label_table_shrunk, 3, Cost.KERNEL),
    Kind(kernel.ttl_not_propagated, 3, Cost.KERNEL),
    Kind(kernel.rp_filter, 4, Cost.KERNEL),
    Kind(kernel.forwarding_off, 3, Cost.KERNEL),
    Kind(kernel.nexthop_deleted, 1.2, Cost.ROUTING),
    Kind(kernel.route_outranked, 1, Cost.ROUTING),

    Kind(links.drops_labels, 8, Cost.FILTER),
    Kind(links.drops_everything, 5, Cost.FILTER),
    Kind(links.return_link_drops, 3, Cost.FILTER),
    Kind(links.drops_large_frames, 4, Cost.FILTER),
    Kind(links.member_drops, 12, Cost.FILTER),
    Kind(links.rewrites_label, 2, Cost.FILTER),
    Kind(links.small_mtu, 1, Cost.ROUTING),
    Kind(links.link_down, 0.7, Cost.ROUTING),

    Kind(silence.responder_off, 5, Cost.FILTER),
    Kind(silence.source_denied, 1, Cost.FILTER),
    Kind(silence.replies_filtered, 2, Cost.FILTER),
    Kind(silence.one_reply_lost, 3, Cost.FILTER),
    Kind(silence.fec_hidden, 1, Cost.FILTER),
    Kind(silence.daemon_frozen, 2, Cost.FILTER),
    Kind(silence.lspingd_dead, 1, Cost.DAEMON),

    Kind(peers.deployed_peer, 8, Cost.FILTER),

    Kind(control.label_withheld, 0.8, Cost.ROUTING),
    Kind(control.ldp_off_on_link, 0.5, Cost.ROUTING),
    Kind(control.explicit_null, 0.7, Cost.ROUTING),
    Kind(control.cost_raised, 0.7, Cost.ROUTING),
    Kind(control.sid_changed, 1.5, Cost.ROUTING),
    Kind(control.vpn_label_changed, 3, Cost.ROUTING),
    Kind(control.daemon_dead, 1, Cost.ROUTING),
    Kind(control.zebra_dead, 0.3, Cost.RESTART),
]


def shuffled(dice: random.Random) -> list[Kind]:
    """The kinds in the order to try them in: each comes first in proportion to its weight."""
    return sorted(KINDS, key=lambda kind: dice.expovariate(kind.weight))


def partners(first: Kind, dice: random.Random) -> list[Kind]:
    """The same for the second of a pair. Entries cannot be put back while zebra moves them."""
    dearest = Cost.KERNEL if first.cost <= Cost.KERNEL else Cost.FILTER
    return [kind for kind in shuffled(dice)
            if kind.cost <= dearest and kind != first and kind.plant != nothing]
