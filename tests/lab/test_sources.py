# SPDX-License-Identifier: GPL-2.0-or-later
"""The polled tables: never stale when a verdict rests on them, and left alone otherwise."""

import signal

import pytest

from labkit.base import wait_until
from labkit.packets import Echo, ldp_fec, target
from labkit.wire import Prober

from services import codes, refusal

pytestmark = pytest.mark.topology("ldp-line")

LDP = ["mpls ldp", "address-family ipv4"]


def table(router, name="ldp"):
    status = router.vty("lspingd", "show mpls oam status json").json()
    return next(entry for entry in status["polls"] if entry["name"] == name)


def answer(prober, address):
    prober.send(Echo(target(ldp_fec(address))))
    return prober.receive()[1].code


def answer_or_none(router, prober, address):
    def outcomes():
        counters = router.counters()
        return counters["repliesSent"], counters["droppedIncomplete"]

    before = outcomes()
    prober.send(Echo(target(ldp_fec(address))))
    wait_until(lambda: outcomes() != before)
    return prober.receive()[1].code if outcomes()[0] > before[0] else None


def add_stub(router):
    """A link without LDP or OSPF: what is on it gives the other routers no label to keep."""
    router.ip("link add stub up type veth peer name stub-far", "link set stub-far up",
              "address add 198.18.255.1/24 dev stub", undo=["link del stub"])
    wait_until(lambda: "198.18.255.0/24" in router.vty("zebra", "show ip route connected").text)


def add_routes(router, count):
    """Prefixes in 198.19.0.0/16, of which the router is the egress."""
    add_stub(router)
    router.ip(*(f"route add 198.19.{number // 256}.{number % 256} via 198.18.255.2"
                for number in range(count)), undo=["route flush root 198.19.0.0/16"])


def ldpd_has(router, prefix):
    """Whether it advertises the prefix as its egress."""
    answer = router.vty("ldpd", f"show mpls ldp ipv4 binding {prefix} detail json").json()
    binding = answer.get(prefix, {})
    return binding.get("localLabel") == "imp-null" and binding["advertisedTo"]


def test_a_daemon_that_does_not_run_has_no_bindings(net):
    assert [table(net.r1, name)["state"] for name in ("ldp", "bgp")] == ["ready", "not-running"]
    assert "Unknown FEC" in refusal(net.r1, "ping mpls bgp 192.0.2.4")


def test_an_egress_binding_is_known_as_soon_as_ldpd_has_it(net):
    """zebra has no label event for an egress, coming or going."""
    add_stub(net.r4)
    prober = Prober(net.r3, net.r4)
    assert answer(prober, "198.18.0.4") == 4

    net.r4.ip("address add 198.18.0.4/32 dev stub")
    wait_until(lambda: ldpd_has(net.r4, "198.18.0.4/32"))
    assert answer(prober, "198.18.0.4") == 3

    # ldpd goes on listing the label of a route that has gone.
    net.r4.ip("address del 198.18.0.4/32 dev stub")
    wait_until(lambda: not ldpd_has(net.r4, "198.18.0.4/32"))
    wait_until(lambda: answer(prober, "198.18.0.4") == 4)


def test_a_change_that_gives_no_hint_is_found(net):
    """A new filter takes r4's own label away, and changes no entry in its zebra."""
    prober = Prober(net.r3, net.r4)
    assert answer(prober, "192.0.2.4") == 3
    net.r4.configure("access-list own deny 192.0.2.4/32", "access-list own permit any",
                     *LDP, "label local allocate for own",
                     undo=[*LDP, "no label local allocate for own", "end", "configure terminal",
                           "no access-list own"])
    wait_until(lambda: answer(prober, "192.0.2.4") == 4)


def test_ldpd_does_not_hang_when_it_is_read_while_it_filters_labels(net):
    """It would, if it were read with show commands."""
    net.r4.configure("access-list all permit any", *LDP, "label local allocate for all",
                     undo=[*LDP, "no label local allocate for all", "end", "configure terminal",
                           "no access-list all"])
    prober = Prober(net.r3, net.r4)
    add_routes(net.r4, 300)

    def last_is_bound():
        return answer_or_none(net.r4, prober, "198.19.1.43") == 3

    wait_until(last_is_bound)
    assert net.r4.vty("ldpd", "show debugging").status == 0


def test_bindings_go_when_ldpd_is_killed_and_return_with_it(net):
    net.r4.stop("ldpd", signal.SIGKILL)
    wait_until(lambda: table(net.r4)["state"] == "not-running")
    assert answer(Prober(net.r3, net.r4), "192.0.2.4") == 4
    net.mend()
    assert codes(net.r1.json("ping mpls ldp 192.0.2.4 repeat 1")) == [3]


def test_no_verdict_while_ldpd_does_not_answer(net):
    net.r4.pause("ldpd")
    prober = Prober(net.r3, net.r4)
    assert answer_or_none(net.r4, prober, "198.18.0.4") is None
    # vtysh itself would wait for ldpd.
    run = net.r4.vty("lspingd", "ping mpls ldp 198.18.0.4")
    assert run.status != 0 and "ldpd is not answering" in run.text, run

    net.r4.resume("ldpd")
    assert wait_until(lambda: answer_or_none(net.r4, prober, "198.18.0.4")) == 4


def test_a_burst_of_bad_requests_shares_its_readings(net):
    prober = Prober(net.r3, net.r4)
    before = table(net.r4)["readings"]
    net.r4.pause("lspingd")
    prober.send(Echo(target(ldp_fec("198.18.0.4"))), count=30)
    net.r4.resume("lspingd")
    assert [prober.receive()[1].code for _ in range(30)] == [4] * 30
    assert 0 < table(net.r4)["readings"] - before < 15


def test_a_large_table_is_loaded_again_only_when_it_has_changed(net):
    add_routes(net.r4, 800)
    prober = Prober(net.r3, net.r4)
    wait_until(lambda: ldpd_has(net.r4, "198.19.3.31/32"))

    def a_bad_verdict_loads_nothing():
        before = table(net.r4)
        assert answer_or_none(net.r4, prober, "198.18.0.4") == 4
        after = table(net.r4)
        assert after["readings"] > before["readings"] and after["loadBytes"] > 128 * 1024
        return after["loadUs"] == before["loadUs"]

    wait_until(a_bad_verdict_loads_nothing)
    net.r4.ip("address add 198.18.0.4/32 dev stub")
    wait_until(lambda: ldpd_has(net.r4, "198.18.0.4/32"))
    # Until it is loaded again there may be no answer, but there is never a wrong one.
    assert wait_until(lambda: answer_or_none(net.r4, prober, "198.18.0.4")) == 3
