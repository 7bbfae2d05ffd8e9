# SPDX-License-Identifier: GPL-2.0-or-later
"""`mpls oam monitor`."""

import pytest

from labkit.base import wait_until
from labkit.wire import ScriptedPeer

pytestmark = pytest.mark.topology("ldp-line")

QUICK = "interval 0.2 timeout 1 down-after 3 up-after 2"


def shown(router, name):
    return router.vty("lspingd", f"show mpls oam monitor {name} json").json()["monitors"][0]


def wait_for_state(router, name, state):
    wait_until(lambda: shown(router, name)["state"] == state, f"{name} to be {state}")
    return shown(router, name)


def start(router, name, subject):
    router.configure(f"mpls oam monitor {name} {subject} {QUICK}",
                     undo=[f"no mpls oam monitor {name}"])
    return wait_for_state(router, name, "up")


def test_a_break_its_place_and_the_recovery(net):
    net.r1.vty("lspingd", "debug northbound notifications")
    net.undo.callback(net.r1.vty, "lspingd", "no debug northbound notifications")
    logged = len(net.r1.log())
    monitor = start(net.r1, "west", "ldp 192.0.2.4/32")
    assert 0 < monitor["rttMinUs"] <= monitor["rttAvgUs"] <= monitor["rttMaxUs"]
    assert "lastFailure" not in monitor

    label = net.r3.ldp_label("192.0.2.4")
    net.r3.delete_label(label)
    monitor = wait_for_state(net.r1, "west", "down")
    assert monitor["lastFailure"]["reportedBy"] == "192.0.2.3"
    assert [hop["returnCode"] for hop in monitor["trace"]["paths"][0]["hops"]] == [8, 11]
    assert monitor["sent"] - monitor["good"] >= 3 and monitor["lossPercent"] > 0
    assert "192.0.2.3 has no forwarding entry" in net.r1.vtysh("show mpls oam monitor west").text

    net.r3.set_label(label, "via inet 10.0.34.4 dev eth-r4")
    monitor = wait_for_state(net.r1, "west", "up")
    assert (monitor["changes"], monitor["lspsDown"]) == (3, 0)
    assert monitor["lastFailure"]["diagnosis"].startswith("Broken at hop 2")

    def announcements():
        log = net.r1.log()[logged:]
        return (log.count("Monitor west is up"), log.count("Monitor west is down"),
                log.count("northbound notification: /frr-lspingd:"))
    wait_until(lambda: announcements() == (2, 1, 3), "one line and one notification a change")


def test_every_lsp_of_a_kind_is_judged_by_itself(net):
    assert start(net.r1, "every", "all ldp")["lsps"] == 10
    net.r3.delete_label(net.r3.ldp_label("192.0.2.4"))
    net.r2.delete_label(net.r2.ldp_label("2001:db8::3"))

    wait_until(lambda: shown(net.r1, "every")["lspsDown"] == 2, "two LSPs to be down")
    monitor = shown(net.r1, "every")
    assert (monitor["state"], monitor["changes"]) == ("down", 2)
    assert {failure["target"]: failure["reportedBy"] for failure in monitor["failures"]} == {
        "ldp 192.0.2.4/32": "192.0.2.3", "ldp 2001:db8::3/128": "2001:db8::2"}


def test_monitors_follow_labels_that_go_and_come_back(net):
    start(net.r1, "one", "ldp 192.0.2.4/32")
    start(net.r1, "every", "all ldp")

    net.r2.stop("ldpd")
    assert wait_for_state(net.r1, "one", "down")["lastFailure"]["reportedBy"] == "192.0.2.1"
    wait_for_state(net.r1, "every", "down")

    net.r2.start("ldpd")
    wait_for_state(net.r1, "one", "up")
    wait_for_state(net.r1, "every", "up")


def test_good_news_goes_stale_when_there_is_no_verdict(net):
    code = 3
    ScriptedPeer(net.r4, "eth-r3", lambda request: [request.echo.reply(code)])
    start(net.r1, "west", "ldp 192.0.2.4/32")
    wait_until(lambda: shown(net.r1, "west")["jitterUs"] > 0, "round trips to differ")
    code = 0
    assert "lastFailure" not in wait_for_state(net.r1, "west", "unknown")


def test_a_monitor_survives_a_restart(net):
    line = f"mpls oam monitor kept ldp 192.0.2.4/32 {QUICK}"
    start(net.r1, "kept", "ldp 192.0.2.4/32")
    saved = [text for text in net.r1.vtysh("show running-config").lines if "monitor" in text]
    assert len(saved) == 1 and line.startswith(saved[0])

    net.r1.restart("lspingd")
    net.r1.configure(*saved)
    assert wait_for_state(net.r1, "kept", "up")["changes"] == 1
