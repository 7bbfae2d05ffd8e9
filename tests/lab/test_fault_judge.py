# SPDX-License-Identifier: GPL-2.0-or-later
"""The parts of tools/faults that need no lab: the judge, the choice of faults, and the report."""

from dataclasses import replace

import pytest

from faultkit import plan, report
from faultkit.judge import Fault, Grade, Judge, Traffic
from faultkit.lsps import LSPS
from labkit import topology
from labkit.base import LabError
from labkit.topology import Link

# r1 to r5 in a line, with a second link between r2 and r3.
L12, L23, L34, L45 = (Link(n, n + 1, 0) for n in range(1, 5))
SECOND = Link(2, 3, 1)

ALL, SOME, NONE = Traffic(8, 8), Traffic(8, 3), Traffic(8, 0)
NO_WAY_BACK = Traffic(8, 8, all_return=False, some_return=False)
KINDS = ("ping", "trace", "multipath")


def at(router, **traits):
    return Fault("a router", (router,), **traits)


def on(link, **traits):
    return Fault("a link", links=(link,), **traits)


def silent(router):
    return Fault("silence", silences=router)


def path(status, answering=(), fault_ttl=None, reason=None):
    """Router N is at TTL N - 1."""
    hops = [{"ttl": n - 1} for n in range(2, 6)]
    for n in answering:
        hops[n - 2] |= {"from": f"192.0.2.{n}", "nexthop": f"10.0.{n}{n + 1}.{n + 1}"}
    result = {"status": status, "ingress": {"nexthop": "10.0.12.2"}, "hops": hops}
    return result | {key: value for key, value in (("faultTtl", fault_ttl), ("reason", reason))
                     if value is not None}


def trace(*paths):
    worst = min(paths, key=lambda one: ["broken", "unexplored", "ok"].index(one["status"]))
    return {key: worst[key] for key in ("status", "reason") if key in worst} | {"paths": paths}


def ping(status, reason="no-reply", **probe):
    return {"status": status, "probes": [probe]} | ({} if status == "ok" else {"reason": reason})


GOOD = path("ok", (2, 3, 4, 5))
SILENCE_AFTER_R2 = path("broken", (2,), 2, "no-reply")
R3_OBJECTS = path("broken", (2, 3), 2, "return-code")


def judge(kind, run, traffic, *faults):
    judgement = Judge([L12, L23, SECOND, L34, L45], 1, 5, faults, traffic).judge(kind, run)
    return judgement.why if judgement.grade == Grade.WRONG else judgement.grade


@pytest.mark.parametrize("kind", KINDS)
def test_good_needs_traffic_that_arrives(kind):
    run = ping("ok") if kind == "ping" else trace(GOOD)
    assert judge(kind, run, ALL, at(3)) == Grade.RIGHT
    assert judge(kind, run, NONE, at(3, mismatch=True)) == "good, though all traffic is lost"


def test_a_good_run_speaks_for_the_paths_that_no_address_takes():
    run = {"status": "ok", "reason": "reply-lost",
           "paths": [GOOD, path("unexplored", (2,), 1, "no-address")]}
    assert judge("multipath", run, NO_WAY_BACK, at(3)) == Grade.RIGHT
    assert judge("multipath", run, replace(SOME, all_return=False), at(3)) == (
        "good, though some traffic is lost")


def test_the_ingress_may_name_the_pe_that_gave_no_label():
    run = {"status": "broken", "reason": "ingress-route",
           "error": "It has no VPN label: 192.0.2.5 advertises it with implicit null"}
    assert judge("trace", run, NONE, at(5)) == Grade.RIGHT
    assert judge("trace", run, NONE, at(1)) == "blames the wrong place"


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("fault", [at(3), silent(3)])
def test_broken_needs_traffic_that_is_lost(kind, fault):
    run = ping("broken") if kind == "ping" else trace(SILENCE_AFTER_R2)
    assert judge(kind, run, NO_WAY_BACK, fault) == "broken, though all traffic arrives"
    assert judge(kind, run, NONE, fault, on(L23)) == Grade.RIGHT


@pytest.mark.parametrize("traffic", [ALL, SOME, NONE])
def test_no_verdict_is_neither_right_nor_wrong(traffic):
    assert judge("ping", ping("unexplored"), traffic, at(3)) == Grade.NO_VERDICT
    assert judge("trace", {"success": False, "error": "no"}, traffic) == Grade.NO_VERDICT
    run = trace(path("unexplored", (2,), 2, "ttl-limit"))
    assert judge("multipath", run, traffic, at(3)) == Grade.NO_VERDICT


def test_only_a_multipath_trace_must_see_partial_loss():
    assert judge("ping", ping("ok"), SOME, on(L23)) == Grade.RIGHT
    assert judge("trace", trace(GOOD), SOME, on(L23)) == Grade.RIGHT
    assert judge("trace", trace(SILENCE_AFTER_R2), SOME, on(L23)) == Grade.RIGHT
    assert judge("multipath", trace(GOOD), SOME, on(L23)) == "good, though some traffic is lost"
    assert judge("multipath", trace(GOOD, SILENCE_AFTER_R2), SOME, on(L23)) == Grade.RIGHT
    assert judge("multipath", trace(SILENCE_AFTER_R2), SOME, on(L23)) == \
        "every path broken, though some traffic arrives"


def test_every_path_is_judged():
    healthy_hop = path("broken", (2, 3, 4), 4, "no-reply")
    assert judge("multipath", trace(GOOD, SILENCE_AFTER_R2, healthy_hop), SOME, on(L23)) == \
        "blames the wrong place"
    assert judge("multipath", trace(SILENCE_AFTER_R2, GOOD), NONE, on(L23)) == \
        "good, though all traffic is lost"


