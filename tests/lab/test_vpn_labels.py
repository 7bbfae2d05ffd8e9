# SPDX-License-Identifier: GPL-2.0-or-later
"""What the audit says of a PE's labels for its VRFs, and of its LSP to the other PE."""

import pytest

from labkit.base import wait_until

from services import audit, codes, withhold_label

pytestmark = pytest.mark.topology("l3vpn")

RED = ["router bgp 65000 vrf red", "address-family ipv4 unicast"]
PING = "ping mpls vpn vrf red 198.51.100.0/24 repeat 1"


def customer_answers(net):
    return net.r1.run("ping -c1 -W1 -I red 198.51.100.2", check=False).status == 0


def advertise_again(router):
    assert router.vty("bgpd", "clear bgp * soft out").status == 0


def change_label(net, line):
    net.undo.callback(advertise_again, net.r4)
    net.r4.configure(*RED, line, undo=[*RED, "label vpn export auto"])


def test_a_label_that_changes_without_an_update(net):
    if net.machine.frr_release >= 9:
        pytest.skip("This bgpd advertises a new label")
    assert audit(net.r4) == []
    change_label(net, "label vpn export 812")
    wait_until(lambda: 812 in net.r4.tables().labels and not customer_answers(net))
    assert codes(net.r1.json(PING)) == [11]
    [finding] = audit(net.r4)
    assert finding["kind"] == "vpn-stale-label" and "to 812" in finding["description"]

    advertise_again(net.r4)
    wait_until(lambda: customer_answers(net))
    assert codes(net.r1.json(PING)) == [3]
    assert audit(net.r4) == []


def test_a_vrf_that_exports_with_no_label(net):
    change_label(net, "no label vpn export")
    wait_until(lambda: not customer_answers(net))
    [finding] = audit(net.r4)
    assert (finding["kind"], finding["interface"]) == ("vpn-no-label", "red")


def test_no_lsp_to_the_other_pe(net):
    wait_until(lambda: customer_answers(net))
    assert audit(net.r1) == []
    withhold_label(net.r2, "192.0.2.4/32")
    wait_until(lambda: not customer_answers(net))
    found = wait_until(lambda: [each for each in audit(net.r1) if each["kind"] == "no-transport"])
    assert len(found) == 1 and "192.0.2.4" in found[0]["description"]
