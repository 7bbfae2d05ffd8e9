# SPDX-License-Identifier: GPL-2.0-or-later
"""The lab itself: the kernel really switches labels, and faults really break things."""

import os
import subprocess

import pytest

from labkit.base import CHECKOUT, wait_until
from labkit.terminal import Terminal
from labkit.wire import Capture


def ip_ping_works(net):
    return net.r1.run("ping -c 1 -W 1 -I 192.0.2.1 192.0.2.4", check=False).status == 0


@pytest.mark.topology("ldp-line")
def test_traffic_carries_the_label_that_ldp_gave(net):
    capture = Capture(net.r3, "eth-r2")
    wait_until(lambda: ip_ping_works(net))
    seen = capture.tshark("mpls.label", where="icmp.type == 8")
    assert seen[-1] == {"mpls.label": str(net.r3.ldp_label("192.0.2.4"))}


@pytest.mark.topology("ldp-line")
@pytest.mark.parametrize("fault", [
    lambda net: net.r3.delete_label(net.r3.ldp_label("192.0.2.4")),
    lambda net: net.r2.swap_label(net.r2.ldp_label("192.0.2.4"), 9999),
    lambda net: net.r2.drop("eth-r3"),
    lambda net: net.r3.sysctl("net.mpls.conf.eth-r2.input", 0),
], ids=["delete", "swap", "drop", "sysctl"])
def test_a_fault_stops_traffic_until_it_is_mended(net, fault):
    fault(net)
    assert not ip_ping_works(net)
    net.mend()
    wait_until(lambda: ip_ping_works(net))


@pytest.mark.topology("ldp-line")
def test_stock_commands_work_on_a_terminal(net):
    assert "192.0.2.2" in Terminal(net.r1).command("show mpls ldp neighbor")


def test_run_passes_on_input_output_and_status_and_leaves_the_machine_alone(settings, tmp_path):
    (tmp_path / "before").write_text("from outside\n")
    script = "cat before -; echo gone > after; echo noise >&2; ip netns list | wc -l; exit 7"
    options = ["--suite", settings.suite, "--stock", "--no-build"]
    done = subprocess.run([CHECKOUT / "tools/lab", "run", *options, "ldp-line", "--", "sh", "-c",
                           script], cwd=tmp_path, input="typed\n", capture_output=True, text=True)
    assert (done.stdout, done.returncode) == ("from outside\ntyped\n4\n", 7), done.stderr
    assert "noise" in done.stderr
    assert os.listdir(tmp_path) == ["before"]


def test_an_unknown_topology_is_refused_with_the_known_ones():
    done = subprocess.run([CHECKOUT / "tools/lab", "run", "nowhere", "--", "true"],
                          capture_output=True, text=True)
    assert (done.stdout, done.returncode) == ("", 125)
    assert "no topology 'nowhere'" in done.stderr and "ldp-line" in done.stderr
