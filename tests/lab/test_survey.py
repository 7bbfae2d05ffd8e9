# SPDX-License-Identifier: GPL-2.0-or-later
"""`ping mpls all`."""

import pytest

from labkit.base import wait_until
from labkit.terminal import Terminal

LDP_LSPS = 10  # r1's, on ldp-line: three loopbacks and two links, in each family
MANY = [f"198.18.{i // 250}.{i % 250 + 1}/32" for i in range(1000)]


@pytest.mark.topology("ldp-line")
def test_every_lsp_gets_one_request(net):
    survey = net.r1.json("ping mpls all timeout 30")
    assert survey["success"]
    assert (survey["total"], survey["good"], survey["failures"]) == (LDP_LSPS, LDP_LSPS, [])
    assert survey["sent"] == survey["received"] == LDP_LSPS


@pytest.mark.topology("ldp-line")
def test_a_kind_with_no_lsps_is_no_success(net):
    output = net.r1.vtysh("ping mpls all vpn")
    assert output.lines == ["% No such LSP starts at this router"]
    assert output.status != 0


@pytest.mark.topology("ldp-line")
def test_failures_are_grouped_by_where_they_break(net):
    net.r2.delete_label(net.r2.ldp_label("192.0.2.3"))
    net.r2.delete_label(net.r2.ldp_label("10.0.34.0/24"))
    net.r3.delete_label(net.r3.ldp_label("192.0.2.4"))

    output = net.r1.vtysh("ping mpls all ldp timeout 1")
    assert output.status != 0
    assert output.lines[0] == f"Pinging {LDP_LSPS} LSPs on every first hop"
    assert [line for line in output.lines[1:] if "tested" not in line and line[:3] != "   "] == [
        "Broken at 192.0.2.2:",
        "  ldp 10.0.34.0/24 via 10.0.12.2 on eth-r2",
        "  ldp 192.0.2.3/32 via 10.0.12.2 on eth-r2",
        "Broken at 192.0.2.3:",
        "  ldp 192.0.2.4/32 via 10.0.12.2 on eth-r2",
        f"{LDP_LSPS} LSPs: {LDP_LSPS - 3} good, 3 broken.",
    ]
    assert "192.0.2.3 has no forwarding entry" in output.lines[-2]


@pytest.mark.topology("ldp-line")
def test_ctrl_c_ends_it_with_what_is_known(net):
    net.r3.delete_label(net.r3.ldp_label("192.0.2.4"))
    terminal = Terminal(net.r1)
    terminal.type("ping mpls all timeout 600\n")
    terminal.expect(f"{LDP_LSPS - 1} of {LDP_LSPS} tested")
    terminal.type("\x03")
    terminal.expect(f"{LDP_LSPS - 1} good, 0 broken, 1 not tested")


@pytest.mark.topology("ecmp")
def test_one_bad_first_hop_fails_the_lsp(net):
    net.r3.delete_label(net.r3.ldp_label("192.0.2.7"))
    survey = net.r1.json("ping mpls all timeout 1")
    assert survey["broken"] == 1
    assert {(failure["target"], failure["reportedBy"]) for failure in survey["failures"]} == {
        ("ldp 192.0.2.7/32", "192.0.2.3")}
    assert all(failure["interface"].startswith("eth-r3") for failure in survey["failures"])


@pytest.mark.topology("ldp-line")
@pytest.mark.slow
def test_three_broken_among_a_thousand(net):
    def labels(router):
        return len(router.run("ip -M route").lines)

    before = labels(net.r1)
    net.undo.callback(wait_until, lambda: labels(net.r1) == before, "the LSPs to go")
    net.r4.configure("router ospf", "redistribute connected",
                     undo=["router ospf", "no redistribute connected"])
    net.r4.ip("link add stub up type veth peer name stub-end", "link set stub-end up",
              *(f"address add {prefix} dev stub" for prefix in MANY), undo=["link del stub"])
    total = LDP_LSPS + len(MANY)
    wait_until(lambda: all(labels(router) >= len(MANY) for router in (net.r1, net.r2, net.r3)),
               "a thousand labels")

    def all_good():
        survey = net.r1.json("ping mpls all")
        assert survey.get("good") == total, survey.get("failures", [])[:1]
        return True
    wait_until(all_good)

    missing, swapped, early = MANY[7], MANY[500], MANY[999]
    net.r3.delete_label(net.r3.ldp_label(missing))
    net.r2.swap_label(net.r2.ldp_label(swapped), net.r3.ldp_label("192.0.2.2"))
    net.r2.swap_label(net.r2.ldp_label(early))
    net.r4.clear_counters()

    survey = net.r1.json("ping mpls all ldp")
    assert (survey["total"], survey["good"], survey["broken"]) == (total, total - 3, 3)
    assert {failure["target"]: failure.get("reportedBy") for failure in survey["failures"]} == {
        f"ldp {prefix}": "192.0.2.3" for prefix in (missing, swapped, early)}, survey["failures"]
    limited = {name: count for name, count in net.r4.counters().items() if "limit" in name.lower()}
    assert limited and not any(limited.values())
