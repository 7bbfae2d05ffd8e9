# SPDX-License-Identifier: GPL-2.0-or-later
"""Faults in a router's kernel: its labels, routes, neighbours and settings."""

import ipaddress
from dataclasses import replace

from labkit.forwarding import NextHop
from labkit.topology import Link, loopback

from ..judge import Fault
from ..paths import Entry, nexthops
from ..trial import DoesNotApply, Trial, require

UNUSED_LABEL = 9999
# Speakers, policies and global blocks have the same labels at every start. Those of ldpd, of bgpd
# and of adjacencies depend on which message came first.
FIXED_LABELS = (range(1000, 15000), range(16000, 21000))


def _nexthops_on_links(trial: Trial) -> list[tuple[Entry, NextHop, Link]]:
    return [(entry, hop, link) for entry in trial.entries for hop in nexthops(entry.route)
            if (link := trial.kernels.link(entry.router, hop.interface))]


def _change_nexthop(trial: Trial, entry: Entry, old: NextHop, new: NextHop, what: str) -> Fault:
    trial.rewrite(entry, [new if hop == old else hop for hop in entry.route.nexthops])
    return Fault(f"r{entry.router}'s label {entry.label}, on {old.interface}, {what}",
                 (entry.router,), mismatch=True, misroutes=True)


def other_label(trial: Trial, router: int) -> int:
    """A label that a router has for another FEC, and switches."""
    table = trial.kernels.tables[router].labels
    ours = [entry.label for entry in trial.forward.entries if entry.router == router]
    choices: list[int | str] = [loopback(other.number, trial.lsp.family)
                                for other in trial.net.routers]
    choices += [label for label in sorted(table) if any(label in span for span in FIXED_LABELS)]
    trial.dice.shuffle(choices)
    for choice in choices:
        label = choice if isinstance(choice, int) else trial.kernels.ldp_label(router, choice)
        if label in table and label not in ours:
            return label
    raise DoesNotApply


def label_deleted(trial: Trial) -> Fault:
    entry = trial.pick(trial.entries)
    trial.rewrite(entry, [])
    return Fault(f"r{entry.router}'s kernel loses label {entry.label}", (entry.router,))


def label_unknown(trial: Trial) -> Fault:
    entry, hop, _ = trial.pick(_nexthops_on_links(trial))
    new = replace(hop, labels=(UNUSED_LABEL, *hop.labels[1:]))
    return _change_nexthop(trial, entry, hop, new, "is swapped for one that nobody gave out")


def label_of_another_fec(trial: Trial) -> Fault:
    entry, hop, link = trial.pick(_nexthops_on_links(trial))
    label = other_label(trial, link.peer(entry.router))
    new = replace(hop, labels=(label, *hop.labels[1:]))
    return _change_nexthop(trial, entry, hop, new, f"is swapped for {label}, of another FEC")


def label_popped(trial: Trial) -> Fault:
    # Popping an explicit null one hop early changes nothing that matters.
    entry, hop, _ = trial.pick([found for found in _nexthops_on_links(trial)
                                if found[1].labels and found[1].labels[0] > 15])
    return _change_nexthop(trial, entry, hop, replace(hop, labels=hop.labels[1:]),
                           "goes out without the top label")


def label_misdirected(trial: Trial) -> Fault:
    entry, hop, _ = trial.pick(_nexthops_on_links(trial))
    router = entry.router
    proper = {link.peer(router) for other, _, link in _nexthops_on_links(trial) if other == entry}
    link = trial.pick([link for link in trial.router(router).links
                       if link.peer(router) not in proper])
    gateway = link.address(link.peer(router), 6 if ":" in hop.gateway else 4)
    return _change_nexthop(trial, entry, hop, NextHop(link.interface(router), gateway, hop.labels),
                           f"goes to r{link.peer(router)} instead")


def nexthop_removed(trial: Trial) -> Fault:
    entry = trial.pick([entry for entry in trial.entries if len(entry.route.nexthops) > 1])
    gone = trial.pick(nexthops(entry.route))
    trial.rewrite(entry, [hop for hop in entry.route.nexthops if hop != gone])
    return Fault(f"r{entry.router}'s label {entry.label} loses its next hop on {gone.interface}",
                 (entry.router,))


def return_label_deleted(trial: Trial) -> Fault:
    entry = trial.pick(trial.back.entries)
    trial.rewrite(entry, [])
    return Fault(f"r{entry.router}'s kernel loses label {entry.label}, of the return path",
                 (entry.router,))


def _vrf_entry(trial: Trial) -> tuple[Entry, NextHop]:
    """The egress's entry for the VPN label, and a next hop into the other VRF."""
    require(trial.lsp.vrf)
    entry = trial.entries[-1]
    other = next(vrf for vrf in trial.router(entry.router).node.vrfs if vrf != trial.lsp.vrf)
    return entry, NextHop(other, "", ())


def wrong_vrf(trial: Trial) -> Fault:
    entry, other = _vrf_entry(trial)
    trial.rewrite(entry, [other])
    return Fault(f"r{entry.router}'s VPN label leads into VRF {other.interface}",
                 (entry.router,), mismatch=True)


def two_vrfs(trial: Trial) -> Fault:
    require(not trial.faults)  # Its many flows would not pass an earlier rp_filter.
    entry, other = _vrf_entry(trial)
    trial.rewrite(entry, [*entry.route.nexthops, other])
    trial.many_flows = True
    return Fault(f"r{entry.router}'s VPN label leads into VRF {other.interface} as well",
                 (entry.router,), mismatch=True)


