# SPDX-License-Identifier: GPL-2.0-or-later
"""Take cases through a lab: plant, count, run, count again, judge, and mend."""

import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict, dataclass
from typing import Sequence

from labkit import topology
from labkit.base import LabError, Settings, say, wait_until
from labkit.machine import Machine
from labkit.network import Network

from .catalogue import Cost, Kind
from .judge import Grade, Judge, Judgement, Traffic
from .lsps import LSPS, Lsp
from .paths import Kernels
from .plan import Case
from .report import Record
from .trial import DoesNotApply, Trial
from .traffic import Counter
from .verdicts import Json

COMMANDS = {"ping": "ping mpls", "trace": "traceroute mpls",
            "multipath": "traceroute mpls multipath"}
ATTEMPTS = 2  # at a case, when the lab fails
ROUNDS = 4  # of runs, while the network changes under them
QUIET = 2.5  # seconds without a change of route; IS-IS takes two to pass news on
RECOVERY = 45  # seconds after which starting the topology again is quicker than waiting
LAB_ERRORS = (LabError, OSError, AssertionError)


@dataclass(frozen=True)
class Pace:
    timeout: float  # for a reply
    wait: float  # for traffic


QUICK = Pace(0.4, 0.04)
PATIENT = Pace(2, 0.5)


class Bench:
    """One running topology."""

    def __init__(self, machine: Machine, name: str) -> None:
        self.net = Network(machine, topology.load(name))
        self.net.start()
        self.counter = Counter(self.net)
        self.lsps = [lsp for lsp in dict.fromkeys(LSPS[name]) if lsp.since <= machine.frr_release]
        self.kernels = wait_until(self._survey, "every LSP to carry traffic")
        self._shape = self._shape_of(self.kernels)
        self._cost = Cost.FILTER
        # Under emulation, code is slow the first time that it runs.
        for lsp in self.lsps[:1]:
            self._run(lsp, "multipath", f"timeout {PATIENT.timeout}")

    def close(self) -> None:
        self.counter.close()
        self.net.discard()

    def _shape_of(self, kernels: Kernels) -> list[object]:
        return [(kernels.forward(lsp).crossings, kernels.back(lsp).crossings) for lsp in self.lsps]

    def _survey(self) -> Kernels:
        """Read the kernels once they are steady, and see every LSP carry traffic."""
        self.counter.wait_until_steady(QUIET / 2)
        kernels = Kernels(self.net)
        for lsp in self.lsps:
            self._assert_healthy(kernels, lsp)
        assert not self.counter.routes_changed(), "the routes are still changing"
        return kernels

    def _assert_healthy(self, kernels: Kernels, lsp: Lsp) -> bool:
        many = kernels.forward(lsp).count > 1
        traffic = self.counter.count(lsp, kernels.entry_label(lsp), many, 0, QUICK.wait)
        assert traffic.arrived == traffic.sent and traffic.all_return, f"{lsp}: {traffic}"
        return True

    def mend(self) -> bool:
        """Undo the last case. False if the topology must start again."""
        def recovered() -> Kernels:
            kernels = self._survey()
            assert self._shape_of(kernels) == self._shape, "an LSP takes other paths than before"
            return kernels

        cost, self._cost = self._cost, Cost.FILTER
        if cost == Cost.RESTART:
            return False
        self.net.undo.close()
        if cost >= Cost.DAEMON:
            self.net.wait_until_up(RECOVERY)
        if cost == Cost.ROUTING:
            self.kernels = wait_until(recovered, "the LSPs to recover", RECOVERY)
        return True

    def _plant(self, case: Case, trial: Trial, kinds: Sequence[Kind]) -> list[Kind]:
        for kind in kinds:
            trial.dice = case.dice(kind.name)
            try:
                trial.faults.append(kind.plant(trial))
            except DoesNotApply:
                continue
            self._cost = max(self._cost, kind.cost)
            return [kind]
        return []

    def _run(self, lsp: Lsp, kind: str, options: str) -> Json:
        """Through the socket that vtysh uses, since vtysh takes a second to start."""
        command = f"{COMMANDS[kind]} {lsp.fec} {options} json"
        return dict(self.net[f"r{lsp.ingress}"].vty("lspingd", command).json())

    def _options(self, case: Case, trial: Trial, kind: str, pace: Pace) -> str:
        words = [f"timeout {pace.timeout}"] + [f"size {trial.size}"] * bool(trial.size)
        if kind == "ping":
            words.append("repeat 2 interval 20")
        if kind != "multipath" and trial.forward.count > 1:
            address = f"127.0.0.{case.dice('destination').randrange(1, 255)}"
            words.append(f"destination {'::ffff:' * (trial.lsp.family == 6)}{address}")
        return " ".join(words)

    def _observe(self, case: Case, trial: Trial, kinds: Sequence[str],
                 pace: Pace) -> tuple[Traffic, dict[str, Json]]:
        """Runs, and the traffic, from a time in which neither it nor any route changed."""
        def count() -> Traffic:
            return self.counter.count(trial.lsp, trial.entry_label, trial.many_flows, trial.size,
                                      pace.wait)

        def run(kind: str) -> Json:
            return self._run(trial.lsp, kind, self._options(case, trial, kind, pace))

        for _ in range(ROUNDS):
            self.counter.routes_changed()
            before = count()
            for prepare in trial.before_runs:
                prepare()
            with ThreadPoolExecutor(len(kinds)) as pool:
                runs = dict(zip(kinds, pool.map(run, kinds)))
            if count() == before and not self.counter.routes_changed():
                return before, runs
            self.counter.wait_until_steady(QUIET)
        raise LabError("the network did not settle")

    def try_case(self, case: Case, record: Record) -> None:
        lsp = case.lsp(self.net.machine.frr_release)
        record.lsp = str(lsp)
        wait_until(lambda: self._assert_healthy(self.kernels, lsp), "a healthy start", 10)
        trial = Trial(self.net, self.kernels, lsp, case.dice("trial"))
        planted = self._plant(case, trial, case.kinds)
        planted += self._plant(case, trial, case.partners(planted[0]))
        record.kinds = [kind.name for kind in planted]
        record.faults = [fault.text for fault in trial.faults]
        if self._cost >= Cost.ROUTING:
            self.counter.wait_until_steady(QUIET)

        pending = list(COMMANDS)
        for pace in (QUICK, PATIENT):
            traffic, runs = self._observe(case, trial, pending, pace)
            judge = Judge(self.net.topology.links, lsp.ingress, lsp.egress, trial.faults, traffic)
            judgements = {kind: judge.judge(kind, run) for kind, run in runs.items()}
            record.traffic, record.answerable = str(traffic), judge.answerable
            for kind, judgement in judgements.items():
                record.runs[kind] = asdict(judgement) | {"timeout": pace.timeout}
                if judgement.grade != Grade.RIGHT:
                    record.runs[kind]["result"] = runs[kind]
            pending = [kind for kind, judgement in judgements.items()
                       if runs[kind].get("lateReplies") or _deserves_patience(judgement, judge)]
            if not pending:
                break
        self.net.check_alive()


