# SPDX-License-Identifier: GPL-2.0-or-later
"""vtysh as a person uses it: help, completion, live output, Ctrl-C, and several at once."""

import re
import shutil

import pytest

from labkit.base import wait_until
from labkit.results import answers
from labkit.terminal import CTRL_C, Terminal

pytestmark = pytest.mark.topology("ldp-line")

ENDLESS_PING = "ping mpls ldp 192.0.2.4 repeat 10000 interval 200"
REPLY_LINE = r"(?m)^!.*192\.0\.2\.4.*\n"


def running(router):
    runs = router.vty("lspingd", "show mpls oam runs json").json()["runs"]
    return [run["id"] for run in runs if run["state"] == "running"]


def offered(terminal, start):
    """The words that `?` offers after `start`, each of which must come with a help text."""
    terminal.type(start + "?")
    listing = terminal.expect(terminal.PROMPT + re.escape(start))
    terminal.type("\x15")
    entries = [line.split(None, 1) for line in listing.splitlines()[1:-1] if line[2:3].strip()]
    assert all(len(entry) == 2 or entry == ["<cr>"] for entry in entries), listing
    return {entry[0] for entry in entries} - {"<cr>"}


def test_help_lists_fecs_and_options(net):
    terminal = Terminal(net.r1)
    assert {"mpls", "WORD", "ipv6"} <= offered(terminal, "ping ")
    assert {"ldp", "generic", "ipv4", "ipv6", "nil-fec"} <= offered(terminal, "ping mpls ")
    assert {"ldp", "multipath"} <= offered(terminal, "traceroute mpls ")
    assert {"repeat", "interval", "timeout", "size", "sweep", "pad", "source", "destination",
            "ttl", "exp", "reply", "force-explicit-null", "output", "nexthop", "dsmap", "ddmap",
            "no-validate-fec", "no-router-alert", "verbose", "json"
            } <= offered(terminal, "ping mpls ldp 192.0.2.4 ")
    assert {"bindings", "statistics"} <= offered(terminal, "show mpls oam ")


def test_help_leaves_out_other_spellings_until_one_is_begun(net):
    terminal = Terminal(net.r1)
    assert "sr-mpls" not in offered(terminal, "ping ")
    assert offered(terminal, "ping mpls ") == {
        "A.B.C.D", "X:X::X:X", "all", "bgp", "fec129", "generic", "ipv4", "ipv6", "l2vpn", "ldp",
        "nil-fec", "pseudowire", "rsvp", "sr", "sr-policy", "static", "static-pw", "vpn"}
    options = offered(terminal, "ping mpls ipv4 192.0.2.4 255.255.255.255 fec-type ldp ")
    assert "repeat" in options and options == offered(terminal, "ping mpls ldp 192.0.2.4 ")
    assert not options & {"count", "detail", "flags", "wait", "reply-mode", "de", "e"}
    assert offered(terminal, "ping mpls ldp 192.0.2.4 c") == {"count"}


def test_completion_and_short_keywords(net):
    terminal = Terminal(net.r1)
    terminal.type("ping mpls ld\t192.0.2.4 force\trepe\t1 outp\tint\teth\t\n")
    shown = terminal.expect(terminal.PROMPT)
    assert "ldp 192.0.2.4 force-explicit-null repeat 1 output interface eth-r2" in shown
    assert "LSP is good" in shown
    assert "LSP is good" in terminal.command("trace mpls ld 192.0.2.4 ti 3")


def test_lines_appear_as_replies_arrive_and_ctrl_c_gives_the_summary(net):
    terminal = Terminal(net.r1)
    terminal.type(ENDLESS_PING + "\n")
    terminal.expect(REPLY_LINE)
    terminal.expect(REPLY_LINE)
    assert len(running(net.r1)) == 1
    terminal.type(CTRL_C)
    assert re.search(r"\d+ sent", terminal.expect(terminal.PROMPT))
    assert running(net.r1) == []
    assert "LSP is good" in terminal.command("traceroute mpls ldp 192.0.2.4")


def test_ctrl_c_ends_a_trace_that_waits_for_a_silent_hop(net):
    net.r2.drop("eth-r3")
    terminal = Terminal(net.r1)
    terminal.type("traceroute mpls ldp 192.0.2.4 timeout 60\n")
    terminal.expect(r"L +1 192\.0\.2\.2")
    terminal.type(CTRL_C)
    assert "cancelled" in terminal.expect(terminal.PROMPT)


def test_ctrl_c_leaves_whole_json_from_vtysh_c(net):
    net.r1.clear_counters()
    vtysh = net.r1.spawn(net.r1.vtysh_command(ENDLESS_PING + " json"))
    wait_until(lambda: net.r1.counters("initiator")["repliesReceived"])
    vtysh.kill(2)
    result = vtysh.wait().json()
    assert result["state"] == "cancelled" and 1 <= result["received"] <= result["sent"] < 10000


@pytest.mark.parametrize("form", ["", " json"])
def test_a_vtysh_that_goes_away_cancels_its_run(net, form):
    vtysh = net.r1.spawn(net.r1.vtysh_command(ENDLESS_PING + form))
    wait_until(lambda: running(net.r1))
    vtysh.kill()
    wait_until(lambda: not running(net.r1))


def test_runs_go_on_at_once_and_keep_their_own_replies(net):
    background = Terminal(net.r1)
    background.type(ENDLESS_PING + "\n")
    background.expect(REPLY_LINE)
    targets = [(router, router.address(family))
               for router in (net.r3, net.r4) for family in (4, 6)]
    runs = [net.r1.spawn(net.r1.vtysh_command(f"ping mpls ldp {address} repeat 10 timeout 9 json"))
            for _, address in targets]
    for (router, address), run in zip(targets, runs):
        result = run.wait().json()
        assert answers(result) == [(router.number, 3)] * 10
        assert {probe["from"] for probe in result["probes"]} == {address}
    assert len(running(net.r1)) == 1
    background.type(CTRL_C)
    background.expect(background.PROMPT)


def test_every_stock_command_is_still_there(net, settings, tmp_path):
    stock = shutil.copy(settings.root / "usr/bin/vtysh", tmp_path)

    def commands(vtysh):
        listing = net.r1.run([vtysh, "-N", "r1", "-c", "find ."])
        return {" ".join(line.replace("|lspingd", "").split()) for line in listing.lines}

    theirs, ours = commands(stock), commands("vtysh")
    assert len(theirs) > 1000
    assert theirs - ours == set()
    assert any("ping mpls" in line for line in ours - theirs)


def test_the_stock_ping_still_works(net):
    terminal = Terminal(net.r1)
    terminal.type("ping 192.0.2.2\n")
    terminal.expect("bytes from 192.0.2.2")
    terminal.type(CTRL_C)
    assert "packets transmitted" in terminal.expect(terminal.PROMPT)
    assert "192.0.2.4/32" in terminal.command("show ip route")
