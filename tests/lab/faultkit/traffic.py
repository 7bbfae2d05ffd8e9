# SPDX-License-Identifier: GPL-2.0-or-later
"""Real traffic: send it through the ingress's kernel, and count it one way at the far end."""

import ipaddress
import json
import time
from pathlib import Path
from typing import Any

from labkit.base import LabError
from labkit.network import Network
from labkit.topology import loopback

from .judge import Traffic
from .lsps import Lsp

PROGRAM = Path(__file__).parent / "guest/counter.py"
USUAL_SIZE = 100
# Linux hashes labelled packets by address. So many sources miss one of twelve paths once in
# thousands of runs, and a link never.
MANY_FLOWS = 96


def _neighbours_of(address: str) -> list[str]:
    """Unused addresses of the same subnet, which the routers have a way back to."""
    return [str(ipaddress.ip_address(address) + 100 + flow) for flow in range(MANY_FLOWS)]


class Counter:
    """The host's end of guest/counter.py."""

    def __init__(self, net: Network) -> None:
        self.net = net
        net.machine.write({"/run/counter.py": PROGRAM.read_text()})
        self.process = net.machine.spawn(["python3", "-I", "-S", "/run/counter.py"])
        self.routes_changed()

    def close(self) -> None:
        self.process.kill()
        self.process.wait()

    def _ask(self, **request: Any) -> Any:
        self.process.write(json.dumps(request).encode() + b"\n")
        while not self.process.stdout.endswith(b"\n"):
            self.process.read()
            if self.process.status is not None:
                raise LabError(f"the traffic counter died: {self.process.stderr.decode()}")
        answer = json.loads(self.process.stdout)
        self.process.stdout.clear()
        return answer

    def routes_changed(self) -> bool:
        """Has any kernel's route or label changed since the last call?"""
        return bool(self._ask(op="changed", nodes=[router.name for router in self.net.routers]))

    def wait_until_steady(self, quiet: float, timeout: float = 40) -> None:
        """Wait until no route or label has changed for `quiet` seconds."""
        started = last_change = time.monotonic()
        while time.monotonic() - last_change < quiet:
            if last_change - started > timeout:
                raise LabError("the routes keep changing")
            time.sleep(0.2)
            if self.routes_changed():
                last_change = time.monotonic()

    def _link_addresses(self, router: int, family: int) -> list[str]:
        return [link.address(router, family) for link in self.net[f"r{router}"].links]

    def count(self, lsp: Lsp, label: int, many: bool, size: int, wait: float) -> Traffic:
        """Count both ways. `wait` is how long after the last arrival the rest count as lost."""
        ours, theirs = (self._link_addresses(end, lsp.family) for end in (lsp.ingress, lsp.egress))
        sources = [lsp.source] + _neighbours_of(lsp.source if lsp.vrf else ours[0]) * many
        out = self._ask(op="count", sender=f"r{lsp.ingress}", receiver=lsp.receiver, vrf=lsp.vrf,
                        label=label, size=size or USUAL_SIZE, wait=wait,
                        flows=[(source, lsp.destination) for source in sources])

        home, far = (loopback(end, lsp.family) for end in (lsp.ingress, lsp.egress))
        usual = [(source, home) for source in [far, *theirs] + _neighbours_of(theirs[0]) * many]
        others = [(source, address) for source in (far, *theirs) for address in ours]
        back = self._ask(op="count", sender=f"r{lsp.egress}", receiver=f"r{lsp.ingress}", vrf="",
                         label=0, size=USUAL_SIZE, wait=wait, flows=usual + others)["arrived"]
        return Traffic(sent=len(sources), arrived=len(out["arrived"]), refused=len(out["refused"]),
                       all_return=set(range(len(usual))) <= set(back), some_return=bool(back))
