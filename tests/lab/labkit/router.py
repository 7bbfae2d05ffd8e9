# SPDX-License-Identifier: GPL-2.0-or-later
"""One router of a running topology: its daemons, its vtysh and its kernel."""

import ipaddress
import itertools
import json
import re
import shlex
import signal
import socket
from contextlib import ExitStack
from dataclasses import replace
from typing import Any, Sequence

from .base import LabError, wait_until
from .channel import Output, Process, Socket
from .forwarding import Route, Tables, keep_first_dst
from .machine import Machine
from .topology import Link, Node, loopback
from .wiring import set_sysctls, sysctl_path

VTY_END = re.compile(rb"\0\0\0(.)\Z", re.DOTALL)
SANITIZER_REPORT = re.compile(r"ERROR: \w+Sanitizer|runtime error:")

_table_numbers = itertools.count()


class Router:
    """A namespace with its daemons. Whatever a method breaks, `undo` knows how to mend."""

    def __init__(self, machine: Machine, node: Node, links: list[Link], undo: ExitStack) -> None:
        self.machine = machine
        self.node = node
        self.name = node.name
        self.number = node.number
        self.loopback = loopback(node.number)
        self.loopback6 = loopback(node.number, 6)
        self.links = [link for link in links if node.number in (link.low, link.high)]
        self.undo = undo
        self.processes: dict[str, Process] = {}
        self.disturbed = False  # the protocols may need time to recover

    def __repr__(self) -> str:
        return self.name

    def address(self, family: int) -> str:
        """The loopback of that IP version."""
        return loopback(self.number, family)

    def link(self, peer: "Router", index: int = 0) -> Link:
        return [link for link in self.links if link.peer(self.number) == peer.number][index]

    # Commands

    def run(self, command: str | Sequence[str], stdin: str = "", check: bool = True) -> Output:
        """Run a program, or a shell command given as one string, in this namespace."""
        return self.machine.run(command, self.name, stdin, check)

    def spawn(self, command: str | Sequence[str], **how: Any) -> Process:
        """Start a program in this namespace; it is killed when the test ends."""
        process = self.machine.spawn(command, self.name, **how)
        self.undo.callback(process.wait)
        self.undo.callback(process.kill, group=True)
        return process

    def ip(self, *lines: str, undo: Sequence[str] = ()) -> None:
        """Run `ip` commands now, and the `undo` ones when the test ends."""
        self.disturbed = True
        self.run(["ip", "-batch", "-"], stdin="\n".join(lines) + "\n")
        if undo:
            self.undo.callback(self.ip, *undo)

    def vtysh_command(self, *commands: str) -> list[str]:
        return ["vtysh", "-N", self.name, *(word for text in commands for word in ("-c", text))]

    def vtysh(self, *commands: str) -> Output:
        """Run `vtysh -c`, whatever its exit status."""
        return self.run(self.vtysh_command(*commands), check=False)

    def json(self, command: str) -> Any:
        """Run a vtysh command with "json" added. A run's exit status must match its `success`."""
        output = self.vtysh(command + " json")
        value = output.json()
        if command.startswith(("ping", "traceroute")):
            assert value["success"] == (output.status == 0), output
        return value

    def configure(self, *lines: str, undo: Sequence[str] = ()) -> None:
        """Enter configuration lines now, and the `undo` ones when the test ends."""
        self.disturbed |= not all(re.match("(no )?mpls oam ", line) for line in lines)
        self.run(self.vtysh_command("configure terminal", *lines))
        if undo:
            self.undo.callback(self.configure, *undo)

    def add_lines(self, *lines: str) -> None:
        """Configure lines that their "no" forms take away when the test ends."""
        self.configure(*lines, undo=[f"no {line}" for line in reversed(lines)])

    def advertise_explicit_null(self, wanted: bool) -> None:
        """Switch ldpd between the two null labels, for both IP versions."""
        line = ("" if wanted else "no ") + "label local advertise explicit-null"
        # For either version ldpd withdraws the labels of both, so the sessions must start over.
        self.configure("mpls ldp", "address-family ipv4", line, "exit",
                       "address-family ipv6", line, "end", "clear mpls ldp neighbor")

    def vty_socket(self, daemon: str) -> Socket:
        return self.machine.socket((socket.AF_UNIX, socket.SOCK_STREAM, 0),
                                   connect=f"/run/frr/{self.name}/{daemon}.vty")

    def vty(self, daemon: str, *commands: str) -> Output:
        """Ask one daemon directly: much cheaper than vtysh, so the way to poll."""
        connection = self.vty_socket(daemon)
        try:
            for command in ("enable", *commands):
                connection.send(command.encode() + b"\0")
                answer = bytearray()
                while not VTY_END.match(answer[-4:]):
                    data, _ = connection.receive()
                    if not data:
                        raise ConnectionResetError(f"{self.name}: {daemon} hung up")
                    answer += data
            return Output(answer[:-4].decode(errors="replace"), answer[-1])
        finally:
            connection.close()

    def counters(self, part: str = "responder") -> dict[str, int]:
        return dict(self.vty("lspingd", "show mpls oam statistics json").json()[part])

    def source(self, name: str) -> dict[str, Any]:
        """The status of one source of labels."""
        sources = self.vty("lspingd", "show mpls oam status json").json()["sources"]
        return dict(next(entry for entry in sources if entry["name"] == name))

    def wait_for_counter(self, name: str, value: int, part: str = "responder") -> None:
        """Wait until a counter reaches `value`, which it must then not exceed."""
        wait_until(lambda: self.counters(part)[name] >= value, f"{name} to reach {value}", 30)
        assert self.counters(part)[name] == value, f"{name} went beyond {value}"

    def clear_counters(self) -> None:
        assert self.vty("lspingd", "clear mpls oam statistics").status == 0

    def tables(self) -> Tables:
        text = self.run(["ip", "-json", "route", "show", "table", "all"]).text
        return Tables(json.loads(text, object_pairs_hook=keep_first_dst))

    def ldp_label(self, prefix: str) -> int:
        """The label that this router's ldpd advertises for a prefix or a host address."""
        family, prefix = "ipv6" if ":" in prefix else "ipv4", str(ipaddress.ip_network(prefix))
        answer = self.vty("ldpd", f"show mpls ldp {family} binding {prefix} detail json").json()
        label = answer.get(prefix, {}).get("localLabel", "")
        assert label.isdigit(), f"{self.name} has no LDP label for {prefix}: {answer}"
        return int(label)

    def bgp_label(self, prefix: str) -> int:
        """The same for BGP labelled unicast, from zebra: 8.4's bgpd does not show it."""
        answer = self.vty("zebra", f"show mpls fec {ipaddress.ip_network(prefix)}").text
        label = re.search(r"Label: (\d+)", answer)
        assert label, f"{self.name} has no BGP label for {prefix}: {answer}"
        return int(label[1])

    # Daemons

    def daemons(self) -> list[str]:
        """What this router runs, in starting order."""
        if not self.number:
            return []
        release = self.machine.frr_release
        names = ["mgmtd"] if release >= 9 else []
        names += ["zebra", *self.node.protocol_daemons(release)]
        return names if self.machine.settings.stock else names + ["lspingd"]

    def command_line(self, name: str) -> list[str]:
        if name in self.node.programs:
            return shlex.split(self.node.programs[name])
        argv = [f"/usr/lib/frr/{name}", "-N", self.name, "-P", "0", "--log", "stdout",
                "--log-level", "debugging" if name == "lspingd" else "warnings"]
        if name == "zebra" and not self.machine.settings.stock:
            argv += ["-M", "lsping"]
        return argv

    def log_path(self, name: str) -> str:
        return f"/var/log/frr/{self.name}/{name}.log"

    def log(self, name: str = "lspingd") -> str:
        return self.machine.read(self.log_path(name))

    def launch(self, name: str, argv: Sequence[str] = ()) -> None:
        """Start a daemon or program, without waiting for it or configuring it."""
        self.processes[name] = self.machine.spawn(
            argv or self.command_line(name), self.name, log=self.log_path(name),
            cwd=f"/etc/frr/{self.name}", env=self.machine.environment_for(name))

    def wait_for(self, daemon: str) -> None:
        def answers() -> bool:
            self.check_alive()
            try:
                return self.vty(daemon).status == 0
            except OSError:
                return False

        wait_until(answers, f"{daemon} on {self.name}")

    def load_configuration(self, daemon: str = "") -> None:
        options = ["--no-fork"] if self.machine.frr_release >= 9 else []
        options += ["-d", daemon] if daemon else []
        output = self.run(["vtysh", "-N", self.name, "-b", *options])
        if re.search(r"(?m)^(line \d+|%)", output.text + output.errors):
            raise LabError(f"{self.name} refuses its frr.conf: {output.text}{output.errors}")

    def start(self, name: str, argv: Sequence[str] = ()) -> None:
        """Start a stopped daemon or program, and give a daemon its configuration."""
        self.disturbed = True
        self.launch(name, argv)
        if name not in self.node.programs:
            self.wait_for(name)
            self.load_configuration(name)

    def stop(self, name: str, number: int = signal.SIGTERM) -> None:
        """Stop a daemon or program until `start`, or until the test ends."""
        self.halt(name, number)
        self.undo.callback(lambda: None if name in self.processes else self.start(name))

    def restart(self, name: str, number: int = signal.SIGTERM) -> None:
        self.halt(name, number)
        self.start(name)

    def pause(self, name: str) -> None:
        """Freeze a daemon until `resume`, or until the test ends."""
        self.processes[name].kill(signal.SIGSTOP, group=True)
        self.undo.callback(lambda: self.resume(name) if name in self.processes else None)

    def resume(self, name: str) -> None:
        self.processes[name].kill(signal.SIGCONT, group=True)

    def halt(self, name: str, number: int = signal.SIGTERM) -> None:
        """End a daemon or program. Asked politely, our code must exit cleanly and free all."""
        self.check_alive()
        audited = number == signal.SIGTERM and name in ("lspingd", "zebra")
        if audited:
            self.vty(name, "configure terminal", "debug memstats-at-exit")
            earlier = len(self.log(name))
        process = self.processes.pop(name)
        process.kill(number, group=number == signal.SIGKILL)
        status = process.wait().status
        if audited:
            self._check_exit(name, status, self.log(name)[earlier:])

    def _check_exit(self, name: str, status: int, log: str) -> None:
        leaks = re.findall(r"memstats: +(.*)", log)
        # Stock zebra leaves allocations of its own, and so does 8.4's libfrr.
        if name == "zebra":
            leaks = [leak for leak in leaks if re.search(r"(?i)lsp ?ping|lsping", leak)]
        leaks = [leak for leak in leaks if not leak.startswith(("log ", "Module loading name"))]
        if status or leaks or SANITIZER_REPORT.search(self.log(name)):
            raise LabError(f"{self.name}: {name} exited {status}, leaking {leaks}:\n"
                           + self.log(name)[-6000:])

    def check_alive(self) -> None:
        for name, process in self.processes.items():
            if not process.running():
                # The list of allocations that follows a crash would crowd out its cause.
                log = re.sub(r"(?m)^core_handler: .*\n", "", self.log(name))
                raise LabError(f"{self.name}: {name} died with status {process.status}:\n"
                               + log[-6000:])

    # Faults

    def sysctl(self, name: str, value: Any) -> None:
        old = self.machine.read(sysctl_path(name), self.name)
        set_sysctls(self.machine, self.name, {name: value})
        self.undo.callback(set_sysctls, self.machine, self.name, {name: old})

    def _put_label(self, label: int, route: Route | None) -> None:
        if route is None:
            self.run(["ip", "-M", "route", "del", str(label)], check=False)
            return
        words = f"ip -M route replace {label} proto {route.protocol}".split()
        for hop in route.nexthops:
            words += ["nexthop"] if len(route.nexthops) > 1 else []
            words += ["as", "/".join(map(str, hop.labels))] if hop.labels else []
            if hop.gateway:
                words += ["via", "inet6" if ":" in hop.gateway else "inet", hop.gateway]
            words += ["dev", hop.interface]
        self.run(words)

    def set_label(self, label: int, forwarding: str) -> None:
        """Change a label behind FRR's back, as in `as 20 via inet 10.0.23.3 dev eth-r3`."""
        self.undo.callback(self._put_label, label, self.tables().labels.get(label))
        self.run(["ip", "-M", "route", "replace", str(label), *forwarding.split()])

    def swap_label(self, label: int, *outgoing: int) -> None:
        """Change only what a label is swapped for; with nothing outgoing, pop it."""
        route = self.tables().labels[label]
        self.undo.callback(self._put_label, label, route)
        hops = tuple(replace(hop, labels=outgoing) for hop in route.nexthops)
        self._put_label(label, replace(route, nexthops=hops))

    def delete_label(self, label: int) -> None:
        """Delete a label from the kernel, while zebra goes on listing it."""
        self.undo.callback(self._put_label, label, self.tables().labels[label])
        self._put_label(label, None)

    def link_down(self, interface: str) -> None:
        self.ip(f"link set {interface} down", undo=[f"link set {interface} up"])

    def drop(self, interface: str, match: str = "ether type 0x8847") -> None:
        """Lose what leaves by `interface` and meets an nftables `match`; the link stays up.

        It is dropped on the way out because a packet socket on the far side would still see
        what was dropped on the way in.
        """
        self.nft(interface, "egress", f"{match} drop")

    def nft(self, interface: str, hook: str, *rules: str) -> None:
        """Apply nftables rules at an interface's "ingress" or "egress" until the test ends."""
        table = f"netdev fault{next(_table_numbers)}"
        chain = f'type filter hook {hook} device "{interface}" priority 0; ' + "; ".join(rules)
        self.run(["nft", f"table {table} {{ chain rules {{ {chain}; }}; }}"])
        self.undo.callback(self.run, ["nft", f"delete table {table}"])
