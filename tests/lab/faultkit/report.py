# SPDX-License-Identifier: GPL-2.0-or-later
"""What came of each fault, as a line of a log, and the sum of many."""

import json
from collections import Counter
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any, Iterable, Sequence

from labkit.base import LabError

from .judge import Grade


@dataclass
class Record:
    seed: int
    index: int
    suite: str
    topology: str
    stage: str = ""  # if it was not this checkout's
    lsp: str = ""
    kinds: list[str] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)
    traffic: str = ""
    answerable: bool = False  # the egress answers, and has some way back
    # By kind of run: the judgement, and unless it is right the run's own JSON as "result".
    runs: dict[str, dict[str, Any]] = field(default_factory=dict)
    seconds: float = 0
    error: str = ""  # why it could not be judged

    @property
    def grade(self) -> Grade:
        """That of its worst run."""
        return max((Grade(run["grade"]) for run in self.runs.values()), key=list(Grade).index)

    @property
    def command(self) -> str:
        return (f"tools/faults --suite {self.suite} --seed {self.seed} --start {self.index} "
                f"--count 1" + f" --stage {self.stage}" * bool(self.stage))

    def to_json(self) -> str:
        return json.dumps(asdict(self))

    def line(self) -> str:
        grade = "error" if self.error else self.grade.value
        return (f"{self.index:5} {grade:10} {self.seconds:5.1f} s  {self.topology}, {self.lsp}: "
                + "; ".join(self.faults))


def read(logs: Iterable[Path]) -> list[Record]:
    """The records of several parts of a run. A fault that was tried again counts once."""
    records = {}
    for log in logs:
        for number, line in enumerate(log.read_text().splitlines(), 1):
            try:
                record = Record(**json.loads(line))
            except (TypeError, ValueError) as error:
                raise LabError(f"{log}:{number}: not a record of tools/faults: {error}") from None
            records[record.stage, record.suite, record.seed, record.index] = record
    return list(records.values())


def passed(records: Sequence[Record]) -> bool:
    return bool(records) and not any(r.error or r.grade == Grade.WRONG for r in records)


def _details(record: Record) -> list[str]:
    lines = [f"{'Not judged' if record.error else 'Wrong'}: {record.topology}, {record.lsp}",
             *(f"  fault: {fault}" for fault in record.faults)]
    if record.error:
        lines.append(f"  {record.error}")
    else:
        lines.append(f"  traffic: {record.traffic}")
    for kind, run in record.runs.items():
        if run["grade"] == Grade.WRONG:
            lines += [f"  {kind}: {run['why']}" + f" ({run['blamed']})" * bool(run["blamed"]),
                      f"    \"{run['result'].get('diagnosis', '')}\""]
    return lines + [f"  repeat: {record.command}", ""]


def _row(name: str, grades: Iterable[str]) -> str:
    counts = Counter(map(Grade, grades))
    return f"{name:12}" + "".join(f"{counts[grade]:12}" for grade in Grade)


def _without_verdict(answerable: Sequence[Record]) -> list[str]:
    """A fault is without a verdict if any of its runs is."""
    reasons = [{run["why"] for run in record.runs.values() if run["grade"] == Grade.NO_VERDICT}
               for record in answerable]
    count = sum(map(bool, reasons))
    tally = Counter(reason for found in reasons for reason in sorted(found))
    return [f"The egress answers and has some way back in {len(answerable)}; without a verdict: "
            f"{count} ({count / max(len(answerable), 1):.1%})",
            *(f"  {reason}: {number}" for reason, number in tally.most_common())]


def summary(records: Sequence[Record]) -> str:
    records = sorted(records, key=lambda record: (record.seed, record.index))
    judged = [record for record in records if not record.error]
    lines = [line for record in records if record.error or record.grade == Grade.WRONG
             for line in _details(record)]
    lines.append(f"{'':12}{'right':>12}{'no verdict':>12}{'wrong':>12}")
    for kind in dict.fromkeys(kind for record in judged for kind in record.runs):
        lines.append(_row(kind, (record.runs[kind]["grade"] for record in judged)))
    lines += [_row("faults", (record.grade for record in judged)), ""]
    lines += _without_verdict([record for record in judged if record.answerable])
    if len(judged) < len(records):
        lines.append(f"Not judged: {len(records) - len(judged)}")
    if judged:
        lines.append(f"{sum(record.seconds for record in judged) / len(judged):.1f} s a fault, "
                     "without starting the topologies")
    return "\n".join(lines)
