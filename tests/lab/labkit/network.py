# SPDX-License-Identifier: GPL-2.0-or-later
"""A running topology: bring it up, know when it is up, and take it down."""

import re
import signal
from contextlib import ExitStack

from . import wiring
from .base import PATIENCE, wait_until
from .forwarding import Forwarding
from .machine import Machine
from .router import Router
from .topology import Check, Topology, loopback

FRR_FOLDERS = ("/etc/frr", "/run/frr", "/var/log/frr", "/var/lib/frr")
LABEL = re.compile(r"\$\{(r\d) (ldp|bgp) (\S+)\}")


class Network:
    """Its nodes are attributes (`net.r1`) and items (`net["r1"]`); `routers` lists the routers."""

    def __init__(self, machine: Machine, topology: Topology) -> None:
        self.machine = machine
        self.topology = topology
        self.undo = ExitStack()
        self.nodes = {name: Router(machine, node, topology.links, self.undo)
                      for name, node in topology.nodes.items()}
        self.routers = [node for node in self.nodes.values() if node.number]

    def __getitem__(self, name: str) -> Router:
        return self.nodes[name]

    def __getattr__(self, name: str) -> Router:
        if name not in self.nodes:
            raise AttributeError(name)
        return self.nodes[name]

    def _folders(self) -> list[str]:
        return [f"{folder}/{name}" for folder in FRR_FOLDERS for name in self.nodes]

    def connect(self) -> None:
        """Make the namespaces and links, and put each router's files in /etc/frr/rN."""
        wiring.connect(self.machine, self.topology)
        self.machine.run(["mkdir", "-p", *self._folders()])
        for name, node in self.topology.nodes.items():
            files = {"vtysh.conf": f"hostname {name}\nservice integrated-vtysh-config\n",
                     **node.files, "frr.conf": node.configuration(self.machine.frr_release)}
            self.machine.write({f"/etc/frr/{name}/{file}": text for file, text in files.items()})
            if node.shell:
                self[name].run(" && ".join(node.shell))
        self.machine.run(["chown", "-R", "frr:frr", "/run/frr", *self._folders()])

    def start(self) -> None:
        self.connect()
        # A client that finds no zebra sleeps before it tries again.
        for first in (True, False):
            batch = [(router, daemon) for router in self.routers for daemon in router.daemons()
                     if (daemon in ("mgmtd", "zebra")) == first]
            for router, daemon in batch:
                router.launch(daemon)
            for router, daemon in batch:
                router.wait_for(daemon)
        for router in self.routers:
            router.load_configuration()
        if not self.machine.settings.stock:
            for node in self.nodes.values():
                self._start_programs(node)
        self.wait_until_up()

    def _start_programs(self, node: Router) -> None:
        self.machine.write({f"/etc/frr/{node.name}/{file}": self.with_labels(text)
                            for file, text in node.node.files.items() if LABEL.search(text)})
        for program in node.node.programs:
            node.launch(program)

    def with_labels(self, text: str) -> str:
        """Replace each ${ROUTER ldp|bgp PREFIX} with the label that the daemon has chosen."""
        def label(match: re.Match[str]) -> str:
            router, protocol, prefix = self[match[1]], match[2], match[3]
            ask = router.ldp_label if protocol == "ldp" else router.bgp_label
            return str(wait_until(lambda: ask(prefix), match[0]))

        return LABEL.sub(label, text)

    def stop(self) -> None:
        """Take everything down. Fails if our code crashed, or leaks on its way out."""
        try:
            if not self.machine.settings.stock:
                for name in ("lspingd", "zebra"):
                    for router in self.routers:
                        if name in router.processes:
                            router.halt(name)
                    self._kill(spare="zebra")
        finally:
            self.discard()

    def discard(self) -> None:
        """Take everything down at once, with no checks."""
        self._kill()
        wiring.disconnect(self.machine)
        self.machine.run(["rm", "-rf", *self._folders()])

    def _kill(self, spare: str = "") -> None:
        doomed = [node.processes.pop(name) for node in self.nodes.values()
                  for name in list(node.processes) if name != spare]
        for process in doomed:
            process.kill(signal.SIGKILL, group=True)
        for process in doomed:
            process.wait()

    def mend(self) -> None:
        """Undo every fault, last first, and wait for the routers to recover."""
        self.check_alive()
        self.undo.close()
        if any(node.disturbed for node in self.nodes.values()):
            self.wait_until_up()
        for node in self.nodes.values():
            node.disturbed = False

    def check_alive(self) -> None:
        for node in self.nodes.values():
            node.check_alive()

    def forwarding(self) -> Forwarding:
        return Forwarding(self.topology, {router.name: router.tables() for router in self.routers})

    def wait_until_up(self, timeout: float = 2 * PATIENCE) -> None:
        wait_until(self._is_up, f"topology {self.topology.name} to come up", timeout)

    def _is_up(self) -> bool:
        self.check_alive()
        for check in self.topology.up.checks:
            self._assert_check(check)
        self._assert_forwarding()
        for router in self.routers:
            if "lspingd" in router.processes:
                status = router.vty("lspingd", "show mpls oam status json").json()
                assert status["ready"], f"lspingd on {router.name} is not ready: {status}"
        return True

    def _assert_check(self, check: Check) -> None:
        if check.frr not in (0, self.machine.frr_release):
            return
        router = self[check.router]
        if check.shell:
            text = router.run(check.shell, check=False).text
        elif check.daemon in router.daemons():
            text = router.vty(check.daemon, check.show).text
        else:
            return
        assert len(re.findall(check.match, text)) >= check.count, f"{check} fails on:\n{text}"

    def _assert_forwarding(self) -> None:
        up = self.topology.up
        forwarding = self.forwarding()
        mesh = [f"{ingress.name} {loopback(egress.number, family)}" for family in up.mesh
                for ingress in self.routers for egress in self.routers if ingress != egress]
        for lsp in up.lsps + mesh:
            ingress, address, *wanted = lsp.split()
            found = len(forwarding.paths(ingress, address))
            assert not wanted or found == int(wanted[0]), f"LSP {lsp} has {found} paths"
        for route in up.routes:
            name, address = route.split()
            for router in self.routers if name == "*" else [self[name]]:
                own = address in (router.loopback, router.loopback6)
                assert own or forwarding.tables[router.name].lookup(address), \
                    f"{router.name} has no route to {address}"
