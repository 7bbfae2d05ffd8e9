# SPDX-License-Identifier: GPL-2.0-or-later
"""LSPs over links that are not plain Ethernet with a subnet."""

import pytest

from labkit.results import answers

pytestmark = pytest.mark.topology("link-kinds")


def delivers(ingress, egress):
    command = f"ping -nq -c1 -W1 -I {ingress.loopback} {egress.loopback}"
    return ingress.run(command, check=False).status == 0


def trace_to(ingress, egress):
    return ingress.json(f"traceroute mpls ldp {egress.loopback}")


def test_each_kind_is_good_as_first_middle_and_last_link(net):
    assert delivers(net.r1, net.r6)
    assert answers(trace_to(net.r1, net.r6)) == [(2, 8), (3, 8), (4, 8), (5, 8), (6, 3)]
    assert answers(trace_to(net.r6, net.r1)) == [(5, 8), (4, 8), (3, 8), (2, 8), (1, 3)]
    for router in net.routers:
        survey = router.vty("lspingd", "ping mpls all json").json()
        assert survey["success"] and survey["good"] >= 5, survey


@pytest.mark.parametrize("ingress, faulty, egress", [
    (1, 2, 6), (2, 3, 6), (1, 4, 6), (1, 5, 6), (6, 5, 1), (6, 2, 1)])
def test_a_router_that_refuses_labels_on_each_kind_is_named(net, ingress, faulty, egress):
    before = faulty - 1 if egress > ingress else faulty + 1
    ingress, egress = net[f"r{ingress}"], net[f"r{egress}"]
    net[f"r{faulty}"].sysctl(f"net.mpls.conf.eth-r{before}.input", 0)
    assert not delivers(ingress, egress)
    trace = trace_to(ingress, egress)
    assert trace["status"] == "broken" and answers(trace)[-1] == (faulty, 11), trace