@pytest.mark.parametrize("fault, right", [
    (at(1), False), (at(2), True), (at(3), True), (at(4), False),
    (on(L12), False), (on(L23), True), (on(SECOND), False), (on(L34), False)])
def test_silence_blames_one_link(fault, right):
    assert judge("trace", trace(SILENCE_AFTER_R2), NONE, fault) == (
        Grade.RIGHT if right else "blames the wrong place")


def test_a_link_is_known_by_its_link_local_address():
    run = path("broken", (2,), 2, "no-reply")
    run["hops"][0] |= {"from": "2001:db8::2", "nexthop": "fe80::ff:fe01:302"}
    assert judge("trace", trace(run), NONE, on(SECOND)) == Grade.RIGHT
    assert judge("trace", trace(run), NONE, on(L23)) == "blames the wrong place"


def test_a_silent_router_hides_only_its_own_links():
    assert judge("trace", trace(SILENCE_AFTER_R2), NONE, silent(3), on(L34)) == Grade.RIGHT
    assert judge("trace", trace(SILENCE_AFTER_R2), NONE, silent(3), on(L45)) == \
        "blames the wrong place"


def test_a_mismatch_is_right_though_plain_ip_arrives():
    assert judge("trace", trace(R3_OBJECTS), ALL, at(2, mismatch=True)) == Grade.RIGHT
    assert judge("trace", trace(R3_OBJECTS), ALL, at(5, mismatch=True), at(2)) == \
        "blames the wrong place"


def test_a_ping_blames_the_router_that_objects():
    run = ping("broken", "return-code", returnCode=10, **{"from": "192.0.2.4"})
    assert judge("ping", run, NONE, at(4)) == Grade.RIGHT
    assert judge("ping", run, NONE, at(2)) == "blames the wrong place"
    assert judge("ping", run, NONE, at(2, misroutes=True)) == Grade.RIGHT


def test_the_ingress_is_blamed_for_a_distant_fault_only_if_it_lost_its_route():
    run, fault = trace(path("broken", (), 0, "not-sent")), on(L34, spreads=True)
    assert judge("trace", run, Traffic(8, 0, refused=8), fault) == Grade.RIGHT
    assert judge("trace", run, NONE, fault) == "blames the wrong place"


def test_a_return_path_verdict_says_that_the_lsp_is_good():
    run = ping("broken", "return-path")
    assert judge("ping", run, NO_WAY_BACK, at(3)) == Grade.RIGHT
    assert judge("ping", run, replace(NO_WAY_BACK, arrived=0), at(3)) == \
        "good, though all traffic is lost"
    assert judge("ping", run, ALL, at(3)) == "return path broken, though all traffic returns"


def test_only_a_multipath_trace_may_fault_a_member_that_carries_nothing():
    fault = on(L23, spare_link=True)
    assert judge("multipath", trace(GOOD, SILENCE_AFTER_R2), ALL, fault) == Grade.RIGHT
    assert judge("ping", ping("broken"), ALL, fault) == "broken, though all traffic arrives"


def test_idle_members_may_be_good_when_the_one_in_use_is_not():
    fault = on(L23, spare_link=True)
    assert judge("multipath", trace(GOOD, SILENCE_AFTER_R2), NONE, fault) == Grade.RIGHT
    assert judge("multipath", trace(GOOD), NONE, fault) == "good, though some traffic is lost"
    assert judge("trace", trace(GOOD), NONE, fault) == "good, though all traffic is lost"


def test_answerable_needs_an_egress_that_answers_and_a_way_back():
    cases = [(silent(3), NONE), (silent(5), ALL), (at(3), NO_WAY_BACK)]
    assert [Judge([], 1, 5, [fault], traffic).answerable for fault, traffic in cases] == \
        [True, False, False]


def test_every_topology_with_an_lsp_is_drawn():
    drawn = {case.topology for case in plan.cases(1, 0, 500, LSPS)}
    assert drawn == set(topology.names()) - {"many-labels"}


def test_a_run_in_parts_has_the_same_faults():
    def faults(seed, start, count):
        return [(case.topology, case.lsp(8), case.kinds[0].name)
                for case in plan.cases(seed, start, count, LSPS)]

    assert faults(7, 0, 20) == faults(7, 0, 5) + faults(7, 5, 15) != faults(8, 0, 20)


def record(index, *grades, answerable=True):
    runs = {kind: {"grade": grade, "why": "why", "blamed": "", "result": {}}
            for kind, grade in zip(KINDS, grades)}
    return report.Record(7, index, "bookworm", "ecmp", answerable=answerable, runs=runs)


def test_logs_are_summed_and_a_wrong_verdict_fails(tmp_path):
    records = [record(0, "right", "right"), record(1, "right", "no-verdict"),
               record(2, "no-verdict", "right", answerable=False), record(3, "wrong", "right")]
    log = tmp_path / "log"
    log.write_text("".join(one.to_json() + "\n" for one in records))
    summary = report.summary(report.read([log, log]))
    assert "faults 1 2 1" in " ".join(summary.split())
    assert "some way back in 3; without a verdict: 1 (33.3%)" in summary
    assert "tools/faults --suite bookworm --seed 7 --start 3 --count 1" in summary
    assert report.passed(records[:3]) and not report.passed(records)
    assert not report.passed([replace(records[0], error="the lab has stopped")])

    log.write_text("{}\n")
    with pytest.raises(LabError, match="log:1: not a record"):
        report.read([log])
