# SPDX-License-Identifier: GPL-2.0-or-later
"""Make a topology's namespaces, links, addresses and kernel settings."""

from typing import Any

from .machine import Machine
from .topology import Link, Node, Topology, loopback

COMMON_SYSCTLS = {
    "net.ipv4.conf.all.rp_filter": 0,
    "net.ipv4.conf.default.rp_filter": 0,
    "net.ipv6.conf.all.accept_dad": 0,
    "net.ipv6.conf.default.accept_dad": 0,
    "net.ipv6.conf.default.router_solicitations": 0,
}
ROUTER_SYSCTLS = {
    "net.ipv4.ip_forward": 1,
    "net.ipv6.conf.all.forwarding": 1,
    # Taking a link down and up again then leaves it as it was.
    "net.ipv6.conf.all.keep_addr_on_down": 1,
}
PLATFORM_LABELS = 200_000


def sysctl_path(name: str) -> str:
    return "/proc/sys/" + name.replace(".", "/")


def set_sysctls(machine: Machine, netns: str, values: dict[str, Any]) -> None:
    machine.write({sysctl_path(name): str(value) for name, value in values.items()}, netns)


def _batch(machine: Machine, lines: list[str], netns: str = "") -> None:
    if lines:
        machine.run(["ip", "-batch", "-"], netns, stdin="\n".join(lines) + "\n")


def _cables(link: Link) -> list[str]:
    def end(router: int, name: str) -> str:
        mac = "" if link.bond else f" address {link.mac(router)}"
        return f"{name} netns r{router} mtu {link.mtu}{mac}"

    low, high = ([link.cable(router)] if not link.bond else link.member_names(router)
                 for router in (link.low, link.high))
    return [f"link add {end(link.low, ours)} type veth peer name {end(link.high, theirs)}"
            for ours, theirs in zip(low, high)]


def _over_cable(link: Link, router: int) -> list[str]:
    name, cable = link.interface(router), link.cable(router)
    lines = [f"link set {cable} up"]
    if link.kind == "vlan":
        return lines + [f"link add {name} link {cable} type vlan id {link.low}{link.high}"]
    if link.kind == "bridge":
        return lines + [f"link add {name} address {link.mac(router)} type bridge",
                        f"link set {cable} master {name}"]
    ends = f"{link.low}{link.high}"
    network, length = (f"172.16.{ends}.", 24) if link.kind == "gre" else (f"fd00:{ends}::", 64)
    return lines + [f"address add {network}{router}/{length} dev {cable}",
                    f"link add {name} type {link.kind} local {network}{router} "
                    f"remote {network}{link.peer(router)} ttl 64",
                    f"link set {name} multicast on"]


def _link_end(link: Link, router: int) -> list[str]:
    name = link.interface(router)
    if link.kind == "unnumbered":
        return [f"address add {link.address(router)}/32 dev {name}", f"link set {name} up"]
    lines = _over_cable(link, router) if link.kind else []
    if link.bond:
        lines.append(f"link add {name} address {link.mac(router)} mtu {link.mtu} "
                     f"type bond miimon 100 mode {link.bond}")
        lines += [f"link set {member} master {name}" for member in link.member_names(router)]
    return lines + [f"address add {link.address(router)}/24 dev {name}",
                    f"address add {link.address(router, 6)}/64 dev {name}",
                    f"link set {name} up"]


def _set_up_node(machine: Machine, node: Node, links: list[Link]) -> None:
    lines = ["link set lo up"]
    if node.number:
        lines += [f"address add {loopback(node.number, family)} dev lo" for family in (4, 6)]
    for link in links:
        lines += _link_end(link, node.number)
    for name, table in node.vrfs.items():
        lines += [f"link add {name} type vrf table {table}", f"link set {name} up"]
    _batch(machine, lines + node.ip, node.name)

    sysctls: dict[str, Any] = {}
    if node.number and machine.switches_labels:
        sysctls["net.mpls.platform_labels"] = PLATFORM_LABELS
        for name in ["lo", *node.vrfs, *(link.interface(node.number) for link in links)]:
            sysctls[f"net.mpls.conf.{name}.input"] = 1
    set_sysctls(machine, node.name, sysctls | node.sysctl)


def connect(machine: Machine, topology: Topology) -> None:
    nodes = topology.nodes.values()
    _batch(machine, [f"netns add {node.name}" for node in nodes])
    for node in nodes:
        set_sysctls(machine, node.name, COMMON_SYSCTLS | (ROUTER_SYSCTLS if node.number else {}))
    _batch(machine, [line for link in topology.links for line in _cables(link)])
    # Routers first: their `ip` lines make the links to hosts.
    for node in sorted(nodes, key=lambda node: not node.number):
        links = [link for link in topology.links if node.number in (link.low, link.high)]
        _set_up_node(machine, node, links)


def disconnect(machine: Machine) -> None:
    machine.run(["ip", "-all", "netns", "delete"])
