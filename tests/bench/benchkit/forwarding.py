# SPDX-License-Identifier: GPL-2.0-or-later
"""What lspingd costs the packets that r2 only forwards, from r1 to r3."""

import time
from typing import Callable

from labkit.base import LabError
from labkit.network import Network

from .common import load, take_turns, wait_ready

ROUNDS = 15

# A new lspingd reads the routing daemons a second time, two seconds after the first.
SETTLE_SECONDS = 3

# The least that any packet socket costs: its filter is the one instruction "drop".
EMPTY_SOCKET = """\
import ctypes, signal, socket, struct
drop = ctypes.create_string_buffer(struct.pack("HBBI", 6, 0, 0, 0))
tap = socket.socket(socket.AF_PACKET, socket.SOCK_DGRAM, socket.htons(0x8847))
tap.setsockopt(socket.SOL_SOCKET, 26, struct.pack("HP", 1, ctypes.addressof(drop)))
print(flush=True)
signal.pause()
"""


class Forwarding:
    """Packets a second under a label, or as plain IPv4 if that is implicit null."""

    def __init__(self, net: Network, label: int) -> None:
        self.net = net
        self.label = label
        self.packets = 100_000 if net.machine.emulated else 500_000

    def _received(self) -> int:
        devices = self.net.machine.read("/proc/self/net/dev", "r3")
        return int(devices.split("eth-r2:")[1].split()[1])

    def bare(self) -> float:
        before = self._received()
        seconds = load(self.net.r1, self.net.r2, "data", self.packets, self.label)
        if self._received() - before < self.packets:
            raise LabError("r2 did not forward every packet")
        return self.packets / seconds

    def with_lspingd(self) -> float:
        self.net.r2.start("lspingd")
        wait_ready(self.net.r2)
        time.sleep(SETTLE_SECONDS)
        rate = self.bare()
        self.net.r2.halt("lspingd")
        return rate

    def with_empty_socket(self) -> float:
        tap = self.net.r2.spawn(["/usr/bin/python3", "-c", EMPTY_SOCKET])
        tap.read()
        rate = self.bare()
        if not tap.running():
            raise LabError(f"cannot open a packet socket: {tap.wait().errors}")
        tap.kill()
        tap.wait()
        return rate

    def compare(self, *cases: Callable[[], float]) -> list[float]:
        """The median of each case, which starts with no lspingd on r2."""
        r2, r3 = self.net.r2, self.net.r3
        r2.ip(f"neighbour replace 10.0.23.3 lladdr {r2.link(r3).mac(3)} dev eth-r3")
        r2.halt("lspingd")
        rates = take_turns(ROUNDS, *cases)
        r2.start("lspingd")
        return rates
