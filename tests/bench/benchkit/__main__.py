# SPDX-License-Identifier: GPL-2.0-or-later
"""The command line of tools/bench."""

import argparse
import json
import subprocess
import sys
from dataclasses import dataclass

from labkit.base import CHECKOUT, SUITES, LabError, Settings, own_suite

from . import own_kernel, routing, switching
from .common import Figures, say

CASES = own_kernel.CASES + routing.CASES + switching.CASES


@dataclass(frozen=True)
class Goal:
    key: str
    meaning: str
    limit: float
    at_least: bool = False

    def met(self, value: float) -> bool:
        return value >= self.limit if self.at_least else value <= self.limit


GOALS = (
    Goal("throughputRatio", "replies a second, over the reflector's", 0.7, at_least=True),
    Goal("latencyRatio", "round trip, over the reflector's", 1.5),
    Goal("scaleRatio", "cost of a reply at 100,000 FECs, over 10,000", 1.2),
    Goal("bytesPerFec", "resident memory for a transit FEC", 500),
    Goal("forwardingRatio", "forwarding rate with lspingd, over without", 0.95, at_least=True),
    Goal("sweepRatio", "ping mpls all, over as many reflector round trips", 1),
    Goal("stallRatio", "longest stall, over the time to load 100,000 FECs", 0.05),
)


def _rounded(value: float) -> float:
    return round(value) if value >= 100 else float(f"{value:.3g}")


def _print_table(figures: Figures) -> None:
    others = dict(figures)
    for goal in GOALS:
        if goal.key in others:
            value = others.pop(goal.key)
            print(f"{goal.key:26}{value:>9}  {'>=' if goal.at_least else '<='} {goal.limit:<5}"
                  f"{'ok' if goal.met(value) else 'MISSED':7}{goal.meaning}")
    print()
    for key, value in others.items():
        print(f"{key:26}{value:>9}")


def _build(settings: Settings) -> None:
    for tool, *arguments in (["setup", "lab"], ["build"]):
        if subprocess.call([CHECKOUT / "tools" / tool, "--suite", settings.suite, *arguments],
                           stdin=subprocess.DEVNULL, stdout=sys.stderr):
            raise LabError(f"tools/{tool} failed")
    makefile = (settings.stage.parent / "Makefile").read_text()
    if not any(line.startswith("CFLAGS = ") and "-O2" in line for line in makefile.splitlines()):
        say(f"warning: {settings.stage.parent} was not configured with -O2")


def main() -> None:
    parser = argparse.ArgumentParser(
        prog="tools/bench", description="Measure lspingd against baselines of the same run.")
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    parser.add_argument("--suite", choices=SUITES, default=own_suite())
    parser.add_argument("cases", nargs="*", metavar="CASE",
                        help=f"any of {', '.join(CASES)} (default: all)")
    options = parser.parse_args()
    if unknown := set(options.cases) - set(CASES):
        parser.error(f"no such case: {', '.join(sorted(unknown))}")

    settings = Settings(options.suite)
    _build(settings)
    figures: Figures = {}
    for group in (own_kernel, routing, switching):
        if cases := [name for name in group.CASES if name in (options.cases or CASES)]:
            figures |= group.run(settings, cases)

    figures = {key: _rounded(value) for key, value in figures.items()}
    if options.json:
        print(json.dumps(figures, indent=2))
    else:
        _print_table(figures)


if __name__ == "__main__":
    try:
        main()
    except (LabError, OSError) as error:
        say(str(error))
        sys.exit(1)
    except KeyboardInterrupt:
        sys.exit(130)
