# SPDX-License-Identifier: GPL-2.0-or-later
"""Stands in for ldpd on its vty socket: `fake_ldpd.py SOCKET INTERFACE COUNT`.

It is the egress of COUNT prefixes. Real ldpd is that only for the router's own addresses, and the
kernel cannot hold 100,000 of those. It answers from memory, so a load lasts as long as lspingd
makes it.
"""

import json
import os
import shutil
import socket
import sys
from ipaddress import ip_address

NEIGHBOUR = "192.0.2.1"


def prefixes(count: int) -> list[str]:
    return [f"{ip_address('198.18.0.0') + index}/32" for index in range(count)]


def answers(interface: str, count: int) -> dict[bytes, bytes]:
    bindings = {
        prefix: {
            "localLabel": "imp-null",
            "advertisedTo": [{"neighborId": NEIGHBOUR}],
            "remoteLabels": [{"neighborId": NEIGHBOUR, "label": str(16 + index), "inUse": 0}],
        } for index, prefix in enumerate(prefixes(count))
    }
    tables = {
        "interface": {f"{interface}: ipv4": {"name": interface, "state": "ACTIVE"}},
        "discovery detail": {},
        "neighbor detail": {NEIGHBOUR: {"peerId": NEIGHBOUR, "state": "OPERATIONAL"}},
        "binding detail": bindings,
    }
    return {f"show mpls ldp {name} json".encode(): json.dumps(table, indent=2).encode() + b"\n"
            for name, table in tables.items()}


def serve(connection: socket.socket, known: dict[bytes, bytes]) -> None:
    pending = b""
    while data := connection.recv(4096):
        *commands, pending = (pending + data).split(b"\0")
        for command in commands:
            connection.sendall(known.get(command, b""))
            connection.sendall(bytes(4))


def main(path: str, interface: str, count: str) -> None:
    known = answers(interface, int(count))
    with socket.socket(socket.AF_UNIX) as listener:
        listener.bind(path + ".new")
        listener.listen()
        shutil.chown(path + ".new", "frr", "frr")
        os.rename(path + ".new", path)
        while True:
            with listener.accept()[0] as connection:
                try:
                    serve(connection, known)
                except ConnectionError:
                    pass


if __name__ == "__main__":
    main(*sys.argv[1:])
