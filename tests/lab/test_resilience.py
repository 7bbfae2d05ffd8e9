# SPDX-License-Identifier: GPL-2.0-or-later
"""Daemons that die, freeze or start late, and a machine that misbehaves under them."""

import re
import signal

import pytest

from labkit.base import PATIENCE, wait_until
from labkit.packets import Echo, nil_fec, target
from labkit.wire import Prober

ldp_line = pytest.mark.topology("ldp-line")

LSP = "ldp 192.0.2.4"
EGRESS = 3


def state(router, what):
    return router.vty("lspingd", f"show mpls oam {what} json").json()


def wait_until_good(router, fec=LSP):
    wait_until(lambda: router.json(f"ping mpls {fec} repeat 1")["success"], fec)


def assert_clean_audit(router):
    """On a new session ldpd advertises labels whose routes have gone, which the audit lists."""
    audit = router.json("show mpls oam audit")
    assert "error" not in audit, audit
    for finding in audit["findings"]:
        assert finding["kind"] == "not-installed", finding
        assert not router.tables().lookup(finding["fec"].split("/")[0]), finding
    return True


def start_again(net, order):
    """Kill r4's daemons, and start them in that order."""
    assert set(order.split()) == set(net.r4.daemons()) - {"mgmtd"}
    for name in order.split():
        net.r4.halt(name, signal.SIGKILL)
    for name in order.split():
        net.r4.start(name)
    net.wait_until_up()
    wait_until_good(net.r1)
    wait_until_good(net.r4, "ldp 192.0.2.1")


class Pinging:
    """A ping that goes on until `finish`."""

    def __init__(self, router, fec=LSP):
        self.router = router
        self.process = router.spawn(router.vtysh_command(
            f"ping mpls {fec} repeat 100000 interval 100 timeout 30 json"))
        self.wait_for_replies()

    def wait_for_replies(self):
        def received():
            return self.router.counters("initiator")["repliesReceived"]

        before = received()
        wait_until(lambda: received() >= before + 3, "more replies")

    def finish(self):
        """The return code of each probe, None where it had none, up to the last answered."""
        self.wait_for_replies()
        self.process.kill(signal.SIGINT)
        self.result = self.process.wait().json()
        codes = [probe.get("returnCode") for probe in self.result["probes"]]
        while codes[-1] is None:
            codes.pop()
        return codes


@ldp_line
def test_without_zebra_there_is_no_verdict(net):
    net.r4.stop("zebra", signal.SIGKILL)
    wait_until(lambda: not state(net.r4, "status")["ready"])
    assert "zebra" in net.r4.vtysh("ping mpls ldp 192.0.2.1").text
    dropped = net.r4.counters()["droppedIncomplete"]

    assert net.r1.json(f"ping mpls {LSP} repeat 1 timeout 0.5")["received"] == 0
    wait_until(lambda: net.r4.counters()["droppedIncomplete"] > dropped)

    net.r4.start("zebra", ["/usr/lib/frr/zebra", "-N", "r4", "-P", "0"])
    wait_until(lambda: "zebra_options" in state(net.r4, "status").get("error", ""))
    refused = net.r4.vtysh("ping mpls ldp 192.0.2.1")
    assert refused.status and len(refused.lines) == 1 and "-M lsping" in refused.text

    start_again(net, "lspingd zebra ospfd ospf6d ldpd")


@ldp_line
@pytest.mark.parametrize("order", ["ospfd ospf6d lspingd zebra ldpd",
                                   "zebra ldpd lspingd ospf6d ospfd"])
def test_start_order(net, order):
    """Only ldpd cannot precede zebra: FRR 10's aborts if it does."""
    start_again(net, order)


