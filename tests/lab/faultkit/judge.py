# SPDX-License-Identifier: GPL-2.0-or-later
"""Is a verdict right? The judge knows the planted faults and the counted traffic, and no more."""

import enum
from dataclasses import dataclass
from typing import Sequence

from labkit.topology import Link

from .verdicts import Blame, Claim, Json, Reader, Verdict, claim_of

LSP_IS_GOOD = (Claim.GOOD, Claim.ONLY_RETURN_BROKEN)


class Grade(str, enum.Enum):
    """From best to worst."""

    RIGHT = "right"
    NO_VERDICT = "no-verdict"
    WRONG = "wrong"


@dataclass(frozen=True)
class Fault:
    """What was planted. It says what the fault is, and never whether traffic survives it."""

    text: str
    routers: tuple[int, ...] = ()  # that a run may blame
    links: tuple[Link, ...] = ()  # likewise
    silences: int = 0  # the router that cannot answer
    loses_replies: bool = False  # but lets other traffic return
    mismatch: bool = False  # the labels do not follow the FEC, even if plain IP arrives
    misroutes: bool = False  # packets may surface far from the fault
    spreads: bool = False  # the protocols carry the news to other routers
    spare_link: bool = False  # on a member of a bond, which only a multipath trace may be using


@dataclass(frozen=True)
class Traffic:
    """Flows from the ingress to the far end, and whether the egress's own get back."""

    sent: int
    arrived: int
    refused: int = 0  # by the ingress's kernel
    all_return: bool = True  # to the ingress's loopback
    some_return: bool = True  # to any of its addresses

    def __str__(self) -> str:
        back = "all" if self.all_return else "some" if self.some_return else "none"
        return f"{self.arrived} of {self.sent} flows arrive, and {back} return"


@dataclass(frozen=True)
class Judgement:
    grade: Grade
    why: str = ""  # the kind of mistake, or the run's own reason for giving no verdict
    blamed: str = ""


def _wrong(why: str, blame: Blame | None = None) -> Judgement:
    return Judgement(Grade.WRONG, why, str(blame or ""))


@dataclass(frozen=True)
class Judge:
    links: Sequence[Link]
    ingress: int
    egress: int
    faults: Sequence[Fault]
    traffic: Traffic

    @property
    def answerable(self) -> bool:
        """The egress answers, and has some way back."""
        return self.traffic.some_return and not self._is_silenced(self.egress)

    def judge(self, kind: str, run: Json) -> Judgement:
        """`kind` is "ping", "trace" or "multipath"."""
        verdicts = Reader(self.links, self.ingress).verdicts(run)
        for verdict in verdicts:
            if mistake := self._path_mistake(kind, verdict):
                return mistake
        claims = {verdict.claim for verdict in verdicts}
        if kind == "multipath" and (mistake := self._coverage_mistake(run, claims)):
            return mistake
        if (Claim.BROKEN not in claims and claim_of(run) not in LSP_IS_GOOD
                and Claim.NONE in claims):
            return Judgement(Grade.NO_VERDICT, run.get("reason", "refused"))
        return Judgement(Grade.RIGHT)

    def _path_mistake(self, kind: str, verdict: Verdict) -> Judgement | None:
        """One path may be good or broken when only some flows are lost."""
        if verdict.claim == Claim.BROKEN:
            return self._broken_mistake(kind, verdict.blame)
        # The members of a bond that the traffic does not take may well be good.
        spare = kind == "multipath" and any(fault.spare_link for fault in self.faults)
        if verdict.claim != Claim.NONE and not self.traffic.arrived and not spare:
            return _wrong("good, though all traffic is lost")
        if verdict.claim == Claim.ONLY_RETURN_BROKEN and self.traffic.all_return and not any(
                fault.silences or fault.loses_replies for fault in self.faults):
            return _wrong("return path broken, though all traffic returns")
        return None

    def _broken_mistake(self, kind: str, blame: Blame | None) -> Judgement | None:
        culprits = self.faults
        if self.traffic.arrived == self.traffic.sent:
            culprits = [fault for fault in self.faults
                        if fault.mismatch or (fault.spare_link and kind == "multipath")]
            if not culprits:
                return _wrong("broken, though all traffic arrives", blame)
        if blame is None:
            return None if kind == "ping" else _wrong("broken, and names no place")
        if any(self._points_at(kind, blame, fault) for fault in culprits):
            return None
        return _wrong("blames the wrong place", blame)

    def _coverage_mistake(self, run: Json, claims: set[Claim]) -> Judgement | None:
        """A multipath trace speaks for every flow."""
        all_good = claim_of(run) in LSP_IS_GOOD or not claims & {Claim.BROKEN, Claim.NONE}
        if all_good and self.traffic.arrived < self.traffic.sent:
            return _wrong("good, though some traffic is lost")
        partial = 0 < self.traffic.arrived < self.traffic.sent
        if partial and claims == {Claim.BROKEN} and not any(f.mismatch for f in self.faults):
            return _wrong("every path broken, though some traffic arrives")
        return None

    def _is_silenced(self, router: int) -> bool:
        return bool(router) and any(fault.silences == router for fault in self.faults)

    def _points_at(self, kind: str, blame: Blame, fault: Fault) -> bool:
        # A ping names only the router where the request ended up.
        if kind == "ping" and fault.misroutes and not blame.sender:
            return True
        # News of a distant fault may take the route away, and then the ingress is where to look.
        if fault.spreads and blame.reporter == self.ingress and self.traffic.refused:
            return True
        if {blame.sender, blame.next_router, blame.reporter} & set(fault.routers):
            return True
        # A router speaks for its own links, and one that says nothing may hide any of them.
        unheard = blame.skipped or self._is_silenced(blame.next_router)
        ends = {blame.reporter, blame.next_router if unheard else 0}
        return any(link == blame.link or ends & {link.low, link.high} for link in fault.links)
