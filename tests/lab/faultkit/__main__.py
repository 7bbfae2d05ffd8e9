# SPDX-License-Identifier: GPL-2.0-or-later
"""The command line of tools/faults."""

import argparse
import signal
import subprocess
import sys
import threading
from pathlib import Path
from queue import SimpleQueue
from typing import Iterator

from labkit.base import CHECKOUT, SUITES, LabError, Settings, own_suite, say

from . import catalogue, plan, report
from .lsps import LSPS
from .runner import Runner

LAB_FAILED = 125


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="tools/faults", description="Plant faults at random, and judge lspingd's verdicts "
        "against real traffic. Exits 1 if a verdict is wrong, or a fault could not be judged.")
    add = parser.add_argument
    add("--seed", type=int, default=1, metavar="N", help="which series of faults (default: 1)")
    add("--count", type=int, default=50, metavar="N", help="how many of them (default: 50)")
    add("--start", type=int, default=0, metavar="N", help="the index of the first (default: 0)")
    add("--topology", action="append", choices=sorted(LSPS), metavar="NAME",
        help="take only the faults of this topology; may be repeated: " + ", ".join(sorted(LSPS)))
    kinds = sorted(kind.name for kind in catalogue.KINDS)
    add("--kind", action="append", choices=kinds, metavar="NAME",
        help="likewise for the kind that is tried first: " + ", ".join(kinds))
    add("--suite", choices=SUITES, default=own_suite(),
        help="the Debian release whose FRR to run (default: this machine's)")
    add("--jobs", type=int, default=1, metavar="N", help="labs to run at once (default: 1)")
    add("--json", type=Path, metavar="FILE", help="append a line of JSON for each fault")
    add("--sum", type=Path, nargs="+", metavar="FILE", help="run nothing, and sum up such files")
    add("--stage", type=Path, metavar="DIR", help="judge another build: its build/SUITE/stage")
    add("--no-build", action="store_true", help="use the last build as it is")
    return parser


def _prepare(options: argparse.Namespace) -> Settings:
    settings = Settings(options.suite, other_stage=options.stage and options.stage.resolve())
    steps = [["setup", "lab"]] + [["build"]] * (not options.stage)
    for tool, *arguments in [] if options.no_build else steps:
        if subprocess.call([CHECKOUT / "tools" / tool, "--suite", options.suite, *arguments],
                           stdin=subprocess.DEVNULL, stdout=sys.stderr):
            raise LabError(f"tools/{tool} failed")
    if not (settings.stage / "usr/lib/frr/lspingd").exists():
        raise LabError(f"no lspingd is installed under {settings.stage}")
    return settings


def _records(settings: Settings, cases: list[plan.Case], jobs: int) -> Iterator[report.Record]:
    """Each runner takes one topology after another. Records come as they are made."""
    batches = iter(plan.batches(cases))
    results: SimpleQueue[report.Record | Exception] = SimpleQueue()
    runners = [Runner(settings) for _ in range(jobs)]

    def work(runner: Runner) -> None:
        try:
            for batch in batches:
                for case in batch:
                    results.put(runner.run(case))
        except Exception as error:
            results.put(error)

    try:
        for runner in runners:
            threading.Thread(target=work, args=(runner,), daemon=True).start()
        for _ in cases:
            result = results.get()
            if isinstance(result, Exception):
                raise result
            yield result
    finally:
        for runner in runners:
            runner.close()


def _run(options: argparse.Namespace) -> list[report.Record]:
    settings = _prepare(options)
    cases = plan.cases(options.seed, options.start, options.count, options.topology or LSPS,
                       options.kind or ())
    records = []
    with open(options.json or "/dev/null", "a") as log:
        for record in _records(settings, cases, options.jobs):
            record.stage = str(settings.other_stage or "")
            records.append(record)
            print(record.to_json(), file=log, flush=True)
            print(record.line(), file=sys.stderr, flush=True)
    return records


def main() -> int:
    parser = _parser()
    options = parser.parse_args()
    if options.count < 1 or options.jobs < 1 or options.start < 0:
        parser.error("--count and --jobs must be at least 1, and --start at least 0")
    records = report.read(options.sum) if options.sum else _run(options)
    print(report.summary(records))
    return 0 if report.passed(records) else 1


if __name__ == "__main__":
    for ending in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(ending, lambda number, _: sys.exit(128 + number))
    try:
        sys.exit(main())
    except (LabError, OSError) as error:
        say(str(error))
        sys.exit(LAB_FAILED)