@ldp_line
def test_zebra_killed_during_a_run(net):
    pinging = Pinging(net.r1)
    net.r4.restart("zebra", signal.SIGKILL)
    wait_until(lambda: net.r4.source("zebra")["complete"])
    # As watchfrr does, since FRR's own daemons do not give a new zebra their labels again.
    for name in net.r4.daemons():
        if name not in ("mgmtd", "zebra", "lspingd"):
            net.r4.restart(name, signal.SIGKILL)
    net.wait_until_up()
    wait_until_good(net.r1)
    wait_until_good(net.r4, "ldp 192.0.2.1")
    assert pinging.finish()[-1] == EGRESS


@ldp_line
def test_ldpd_killed_during_a_run(net):
    pinging = Pinging(net.r1)
    net.r2.stop("ldpd", signal.SIGKILL)
    wait_until(lambda: not net.r1.json(f"ping mpls {LSP} repeat 1 timeout 0.5")["success"])
    wait_until(lambda: net.r2.source("ldpd")["entries"] == 0)

    net.r2.start("ldpd")
    net.wait_until_up()
    assert pinging.finish()[-1] == EGRESS
    trace = wait_until(lambda: (run := net.r1.json(f"traceroute mpls {LSP}"))["success"] and run)
    assert trace["paths"][0]["hops"][0]["labels"] == [net.r3.ldp_label("192.0.2.4")]


@pytest.mark.topology("bgp-over-ldp")
def test_bgpd_killed_during_a_run(net):
    fec = "bgp 192.0.2.5 source 10.0.45.4"
    wait_until_good(net.r4, fec)
    pinging = Pinging(net.r4, fec)
    net.r5.stop("bgpd", signal.SIGKILL)
    wait_until(lambda: not net.r4.json(f"ping mpls {fec} repeat 1 timeout 0.5")["success"])

    net.r5.start("bgpd")
    wait_until_good(net.r4, fec)
    assert pinging.finish()[-1] == EGRESS


@ldp_line
def test_lspingd_killed_in_transit_costs_no_packet(net):
    pinging = Pinging(net.r1)
    for router in (net.r2, net.r3):
        router.restart("lspingd", signal.SIGKILL)
    net.wait_until_up()
    assert set(pinging.finish()) == {EGRESS}
    assert net.r1.json(f"traceroute mpls {LSP}")["success"]


@ldp_line
def test_a_restarted_egress_is_silent_until_it_is_right(net):
    pinging = Pinging(net.r1)
    net.r4.restart("lspingd", signal.SIGKILL)
    assert set(pinging.finish()) <= {EGRESS, None}


@ldp_line
def test_lspingd_killed_under_its_own_run(net):
    pinging = Pinging(net.r1)
    net.r1.restart("lspingd", signal.SIGKILL)
    assert pinging.process.wait().status != 0
    wait_until_good(net.r1)


@ldp_line
def test_link_flaps(net):
    crossings = [(net.r2, net.r4), (net.r3, net.r1)]

    def routes_are_gone():
        return all(f"{address}/" not in near.vty("zebra", f"show {family} route").text
                   for near, far in crossings
                   for family, address in (("ip", far.loopback), ("ipv6", far.loopback6)))

    # Each flap lasts until FRR has noticed it. After quicker ones stock zebra 8.4 may leave
    # routes out of the kernel, or abort.
    pinging = Pinging(net.r1)
    for _ in range(2):
        net.r2.link_down("eth-r3")
        wait_until(routes_are_gone)
        assert not net.r2.json(f"ping mpls {LSP} repeat 1 timeout 0.5")["success"]
        net.r2.ip("link set eth-r3 up")
        net.wait_until_up()

    assert pinging.finish()[-1] == EGRESS
    wait_until(lambda: net.r1.json(f"traceroute mpls {LSP}")["success"])
    for near, far in crossings:
        wait_until_good(near, f"ldp {far.loopback}")
        wait_until_good(near, f"ldp {far.loopback6}")
        wait_until(lambda: assert_clean_audit(near))


