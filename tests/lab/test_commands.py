# SPDX-License-Identifier: GPL-2.0-or-later
"""Configuration lines, the show commands, and what all commands share."""

import pytest

from labkit.base import wait_until

pytestmark = pytest.mark.topology("ldp-line")

# One of every line, and of every form that is written differently.
LINES = """\
mpls oam no-router-alert
mpls oam link-bundle draft
mpls oam reply order control-channel,rsvp:west,ldp:192.0.2.1/32,udp
mpls oam responder disable
mpls oam hide-fec
mpls oam responder any-return-path
mpls oam responder max-reply-size 600
mpls oam rate-limit total 2000
mpls oam rate-limit per-source off
mpls oam responder interface eth-r2 disable
mpls oam responder interface eth0.100 enable
mpls oam source access-list it's-"mine"
mpls oam source ipv6 prefix-list six
mpls oam reply prefix-list four
mpls oam proxy ipv6 access-list 10
mpls oam fec east rsvp 192.0.2.4 tunnel-id 1 sender 192.0.2.1 lsp-id 2 pipe peer 192.0.2.4
mpls oam fec west static 192.0.2.1 tunnel 1 source 192.0.2.4 source-tunnel 2 lsp-id 3
mpls oam fec far bgp 2001:db8:99::/48
mpls oam fec pw fec129 192.0.2.4 sender 192.0.2.1 pw-type 5 agi 1:01 saii 1:02 taii 1:03
mpls oam fec site l2vpn 65000:1 sender-ve 1 receiver-ve 2 encapsulation 5
mpls oam binding east ingress route 203.0.113.0/24 reverse west
mpls oam binding far transit label 9000 out east:implicit-null/far
mpls oam binding west egress label implicit-null
mpls oam binding pw ingress remote-label 9001 peer 192.0.2.4 control-word
mpls oam binding pw egress label 9002 control-word
mpls oam monitor one ldp 192.0.2.4/32 interval 10 timeout 0.5 down-after 5 up-after 1
mpls oam monitor raw nil-fec labels 16/17 nexthop 10.0.12.2 interval 3600
mpls oam monitor every all interval 3600
mpls oam monitor vpns all vpn
debug mpls oam
""".splitlines()


def configured(router):
    lines = router.vtysh("show running-config").lines
    return sorted(line for line in lines if "mpls oam" in line)


def negated(lines):
    return ["no " + line for line in lines]


def test_every_line_is_written_as_typed_and_goes_with_its_no_form(net):
    before = configured(net.r1)
    net.r1.configure(*LINES, undo=negated(LINES))
    assert configured(net.r1) == sorted({*before, *LINES})
    net.r1.configure(*negated(LINES))
    assert configured(net.r1) == [line for line in before if line not in LINES]


def test_a_line_replaces_the_whole_of_its_entry(net):
    net.r1.configure("mpls oam monitor m ldp 192.0.2.4/32 interval 60 down-after 9",
                     "mpls oam monitor m all ldp up-after 4", undo=["no mpls oam monitor m"])
    assert [line for line in configured(net.r1) if "monitor" in line] == [
        "mpls oam monitor m all ldp up-after 4"]


BAD_LINES = {
    "mpls oam monitor it's ldp 192.0.2.4": "a name is 1 to 64 letters",
    f"mpls oam monitor {'m' * 2000} ldp 192.0.2.4": "a name is 1 to 64 letters",
    "no mpls oam fec a'b\"c": "a name is 1 to 64 letters",
    "mpls oam monitor kept ldp 192.0.2.3 interval 0.01": "from 0.1 to 86400 seconds",
    "mpls oam monitor kept ldp 192.0.2.3 timeout soon": "soon",
    "mpls oam monitor kept nil-fec labels 16/x nexthop 10.0.12.2": '"x" is not a label',
    "mpls oam responder interface eth'0 disable": "no quote",
    "mpls oam reply order udp,no-reply": "no-reply",
    "mpls oam fec t rsvp 192.0.2.4 tunnel-id 1": "sender",
    "mpls oam binding t transit label 100 out a//b": "names between slashes",
    "mpls oam binding t transit label 100 out a/b/c/d/e/f/g/h/i": "at most 8",
}


def test_a_bad_line_names_its_fault_and_changes_nothing(net):
    net.r1.configure("mpls oam monitor kept ldp 192.0.2.4/32 interval 60",
                     undo=["no mpls oam monitor kept"])
    before = configured(net.r1)
    for line, fault in BAD_LINES.items():
        answer = net.r1.vty("lspingd", "configure terminal", line)
        assert answer.status != 0 and len(answer.lines) == 1 and fault in answer.text, line
    assert configured(net.r1) == before


def test_a_bad_line_in_a_file_costs_no_other_line(net):
    good = [f"mpls oam fec f{number} ldp 203.0.113.{number}/32" for number in range(6)]
    text = [*good[:3], "mpls oam fec t rsvp 192.0.2.4 tunnel-id 1", *good[3:]]
    net.undo.callback(net.r1.configure, *negated(good))
    net.machine.write({"/run/lines.conf": "".join(f"{line} \t\r\n" for line in text)})
    loaded = net.r1.run(["vtysh", "-N", "r1", "-f", "/run/lines.conf"], check=False)
    assert loaded.status != 0 and "line 4" in loaded.text + loaded.errors
    assert [line for line in configured(net.r1) if " fec " in line] == good


