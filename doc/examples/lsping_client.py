#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-or-later
"""Drive lspingd over FRR's gRPC northbound. Needs python3-grpcio and python3-grpc-tools.

    lsping_client.py ping 'ldp 192.0.2.4/32' repeat=3 size=200
    lsping_client.py traceroute 'ldp 192.0.2.4/32' multipath=true
    lsping_client.py configure responder/rate-limit-total=2000
    lsping_client.py state statistics
"""

import argparse
import importlib
import json
import re
import sys
import tempfile
import time
from pathlib import Path
from typing import Any, Iterable, Mapping

import grpc
from grpc_tools import protoc

PROTO = Path("/usr/share/frr-lspingd/frr-northbound.proto")
ROOT = "/frr-lspingd:lspingd"

Json = dict[str, Any]
Value = str | int | float | bool


class Refused(Exception):
    """lspingd did nothing. The text says why."""


def load_protocol(proto: Path) -> tuple[Any, Any]:
    """Compile FRR's .proto, and return its messages and its services."""
    with tempfile.TemporaryDirectory() as folder:
        if protoc.main(["protoc", f"-I{proto.parent}", f"--python_out={folder}",
                        f"--grpc_python_out={folder}", str(proto)]):
            raise OSError(f"cannot compile {proto}")
        sys.path.insert(0, folder)
        try:
            return (importlib.import_module("frr_northbound_pb2"),
                    importlib.import_module("frr_northbound_pb2_grpc"))
        finally:
            sys.path.remove(folder)


def yang_text(value: Value) -> str:
    return json.dumps(value) if isinstance(value, bool) else str(value)


def camel_case(node: Json) -> Json:
    """Rename one object's members as vtysh names them: rtt-us becomes rttUs."""
    return {re.sub(r"-(.)", lambda match: match[1].upper(), name): value
            for name, value in node.items()}


class Lspingd:
    """Paths are relative to the model's top container, and options are the RPCs' leaves."""

    def __init__(self, address: str = "127.0.0.1:50051", proto: Path = PROTO) -> None:
        self.pb, services = load_protocol(proto)
        options = [("grpc.max_receive_message_length", -1), ("grpc.enable_http_proxy", 0)]
        self.stub = services.NorthboundStub(grpc.insecure_channel(address, options))

    def configure(self, update: Mapping[str, Value], delete: Iterable[str] = ()) -> None:
        """Commit all of the changes, or none."""
        candidate = self.stub.CreateCandidate(self.pb.CreateCandidateRequest()).candidate_id
        try:
            self.stub.EditCandidate(self.pb.EditCandidateRequest(
                candidate_id=candidate, update=self._leaves(ROOT, update),
                delete=[self.pb.PathValue(path=f"{ROOT}/{path}") for path in delete]))
            self.stub.Commit(self.pb.CommitRequest(candidate_id=candidate,
                                                   phase=self.pb.CommitRequest.ALL))
        except grpc.RpcError as error:
            if error.code() != grpc.StatusCode.ABORTED:  # nothing had to change
                raise Refused(error.details()) from error
        finally:
            self.stub.DeleteCandidate(self.pb.DeleteCandidateRequest(candidate_id=candidate))

    def call(self, rpc: str, options: Mapping[str, Value]) -> int:
        """Call an RPC, and return the ID of its run or survey, or 0 if it has none."""
        path = f"/frr-lspingd:{rpc}"
        reply = self.stub.Execute(self.pb.ExecuteRequest(path=path,
                                                         input=self._leaves(path, options)))
        output = {leaf.path.rpartition("/")[2]: leaf.value for leaf in reply.output}
        if "error" in output:
            raise Refused(output["error"])
        return int(output.get("id", 0))

    def state(self, path: str = "") -> Json:
        """Read the part of "state" that holds `path`. 64-bit numbers are strings (RFC 7951)."""
        request = self.pb.GetRequest(type=self.pb.GetRequest.STATE, encoding=self.pb.JSON,
                                     path=[f"{ROOT}/state/{path}".rstrip("/")])
        (reply,) = self.stub.Get(request)
        tree = json.loads(reply.data.data, object_hook=camel_case)
        state: Json = tree.get("frrLspingd:lspingd", {}).get("state", {})
        return state

    def run(self, run_id: int) -> Json:
        """What a run has found so far, just as `show mpls oam runs ID json` prints it."""
        if not (runs := self.state(f"runs[id='{run_id}']").get("runs")):
            raise Refused(f"There is no run {run_id}")
        run: Json = runs[0]
        # YANG has no way to write an empty list.
        run.setdefault("probes" if run["type"] in ("ping", "sweep") else "paths", [])
        for path in run.get("paths", []):
            for hop in path.setdefault("hops", []):
                hop.setdefault("labels", [])
                hop.setdefault("fecChanges", [])
        return run

    def wait(self, run_id: int) -> Json:
        while (run := self.run(run_id))["state"] == "running":
            time.sleep(0.2)
        return run

    def ping(self, target: str, options: Mapping[str, Value] = {}) -> Json:
        return self.wait(self.call("ping", {"target": target, **options}))

    def traceroute(self, target: str, options: Mapping[str, Value] = {}) -> Json:
        return self.wait(self.call("traceroute", {"target": target, **options}))

    def _leaves(self, parent: str, values: Mapping[str, Value]) -> list[Any]:
        return [self.pb.PathValue(path=f"{parent}/{path}", value=yang_text(value))
                for path, value in values.items()]


def assignments(words: Iterable[str]) -> dict[str, str]:
    """Split each word at its first "=" outside brackets, since a path may have keys."""
    values = {}
    for word in words:
        if not (match := re.fullmatch(r"((?:[^=\[]|\[.*?\])+)=(.*)", word)):
            raise Refused(f"{word!r} is not NAME=VALUE")
        values[match[1]] = match[2]
    return values


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--address", default="127.0.0.1:50051")
    parser.add_argument("--proto", type=Path, default=PROTO)
    parser.add_argument("command", choices=["ping", "traceroute", "configure", "state"])
    parser.add_argument("words", nargs="+")
    args = parser.parse_args()

    try:
        lspingd = Lspingd(args.address, args.proto)
        if args.command == "configure":
            lspingd.configure(assignments(args.words))
            return 0
        if args.command == "state":
            result = lspingd.state(args.words[0])
        else:
            result = getattr(lspingd, args.command)(args.words[0], assignments(args.words[1:]))
    except (Refused, OSError) as error:
        print(error, file=sys.stderr)
        return 2
    except grpc.RpcError as error:
        print(f"{args.address}: {error.details()}", file=sys.stderr)
        return 2
    print(json.dumps(result, indent=2))
    return 0 if result.get("success", True) else 1


if __name__ == "__main__":
    sys.exit(main())