@ldp_line
def test_the_clock_is_stepped_during_a_run(net):
    if not net.machine.emulated:
        pytest.skip("this lab shares the machine's clock")
    pinging = Pinging(net.r1)
    for step in ("+1 day", "-2 days", "+1 day"):
        net.machine.run(["date", "-s", step])
        pinging.wait_for_replies()
    assert set(pinging.finish()) == {EGRESS}
    answered = [probe for probe in pinging.result["probes"] if "rttUs" in probe]
    assert not any(probe.get("late") for probe in answered)
    assert all(0 < probe["rttUs"] < 3600 * 10**6 for probe in answered)


@ldp_line
def test_a_vtysh_that_stops_reading_holds_up_nothing(net):
    def started():
        return net.r1.counters("initiator")["runsStarted"]

    net.r4.configure("mpls oam rate-limit per-source off",
                     undo=["no mpls oam rate-limit per-source"])
    before = started()
    vtysh = net.r1.spawn(net.r1.vtysh_command(f"ping mpls {LSP} repeat 100000 interval 0 verbose"))
    wait_until(lambda: started() > before)
    vtysh.kill(signal.SIGSTOP)

    assert net.r1.json(f"traceroute mpls {LSP}")["success"]
    wait_until(lambda: all(run["state"] != "running" for run in state(net.r1, "runs")["runs"]))
    vtysh.kill(signal.SIGCONT)
    assert "not being read" in vtysh.wait().text


LABELS = 100_000
WAVE = 10_000  # stock zebra takes 160 kB for each label message that it has yet to process
FIRST_LABEL = 1000
ROUTES = 5000  # more than the module notes one by one


def many_lsps(first, count, shift):
    """A speaker's file: LSP number N has label FIRST_LABEL + N, and swaps it for N + shift."""
    lines = []
    for n in range(first, first + count):
        lines += [f"fec f{n} ldp 172.{16 + (n >> 16)}.{n >> 8 & 255}.{n & 255}/32",
                  f"transit f{n} label {FIRST_LABEL + n} via 10.0.12.2 out f{n}={n + shift}"]
    return "\n".join(lines) + "\n"


def zebra_memory(router, *kinds):
    """Bytes that zebra holds in the named kinds of allocation."""
    text = router.vty("zebra", "show memory").text
    return sum(int(size) for kind in kinds
               for size in re.findall(rf"(?m)^{kind} *: +\d+ +\S+ +(\d+)", text))


def wait_for_label(router, n):
    command = ["ip", "-M", "route", "get", str(FIRST_LABEL + n)]
    wait_until(lambda: router.run(command, check=False).status == 0, f"LSP number {n}")


def add_spare_link(router):
    """A link that no routing daemon uses, with label 5000 leaving by it."""
    router.ip("link add spare up type veth peer name spare-end", "link set spare-end up",
              undo=["link del spare"])
    router.set_label(5000, "as 16 via inet 10.0.12.2 dev spare")


def labelled_routes(router):
    """lspingd's entries from the kernel, less the links, addresses and labels."""
    assert state(router, "status")["ready"]
    others = router.run("{ ip -o link; ip -o address; ip -M route; } | wc -l")
    return router.source("kernel")["entries"] - int(others.text)


@pytest.mark.topology("many-labels")
def test_after_quick_flaps_the_answers_are_those_of_the_kernel(net):
    r1 = net.r1
    add_spare_link(r1)
    r1.ip("route add 192.0.2.2 via 10.0.12.2", undo=["route del 192.0.2.2"])
    prober = Prober(net.r2, r1)
    flap = ["link set spare down", "link set spare up"]

    def code():
        prober.send(Echo(target(nil_fec(5000))), [(5000, 1)])
        return prober.receive()[1].code

    for last, expected_code in (("down", 9), ("up", 8)):
        r1.ip("link set spare up", "route add 198.18.0.0/24 encap mpls 16 dev spare")
        wait_until(lambda: labelled_routes(r1) == 1)
        # The kernel drops that route, and kills the label's next hop, without a word.
        for _ in range(5):
            r1.ip(*flap * 4)
        r1.ip(f"link set spare {last}")
        wait_until(lambda: labelled_routes(r1) == 0 and code() == expected_code)


