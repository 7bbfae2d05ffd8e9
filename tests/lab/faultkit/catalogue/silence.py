# SPDX-License-Identifier: GPL-2.0-or-later
"""Faults that leave forwarding alone, and only keep a router from answering in full."""

import signal

from ..judge import Fault
from ..trial import Trial

REPLIES = "udp sport 3503"


def _running(trial: Trial) -> list[int]:
    return [number for number in trial.downstream
            if "lspingd" in trial.router(number).processes
            and not any(fault.silences == number for fault in trial.faults)]


def responder_off(trial: Trial) -> Fault:
    router = trial.pick(_running(trial))
    trial.oam(router, "responder disable")
    return Fault(f"r{router}'s responder is off", silences=router)


def source_denied(trial: Trial) -> Fault:
    router = trial.pick(_running(trial))
    trial.oam(router, "source access-list missing")
    return Fault(f"r{router} accepts requests from no source", silences=router)


def replies_filtered(trial: Trial) -> Fault:
    router = trial.pick(trial.downstream)
    trial.filter_output(router, f"{REPLIES} drop")
    return Fault(f"r{router}'s firewall drops its replies", silences=router)


def one_reply_lost(trial: Trial) -> Fault:
    router = trial.pick([trial.lsp.egress, trial.pick(trial.downstream)])
    trial.before_runs.append(
        lambda: trial.filter_output(router, f"{REPLIES} numgen inc mod 1000000 0 drop"))
    return Fault(f"r{router}'s first reply is lost", loses_replies=True)


def fec_hidden(trial: Trial) -> Fault:
    router = trial.pick(_running(trial))
    trial.oam(router, "hide-fec")
    return Fault(f"r{router} hides its FECs")


def daemon_frozen(trial: Trial) -> Fault:
    """A responder gives no verdict while it cannot read a daemon."""
    router = trial.pick(_running(trial))
    daemon = trial.pick([name for name in ("lspingd", "zebra", *trial.lsp.signalling)
                         if name in trial.router(router).processes and name != "speaker"])
    trial.router(router).pause(daemon)
    return Fault(f"r{router}'s {daemon} hangs", silences=router)


def lspingd_dead(trial: Trial) -> Fault:
    router = trial.pick(_running(trial))
    trial.router(router).stop("lspingd", signal.SIGKILL)
    return Fault(f"r{router}'s lspingd is dead", silences=router)
