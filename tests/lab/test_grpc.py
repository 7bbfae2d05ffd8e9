# SPDX-License-Identifier: GPL-2.0-or-later
"""The northbound, through the example client, against the real daemon."""

import json
import socket

import pytest

from labkit.base import CHECKOUT, wait_until

pytestmark = pytest.mark.topology("ldp-line")

EXAMPLES = CHECKOUT / "doc/examples"
TARGET = "ldp 192.0.2.4/32"

# Starting Python is slow in the lab, so one process makes all of a test's calls.
RELAY = """
import grpc, json, sys, lsping_client
lspingd = lsping_client.Lspingd()
lspingd.get = lambda path: len(list(lspingd.stub.Get(lspingd.pb.GetRequest(type="STATE",
                                                                           path=[path]))))
for line in sys.stdin:
    method, *arguments = json.loads(line)
    try:
        answer = {"value": getattr(lspingd, method)(*arguments)}
    except lsping_client.Refused as error:
        answer = {"refused": str(error)}
    except grpc.RpcError as error:
        answer = {"refused": error.code().name}
    print(json.dumps(answer), flush=True)
"""


class Refused(Exception):
    pass


class Client:
    """The example's class Lspingd, running on a router."""

    def __init__(self, router):
        self.process = router.spawn(["python3", "-B", "-c", RELAY], cwd=str(EXAMPLES))

    def __getattr__(self, method):
        return lambda *arguments: self._ask(method, *arguments)

    def _ask(self, *call):
        self.process.write(json.dumps(call).encode() + b"\n")
        while not self.process.stdout.endswith(b"\n"):
            assert self.process.status is None, self.process.stderr.decode()
            self.process.read()
        answer = json.loads(self.process.stdout)
        self.process.stdout.clear()
        if "refused" in answer:
            raise Refused(answer["refused"])
        return answer["value"]


@pytest.fixture
def r1(net):
    """r1, with the gRPC module in its lspingd."""
    def listening():
        try:
            net.machine.socket((socket.AF_INET, socket.SOCK_STREAM, 0), "r1",
                               connect=("127.0.0.1", 50051)).close()
        except OSError:
            return False
        return net.r1.vty("lspingd", "show mpls oam status json").json()["ready"]

    net.r1.stop("lspingd")
    net.r1.start("lspingd", ["/usr/lib/frr/lspingd", "-N", "r1", "--log", "stdout", "-M", "grpc"])
    net.undo.callback(net.r1.halt, "lspingd")
    wait_until(listening)
    return net.r1


@pytest.fixture
def client(r1):
    return Client(r1)


def shown(router, command):
    return router.vty("lspingd", f"show mpls oam {command} json").json()


def as_yang(value):
    """Drop the two differences: YANG has no empty list, and quotes 64-bit numbers."""
    if isinstance(value, dict):
        return {key: as_yang(member) for key, member in value.items() if member != []}
    if isinstance(value, list):
        return [as_yang(member) for member in value]
    return value if isinstance(value, bool) else str(value)


def test_the_example_runs_as_a_program(r1):
    done = r1.run([str(EXAMPLES / "lsping_client.py"), "ping", TARGET, "repeat=2", "size=200"])
    result = done.json()
    assert [(probe["returnCode"], probe["size"]) for probe in result["probes"]] == [(3, 200)] * 2
    assert result == r1.json(f"show mpls oam runs {result['id']}")


def test_results_equal_the_json_of_vtysh(net, r1, client):
    results = [
        client.ping("ldp 2001:db8::4", {"repeat": 2, "validate-fec": False, "timeout": 9.5}),
        client.ping(TARGET, {"sweep-min": 200, "sweep-max": 400, "sweep-step": 100}),
        client.traceroute(TARGET, {"mapping": "dsmap"}),
        client.traceroute(TARGET, {"multipath": True, "force-explicit-null": True}),
    ]
    assert [(run["type"], run["success"]) for run in results] == [
        ("ping", True), ("sweep", True), ("trace", True), ("multipath", True)]
    assert results[1]["largestSize"] == 400

    refused = client.ping("ldp 203.0.113.1")
    assert refused["state"] == "refused" and "203.0.113.1/32" in refused["error"]
    twice = client.traceroute("nil-fec labels 0/0 nexthop 10.0.12.2")
    assert twice["paths"][0]["ingress"]["labels"] == [0, 0]
    net.r3.delete_label(net.r3.ldp_label("192.0.2.4"))
    broken = client.traceroute(TARGET)
    assert [hop["returnCode"] for hop in broken["paths"][0]["hops"]] == [8, 11]

    for run in (*results, refused, twice, broken):
        assert run == shown(r1, f"runs {run['id']}")
    typed = r1.json(f"traceroute mpls {TARGET}")
    assert client.run(typed["id"]) == typed