def _deserves_patience(judgement: Judgement, judge: Judge) -> bool:
    """Whatever would count against lspingd, and may be the doing of a busy machine."""
    return judgement.grade == Grade.WRONG or (
        judgement.grade == Grade.NO_VERDICT and judge.answerable and judgement.why != "refused")


class Runner:
    """One machine, with one topology on it at a time."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.machine: Machine | None = None
        self.bench: Bench | None = None

    def close(self) -> None:
        if self.machine:
            self.machine.close()
        self.machine = self.bench = None

    def _bench_for(self, name: str) -> Bench:
        if self.bench:
            try:
                if self.bench.net.topology.name == name and self.bench.mend():
                    return self.bench
            except LAB_ERRORS as error:
                say(f"{name} did not recover: {error}")
            self.bench.close()
            self.bench = None
        started = time.monotonic()
        self.machine = self.machine or Machine(self.settings)
        self.bench = Bench(self.machine, name)
        say(f"{name} is up after {time.monotonic() - started:.0f} s")
        return self.bench

    def _dead_lspingd(self) -> str:
        for router in self.bench.net.routers if self.bench else []:
            if "lspingd" in router.processes and not router.processes["lspingd"].running():
                return router.name
        return ""

    def run(self, case: Case) -> Record:
        """A case that the lab fails is tried again on a new machine, unless lspingd crashed."""
        for _ in range(ATTEMPTS):
            record = Record(case.seed, case.index, self.settings.suite, case.topology)
            started = time.monotonic()
            try:
                known = self.bench
                bench = self._bench_for(case.topology)
                started = started if bench is known else time.monotonic()
                bench.try_case(case, record)
            except LAB_ERRORS as error:
                crashed = self._dead_lspingd()
                record.error = f"lspingd died on {crashed}: " * bool(crashed) + str(error)
                say(f"fault {case.index}: {record.error}")
                self.close()
                if not crashed:
                    continue
            break
        record.seconds = round(time.monotonic() - started, 2)
        return record
