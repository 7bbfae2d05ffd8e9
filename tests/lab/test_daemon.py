# SPDX-License-Identifier: GPL-2.0-or-later
"""lspingd as an FRR daemon: privileges, state, debugging, and following the network."""

import signal

import pytest

from labkit.base import wait_until
from labkit.results import answers
from labkit.router import Router
from labkit.topology import Node

pytestmark = pytest.mark.topology("ldp-line")

CAP_NET_ADMIN, CAP_NET_RAW = 1 << 12, 1 << 13


def test_it_runs_as_frr_with_only_the_capabilities_it_needs(net):
    assert net.r1.json("ping mpls ldp 192.0.2.4 repeat 1")["success"]
    pid = net.machine.read("/run/frr/r1/lspingd.pid").strip()
    lines = net.machine.read(f"/proc/{pid}/status").splitlines()
    status = dict(line.split(":", 1) for line in lines)
    assert set(status["Uid"].split()) == set(net.r1.run("id -u frr").lines)
    assert int(status["CapPrm"], 16) & ~(CAP_NET_ADMIN | CAP_NET_RAW) == 0
    assert int(status["CapEff"], 16) == 0


def test_it_leaves_the_kernel_accepting_no_martians(net):
    assert set(net.r4.run("cat /proc/sys/net/ipv4/conf/*/route_localnet").lines) == {"0"}


@pytest.mark.parametrize("ending", [signal.SIGTERM, signal.SIGKILL])
def test_a_run_cut_short_by_its_daemons_end_is_no_success(net, ending):
    net.r2.drop("eth-r3")
    vtysh = net.r1.spawn(net.r1.vtysh_command("traceroute mpls ldp 192.0.2.4 timeout 60"))
    while b"192.0.2.2" not in vtysh.stdout:
        vtysh.read()
    net.r1.stop("lspingd", ending)  # After SIGTERM, this fails on a leak or any status but 0.
    output = vtysh.wait()
    assert output.status != 0, output


def test_bindings_by_prefix_and_by_label(net, family):
    prefix = net.r4.address(family) + ("/32" if family == 4 else "/128")
    label, onward = net.r2.ldp_label(prefix), net.r3.ldp_label(prefix)

    def local(selector):
        bindings = net.r2.json(f"show mpls oam bindings {selector}")["bindings"]
        return [binding for binding in bindings if "localLabel" in binding]

    (binding,) = wait_until(lambda: local(prefix))
    assert (binding["fecType"], binding["fec"], binding["localLabel"]) == ("ldp", prefix, label)
    assert [(way["interface"], way["labels"]) for way in binding["downstreams"]] == [
        ("eth-r3", [onward])]
    assert [found["fec"] for found in local(f"label {label}")] == [prefix]
    assert prefix in [found["fec"] for found in local("")]
    assert local("label 9999") == []
    text = net.r2.vtysh(f"show mpls oam bindings {prefix}").text
    assert prefix in text and str(label) in text and "eth-r3" in text


def test_statistics_count_and_clear(net):
    for router in (net.r1, net.r4):
        assert router.vtysh("clear mpls oam statistics").status == 0
    net.r1.json("ping mpls ldp 192.0.2.4 repeat 3")
    sent = net.r1.json("show mpls oam statistics")["initiator"]
    seen = net.r4.json("show mpls oam statistics")["responder"]
    assert (sent["requestsSent"], sent["repliesReceived"]) == (3, 3)
    assert (seen["requestsReceived"], seen["repliesSent"]) == (3, 3)
    assert not any(count for name, count in seen.items() if name.startswith("dropped"))
    (line,) = net.r4.vtysh("show mpls oam statistics | include replies-sent").lines
    assert line.split()[0] == "3"
    net.r4.vtysh("clear mpls oam statistics")
    assert not any(net.r4.counters().values())


def test_debugging_logs_requests_until_it_is_turned_off(net):
    def logged_by_a_ping():
        before = len(net.r4.log())
        net.r1.json("ping mpls ldp 192.0.2.4 repeat 1")
        net.r4.counters()  # Its event loop has finished with the request.
        return net.r4.log()[before:]

    net.undo.callback(net.r4.vtysh, "no debug mpls oam")
    assert net.r4.vtysh("debug mpls oam").status == 0
    assert "192.0.2.1" in logged_by_a_ping()
    assert "mpls oam debugging is on" in net.r4.vtysh("show debugging").text.lower()
    net.r4.vtysh("no debug mpls oam")
    assert logged_by_a_ping() == ""


def test_a_new_prefix_is_good_at_once_and_refused_once_withdrawn(net, family):
    address = "192.0.2.44" if family == 4 else "2001:db8::44"
    command = f"traceroute mpls ldp {address}"
    net.undo.callback(net.r4.run, f"ip address del {address} dev lo", check=False)
    net.r4.ip(f"address add {address} dev lo")
    wait_until(lambda: net.forwarding().paths("r1", address))
    assert answers(net.r1.json(command)) == [(2, 8), (3, 8), (4, 3)]

    net.r4.ip(f"address del {address} dev lo")
    wait_until(lambda: not net.r1.tables().lookup(address))
    assert address in net.r1.json(command)["error"]


def test_without_the_zebra_module_commands_name_the_line_to_change(net):
    machine, folders = net.machine, "/etc/frr/r9 /run/frr/r9 /var/log/frr/r9"
    machine.run(f"ip netns add r9 && install -d -o frr -g frr {folders}")
    net.undo.callback(machine.run, f"ip netns del r9; rm -r {folders}")
    machine.write({"/etc/frr/r9/vtysh.conf": "", "/etc/frr/r9/frr.conf": ""})
    router = Router(machine, Node("r9"), [], net.undo)
    for daemon, argv in (("zebra", ["/usr/lib/frr/zebra", "-N", "r9"]), ("lspingd", [])):
        router.launch(daemon, argv)
        net.undo.callback(router.halt, daemon)
        router.wait_for(daemon)

    wait_until(lambda: "-M lsping" in router.vty("lspingd", "show mpls oam bindings").text)
    for command in ("ping mpls ldp 192.0.2.4", "show mpls oam bindings"):
        output = router.vtysh(command)
        assert output.status != 0
        assert all(words in output.text for words in ("daemons", "zebra_options", "-M lsping"))
