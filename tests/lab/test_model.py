# SPDX-License-Identifier: GPL-2.0-or-later
"""The YANG model is valid, and backs every key that the daemon can write. These need no lab."""

import re
import subprocess

from labkit.base import CHECKOUT

MODEL = CHECKOUT / "yang/frr-lspingd.yang"


def sources(*patterns):
    return "\n".join(path.read_text() for pattern in patterns for path in CHECKOUT.glob(pattern))


def camel_case(name):
    return re.sub(r"-(.)", lambda match: match[1].upper(), name)


def test_yanglint_has_no_complaint():
    lint = subprocess.run(["yanglint", MODEL], capture_output=True, text=True)
    assert (lint.returncode, lint.stdout + lint.stderr) == (0, "")


def test_every_json_key_is_a_node_of_the_model():
    """Also for the rare keys. test_grpc.py compares whole results, and so their places."""
    nodes = re.findall(r"(?m)^\s*(?:leaf|leaf-list|list|container) ([\w-]+) \{", MODEL.read_text())
    code = sources("lspingd/state/lsping_json*.c", "lspingd/state/lsping_counters.c")
    keys = set(re.findall(r'add\w*\(\w+,\s*"(\w+)"', code))
    assert {"returnCode", "fecChanges", "lossPercent", "remedy"} <= keys
    assert keys - set(map(camel_case, nodes)) == set()
