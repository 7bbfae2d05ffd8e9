# SPDX-License-Identifier: GPL-2.0-or-later
"""One machine, and one topology at a time on it, for a whole run of tests."""

from . import topology
from .base import LabError, Settings
from .machine import Machine
from .network import Network


class Lab:
    """Boots and starts things on first use, and again after a test has left them broken."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.machine: Machine | None = None
        self.network: Network | None = None
        self._failures: dict[str, str] = {}

    def running(self, name: str) -> Network:
        if name in self._failures:
            raise LabError(f"topology {name} did not start: {self._failures[name]}")
        if self.network and self.network.topology.name != name:
            self.stop_network()
        if not self.network:
            self.machine = self.machine or Machine(self.settings)
            try:
                self.network = Network(self.machine, topology.load(name))
                self.network.start()
            except Exception as error:
                self._failures[name] = str(error)[:500]
                self.close()
                raise
        return self.network

    def stop_network(self) -> None:
        network, self.network = self.network, None
        if network:
            network.stop()

    def close(self) -> None:
        if self.machine:
            self.machine.close()
        self.machine = self.network = None