def test_a_run_is_read_while_it_goes_on_and_bad_calls_are_explained(client):
    number = client.call("ping", {"target": TARGET, "repeat": 100000})
    wait_until(lambda: client.run(number)["received"] >= 2)
    assert client.run(number)["state"] == "running"
    assert client.call("cancel-run", {"id": number}) == number
    result = client.run(number)
    assert result["state"] == "cancelled" and result["probes"][0]["returnCode"] == 3

    survey = client.call("ping-all", {"rate": 1})
    assert client.call("cancel-survey", {"id": survey}) == survey
    assert client.state(f"surveys[id='{survey}']")["surveys"][0]["state"] == "cancelled"

    for rpc, options, cause in [
        ("cancel-run", {"id": number}, "already over"),
        ("cancel-run", {"id": 999}, "no run 999"),
        ("cancel-survey", {}, "No id"),
        ("ping", {}, "No target"),
        ("ping", {"target": "ldp nowhere"}, '"nowhere" is not an IPv4 or IPv6 prefix'),
        ("ping", {"target": "é" * 200 + "'\"%s"}, "target: "),
        ("ping", {"target": TARGET, "repeat": "many"}, 'repeat: "many"'),
        ("ping", {"target": TARGET, "exp": 8}, "exp"),
        ("ping", {"target": TARGET, "timeout": -1}, "timeout: "),
        ("ping", {"target": TARGET, "source": "r1"}, 'source: "r1"'),
        ("traceroute", {"target": TARGET, "multipath": "yes"}, "neither true nor false"),
        ("traceroute", {"target": TARGET, "reply-order": "udp,udp"}, "reply-order: "),
        ("ping-all", {"kind": "ospf"}, "not one of ldp"),
    ]:
        with pytest.raises(Refused, match=cause):
            client.call(rpc, options)

    # Each of these aborts a daemon with FRR's module as it comes, on one release or both.
    with pytest.raises(Refused, match="INVALID_ARGUMENT"):
        client.call("lspingd", {})
    with pytest.raises(Refused, match="INVALID_ARGUMENT"):
        client.get("/frr-lspingd:ping")
    with pytest.raises(Refused, match="monitor"):
        client.configure({}, ["monitor[name='x"])
    assert client.run(number) == result


def test_configuration_is_committed_whole_and_takes_effect(net, r1, client):
    def lines():
        return [line for line in r1.vtysh("show running-config").lines if "mpls oam" in line]

    client.configure({"responder/enable": False, "monitor[name='m']/target": TARGET})
    expected = ["mpls oam responder disable", f"mpls oam monitor m {TARGET}"]
    assert sorted(lines()) == sorted(expected)
    assert not net.r2.json("ping mpls ldp 192.0.2.1 repeat 1 timeout 0.5")["success"]
    wait_until(lambda: r1.counters()["droppedDisabled"] >= 1)

    with pytest.raises(Refused, match="nowhere"):
        client.configure({"no-router-alert": True, "monitor[name='m']/target": "ldp nowhere"})
    assert sorted(lines()) == sorted(expected)

    client.configure({}, ["responder/enable", "monitor[name='m']"])
    assert lines() == [] and shown(r1, "monitor") == {"monitors": []}
    assert net.r2.json("ping mpls ldp 192.0.2.1 repeat 1")["success"]


def test_all_state_equals_the_json_of_vtysh(net, r1, client):
    assert net.r2.json("ping mpls ldp 192.0.2.1 repeat 1")["success"]
    net.r3.delete_label(net.r3.ldp_label("192.0.2.4"))
    r1.delete_label(r1.ldp_label("192.0.2.3"))
    r1.vty("lspingd", "configure terminal", "debug northbound notifications",
           f"mpls oam monitor m {TARGET} interval 3600 down-after 1")
    number = client.call("ping-all", {"kind": "ldp", "timeout": 1.5})
    wait_until(lambda: shown(r1, f"surveys {number}")["state"] == "finished")
    wait_until(lambda: shown(r1, "monitor")["monitors"][0]["state"] == "down")
    assert r1.log().count("notification: /frr-lspingd:monitor-state-change") == 1

    def agreed():
        """Every counter too, since a zero is printed. Tables may move between two readings."""
        expected = {name: shown(r1, name) for name in ("audit", "statistics")}
        expected |= shown(r1, "bindings") | shown(r1, "surveys") | shown(r1, "monitor")
        state = client.state()
        assert state.pop("status")["sources"] == shown(r1, "status")["sources"]
        assert as_yang(state) == as_yang(expected)
        return state

    state = wait_until(agreed)
    assert "not-in-kernel" in [finding["kind"] for finding in state["audit"]["findings"]]
    assert state["monitors"][0]["trace"]["paths"] and state["surveys"][0]["failures"]
    assert state["statistics"]["returnCodes"] and state["bindings"]
    assert list(client.state("audit")) == ["audit"]

    client.call("clear-statistics", {})
    assert r1.counters()["repliesSent"] == 0
