# SPDX-License-Identifier: GPL-2.0-or-later
"""Faults in a router's kernel: its labels, routes, neighbours and settings."""

import ipaddress
from dataclasses import replace

from labkit.forwarding import NextHop
from labkit.topology import Link, loopback

from ..judge import Fault
from ..paths import Entry, legs
from ..scene import DoesNotApply, Scene, require

UNUSED_LABEL = 9999
# Speakers, policies and global blocks have the same labels at every start. Those of ldpd, of bgpd
# and of adjacencies depend on which message came first.
FIXED_LABELS = (range(1000, 15000), range(16000, 21000))


def _legs_on_links(scene: Scene) -> list[tuple[Entry, NextHop, Link]]:
    return [(entry, hop, link) for entry in scene.entries for hop in legs(entry.route)
            if (link := scene.kernels.link(entry.router, hop.interface))]


def _change_leg(scene: Scene, entry: Entry, old: NextHop, new: NextHop, what: str) -> Fault:
    scene.rewrite(entry, [new if hop == old else hop for hop in entry.route.nexthops])
    return Fault(f"r{entry.router}'s label {entry.label}, on {old.interface}, {what}",
                 (entry.router,), mismatch=True, misroutes=True)


def other_label(scene: Scene, router: int) -> int:
    """A label that a router has for another FEC, and switches."""
    table = scene.kernels.tables[router].labels
    ours = [entry.label for entry in scene.forward.entries if entry.router == router]
    choices: list[int | str] = [loopback(other.number, scene.lsp.family)
                                for other in scene.net.routers]
    choices += [label for label in sorted(table) if any(label in span for span in FIXED_LABELS)]
    scene.dice.shuffle(choices)
    for choice in choices:
        label = choice if isinstance(choice, int) else scene.kernels.ldp_label(router, choice)
        if label in table and label not in ours:
            return label
    raise DoesNotApply


def label_deleted(scene: Scene) -> Fault:
    entry = scene.pick(scene.entries)
    scene.rewrite(entry, [])
    return Fault(f"r{entry.router}'s kernel loses label {entry.label}", (entry.router,))


def label_unknown(scene: Scene) -> Fault:
    entry, hop, _ = scene.pick(_legs_on_links(scene))
    new = replace(hop, labels=(UNUSED_LABEL, *hop.labels[1:]))
    return _change_leg(scene, entry, hop, new, "is swapped for one that nobody gave out")


def label_of_another_fec(scene: Scene) -> Fault:
    entry, hop, link = scene.pick(_legs_on_links(scene))
    label = other_label(scene, link.peer(entry.router))
    new = replace(hop, labels=(label, *hop.labels[1:]))
    return _change_leg(scene, entry, hop, new, f"is swapped for {label}, of another FEC")


def label_popped(scene: Scene) -> Fault:
    # Popping an explicit null one hop early changes nothing that matters.
    entry, hop, _ = scene.pick([leg for leg in _legs_on_links(scene)
                                if leg[1].labels and leg[1].labels[0] > 15])
    return _change_leg(scene, entry, hop, replace(hop, labels=hop.labels[1:]),
                       "goes out without the top label")


def label_misdirected(scene: Scene) -> Fault:
    entry, hop, _ = scene.pick(_legs_on_links(scene))
    router = entry.router
    proper = {link.peer(router) for other, _, link in _legs_on_links(scene) if other == entry}
    link = scene.pick([link for link in scene.router(router).links
                       if link.peer(router) not in proper])
    gateway = link.address(link.peer(router), 6 if ":" in hop.gateway else 4)
    return _change_leg(scene, entry, hop, NextHop(link.interface(router), gateway, hop.labels),
                       f"goes to r{link.peer(router)} instead")


def leg_removed(scene: Scene) -> Fault:
    entry = scene.pick([entry for entry in scene.entries if len(entry.route.nexthops) > 1])
    gone = scene.pick(legs(entry.route))
    scene.rewrite(entry, [hop for hop in entry.route.nexthops if hop != gone])
    return Fault(f"r{entry.router}'s label {entry.label} loses its next hop on {gone.interface}",
                 (entry.router,))


def return_label_deleted(scene: Scene) -> Fault:
    entry = scene.pick(scene.back.entries)
    scene.rewrite(entry, [])
    return Fault(f"r{entry.router}'s kernel loses label {entry.label}, of the way back",
                 (entry.router,))


def _vrf_entry(scene: Scene) -> tuple[Entry, NextHop]:
    """The egress's entry for the VPN label, and a next hop into the other VRF."""
    require(scene.lsp.vrf)
    entry = scene.entries[-1]
    other = next(vrf for vrf in scene.router(entry.router).node.vrfs if vrf != scene.lsp.vrf)
    return entry, NextHop(other, "", ())


def wrong_vrf(scene: Scene) -> Fault:
    entry, other = _vrf_entry(scene)
    scene.rewrite(entry, [other])
    return Fault(f"r{entry.router}'s VPN label leads into VRF {other.interface}",
                 (entry.router,), mismatch=True)


def two_vrfs(scene: Scene) -> Fault:
    require(not scene.faults)  # Its many flows would not pass an earlier rp_filter.
    entry, other = _vrf_entry(scene)
    scene.rewrite(entry, [*entry.route.nexthops, other])
    scene.many_flows = True
    return Fault(f"r{entry.router}'s VPN label leads into VRF {other.interface} as well",
                 (entry.router,), mismatch=True)