def pause_amid_a_long_dump(router):
    """Have lspingd read the kernel again, and freeze it halfway. False if it was too quick."""
    loads = router.counters("kernel")["loads"]
    router.ip("link set spare down", "link set spare up")
    while router.counters("kernel")["loads"] == loads:
        router.pause("lspingd")
        sockets = router.machine.read("/proc/self/net/netlink", router.name).splitlines()[1:]
        # The columns are the bytes that wait to be read, and whether a dump is running.
        if any(int(row[4]) > 16384 and row[6] == "1" for row in map(str.split, sockets)):
            return True
        router.resume("lspingd")
    return False


@pytest.mark.topology("many-labels")
def test_ipv6_routes_that_go_during_a_reading_hide_no_others(net):
    r1 = net.r1
    add_spare_link(r1)
    routes = [f"2001:db8:1:{n:x}::/64 encap mpls 16 via 2001:db8:12::2 proto zebra"
              for n in range(3000)]
    r1.ip(*(f"route add {route}" for route in routes), undo=["route flush root 2001:db8:1::/48"])

    wait_until(lambda: labelled_routes(r1) == 3000)
    wait_until(lambda: pause_amid_a_long_dump(r1))
    r1.ip(*(f"route del {route}" for route in routes[:6]), f"route add {routes[0]}")
    r1.resume("lspingd")
    wait_until(lambda: labelled_routes(r1) == 2995)


@pytest.mark.topology("many-labels")
def test_lspingd_is_stopped_while_100000_labels_change_and_netlink_overruns(net):
    r1 = net.r1
    other_kernel_entries = r1.source("kernel")["entries"]
    files = {f"/run/wave-{i}.conf": "" for i in range(LABELS // WAVE)}
    net.machine.write(files | {"/run/wave-0.conf": many_lsps(0, 2000, 16)})
    speakers = [r1.spawn(["lsping-speaker", "-N", "r1", "-i", str(i), path])
                for i, path in enumerate(files, start=1)]
    wait_until(lambda: all(s.running() and b"has the table" in s.stderr for s in speakers))
    wait_until(lambda: r1.source("zebra")["entries"] == r1.source("speaker")["entries"] == 2000)
    wait_for_label(r1, 1999)
    queued = zebra_memory(r1, "Stream", "Buffer data")
    assert queued

    # A thousand go, a thousand change, and the rest are new.
    r1.pause("lspingd")
    for speaker, path, first in zip(speakers, files, range(1000, 1000 + LABELS, WAVE)):
        net.machine.write({path: many_lsps(first, WAVE, 17)})
        speaker.kill(signal.SIGHUP)
        wait_for_label(r1, first + WAVE - 1)
    r1.run(["ip", "-batch", "-"], stdin="".join(
        f"route add 198.18.{n >> 8}.{n & 255} encap mpls 16 via 10.0.12.2\n"
        for n in range(ROUTES)))
    wait_until(lambda: zebra_memory(r1, "Stream", "Buffer data") < queued + 2 * 2**20)
    assert zebra_memory(r1, "lsping feed digest") < 100 * LABELS

    r1.resume("lspingd")
    expected = {"zebra": LABELS + ROUTES, "speaker": LABELS,
                "kernel": LABELS + ROUTES + other_kernel_entries}

    def is_right():
        status = state(r1, "status")
        entries = {entry["name"]: entry["entries"] for entry in status["sources"]}
        assert {name: entries[name] for name in expected} == expected
        return status["ready"]

    wait_until(is_right, timeout=5 * PATIENCE)
    assert r1.counters("kernel")["overruns"] > 0
    assert not state(r1, f"bindings label {FIRST_LABEL + 999}").get("bindings")
    for n in (1000, 1999, 999 + LABELS):
        [binding] = state(r1, f"bindings label {FIRST_LABEL + n}")["bindings"]
        assert binding["downstreams"][0]["labels"] == [n + 17]
    assert not r1.json("show mpls oam audit").get("findings")

    # Removing so many labels politely would take as long again.
    r1.halt("zebra", signal.SIGKILL)
