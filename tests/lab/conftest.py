# SPDX-License-Identifier: GPL-2.0-or-later
"""Fixtures of the lab tests: one machine for each worker, and one topology at a time on it."""

from collections import Counter

import pytest

pytest.register_assert_rewrite("labkit")

from labkit import topology  # noqa: E402
from labkit.base import SUITES, Settings, own_suite  # noqa: E402
from labkit.machine import Machine  # noqa: E402
from labkit.network import Network  # noqa: E402

NEXT_TOPOLOGY = pytest.StashKey[str]()


def pytest_addoption(parser):
    parser.addoption("--suite", choices=SUITES, default=own_suite())
    parser.addoption("--stock", action="store_true")
    parser.addoption("--sanitize", action="store_true")


def topology_of(item):
    marker = item and item.get_closest_marker("topology")
    return marker.args[0] if marker else ""


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Keep each topology's tests together on one worker, and hand out the largest first."""
    sizes = Counter(map(topology_of, items))
    items.sort(key=lambda item: (-sizes[topology_of(item)], topology_of(item)))
    for item in items:
        item.add_marker(pytest.mark.xdist_group(topology_of(item) or item.path.stem))


@pytest.hookimpl(tryfirst=True)
def pytest_runtest_teardown(item, nextitem):
    item.stash[NEXT_TOPOLOGY] = topology_of(nextitem)


class Lab:
    """Boots and starts things on first use, and again after a test has left them broken."""

    def __init__(self, settings):
        self.settings = settings
        self.machine = None
        self.network = None
        self.failures = {}

    def running(self, name):
        if name in self.failures:
            pytest.fail(f"topology {name} did not start: {self.failures[name]}", pytrace=False)
        if self.network and self.network.topology.name != name:
            self.stop_network()
        if not self.network:
            self.machine = self.machine or Machine(self.settings)
            try:
                self.network = Network(self.machine, topology.load(name))
                self.network.start()
            except Exception as error:
                self.failures[name] = str(error)[:500]
                self.close()
                raise
        return self.network

    def stop_network(self):
        network, self.network = self.network, None
        network.stop()

    def close(self):
        if self.machine:
            self.machine.close()
        self.machine = self.network = None


@pytest.fixture(scope="session")
def settings(pytestconfig):
    option = pytestconfig.option
    return Settings(option.suite, option.stock, option.sanitize)


@pytest.fixture(scope="session")
def lab(settings):
    lab = Lab(settings)
    yield lab
    lab.close()


@pytest.fixture
def net(request, lab):
    """The test's topology, up. Afterwards its faults are undone, and no daemon may have died."""
    name = topology_of(request.node)
    network = lab.running(name)
    yield network
    try:
        network.mend()
        if request.node.stash.get(NEXT_TOPOLOGY, "") != name:
            lab.stop_network()
    except BaseException:
        lab.close()
        raise


@pytest.fixture(params=[4, 6], ids=["ipv4", "ipv6"])
def family(request):
    """Runs the test once for each IP version."""
    return request.param
