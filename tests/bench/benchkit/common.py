# SPDX-License-Identifier: GPL-2.0-or-later
"""What the benchmarks share: the traffic source, and readings of a daemon."""

import statistics
import sys
from ipaddress import ip_address
from typing import Any, Callable

from labkit.base import wait_until
from labkit.channel import Process
from labkit.router import Router

Figures = dict[str, float]

ROUTES_AT_ONCE = 2_000  # more would overrun zebra's netlink socket

LDP = """\
mpls ldp
 router-id 192.0.2.{number}
 discovery hello interval 1
 discovery hello holdtime 600
 address-family ipv4
  discovery transport-address {transport}
  session holdtime 600
  interface eth-r{peer}
  exit
 exit-address-family
exit
"""


def prefixes(count: int) -> list[str]:
    """The FECs that lsping-load asks about."""
    return [f"{ip_address('198.18.0.0') + index}/32" for index in range(count)]


def add_routes(router: Router, added: list[str], gateway: str) -> None:
    """Give the kernel routes, and so zebra, and so ldpd."""
    for start in range(0, len(added), ROUTES_AT_ONCE):
        batch = added[start:start + ROUTES_AT_ONCE]
        router.ip(*(f"route add {prefix} via {gateway} proto static" for prefix in batch))
        wait_until(lambda: gateway in router.vty("zebra", f"show ip route {batch[-1]}").text,
                   "zebra to learn the routes")


def say(message: str) -> None:
    print(f"bench: {message}", file=sys.stderr, flush=True)


def program(router: Router, name: str) -> str:
    return str(router.machine.settings.stage.parent / "tests/bench" / name)


def pin(router: Router, process: Process, cpu: int) -> None:
    router.run(["taskset", "--pid", "--cpu-list", str(cpu), str(process.pid)])


def load(sender: Router, receiver: Router, mode: str, *numbers: int, cpu: int = 0) -> float:
    """Run lsping-load towards a neighbour, and return the seconds that it reports."""
    link = sender.link(receiver)
    argv = ["taskset", "--cpu-list", str(cpu), program(sender, "lsping-load"), mode,
            link.interface(sender.number), link.mac(receiver.number), link.address(sender.number)]
    return int(sender.run(argv + [str(number) for number in numbers]).text) / 1e9


def take_turns(rounds: int, *cases: Callable[[], float]) -> list[float]:
    """The median of each case. They alternate, so that a slow spell touches all alike."""
    results = [[case() for case in cases] for _ in range(rounds)]
    return [statistics.median(column) for column in zip(*results)]


def status(router: Router) -> Any:
    return router.vty("lspingd", "show mpls oam status json").json()


def poll(router: Router, name: str) -> Any:
    return next(entry for entry in status(router)["polls"] if entry["name"] == name)


def entries(router: Router) -> dict[str, int]:
    return {source["name"]: source["entries"] for source in status(router)["sources"]}


def wait_ready(router: Router) -> None:
    wait_until(lambda: status(router)["ready"], f"lspingd on {router.name} to be ready")


def cpu_seconds(router: Router, daemon: str) -> float:
    text = router.machine.read(f"/proc/{router.processes[daemon].pid}/schedstat")
    return int(text.split()[0]) / 1e9


def resident_bytes(router: Router) -> int:
    """Anonymous memory alone: the pages of programs and libraries come and go."""
    text = router.machine.read(f"/proc/{router.processes['lspingd'].pid}/status")
    return int(text.split("RssAnon:")[1].split()[0]) * 1024
