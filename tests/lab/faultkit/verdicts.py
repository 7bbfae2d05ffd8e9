# SPDX-License-Identifier: GPL-2.0-or-later
"""Read what a run claims, and whom it blames, from its JSON."""

import enum
import ipaddress
import re
from dataclasses import dataclass
from typing import Any, Sequence

from labkit.topology import Link, loopback

Json = dict[str, Any]

# The reasons with which a ping puts the fault at the ingress.
AT_THE_INGRESS = ("not-sent", "unlabelled", "ingress-route", "default-ttl")


class Claim(enum.Enum):
    GOOD = enum.auto()
    BROKEN = enum.auto()
    ONLY_RETURN_BROKEN = enum.auto()
    NONE = enum.auto()


@dataclass(frozen=True)
class Blame:
    """The place where a run says that the LSP breaks. A router that is not known is 0."""

    sender: int = 0  # the last router to answer before it
    link: Link | None = None  # by which the sender sent the request on
    reporter: int = 0  # the router that reported the fault itself
    skipped: bool = False  # there are hops without an answer between the sender and the fault

    @property
    def next_router(self) -> int:
        return self.link.peer(self.sender) if self.link else 0

    def __str__(self) -> str:
        names = [f"r{n}" for n in dict.fromkeys((self.sender, self.next_router, self.reporter))
                 if n]
        return " to ".join(names) or "an unknown place"


@dataclass(frozen=True)
class Verdict:
    """Of a ping, or of one path of a trace."""

    claim: Claim
    blame: Blame | None = None


def claim_of(result: Json) -> Claim:
    if result.get("reason") in ("return-path", "reply-lost") and result["status"] != "unexplored":
        return Claim.ONLY_RETURN_BROKEN
    return {"ok": Claim.GOOD, "broken": Claim.BROKEN}.get(result.get("status", ""), Claim.NONE)


class Reader:
    """Reads the runs of one ingress. It knows the cabling and the lab's addresses."""

    def __init__(self, links: Sequence[Link], ingress: int) -> None:
        self.ingress = ingress
        self._routers: dict[str, int] = {}
        self._links: dict[str, Link] = {}
        for link in links:
            for end in (link.low, link.high):
                local = ipaddress.ip_address("fe80::ff:fe00:0") + int(
                    link.mac(end).replace(":", "")[6:], 16)
                for address in (link.address(end), link.address(end, 6), str(local)):
                    self._routers[address], self._links[address] = end, link
                self._routers |= {loopback(end, family): end for family in (4, 6)}

    def verdicts(self, run: Json) -> list[Verdict]:
        """One for each path, leaving out the members of a bond that carry nothing."""
        paths = [path for path in run.get("paths", []) if path.get("reason") != "member-unused"]
        found = [self._verdict(path) for path in paths]
        if not any(verdict.claim == claim_of(run) for verdict in found):
            found.append(self._verdict(run))
        return found

    def _verdict(self, result: Json) -> Verdict:
        claim = claim_of(result)
        return Verdict(claim, self._blame(result) if claim == Claim.BROKEN else None)

    def _router(self, reply: Json) -> int:
        return self._routers.get(reply.get("from", "").removeprefix("::ffff:"), 0)

    def _link(self, hop: Json) -> Link | None:
        return self._links.get(hop.get("nexthop", ""))

    def _blame(self, result: Json) -> Blame | None:
        first_link = self._link(result.get("ingress", {}))
        ttl = result.get("faultTtl")
        # Without a request, the ingress may know that the fault is in what a PE advertises.
        if pe := re.search(r"(\S+) advertises it", result.get("error", "")):
            return Blame(reporter=self._routers.get(pe[1], 0))
        if ttl == 0 or (ttl is None and result.get("reason") in AT_THE_INGRESS):
            return Blame(self.ingress, first_link, reporter=self.ingress)
        if ttl is None or "hops" not in result:
            faults = [probe for probe in result.get("probes", [])
                      if probe.get("returnCode", 3) != 3]
            return Blame(reporter=self._router(faults[0])) if faults else None

        replies = [hop for hop in result["hops"] if "from" in hop]
        reporter = next((self._router(hop) for hop in replies if hop["ttl"] == ttl), 0)
        before = [hop for hop in replies if hop["ttl"] < ttl]
        if not before:
            return Blame(self.ingress, first_link, reporter, skipped=ttl > 1)
        last = before[-1]
        return Blame(self._router(last), self._link(last), reporter, ttl > last["ttl"] + 1)