def wrong_neighbour(scene: Scene) -> Fault:
    step = scene.pick(scene.forward.crossings)
    neighbour = f"{step.gateway} dev {step.interface}"
    scene.ip(step.sender, f"neighbour replace {neighbour} lladdr 02:00:00:00:99:99 nud permanent",
             undo=f"neighbour del {neighbour}")
    return Fault(f"r{step.sender} has a wrong MAC address for {step.gateway}", (step.sender,))


def _discard_by_rule(scene: Scene, router: int, address: str) -> Fault:
    action = scene.pick(["blackhole", "prohibit"])
    rule = f"-{scene.lsp.family} rule {{}} priority 100 to {address} {action}"
    scene.ip(router, rule.format("add"), undo=rule.format("del"))
    return Fault(f"r{router} has a {action} rule for {address}", (router,))


def ingress_rule(scene: Scene) -> Fault:
    require(scene.lsp.routed and not scene.lsp.pseudowire)
    # A rule for one of a customer's hosts is no fault of the LSP to their prefix.
    target = scene.lsp.fec.split()[-1] if scene.lsp.vrf else scene.lsp.destination
    return _discard_by_rule(scene, scene.lsp.ingress, target)


def return_rule(scene: Scene) -> Fault:
    """A transit router's own replies are lost, even if it still switches the egress's."""
    return replace(_discard_by_rule(scene, scene.pick(scene.downstream),
                                    loopback(scene.lsp.ingress, scene.lsp.family)),
                   loses_replies=True)


def nexthop_deleted(scene: Scene) -> Fault:
    """The kernel drops the routes that use the object, and tells nobody."""
    lsp = scene.lsp
    require(lsp.routed and not lsp.vrf)
    routes = [route for route in scene.kernels.routes[lsp.ingress] if "nhid" in route]
    number = scene.pick([route["nhid"] for route in routes if route["prefix"] == lsp.destination])
    lines = [f"route replace {route['prefix']} nhid {number} proto {route['protocol']} "
             f"metric {route['metric']}\n" for route in routes if route["nhid"] == number]
    ingress = scene.router(lsp.ingress)
    ingress.run(["ip", "nexthop", "del", "id", str(number)])
    scene.net.undo.callback(ingress.run, ["ip", "-batch", "-"], stdin="".join(lines), check=False)
    return Fault(f"r{lsp.ingress}'s kernel loses the route's next-hop object", (lsp.ingress,))


def route_outranked(scene: Scene) -> Fault:
    lsp = scene.lsp
    require(lsp.routed)
    step, prefix = scene.forward.crossings[0], lsp.destination
    if lsp.vrf:
        prefix = f"{ipaddress.ip_network(lsp.fec.split()[-1])} vrf {lsp.vrf}"
    plain = f"{prefix} via {step.link.address(step.receiver, lsp.family)} dev {step.interface}"
    route = scene.pick([f"blackhole {prefix}", plain])
    scene.ip(lsp.ingress, f"route add {route} metric 1", undo=f"route del {route} metric 1")
    return Fault(f"another program gives r{lsp.ingress} the route {route}", (lsp.ingress,),
                 mismatch=True)


def _set(scene: Scene, router: int, name: str, value: int, mismatch: bool = False) -> Fault:
    scene.router(router).sysctl(name, value)
    return Fault(f"r{router} has {name}={value}", (router,), mismatch=mismatch)


def _ends_pseudowire(scene: Scene, router: int) -> bool:
    """A pseudowire's label reaches that router, though its transport's traffic has none."""
    return scene.lsp.pseudowire and router == scene.lsp.egress


def mpls_input_off(scene: Scene) -> Fault:
    step = scene.pick(scene.forward.crossings * 3 + scene.back.crossings)
    return _set(scene, step.receiver, f"net.mpls.conf.{step.link.interface(step.receiver)}.input",
                0, _ends_pseudowire(scene, step.receiver) and step in scene.forward.crossings)


def loopback_input_off(scene: Scene) -> Fault:
    return _set(scene, scene.pick(scene.downstream), "net.mpls.conf.lo.input", 0)


def label_table_shrunk(scene: Scene) -> Fault:
    router = scene.pick(scene.downstream if scene.lsp.unpreferred else scene.forward.routers)
    size = scene.pick([0, 16])
    scene.keep_labels(router, [label for label in scene.kernels.tables[router].labels
                               if label > 15])
    return _set(scene, router, "net.mpls.platform_labels", size, _ends_pseudowire(scene, router))


def ttl_not_propagated(scene: Scene) -> Fault:
    """Labels that the router pushes on IP then start with the default TTL."""
    router = scene.pick([scene.lsp.ingress, scene.pick(scene.forward.routers)])
    ttl = scene.pick([255] if scene.lsp.pseudowire else [1, 2, 255])
    first = _set(scene, router, "net.mpls.ip_ttl_propagate", 0)
    scene.router(router).sysctl("net.mpls.default_ttl", ttl)
    return replace(first, text=f"{first.text} and net.mpls.default_ttl={ttl}")


def rp_filter(scene: Scene) -> Fault:
    # Of many flows in a VRF, only one has a source that the far end has a route to.
    require(not (scene.lsp.vrf and scene.many_flows) and not scene.lsp.pseudowire)
    router = scene.pick([scene.lsp.egress] * 2 + [scene.pick(scene.forward.routers)])
    return _set(scene, router, f"net.ipv4.conf.{scene.pick(['all', 'lo'])}.rp_filter",
                scene.pick([1, 1, 2]))


def forwarding_off(scene: Scene) -> Fault:
    name = "net.ipv4.ip_forward" if scene.lsp.family == 4 else "net.ipv6.conf.all.forwarding"
    return _set(scene, scene.pick(scene.forward.routers), name, 0)
