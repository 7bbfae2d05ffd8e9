# SPDX-License-Identifier: GPL-2.0-or-later
"""Daemons that are not where they usually are: read if they can be, and never taken for dead."""

import signal

import pytest

from labkit.base import wait_until
from labkit.packets import Echo, ldp_fec, target
from labkit.wire import Prober

from services import codes, refusal


def table(router, name):
    status = router.vty("lspingd", "show mpls oam status json").json()
    return next(entry for entry in status["polls"] if entry["name"] == name)


def start_ospfd(router, instance):
    """A numbered instance, until the test ends."""
    name = f"ospfd-{instance}"
    router.launch(name, [*router.command_line("ospfd"), "-n", str(instance)])
    router.undo.callback(lambda: router.halt(name) if name in router.processes else None)
    router.wait_for(name)


@pytest.mark.topology("sr-ospf")
def test_ospfd_in_numbered_instances(net):
    """Instance 1 has no SR, and instance 7 takes the place of r5's ospfd."""
    lines = net.machine.read("/etc/frr/r5/frr.conf")
    lines = lines.replace("router ospf", "router ospf 7").replace("ospf area", "ospf 7 area")
    net.r5.stop("ospfd")
    start_ospfd(net.r5, 1)
    start_ospfd(net.r5, 7)
    net.r5.vty("ospfd-1", "configure terminal", "router ospf 1")
    net.r5.vty("ospfd-7", "configure terminal", *lines.splitlines())

    wait_until(lambda: net.r1.run("ping -c1 -W1 192.0.2.5", check=False).status == 0)
    wait_until(lambda: net.r1.json("ping mpls sr 192.0.2.5/32 repeat 1")["success"])
    assert table(net.r5, "ospf")["state"] == "ready"
    assert net.r5.json("show mpls oam bindings 192.0.2.5/32")["bindings"]

    net.r5.halt("ospfd-7", signal.SIGKILL)
    wait_until(lambda: net.r5.json("show mpls oam bindings 192.0.2.5/32").get("bindings") == [])


@pytest.mark.topology("ldp-line")
def test_a_daemon_whose_socket_is_elsewhere_is_not_dead(net):
    """Only zebra's list of clients shows that this ldpd runs."""
    net.r4.run("install -d -o frr -g frr /run/frr/elsewhere")
    net.r4.stop("ldpd")
    net.r4.launch("ldpd", [*net.r4.command_line("ldpd"), "--vty_socket", "/run/frr/elsewhere",
                           "--ctl_socket", "/run/frr/elsewhere", "-i", "/run/frr/elsewhere/pid"])
    net.undo.callback(lambda: net.r4.halt("ldpd") if "ldpd" in net.r4.processes else None)
    wait_until(lambda: table(net.r4, "ldp")["state"] == "failed")

    why = "it runs, but does not listen on "
    for command in ("ping mpls ldp 192.0.2.1", "ping mpls all", "show mpls oam audit"):
        assert why in refusal(net.r4, command)
    status = net.r4.json("show mpls oam status")
    assert not status["ready"] and why in status["error"]
    before = net.r4.counters()["droppedIncomplete"]
    Prober(net.r3, net.r4).send(Echo(target(ldp_fec("192.0.2.4"))))
    net.r4.wait_for_counter("droppedIncomplete", before + 1)

    net.r4.halt("ldpd", signal.SIGKILL)
    wait_until(lambda: table(net.r4, "ldp")["state"] == "not-running")
    net.mend()
    assert codes(net.r1.json("ping mpls ldp 192.0.2.4 repeat 1")) == [3]
