# SPDX-License-Identifier: GPL-2.0-or-later
"""Code 11 has many causes. The trace, `explain` and the audit must each lead to the right one."""

import pytest

from labkit.base import wait_until
from labkit.results import answers

from services import audit

ISIS = "router isis core"
SR_TRACE = "traceroute mpls sr 192.0.2.5 explain"


def findings(run):
    return [(each["from"], finding["kind"], finding["description"])
            for each in run["explanations"] for finding in each["findings"]]


def sid_is_lost_at_r2(net, label):
    """Waits until r1 sends a label that r2's kernel lacks, and returns r2's one finding."""
    def lost():
        route = net.r1.run("ip route show 192.0.2.5").text
        return str(label) in route and label not in net.r2.tables().labels

    wait_until(lost)
    assert net.r1.run("ping -c 1 -W 1 -I 192.0.2.1 192.0.2.5", check=False).status != 0
    trace = net.r1.json(SR_TRACE)
    assert answers(trace) == [(2, 11)]
    ((router, kind, description),) = findings(trace)
    assert router == "192.0.2.2" and "10.0.23.3 on eth-r3" in description
    (finding,) = [each for each in audit(net.r2) if each.get("label") == label]
    assert finding["kind"] == kind and "restart" not in finding["remedy"]
    return finding


@pytest.mark.topology("sr")
def test_a_sid_that_does_not_fit_the_next_hops_block(net):
    net.r3.configure(ISIS, "segment-routing global-block 18000 18199",
                     undo=[ISIS, "segment-routing global-block 18000 18999"])
    wait_until(lambda: "Base: 18000 Range: 200"
               in net.r2.vty("isisd", "show isis database detail").text)
    net.r5.configure(ISIS, "segment-routing prefix 192.0.2.5/32 index 500",
                     undo=[ISIS, "segment-routing prefix 192.0.2.5/32 index 5"])
    assert sid_is_lost_at_r2(net, 17500)["kind"] == "sid-outside-block"
    at_r3 = [(each["kind"], each.get("fec")) for each in audit(net.r3)]
    assert ("sid-outside-block", "192.0.2.5/32 igp isis") in at_r3
