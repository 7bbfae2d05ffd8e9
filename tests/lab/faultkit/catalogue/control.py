# SPDX-License-Identifier: GPL-2.0-or-later
"""Faults of the control plane: changes of configuration, and daemons that die."""

import re
import signal
from dataclasses import replace

from labkit.topology import loopback

from ..judge import Fault
from ..trial import Trial, require


def _configuration(trial: Trial, router: int) -> str:
    return trial.router(router).node.configuration(trial.net.machine.frr_release)


def _has_speakers(trial: Trial) -> bool:
    """Speakers are told the daemons' labels once, so those must not change."""
    return any(router.node.programs for router in trial.net.routers)


def _signalling_fault(trial: Trial, router: int, text: str) -> Fault:
    """It shows at the neighbours, which lose the labels that they had from this router."""
    return Fault(text, (router,), tuple(trial.router(router).links), mismatch=True, spreads=True)


def _ldp_family(trial: Trial) -> list[str]:
    """The way into the configuration of an LSP that LDP alone carries."""
    require(trial.lsp.signalling == ("ldpd",) or (trial.lsp.vrf and trial.lsp.family == 4))
    return ["mpls ldp", f"address-family ipv{trial.lsp.family}"]


def label_withheld(trial: Trial) -> Fault:
    ldp, router = _ldp_family(trial), trial.pick(trial.downstream)
    address = loopback(trial.lsp.egress, trial.lsp.family)
    acl, length = (("access-list withheld", 32) if trial.lsp.family == 4
                   else ("ipv6 access-list withheld", 128))
    line = "label local advertise for withheld"
    trial.router(router).configure(f"{acl} deny {address}/{length}", f"{acl} permit any", *ldp,
                                   line, undo=[*ldp, f"no {line}", "exit", "exit", f"no {acl}"])
    return _signalling_fault(trial, router, f"r{router} advertises no label for {address}")


def ldp_off_on_link(trial: Trial) -> Fault:
    ldp, step = _ldp_family(trial), trial.pick(trial.forward.crossings)
    line = f"interface {step.link.interface(step.receiver)}"
    trial.router(step.receiver).configure(*ldp, f"no {line}", undo=[*ldp, line])
    return Fault(f"r{step.receiver} runs no LDP on its {line}", (step.receiver,), (step.link,),
                 mismatch=True, spreads=True)


def explicit_null(trial: Trial) -> Fault:
    """No fault by itself, but the last pop moves to the egress, and meets its settings."""
    lsp = trial.lsp
    ldp, egress = _ldp_family(trial), trial.router(lsp.egress)
    require(not lsp.pseudowire and not _has_speakers(trial))
    if "transport-address 2001" in _configuration(trial, lsp.egress):
        egress.advertise_explicit_null(True)
        trial.net.undo.callback(egress.advertise_explicit_null, False)
    else:
        line = "label local advertise explicit-null"
        egress.configure(*ldp, line, undo=[*ldp, f"no {line}"])
    name, value = trial.pick([("net.ipv4.conf.all.rp_filter", 1), ("net.mpls.conf.lo.input", 0)])
    egress.sysctl(name, value)
    return Fault(f"{egress} asks for explicit null, and has {name}={value}", (lsp.egress,))


def cost_raised(trial: Trial) -> Fault:
    """No fault either: the LSP moves."""
    require(trial.lsp.signalling == ("ldpd",) and trial.lsp.family == 4
            and trial.net.topology.name == "ecmp")
    step = trial.pick(trial.forward.crossings)
    interface = f"interface {step.interface}"
    trial.router(step.sender).configure(interface, "ip ospf cost 1000",
                                        undo=[interface, "no ip ospf cost"])
    return Fault(f"r{step.sender} raises the cost of its {interface}")


def sid_changed(trial: Trial) -> Fault:
    lsp = trial.lsp
    require(lsp.fec.startswith("sr"))
    text = _configuration(trial, lsp.egress)
    igp = trial.pick(re.findall(r"(?m)^router (?:isis \w+|ospf)$", text))
    line, prefix, index = trial.pick(re.findall(
        rf"(?m)^ ((segment-routing prefix {re.escape(lsp.destination)}/\d+) index (\d+).*)", text))
    change = trial.pick([f"no {prefix}", line.replace(f"index {index}", "index 500")])
    trial.router(lsp.egress).configure(igp, change, undo=[igp, line])
    fault = _signalling_fault(trial, lsp.egress, f"r{lsp.egress} is given '{change}'")
    # A new index leaves the prefix's LSP whole, and a policy with a label that is no more.
    return replace(fault, mismatch=change.startswith("no") or not lsp.routed)


def vpn_label_changed(trial: Trial) -> Fault:
    lsp = trial.lsp
    require(lsp.vrf)
    vrf = [f"router bgp 65000 vrf {lsp.vrf}", f"address-family ipv{lsp.family} unicast"]
    change = trial.pick(["label vpn export 812", "no label vpn export"])
    # FRR 8.4 tells its peers of a new label only when the session starts over.
    reset = ["end", "clear bgp *"]
    told = trial.pick([False, True])
    trial.router(lsp.egress).configure(*vrf, change, *reset * told,
                                       undo=[*vrf, "label vpn export auto", *reset])
    return Fault(f"r{lsp.egress} is given '{change}'" + ", and resets BGP" * told, (lsp.egress,),
                 mismatch=change.startswith("no"), spreads=True)


def daemon_dead(trial: Trial) -> Fault:
    router = trial.pick(trial.downstream)
    names = {"speaker"} if _has_speakers(trial) else {*trial.lsp.signalling, "ospfd", "isisd"}
    daemon = trial.pick(sorted(names & set(trial.router(router).processes)))
    trial.router(router).stop(daemon, signal.SIGKILL)
    fault = _signalling_fault(trial, router, f"r{router}'s {daemon} is dead")
    return replace(fault, mismatch=daemon in trial.lsp.signalling)


def zebra_dead(trial: Trial) -> Fault:
    """Killed, it leaves its entries in the kernel."""
    router = trial.pick(trial.downstream)
    trial.router(router).halt("zebra", signal.SIGKILL)
    return Fault(f"r{router}'s zebra is dead", (router,), tuple(trial.router(router).links),
                 silences=router, spreads=True)
