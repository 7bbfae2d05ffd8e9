# SPDX-License-Identifier: GPL-2.0-or-later
"""Fixtures of the lab tests: one machine for each worker, and one topology at a time on it."""

from collections import Counter
from typing import Iterator

import pytest

pytest.register_assert_rewrite("labkit")

from labkit.base import SUITES, Settings, own_suite  # noqa: E402
from labkit.network import Network  # noqa: E402
from labkit.session import Lab  # noqa: E402

NEXT_TOPOLOGY = pytest.StashKey[str]()


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.addoption("--suite", choices=SUITES, default=own_suite())
    parser.addoption("--stock", action="store_true")
    parser.addoption("--sanitize", action="store_true")


def topology_of(item: pytest.Item | None) -> str:
    marker = item.get_closest_marker("topology") if item else None
    return str(marker.args[0]) if marker else ""


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items: list[pytest.Item]) -> None:
    """Keep each topology's tests together on one worker, and hand out the largest first."""
    sizes = Counter(map(topology_of, items))
    items.sort(key=lambda item: (-sizes[topology_of(item)], topology_of(item)))
    for item in items:
        item.add_marker(pytest.mark.xdist_group(topology_of(item) or item.path.stem))


@pytest.hookimpl(tryfirst=True)
def pytest_runtest_teardown(item: pytest.Item, nextitem: pytest.Item | None) -> None:
    item.stash[NEXT_TOPOLOGY] = topology_of(nextitem)


@pytest.fixture(scope="session")
def settings(pytestconfig: pytest.Config) -> Settings:
    option = pytestconfig.option
    return Settings(option.suite, option.stock, option.sanitize)


@pytest.fixture(scope="session")
def lab(settings: Settings) -> Iterator[Lab]:
    lab = Lab(settings)
    yield lab
    lab.close()


@pytest.fixture
def net(request: pytest.FixtureRequest, lab: Lab) -> Iterator[Network]:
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
def family(request: pytest.FixtureRequest) -> int:
    """Runs the test once for each IP version."""
    return int(request.param)