def test_bindings_are_those_of_ldpd_and_the_kernel(net):
    local, remote = net.r2.ldp_label("192.0.2.4"), net.r3.ldp_label("192.0.2.4")
    (binding,) = net.r2.json(f"show mpls oam bindings label {local}")["bindings"]
    assert binding == {
        "index": 1, "fecType": "ldp", "fec": "192.0.2.4/32", "source": "ldpd", "role": "transit",
        "localLabel": local, "action": "switch",
        "downstreams": [{"interface": "eth-r3", "nexthop": "10.0.23.3", "dead": False,
                         "unlabelled": False, "labels": [remote]}]}

    rows = [line.split() for line in net.r2.vtysh("show mpls oam bindings 192.0.2.4").lines]
    assert f"ldp 192.0.2.4/32 transit {local} {remote} via 10.0.23.3 on eth-r3".split() in rows
    assert f"ldp 192.0.2.4/32 remote {remote} peer 192.0.2.3 (in use)".split() in rows
    assert net.r2.json("show mpls oam bindings 203.0.113.0/24") == {"bindings": []}


def test_a_long_fec_leaves_the_columns_of_bindings_in_place(net):
    fecs = ["ldp 2001:db8:1111:222::44/128",  # one character too wide
            "ldp 2001:db8:1111:222::4/128",
            "vpn 198.51.100.0/24 rd 4200000000:1",
            "rsvp 192.0.2.4 tunnel-id 1 sender 192.0.2.1 lsp-id 2",
            "static 192.0.2.1 tunnel 1 source 192.0.2.4 source-tunnel 2 lsp-id 3",
            "pseudowire 192.0.2.1 pw-id 100 sender 192.0.2.4 pw-type 5",
            "fec129 192.0.2.1 sender 192.0.2.4 pw-type 5 agi 1:01 saii 1:02 taii 1:03",
            "l2vpn 65000:1 sender-ve 1 receiver-ve 2 encapsulation 5"]
    labelled = dict(enumerate(fecs, start=9000))
    net.r1.add_lines(*(line for label, fec in labelled.items() for line in (
        f"mpls oam fec f{label} {fec}", f"mpls oam binding f{label} egress label {label}")))

    for label, fec in labelled.items():
        header, *lines = net.r1.vty("lspingd", f"show mpls oam bindings label {label}").lines
        role = header.index("Role")
        assert lines[-1][role:].split()[:2] == ["egress", str(label)], lines
        assert lines[-1].index(str(label)) == header.index("Label")
        assert " ".join([*lines[:-1], lines[-1][:role]]).split() == fec.split()
        assert len(lines) == (1 if fec == fecs[1] else 2)


def test_output_passes_through_include(net):
    lines = net.r1.vtysh("show mpls oam bindings | include 2001:db8::4/").lines
    assert lines and all("2001:db8::4/128" in line for line in lines)
    lines = net.r1.vtysh("ping mpls ldp 192.0.2.4 repeat 2 | include ^!").lines
    assert [line[0] for line in lines] == ["!", "!"]


def test_a_run_is_kept_as_it_was_printed(net):
    printed = net.r1.json("traceroute mpls ldp 192.0.2.4")
    assert net.r1.json(f"show mpls oam runs {printed['id']}") == printed
    summary = net.r1.json("show mpls oam runs")["runs"][-1]
    assert summary == {key: value for key, value in printed.items() if key != "paths"}
    assert printed["diagnosis"] in net.r1.vtysh(f"show mpls oam runs {printed['id']}").text


def test_a_run_is_cancelled_from_another_vtysh(net):
    ping = net.r1.spawn(net.r1.vtysh_command("ping mpls ldp 192.0.2.4 repeat 100000 json"))

    def running():
        runs = net.r1.vty("lspingd", "show mpls oam runs json").json()["runs"]
        return [run["id"] for run in runs if run["state"] == "running" and run["received"]]

    (number,) = wait_until(running)
    assert net.r1.vtysh(f"clear mpls oam run {number}").status == 0
    assert ping.wait().json()["state"] == "cancelled"
    again = net.r1.vtysh(f"clear mpls oam run {number}")
    assert (again.status, again.lines) == (1, [f"% Run {number} is already over"])


REFUSED = {
    "ping mpls ldp 192.0.2.4 timeout 2s": '"2s" is not a number of seconds',
    "ping mpls ldp 192.0.2.4 pad %s%n": '"%s%n" is not 1 to 16 bytes in hex',
    "ping mpls ldp 192.0.2.4 reply mode udp reply path ldp:192.0.2.1": "given twice",
    "ping mpls nil-fec labels 16/x nexthop 10.0.12.2": '"x" is not a label',
    "ping mpls all timeout 0": "from 0.001 to 3600 seconds",
    "show mpls oam runs 4000000000": "no run 4000000000",
    'show mpls oam monitor "a\\b': 'no monitor ""a\\b"',
}


def test_a_refusal_is_one_line_or_json(net):
    for command, cause in REFUSED.items():
        text = net.r1.vty("lspingd", command)
        assert text.status == 1 and len(text.lines) == 1 and cause in text.text, command
        answer = net.r1.vty("lspingd", command + " json")
        assert answer.json() == {"success": False, "error": text.lines[0].removeprefix("% ")}
