# SPDX-License-Identifier: GPL-2.0-or-later
"""What the tests of the services and of the audit share."""

from typing import Any

from labkit.base import wait_until
from labkit.router import Router


def hops_of(run: dict[str, Any], status: str) -> list[dict[str, Any]]:
    """The hops of a trace that has one path, with this status."""
    assert [path["status"] for path in run.get("paths", [])] == [status], run
    hops: list[dict[str, Any]] = run["paths"][0]["hops"]
    return hops


def codes(run: dict[str, Any]) -> list[int | None]:
    """The return codes of a ping, or of a trace's only path."""
    assert "error" not in run, run
    replies = run["probes"] if "probes" in run else run["paths"][0]["hops"]
    return [reply.get("returnCode") for reply in replies]


def refusal(router: Router, command: str) -> str:
    """The one line with which a command fails, once no recent reading lets the run start."""
    def refused() -> str:
        output = router.vtysh(command)
        assert output.status != 0 and len(output.lines) == 1, output
        return output.lines[0]

    return wait_until(refused)


def audit(router: Router) -> list[dict[str, Any]]:
    findings: list[dict[str, Any]] = router.json("show mpls oam audit")["findings"]
    return findings


def withhold_label(router: Router, prefix: str) -> None:
    """Has a router's ldpd advertise no label for an IPv4 prefix, until the test ends."""
    ldp = ["mpls ldp", "address-family ipv4"]
    router.configure(f"access-list withheld deny {prefix}", "access-list withheld permit any",
                     *ldp, "label local advertise for withheld",
                     undo=[*ldp, "no label local advertise for withheld", "end",
                           "configure terminal", "no access-list withheld"])
