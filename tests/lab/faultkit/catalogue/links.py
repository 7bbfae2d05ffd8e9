# SPDX-License-Identifier: GPL-2.0-or-later
"""Faults of a link: it drops, alters, or is too narrow for what crosses it."""

from ..judge import Fault
from ..paths import Crossing
from ..trial import Trial, require
from .kernel import other_label

LABELLED = "ether type 0x8847"
ANY_FRAME = "meta length > 0"
LARGE = 1400  # the size of the packets that test an MTU
NARROW = 1300  # IPv6 needs 1280


def _name(step: Crossing) -> str:
    return f"r{step.sender}'s link {step.interface}"


def _drop(trial: Trial, step: Crossing, match: str, what: str, both: bool) -> Fault:
    for end in (step.sender, step.receiver)[:1 + both]:
        trial.router(end).drop(step.link.interface(end), match)
    return Fault(f"{_name(step)} drops {what}, {'both ways' if both else 'outwards'}",
                 links=(step.link,))


def drops_labels(trial: Trial) -> Fault:
    step = trial.pick([step for step in trial.forward.crossings if step.labelled])
    return _drop(trial, step, LABELLED, "labelled frames", trial.pick([False, True]))


def drops_everything(trial: Trial) -> Fault:
    """The lab's hold times are long, so the protocols do not notice."""
    return _drop(trial, trial.pick(trial.forward.crossings), ANY_FRAME, "everything",
                 trial.pick([False, True]))


def return_link_drops(trial: Trial) -> Fault:
    step = trial.pick(trial.back.crossings)
    if step.labelled and trial.pick([False, True]):
        return _drop(trial, step, LABELLED, "labelled frames", both=False)
    return _drop(trial, step, "ether type != 0x0806 meta l4proto != 58", "all but ARP and ND",
                 both=False)


def drops_large_frames(trial: Trial) -> Fault:
    """As a switch in between would, unknown to either router."""
    step = trial.pick(trial.forward.crossings)
    trial.size = LARGE
    return _drop(trial, step, f"meta length > {NARROW}", f"frames over {NARROW} bytes", both=False)


def member_drops(trial: Trial) -> Fault:
    step = trial.pick([step for step in trial.forward.crossings if step.link.bond])
    member = trial.pick(step.link.member_names(step.sender))
    trial.router(step.sender).drop(member, LABELLED)
    return Fault(f"r{step.sender}'s bond member {member} drops labelled frames",
                 links=(step.link,), spare_link=True)


def rewrites_label(trial: Trial) -> Fault:
    step, label = trial.pick([
        (step, entry.label) for step in trial.forward.crossings if step.labelled
        for entry in [e for e in trial.forward.entries if e.router == step.receiver][:1]])
    wrong = other_label(trial, step.receiver)
    trial.router(step.sender).nft(step.interface, "egress",
                                  f"{LABELLED} @ll,112,20 {label} @ll,112,20 set {wrong}")
    return Fault(f"{_name(step)} turns label {label} into {wrong}", links=(step.link,),
                 mismatch=True, misroutes=True)


def small_mtu(trial: Trial) -> Fault:
    step = trial.pick(trial.forward.crossings)
    # A pseudowire's requests have more headers than its transport's traffic.
    mtu = trial.pick([NARROW] if trial.lsp.pseudowire else [NARROW, LARGE, LARGE + 4, LARGE + 8])
    trial.size = LARGE
    for end in (step.sender, step.receiver):
        setting = f"link set {step.link.interface(end)} mtu"
        trial.ip(end, f"{setting} {mtu}", undo=f"{setting} {step.link.mtu}")
    return Fault(f"{_name(step)} has MTU {mtu}, for packets of {LARGE} bytes", links=(step.link,))


def link_down(trial: Trial) -> Fault:
    step = trial.pick(trial.forward.crossings)
    # Nothing would put back a route that the topology gave the kernel itself.
    require(not any(line.startswith("route") for line in trial.router(step.sender).node.ip))
    setting = f"link set {step.interface}"
    trial.ip(step.sender, f"{setting} down", undo=f"{setting} up")
    return Fault(f"{_name(step)} is down", links=(step.link,), spreads=True)
