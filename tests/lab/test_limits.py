# SPDX-License-Identifier: GPL-2.0-or-later
"""The limits on queues, runs and kept results, and answers too long to make in one go."""

import pytest

from labkit.base import wait_until
from labkit.packets import PAD, Echo, ldp_fec, nil_fec, target, tlv
from labkit.wire import Prober

pytestmark = pytest.mark.topology("ldp-line")

PING = "ping mpls ldp 192.0.2.4"


def lift_rate_limit(router):
    router.add_lines("mpls oam rate-limit per-source off", "mpls oam rate-limit total off")


def listed(router, what):
    return router.vty("lspingd", f"show mpls oam {what} json").json()[what]


def running(router, what):
    return [entry["id"] for entry in listed(router, what) if entry["state"] == "running"]


def hold_open(router, what, command, count):
    """Start that many runs or surveys, which last until the test ends."""
    router.undo.callback(wait_until, lambda: not running(router, what), f"the {what} to end")
    for _ in range(count):
        vty = router.vty_socket("lspingd")
        router.undo.callback(vty.close)
        vty.send(command.encode() + b"\0")
    wait_until(lambda: len(running(router, what)) == count)


def assert_over_limit(router, command, cause):
    before = router.counters("initiator")["runsOverLimit"]
    refused = router.vtysh(command)
    assert refused.status and len(refused.lines) == 1 and cause in refused.text
    assert router.counters("initiator")["runsOverLimit"] == before + 1


class SlowReader:
    """A vtysh whose output is left unread after the first byte, until `finish`."""

    def __init__(self, router, command):
        vtysh = f"vtysh -N {router.name} -c '{command}' </dev/null"
        self.process = router.spawn(f"exec 3<&0; {vtysh} | {{ head -c1; read go <&3; cat; }}")
        wait_until(lambda: self.process.running() and self.process.stdout, "the first byte")

    def finish(self):
        self.process.write(b"\n")
        return self.process.wait()


def test_what_a_full_socket_loses_is_counted(net):
    prober = Prober(net.r1, net.r2)
    net.r2.clear_counters()
    net.r2.pause("lspingd")
    prober.send(Echo(target(nil_fec()) + tlv(PAD, b"\1" * 1300)), count=8000)
    net.r2.resume("lspingd")

    def all_counted():
        counters = net.r2.counters()
        return counters["requestsReceived"] + counters["droppedOverrun"] == 8000 and counters

    assert wait_until(all_counted)["droppedOverrun"] > 0
    wait_until(lambda: net.r1.json("ping mpls ldp 192.0.2.2 repeat 1")["success"])


def test_one_source_may_leave_only_so_many_requests_waiting(net):
    lift_rate_limit(net.r4)
    prober = Prober(net.r3, net.r4)
    net.r4.clear_counters()
    net.r4.pause("ldpd")
    net.r4.pause("lspingd")
    prober.send(Echo(target(ldp_fec("198.18.0.4"))), count=600)
    net.r4.resume("lspingd")
    net.r4.wait_for_counter("requestsReceived", 600)
    counters = net.r4.counters()
    assert (counters["requestsDeferred"], counters["droppedBacklog"]) == (512, 88)
    assert counters["repliesSent"] == 0

    net.r4.resume("ldpd")
    wait_until(lambda: (now := net.r4.counters())["repliesSent"] + now["droppedIncomplete"] == 512)


def test_runs_at_once(net):
    hold_open(net.r1, "runs", f"{PING} repeat 2 interval 3600000", 64)
    assert_over_limit(net.r1, PING, "64 runs are going on already")

    assert net.r1.vty("lspingd", f"clear mpls oam run {running(net.r1, 'runs')[0]}").status == 0
    assert net.r1.json(f"{PING} repeat 1")["success"]


def test_surveys_at_once_and_kept(net):
    for _ in range(10):
        net.r1.vty("lspingd", "ping mpls all vpn")
    oldest = listed(net.r1, "surveys")[0]["id"]
    forgotten = net.r1.counters("initiator")["runsForgotten"]

    net.r3.delete_label(net.r3.ldp_label("192.0.2.4"))
    hold_open(net.r1, "surveys", "ping mpls all timeout 3600", 4)
    assert_over_limit(net.r1, "ping mpls all", "The limit of 4 runs")
    kept = [entry["id"] for entry in listed(net.r1, "surveys")]
    assert kept == [*range(oldest + 4, oldest + 14)]
    assert net.r1.counters("initiator")["runsForgotten"] == forgotten + 4


def test_a_monitor_too_many_costs_no_other_line(net):
    lines = [f"mpls oam monitor m{n} ldp 192.0.2.4 interval 3600\n" for n in range(1025)]
    net.machine.write({"/run/add.conf": "".join(lines),
                       "/run/remove.conf": "".join(f"no {line}" for line in lines)})
    net.undo.callback(net.r1.run, "vtysh -N r1 -f /run/remove.conf")
    loaded = net.r1.run("vtysh -N r1 -f /run/add.conf", check=False)
    assert loaded.status and "1024 monitor lines already" in loaded.text + loaded.errors
    monitors = net.r1.vty("lspingd", "show mpls oam monitor json").json()["monitors"]
    assert {monitor["name"] for monitor in monitors} == {f"m{n}" for n in range(1024)}
    net.r1.configure("mpls oam monitor m0 ldp 192.0.2.3")


def test_a_long_run_is_printed_whole_though_the_history_forgets_it(net):
    lift_rate_limit(net.r4)
    run = net.r1.json(f"{PING} repeat 2000 interval 0 timeout 30")
    assert [probe["sequence"] for probe in run["probes"]] == [*range(1, 2001)]
    show = f"show mpls oam runs {run['id']}"
    lines = net.r1.vtysh(show).lines
    assert [line.split()[1] for line in lines[1:-2]] == [str(n) for n in range(1, 2001)]
    assert net.r1.vtysh(f"{show} | include received").lines == [lines[-2]]

    slow, lost = SlowReader(net.r1, f"{show} json"), SlowReader(net.r1, f"{show} json")
    forgotten = net.r1.counters("initiator")["runsForgotten"]
    net.r1.vty("lspingd", *[f"{PING} repeat 1"] * 100)
    assert len(listed(net.r1, "runs")) == 100
    assert net.r1.counters("initiator")["runsForgotten"] > forgotten
    assert "There is no run" in net.r1.vty("lspingd", show).text

    lost.process.kill(group=True)
    assert slow.finish().json() == run


def test_bindings_that_go_while_a_long_list_is_printed_are_left_out(net):
    fecs = [f"198.18.{n >> 8}.{n & 255}/32" for n in range(4000)]
    net.machine.write({"/run/many.conf": "".join(
        f"fec f{n} bgp {fec}\negress f{n} label implicit-null\n" for n, fec in enumerate(fecs))})

    def announced(bindings):
        assert [binding["index"] for binding in bindings] == [*range(1, len(bindings) + 1)]
        return [binding["fec"] for binding in bindings if binding["source"] == "speaker"]

    speaker = net.r1.spawn(["lsping-speaker", "-N", "r1", "/run/many.conf"])
    wait_until(lambda: net.r1.source("speaker")["entries"] == len(fecs))
    assert announced(net.r1.json("show mpls oam bindings")["bindings"]) == fecs

    slow = SlowReader(net.r1, "show mpls oam bindings json")
    speaker.kill()
    wait_until(lambda: net.r1.source("speaker")["entries"] == 0)
    shown = announced(slow.finish().json()["bindings"])
    assert len(shown) < len(fecs) and shown == fecs[:len(shown)]
