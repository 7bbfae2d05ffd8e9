# SPDX-License-Identifier: GPL-2.0-or-later
"""Files from each released format still load, and mean what they meant.

A folder in formats/ is one version, and is never edited. Version 1 is that of lspingd 1.0.0, on r1
of many-labels: frr.conf is what `write memory` saved after every kind of line had been typed,
and speaker.conf has every word. The JSON files are the bindings that it showed for each.
"""

import json
import re
import signal

import pytest

from labkit.base import CHECKOUT, wait_until

FORMATS = CHECKOUT / "tests/lab/formats"

pytestmark = [pytest.mark.topology("many-labels"),
              pytest.mark.parametrize("version", sorted(path.name for path in FORMATS.iterdir()))]


def own_lines(configuration):
    """The lines that lspingd reads: its own, and the lists that they name."""
    return [line for line in configuration.splitlines()
            if re.search("mpls oam|access-list|prefix-list", line)]


def shows_the_released_bindings(router, version, source):
    def of_source(answer):
        return {(binding["name"], binding["role"]): binding
                for binding in answer["bindings"] if binding["source"] == source}

    released = of_source(json.loads((FORMATS / version / f"{source}.json").read_text()))
    shown = of_source(router.vty("lspingd", "show mpls oam bindings json").json())
    assert released and shown.keys() == released.keys()
    for key, binding in released.items():
        del binding["index"]
        # A later release may add keys.
        assert {name: shown[key].get(name) for name in binding} == binding
    return True


def test_a_saved_configuration_loads_whole(net, version):
    saved = (FORMATS / version / "frr.conf").read_text()
    lines = own_lines(saved)
    net.undo.callback(net.r1.configure, *(f"no {line}" for line in reversed(lines)))
    net.machine.write({"/run/saved.conf": saved})

    loaded = net.r1.run(["vtysh", "-N", "r1", "-f", "/run/saved.conf"])
    assert not re.search(r"(?m)^(line \d+|%)", loaded.text + loaded.errors), loaded
    # Word for word, or frr-reload would take each line away and add it again.
    running = net.r1.vty("lspingd", "show running-config").text
    assert sorted(own_lines(running)) == sorted(lines)
    assert shows_the_released_bindings(net.r1, version, "configuration")

    monitors = net.r1.json("show mpls oam monitor")["monitors"]
    assert sorted(monitor["name"] for monitor in monitors) == sorted(
        re.findall(r"(?m)^mpls oam monitor (\S+)", saved))


def test_a_speakers_file_loads_whole(net, version):
    net.machine.write({"/run/speaker.conf": (FORMATS / version / "speaker.conf").read_text()})
    speaker = net.r1.spawn(["lsping-speaker", "-N", "r1", "/run/speaker.conf"])
    # Only a speaker that is asked to stop takes its labels out of zebra.
    net.undo.callback(wait_until, lambda: not net.r1.tables().labels, "its labels to go")
    net.undo.callback(speaker.wait)
    net.undo.callback(speaker.kill, signal.SIGTERM)

    wait_until(lambda: not speaker.running() or speaker.stderr, "the speaker's first line")
    assert speaker.stderr == b"lspingd has the table\n"
    wait_until(lambda: shows_the_released_bindings(net.r1, version, "speaker"))
