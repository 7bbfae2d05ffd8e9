# SPDX-License-Identifier: GPL-2.0-or-later
"""`show mpls oam audit`: each finding, and none on a healthy router."""

import pytest

from labkit import topology
from labkit.base import wait_until
from labkit.wire import Capture

from services import audit, withhold_label

on_line = pytest.mark.topology("ldp-line")


def assert_lists_nothing(router):
    """Every audit must be clean, unless the router's labels prove to have been still changing."""
    def clean():
        labels = router.tables().labels
        # The first is not judged: it gives lspingd time to hear of the last change.
        _, *audits = (router.vty("lspingd", "show mpls oam audit json").json() for _ in range(4))
        findings = [finding["description"] for each in audits for finding in each["findings"]]
        if findings:
            wait_until(lambda: router.tables().labels != labels,
                       f"a change of labels on {router} that would explain {findings}")
        return not findings and all(each["success"] for each in audits)

    wait_until(clean, f"the labels of {router} to settle")


def only_finding(router, kind):
    def found():
        findings = audit(router)
        assert [finding["kind"] for finding in findings] == [kind], findings
        return findings[0]

    finding = wait_until(found)
    assert finding["remedy"] and found()
    return finding


@pytest.mark.parametrize("name", [pytest.param(name, marks=pytest.mark.topology(name))
                                  for name in topology.names()])
def test_a_healthy_router_lists_nothing(net, name):
    for router in net.routers:
        # These two are not healthy there: see the next test.
        if name == "bgp-over-ldp" and net.machine.frr_release == 8 and router.number in (2, 4):
            continue
        assert_lists_nothing(router)


@pytest.mark.topology("bgp-over-ldp")
def test_frr_8_advertises_a_bgp_label_that_it_does_not_install(net):
    if net.machine.frr_release != 8:
        pytest.skip("later releases install it")
    findings = {finding["fec"]: finding for finding in audit(net.r2)}
    assert findings["192.0.2.5/32"]["kind"] == "not-installed"
    assert "nexthop-resolution" in findings["192.0.2.5/32"]["remedy"]


@on_line
def test_it_sends_nothing_and_prints_each_finding_with_its_remedy(net):
    capture = Capture(net.r2, "eth-r3")
    assert net.r2.vtysh("show mpls oam audit").status == 0
    label = net.r2.ldp_label("192.0.2.4")
    net.r2.delete_label(label)
    finding = only_finding(net.r2, "not-in-kernel")
    text = " ".join(net.r2.vtysh("show mpls oam audit").text.split())
    assert finding["description"] in text and finding["remedy"] in text
    assert capture.packets() == []


@on_line
def test_advertised_but_not_installed(net):
    withhold_label(net.r3, "192.0.2.4/32")
    finding = only_finding(net.r2, "not-installed")
    assert (finding["label"], finding["fec"]) == (net.r2.ldp_label("192.0.2.4"), "192.0.2.4/32")
    assert "gave no label" in finding["remedy"]


@on_line
def test_in_zebra_but_not_in_the_kernel(net, family):
    label = net.r2.ldp_label(net.r4.loopback if family == 4 else net.r4.loopback6)
    net.r2.delete_label(label)
    assert only_finding(net.r2, "not-in-kernel")["label"] == label


@on_line
def test_different_in_the_kernel(net):
    label = net.r2.ldp_label("192.0.2.4")
    net.r2.swap_label(label, 9999)
    finding = only_finding(net.r2, "kernel-differs")
    assert finding["label"] == label
    assert (f"with label 9999, but zebra has it via 10.0.23.3 on eth-r3 with label "
            f"{net.r3.ldp_label('192.0.2.4')}") in finding["description"]


@on_line
def test_shared_by_two_fecs(net):
    label = net.r2.ldp_label("192.0.2.4")
    net.r2.configure("mpls oam fec rival bgp 198.18.0.0/24",
                     f"mpls oam binding rival transit label {label}",
                     undo=[f"no mpls oam binding rival transit label {label}",
                           "no mpls oam fec rival"])
    description = only_finding(net.r2, "shared-label")["description"]
    assert "BGP 198.18.0.0/24" in description and "LDP 192.0.2.4/32" in description


@pytest.mark.topology("ecmp")
def test_an_ecmp_next_hop_with_no_label(net):
    withhold_label(net.r3, "192.0.2.7/32")

    def unlabelled():
        findings = audit(net.r1)
        assert {finding["kind"] for finding in findings} == {"unlabelled-leg"}, findings
        return findings

    for finding in wait_until(unlabelled):
        assert finding["interface"].startswith("eth-r3")
        assert "192.0.2.7/32" in finding["description"]
        assert "equal-cost next hops" in finding["description"]


@pytest.mark.parametrize("protocol", [pytest.param("LDP", marks=on_line),
                                      pytest.param("SR", marks=pytest.mark.topology("sr-ospf"))])
def test_mpls_input_off(net, protocol):
    net.r3.sysctl("net.mpls.conf.eth-r2.input", 0)
    finding = only_finding(net.r3, "mpls-input-off")
    assert finding["interface"] == "eth-r2" and f"{protocol} neighbour" in finding["description"]
    assert "net.mpls.conf.eth-r2.input=1" in finding["remedy"]


@on_line
def test_platform_labels_too_small(net):
    line = "mpls lsp 500000 10.0.23.3 implicit-null"
    net.r2.configure(line, undo=[f"no {line}"])
    finding = only_finding(net.r2, "platform-labels")
    assert "cannot hold label 500000" in finding["description"]
