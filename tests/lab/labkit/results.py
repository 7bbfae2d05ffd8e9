# SPDX-License-Identifier: GPL-2.0-or-later
"""Short forms of a run's JSON, to compare with what a test expects."""

from typing import Any

Answer = tuple[int, int] | None


def answer(entry: dict[str, Any]) -> Answer:
    """(router number, return code) of a probe or hop; None if nothing answered."""
    return (int(entry["from"][-1]), entry["returnCode"]) if "from" in entry else None


def hops(trace: dict[str, Any]) -> list[dict[str, Any]]:
    """The hops of a trace that has one path."""
    (path,) = trace["paths"]
    return list(path["hops"])


def answers(run: dict[str, Any]) -> list[Answer]:
    """The answer to each probe of a ping, or at each hop of a trace."""
    assert "error" not in run, run["error"]
    return [answer(entry) for entry in (run["probes"] if "probes" in run else hops(run))]


def story(trace: dict[str, Any]) -> list[str]:
    """Each hop in words, as "r2 15 pop:ldp push:bgp"; a hop without a reply is its outcome."""
    def words(hop: dict[str, Any]) -> str:
        if "from" not in hop:
            return str(hop["outcome"])
        changes = [f"{change['operation']}:{change['fecType']}" for change in hop["fecChanges"]]
        return " ".join([f"r{hop['from'][-1]}", str(hop["returnCode"]), *changes])

    assert "error" not in trace, trace["error"]
    return [words(hop) for hop in hops(trace)]
