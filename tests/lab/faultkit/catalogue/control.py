# SPDX-License-Identifier: GPL-2.0-or-later
"""Faults of the control plane: changes of configuration, and daemons that die."""

import re
import signal
from dataclasses import replace

from labkit.topology import loopback

from ..judge import Fault
from ..scene import Scene, require


def _configuration(scene: Scene, router: int) -> str:
    return scene.router(router).node.configuration(scene.net.machine.frr_release)


def _has_speakers(scene: Scene) -> bool:
    """Speakers are told the daemons' labels once, so those must not change."""
    return any(router.node.programs for router in scene.net.routers)


def _signalling_fault(scene: Scene, router: int, text: str) -> Fault:
    """It shows at the neighbours, which lose the labels that they had from this router."""
    return Fault(text, (router,), tuple(scene.router(router).links), mismatch=True, spreads=True)


def _ldp_family(scene: Scene) -> list[str]:
    """The way into the configuration of an LSP that LDP alone carries."""
    require(scene.lsp.signalling == ("ldpd",) or (scene.lsp.vrf and scene.lsp.family == 4))
    return ["mpls ldp", f"address-family ipv{scene.lsp.family}"]


def label_withheld(scene: Scene) -> Fault:
    ldp, router = _ldp_family(scene), scene.pick(scene.downstream)
    address = loopback(scene.lsp.egress, scene.lsp.family)
    acl, length = (("access-list withheld", 32) if scene.lsp.family == 4
                   else ("ipv6 access-list withheld", 128))
    line = "label local advertise for withheld"
    scene.router(router).configure(f"{acl} deny {address}/{length}", f"{acl} permit any", *ldp,
                                   line, undo=[*ldp, f"no {line}", "exit", "exit", f"no {acl}"])
    return _signalling_fault(scene, router, f"r{router} advertises no label for {address}")


def ldp_off_on_link(scene: Scene) -> Fault:
    ldp, step = _ldp_family(scene), scene.pick(scene.forward.crossings)
    line = f"interface {step.link.interface(step.receiver)}"
    scene.router(step.receiver).configure(*ldp, f"no {line}", undo=[*ldp, line])
    return Fault(f"r{step.receiver} runs no LDP on its {line}", (step.receiver,), (step.link,),
                 mismatch=True, spreads=True)


def explicit_null(scene: Scene) -> Fault:
    """No fault by itself, but the last pop moves to the egress, and meets its settings."""
    lsp = scene.lsp
    ldp, egress = _ldp_family(scene), scene.router(lsp.egress)
    require(not lsp.pseudowire and not _has_speakers(scene))
    if "transport-address 2001" in _configuration(scene, lsp.egress):
        egress.advertise_explicit_null(True)
        scene.net.undo.callback(egress.advertise_explicit_null, False)
    else:
        line = "label local advertise explicit-null"
        egress.configure(*ldp, line, undo=[*ldp, f"no {line}"])
    name, value = scene.pick([("net.ipv4.conf.all.rp_filter", 1), ("net.mpls.conf.lo.input", 0)])
    egress.sysctl(name, value)
    return Fault(f"{egress} asks for explicit null, and has {name}={value}", (lsp.egress,))


def cost_raised(scene: Scene) -> Fault:
    """No fault either: the LSP moves."""
    require(scene.lsp.signalling == ("ldpd",) and scene.lsp.family == 4
            and scene.net.topology.name == "ecmp")
    step = scene.pick(scene.forward.crossings)
    interface = f"interface {step.interface}"
    scene.router(step.sender).configure(interface, "ip ospf cost 1000",
                                        undo=[interface, "no ip ospf cost"])
    return Fault(f"r{step.sender} raises the cost of its {interface}")


def sid_changed(scene: Scene) -> Fault:
    lsp = scene.lsp
    require(lsp.fec.startswith("sr"))
    text = _configuration(scene, lsp.egress)
    igp = scene.pick(re.findall(r"(?m)^router (?:isis \w+|ospf)$", text))
    line, prefix, index = scene.pick(re.findall(
        rf"(?m)^ ((segment-routing prefix {re.escape(lsp.destination)}/\d+) index (\d+).*)", text))
    change = scene.pick([f"no {prefix}", line.replace(f"index {index}", "index 500")])
    scene.router(lsp.egress).configure(igp, change, undo=[igp, line])
    fault = _signalling_fault(scene, lsp.egress, f"r{lsp.egress} is given '{change}'")
    # A new index leaves the prefix's LSP whole, and a policy with a label that is no more.
    return replace(fault, mismatch=change.startswith("no") or not lsp.routed)


def vpn_label_changed(scene: Scene) -> Fault:
    lsp = scene.lsp
    require(lsp.vrf)
    vrf = [f"router bgp 65000 vrf {lsp.vrf}", f"address-family ipv{lsp.family} unicast"]
    change = scene.pick(["label vpn export 812", "no label vpn export"])
    # FRR 8.4 tells its peers of a new label only when the session starts over.
    reset = ["end", "clear bgp *"]
    told = scene.pick([False, True])
    scene.router(lsp.egress).configure(*vrf, change, *reset * told,
                                       undo=[*vrf, "label vpn export auto", *reset])
    return Fault(f"r{lsp.egress} is given '{change}'" + ", and resets BGP" * told, (lsp.egress,),
                 mismatch=change.startswith("no"), spreads=True)


def daemon_dead(scene: Scene) -> Fault:
    router = scene.pick(scene.downstream)
    names = {"speaker"} if _has_speakers(scene) else {*scene.lsp.signalling, "ospfd", "isisd"}
    daemon = scene.pick(sorted(names & set(scene.router(router).processes)))
    scene.router(router).stop(daemon, signal.SIGKILL)
    fault = _signalling_fault(scene, router, f"r{router}'s {daemon} is dead")
    return replace(fault, mismatch=daemon in scene.lsp.signalling)


def zebra_dead(scene: Scene) -> Fault:
    """Killed, it leaves its entries in the kernel."""
    router = scene.pick(scene.downstream)
    scene.router(router).halt("zebra", signal.SIGKILL)
    return Fault(f"r{router}'s zebra is dead", (router,), tuple(scene.router(router).links),
                 silences=router, spreads=True)
