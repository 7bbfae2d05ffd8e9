# SPDX-License-Identifier: GPL-2.0-or-later
"""The benchmarks that switch no label, and so run on the machine's own kernel.

r1 sends. r2 answers for 100,000 FECs, r3 for 10,000, and r4 is the bare reflector.
"""

import os
import re
import statistics
import time
from dataclasses import replace
from functools import partial

from labkit.base import LabError, Settings, wait_until
from labkit.machine import Machine
from labkit.network import Network
from labkit.router import Router
from labkit.topology import Link, Node, Topology, Up

from .common import (LDP, Figures, add_routes, cpu_seconds, entries, load, pin, poll, prefixes,
                     program, say, take_turns, wait_ready)

LARGE, SMALL = 100_000, 10_000
BACKLOG_REQUESTS = 25 * 4096
ROUNDS = 9
IDLE_SECONDS = 60

NO_LIMITS = "mpls oam rate-limit total off\nmpls oam rate-limit per-source off\n"


def speaker_file() -> str:
    """LSPs of one hop, whose only label is an implicit null."""
    return "".join(f"fec p{index} ldp {prefix}\n"
                   f"ingress p{index} route {prefix} via 10.0.13.3 out p{index}=implicit-null\n"
                   for index, prefix in enumerate(prefixes(SMALL)))


def describe() -> Topology:
    def responder(number: int, configuration: str) -> Node:
        """ldpd is the egress of whatever is routed to `stub`, where LDP does not run."""
        ldp = LDP.format(number=number, peer=1, transport=f"192.0.2.{number}")
        return Node(f"r{number}", {"frr.conf": ldp + NO_LIMITS + configuration},
                    ip=["link add stub up type veth peer name stub-end", "link set stub-end up",
                        "address add 203.0.113.1/24 dev stub"])

    nodes = [
        Node("r1", {"frr.conf": "", "speaker.conf": speaker_file()},
             ip=[f"route add 192.0.2.{n} via 10.0.1{n}.{n}" for n in (2, 3)]),
        responder(2, "router bgp 65000\n"),
        responder(3, ""),
        Node("r4"),
    ]
    for node in nodes[1:]:
        node.ip.append(f"route add 192.0.2.1 via 10.0.1{node.number}.1")
    return Topology("bench", "", [Link(1, n, 0) for n in (2, 3, 4)],
                    {node.name: node for node in nodes}, Up())


