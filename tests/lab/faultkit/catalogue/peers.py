# SPDX-License-Identifier: GPL-2.0-or-later
"""No fault at all: a router that answers as another vendor's does."""

from labkit.behaviours import REPLIES
from labkit.deployed import DeployedPeer, can_be_deployed

from ..judge import Fault
from ..trial import Trial

# A router with one of these cannot answer every request in full.
PARTLY_SILENT = {"time-exceeded", "ldp-and-nil-only", "nil-only", "pseudowire-alone"}
# The judge needs a hop that answers to name its next hop.
BEHAVIOURS = sorted(REPLIES.keys() - {"ignores-mappings"})


def deployed_peer(trial: Trial) -> Fault:
    router = trial.pick([number for number in trial.downstream
                         if can_be_deployed(trial.router(number))])
    behaviours = trial.dice.sample(BEHAVIOURS, trial.dice.randint(1, 4))
    DeployedPeer(trial.router(router), *behaviours)
    return Fault(f"r{router} is a deployed router with {', '.join(behaviours)}",
                 silences=router if PARTLY_SILENT & set(behaviours) else 0)