def wrong_neighbour(trial: Trial) -> Fault:
    step = trial.pick([step for step in trial.forward.crossings if "gre" not in step.link.kind])
    neighbour = f"{step.gateway} dev {step.interface}"
    trial.ip(step.sender, f"neighbour replace {neighbour} lladdr 02:00:00:00:99:99 nud permanent",
             undo=f"neighbour del {neighbour}")
    return Fault(f"r{step.sender} has a wrong MAC address for {step.gateway}", (step.sender,))


def _discard_by_rule(trial: Trial, router: int, address: str) -> Fault:
    action = trial.pick(["blackhole", "prohibit"])
    rule = f"-{trial.lsp.family} rule {{}} priority 100 to {address} {action}"
    trial.ip(router, rule.format("add"), undo=rule.format("del"))
    return Fault(f"r{router} has a {action} rule for {address}", (router,))


def ingress_rule(trial: Trial) -> Fault:
    require(trial.lsp.routed and not trial.lsp.pseudowire)
    # A rule for one of a customer's hosts is no fault of the LSP to their prefix.
    target = trial.lsp.fec.split()[-1] if trial.lsp.vrf else trial.lsp.destination
    return _discard_by_rule(trial, trial.lsp.ingress, target)


def return_rule(trial: Trial) -> Fault:
    """A transit router's own replies are lost, even if it still switches the egress's."""
    return replace(_discard_by_rule(trial, trial.pick(trial.downstream),
                                    loopback(trial.lsp.ingress, trial.lsp.family)),
                   loses_replies=True)


def nexthop_deleted(trial: Trial) -> Fault:
    """The kernel drops the routes that use the object, and tells nobody."""
    lsp = trial.lsp
    require(lsp.routed and not lsp.vrf)
    routes = [route for route in trial.kernels.routes[lsp.ingress] if "nhid" in route]
    number = trial.pick([route["nhid"] for route in routes if route["prefix"] == lsp.destination])
    lines = [f"route replace {route['prefix']} nhid {number} proto {route['protocol']} "
             f"metric {route['metric']}\n" for route in routes if route["nhid"] == number]
    ingress = trial.router(lsp.ingress)
    ingress.run(["ip", "nexthop", "del", "id", str(number)])
    trial.net.undo.callback(ingress.run, ["ip", "-batch", "-"], stdin="".join(lines), check=False)
    return Fault(f"r{lsp.ingress}'s kernel loses the route's next-hop object", (lsp.ingress,))


def route_outranked(trial: Trial) -> Fault:
    lsp = trial.lsp
    require(lsp.routed)
    step, prefix = trial.forward.crossings[0], lsp.destination
    if lsp.vrf:
        prefix = f"{ipaddress.ip_network(lsp.fec.split()[-1])} vrf {lsp.vrf}"
    plain = f"{prefix} via {step.link.address(step.receiver, lsp.family)} dev {step.interface}"
    route = trial.pick([f"blackhole {prefix}", plain])
    trial.ip(lsp.ingress, f"route add {route} metric 1", undo=f"route del {route} metric 1")
    return Fault(f"another program gives r{lsp.ingress} the route {route}", (lsp.ingress,),
                 mismatch=True)


def _set(trial: Trial, router: int, name: str, value: int, mismatch: bool = False) -> Fault:
    trial.router(router).sysctl(name, value)
    return Fault(f"r{router} has {name}={value}", (router,), mismatch=mismatch)


def _ends_pseudowire(trial: Trial, router: int) -> bool:
    """A pseudowire's label reaches that router, though its transport's traffic has none."""
    return trial.lsp.pseudowire and router == trial.lsp.egress


def mpls_input_off(trial: Trial) -> Fault:
    step = trial.pick(trial.forward.crossings * 3 + trial.back.crossings)
    return _set(trial, step.receiver, f"net.mpls.conf.{step.link.interface(step.receiver)}.input",
                0, _ends_pseudowire(trial, step.receiver) and step in trial.forward.crossings)


def loopback_input_off(trial: Trial) -> Fault:
    return _set(trial, trial.pick(trial.downstream), "net.mpls.conf.lo.input", 0)


def label_table_shrunk(trial: Trial) -> Fault:
    router = trial.pick(trial.downstream if trial.lsp.unpreferred else trial.forward.routers)
    size = trial.pick([0, 16])
    trial.keep_labels(router, [label for label in trial.kernels.tables[router].labels
                               if label > 15])
    return _set(trial, router, "net.mpls.platform_labels", size, _ends_pseudowire(trial, router))


def ttl_not_propagated(trial: Trial) -> Fault:
    """Labels that the router pushes on IP then start with the default TTL."""
    router = trial.pick([trial.lsp.ingress, trial.pick(trial.forward.routers)])
    ttl = trial.pick([255] if trial.lsp.pseudowire else [1, 2, 255])
    first = _set(trial, router, "net.mpls.ip_ttl_propagate", 0)
    trial.router(router).sysctl("net.mpls.default_ttl", ttl)
    return replace(first, text=f"{first.text} and net.mpls.default_ttl={ttl}",
                   loses_replies=ttl < 255 and router != trial.lsp.ingress)


def rp_filter(trial: Trial) -> Fault:
    # Of many flows in a VRF, only one has a source that the far end has a route to.
    require(not (trial.lsp.vrf and trial.many_flows) and not trial.lsp.pseudowire)
    router = trial.pick([trial.lsp.egress] * 2 + [trial.pick(trial.forward.routers)])
    return _set(trial, router, f"net.ipv4.conf.{trial.pick(['all', 'lo'])}.rp_filter",
                trial.pick([1, 1, 2]))


def forwarding_off(trial: Trial) -> Fault:
    name = "net.ipv4.ip_forward" if trial.lsp.family == 4 else "net.ipv6.conf.all.forwarding"
    return _set(trial, trial.pick(trial.forward.routers), name, 0)