class Bench:
    def __init__(self, net: Network) -> None:
        self.net = net
        cpus = sorted(os.sched_getaffinity(0))
        self.sender_cpu, self.responder_cpu = cpus[0], cpus[-1]

        net.start()
        # Those on r1 and r4 would have packet sockets in the reflector's path.
        for router in net.routers:
            router.halt("lspingd")
        self.reflector = net.r4.spawn([program(net.r4, "lsping-reflect")])
        pin(net.r4, self.reflector, self.responder_cpu)
        for router, count in ((net.r2, LARGE), (net.r3, SMALL)):
            say(f"giving ldpd {count} prefixes")
            self._fill_ldpd(router, count)
            self._start_responder(router, count)

    def _fill_ldpd(self, router: Router, count: int) -> None:
        added = prefixes(count)
        add_routes(router, added, "203.0.113.2")
        query = f"show mpls ldp ipv4 binding {added[-1]}"
        wait_until(lambda: "imp-null" in router.vty("ldpd", query).text, "ldpd to bind them")

    def _start_responder(self, router: Router, count: int) -> None:
        router.launch("lspingd")
        pin(router, router.processes["lspingd"], self.responder_cpu)
        # Asking would be work for the event loop, so the load is left to run undisturbed.
        time.sleep(count / 50_000)
        router.wait_for("lspingd")
        wait_until(lambda: entries(router)["ldpd"] >= count, "the bindings to load")
        wait_ready(router)

    def _configure(self) -> None:
        for router in (self.net.r2, self.net.r3):
            router.load_configuration("lspingd")

    def _send(self, receiver: Router, mode: str, *numbers: int) -> float:
        return load(self.net.r1, receiver, mode, *numbers, cpu=self.sender_cpu)

    def _rate(self, receiver: Router, fecs: int) -> float:
        responder = receiver.processes.get("lspingd", self.reflector)
        return BACKLOG_REQUESTS / self._send(receiver, "backlog", BACKLOG_REQUESTS, fecs,
                                             responder.pid)

    def _round_trips(self, receiver: Router) -> float:
        return self._send(receiver, "serial", SMALL, LARGE)

    def _event_accounts(self, verb: str) -> str:
        word = "thread" if self.net.machine.frr_release < 9 else "event"
        return self.net.r2.vty("lspingd", f"{verb} {word} cpu").text

    def _longest_callback(self) -> float:
        """In seconds, since r2's lspingd started or its accounts were cleared."""
        table = self._event_accounts("show")
        # The columns are active, runtime, calls, then the mean and the most for CPU and clock.
        longest = re.findall(r"(?m)^ *\d+ +[\d.]+ +\d+ +\d+ +\d+ +\d+ +(\d+) .* (\S+)$", table)
        micros, name = max((int(micros), name) for micros, name in longest if name != "TOTAL")
        say(f"the longest callback was {name}")
        return micros / 1e6

    def _one_load(self) -> tuple[float, float]:
        """The longest callback, and the length of the load."""
        router = self.net.r2
        router.halt("lspingd")
        self._start_responder(router, LARGE)
        return self._longest_callback(), poll(router, "ldp")["loadUs"] / 1e6

    def _one_listing(self) -> tuple[float, float]:
        """The same for printing every binding."""
        self._event_accounts("clear")
        start = time.monotonic()
        self.net.r2.run("vtysh -N r2 -c 'show mpls oam bindings json' >/dev/null")
        elapsed = time.monotonic() - start
        return self._longest_callback(), elapsed

    def listing(self) -> Figures:
        stall, total = statistics.median_low(self._one_listing() for _ in range(5))
        return {"listingStallRatio": stall / total, "listingStallMs": stall * 1e3,
                "listingMs": total * 1e3}

    def stall(self) -> Figures:
        stall, total = statistics.median_low(self._one_load() for _ in range(5))
        return {"stallRatio": stall / total, "longestStallMs": stall * 1e3, "loadMs": total * 1e3}

    def throughput(self) -> Figures:
        net = self.net
        self._configure()
        large, small, bare = take_turns(ROUNDS, partial(self._rate, net.r2, LARGE),
                                        partial(self._rate, net.r3, SMALL),
                                        partial(self._rate, net.r4, LARGE))
        return {"throughputRatio": large / bare, "scaleRatio": small / large,
                "repliesPerSecond": large, "repliesPerSecondSmall": small,
                "reflectorRepliesPerSecond": bare}

    def latency(self) -> Figures:
        self._configure()
        ours, bare = take_turns(ROUNDS, partial(self._round_trips, self.net.r2),
                                partial(self._round_trips, self.net.r4))
        return {"latencyRatio": ours / bare, "roundTripUs": ours / SMALL * 1e6,
                "reflectorRoundTripUs": bare / SMALL * 1e6}

    def _one_sweep(self) -> float:
        start = time.monotonic()
        output = self.net.r1.vty("lspingd", "ping mpls all rate 1000000 json")
        elapsed = time.monotonic() - start
        if output.json().get("good") != SMALL:
            raise LabError(f"the sweep did not find {SMALL} good LSPs: {output.text[:1000]}")
        return elapsed

    def sweep(self) -> Figures:
        r1 = self.net.r1
        self._configure()
        r1.start("lspingd")
        pin(r1, r1.processes["lspingd"], self.sender_cpu)
        r1.launch("speaker", ["lsping-speaker", "-N", "r1", "speaker.conf"])
        wait_until(lambda: min(entries(r1)[name] for name in ("speaker", "zebra")) >= SMALL,
                   "the LSPs to be installed")
        ours, bare = take_turns(ROUNDS, self._one_sweep, partial(self._round_trips, self.net.r4))
        for name in ("lspingd", "speaker"):
            r1.halt(name)
        return {"sweepRatio": ours / bare, "sweepMs": ours * 1e3, "reflectorSerialMs": bare * 1e3}

    def idle(self) -> Figures:
        router = self.net.r2

        def readings() -> list[float]:
            return [poll(router, "ldp")["readings"],
                    poll(router, "bgp")["readings"] + poll(router, "vpn")["readings"]]

        # Sources are kept warm for some seconds after the last request.
        time.sleep(IDLE_SECONDS / 4)
        before, cpu = readings(), cpu_seconds(router, "lspingd")
        time.sleep(IDLE_SECONDS)
        cpu = cpu_seconds(router, "lspingd") - cpu
        ldpd, bgpd = (60 / IDLE_SECONDS * (now - then) for now, then in zip(readings(), before))
        return {"idleCpuPercent": 100 * cpu / IDLE_SECONDS, "idleLdpdReadingsPerMinute": ldpd,
                "idleBgpdReadingsPerMinute": bgpd}


CASES = ("stall", "listing", "idle", "throughput", "latency", "sweep")


def run(settings: Settings, cases: list[str]) -> Figures:
    figures: Figures = {}
    with Machine(replace(settings, own_kernel=True)) as machine:
        bench = Bench(Network(machine, describe()))
        for name in cases:
            say(name)
            figures |= getattr(bench, name)()
    return figures
