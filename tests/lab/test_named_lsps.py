# SPDX-License-Identifier: GPL-2.0-or-later
"""RSVP and static identities given by configuration, to labels that `mpls lsp` installs."""

import pytest

from labkit.base import wait_until
from labkit.results import answers, hops, story

pytestmark = pytest.mark.topology("ldp-line")

FECS = {
    "rsvp": "rsvp 192.0.2.4 tunnel-id 7 sender 192.0.2.1 lsp-id 1",
    "static": "static 192.0.2.4 tunnel 7 source 192.0.2.1 source-tunnel 7 lsp-id 1",
}


def apply(router, *lines):
    router.configure(*lines, undo=[f"no {line}" for line in reversed(lines)])


@pytest.fixture(params=FECS)
def kind(request, net):
    """An LSP named "manual" from r1 to r4, on the labels 502 and 503."""
    fec = f"mpls oam fec manual {FECS[request.param]}"
    for router, role, outgoing in ((net.r1, "ingress", 502), (net.r2, "transit", 503),
                                   (net.r3, "transit", "implicit-null")):
        number = router.number
        apply(router, fec, f"mpls oam binding manual {role} label 50{number}",
              f"mpls lsp 50{number} 10.0.{number}{number + 1}.{number + 1} {outgoing}")
        wait_until(lambda: 500 + number in router.tables().labels)
    apply(net.r4, fec, "mpls oam binding manual egress label implicit-null")
    return request.param


def test_a_configured_lsp_is_validated_and_follows_the_kernel(net, kind):
    command = f"traceroute mpls {kind} manual"
    assert answers(net.r1.json(f"ping mpls {kind} manual repeat 1")) == [(4, 3)]
    trace = net.r1.json(command)
    assert (story(trace), trace["fecType"]) == (["r2 8", "r3 8", "r4 3"], kind)
    assert [hop["labels"] for hop in hops(trace)] == [[503], [3], []]

    # This label leads to r4 too, but is not the one declared for the LSP.
    net.r2.swap_label(502, net.r3.ldp_label("192.0.2.4"))
    assert answers(net.r1.json(command)) == [(2, 8), (3, 10)]

    # The declaration alone is no forwarding.
    net.r2.delete_label(502)
    assert answers(net.r1.json(command)) == [(2, 11)]
    net.r1.delete_label(501)
    assert "manual" in net.r1.json(command)["error"]
