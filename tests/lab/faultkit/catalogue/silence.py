# SPDX-License-Identifier: GPL-2.0-or-later
"""Faults that leave forwarding alone, and only keep a router from answering in full."""

import signal

from ..judge import Fault
from ..scene import Scene

REPLIES = "udp sport 3503"


def _running(scene: Scene) -> list[int]:
    return [number for number in scene.downstream
            if "lspingd" in scene.router(number).processes
            and not any(fault.silences == number for fault in scene.faults)]


def responder_off(scene: Scene) -> Fault:
    router = scene.pick(_running(scene))
    scene.oam(router, "responder disable")
    return Fault(f"r{router}'s responder is off", silences=router)


def source_denied(scene: Scene) -> Fault:
    router = scene.pick(_running(scene))
    scene.oam(router, "source access-list missing")
    return Fault(f"r{router} accepts requests from no source", silences=router)


def replies_filtered(scene: Scene) -> Fault:
    router = scene.pick(scene.downstream)
    scene.filter_output(router, f"{REPLIES} drop")
    return Fault(f"r{router}'s firewall drops its replies", silences=router)


def one_reply_lost(scene: Scene) -> Fault:
    router = scene.pick([scene.lsp.egress, scene.pick(scene.downstream)])
    scene.before_runs.append(
        lambda: scene.filter_output(router, f"{REPLIES} numgen inc mod 1000000 0 drop"))
    return Fault(f"r{router}'s first reply is lost", loses_replies=True)


def fec_hidden(scene: Scene) -> Fault:
    router = scene.pick(_running(scene))
    scene.oam(router, "hide-fec")
    return Fault(f"r{router} hides its FECs")


def daemon_frozen(scene: Scene) -> Fault:
    """A responder gives no verdict while it cannot read a daemon."""
    router = scene.pick(_running(scene))
    daemon = scene.pick([name for name in ("lspingd", "zebra", *scene.lsp.signalling)
                         if name in scene.router(router).processes and name != "speaker"])
    scene.router(router).pause(daemon)
    return Fault(f"r{router}'s {daemon} hangs", silences=router)


def lspingd_dead(scene: Scene) -> Fault:
    router = scene.pick(_running(scene))
    scene.router(router).stop("lspingd", signal.SIGKILL)
    return Fault(f"r{router}'s lspingd is dead", silences=router)
