# SPDX-License-Identifier: GPL-2.0-or-later
"""The Debian packages, in a root that has only stock frr, under FRR's own init script."""

import re
import signal
import subprocess
from dataclasses import dataclass, replace
from pathlib import Path

import pytest

from labkit import topology
from labkit.base import CACHE, CHECKOUT, own_suite, wait_until
from labkit.machine import Machine
from labkit.network import Network

pytestmark = pytest.mark.slow

DEPENDS = "/var/cache/lspingd-depends"
# watchfrr kills a start that takes 20 s, as one can in an emulated guest on a busy machine.
PATIENT_WATCHFRR = 'watchfrr_options="--restart-timeout 300"\n'
LISTS = [
    "access-list trusted seq 5 permit 192.0.2.0/24",
    "ip prefix-list returns seq 5 permit 192.0.2.0/24 le 32",
]
SETTINGS = [
    "mpls oam no-router-alert",
    "mpls oam reply order reverse-lsp,udp",
    "mpls oam responder interface eth-r9 disable",
    "mpls oam rate-limit total 4000",
    "mpls oam source access-list trusted",
    "mpls oam reply prefix-list returns",
    "mpls oam monitor far ldp 192.0.2.4/32 interval 30",
]


@dataclass
class Packages:
    main: Path
    grpc: Path
    newer: Path


def field(package, name):
    return subprocess.check_output(["dpkg-deb", "--field", package, name], text=True).strip()


def repack_as_newer(package, folder):
    subprocess.run(["dpkg-deb", "--raw-extract", package, folder], check=True)
    control = folder / "DEBIAN/control"
    control.write_text(re.sub(r"(?m)^Version: .*", r"\g<0>+b1", control.read_text()))
    subprocess.run(["dpkg-deb", "-Znone", "--build", folder], check=True, capture_output=True)
    return Path(f"{folder}.deb")


@pytest.fixture(scope="module")
def packages(settings, tmp_path_factory):
    if settings.stock or settings.sanitize:
        pytest.skip("the packages are neither stock FRR nor built with sanitizers")
    folder = tmp_path_factory.mktemp("packages")
    built = subprocess.check_output(
        [CHECKOUT / "tools/package", "--suite", settings.suite, folder], text=True)
    main, grpc = map(Path, built.splitlines())
    return Packages(main, grpc, repack_as_newer(main, folder / "newer"))


def clean_machine(settings, **changes):
    subprocess.run([CHECKOUT / "tools/setup", "--suite", settings.suite, "clean-root"], check=True)
    return Machine(replace(settings, stock=True, **changes), CACHE / settings.suite / "clean")


def install(machine, *packages):
    machine.run(f"dpkg -i $(ls {DEPENDS}/libprotobuf-c1_* 2>/dev/null) "
                + " ".join(map(str, packages)))


class Frr:
    """One router's FRR, run as an operator runs it, in the default pathspace or a named one."""

    def __init__(self, router, pathspace=""):
        self.router = router
        self.machine = router.machine
        self.pathspace = pathspace
        self.option = ["-N", pathspace] if pathspace else []
        self.folder = f"/etc/frr/{pathspace}"
        if not pathspace:
            router.run(f"cp /etc/frr/{router.name}/frr.conf /etc/frr")
        daemons = self.machine.read("/etc/frr/daemons").replace(PATIENT_WATCHFRR, "")
        daemons = re.sub(r"(?m)^(ospf6?d|ldpd)=no", r"\1=yes", daemons)
        self.machine.write({f"{self.folder}/daemons": daemons + PATIENT_WATCHFRR})

    def read(self, name):
        return self.machine.read(f"{self.folder}/{name}")

    def init(self, action):
        self.router.run(f"/usr/lib/frr/frrinit.sh {action} {self.pathspace} >/run/init.log 2>&1"
                        " || { cat /run/init.log; exit 1; }")

    def vtysh(self, *commands, check=True):
        arguments = [word for command in commands for word in ("-c", command)]
        return self.router.run(["vtysh", *self.option, *arguments], check=check)

    def pid(self, daemon):
        return int(self.machine.read(f"/run/frr/{self.pathspace}/{daemon}.pid"))

    def daemons(self):
        return set(self.vtysh("show daemons", check=False).text.split())

    def oam_lines(self):
        lines = self.vtysh("show running-config", check=False).lines
        return sorted(line for line in lines if "mpls oam" in line)

    def wait_for_ping(self):
        def lsp_answers():
            output = self.vtysh("ping mpls ldp 192.0.2.4/32 repeat 1", check=False)
            assert output.status == 0, (output, self.vtysh("show mpls oam status", check=False))
            return True

        wait_until(lsp_answers)


def start_stock_transit(network):
    """r2 and r3 only switch labels, which the lab starts more cheaply than the init script."""
    for router in (network.r2, network.r3):
        for daemon in router.daemons():
            router.launch(daemon)
            router.wait_for(daemon)
        router.load_configuration()


def check_install_changes_nothing(frr, packages):
    def state():
        files = frr.machine.run("find /etc/frr -type f | sort | xargs md5sum").text
        return files, frr.pid("zebra"), frr.pid("watchfrr")

    before = state()
    install(frr.machine, packages.main)
    assert state() == before

    refusal = frr.vtysh("ping mpls ldp 192.0.2.4/32", check=False)
    assert refusal.status == 1 and "lspingd is not running" in refusal.errors


def check_configuration_survives_restart(frr):
    frr.vtysh("configure terminal", *LISTS, *SETTINGS, "log file /var/log/frr/all.log")
    assert frr.oam_lines() == sorted(SETTINGS)
    own = frr.vtysh("show running-config lspingd").lines
    assert {*LISTS, "log file /var/log/frr/all.log"} <= set(own)

    frr.vtysh("write memory")
    assert set(SETTINGS) <= set(frr.read("frr.conf").splitlines())
    frr.router.run(["vtysh", *frr.option, "-C"])
    frr.init("restart")
    wait_until(lambda: frr.oam_lines() == sorted(SETTINGS), "the saved configuration")


def check_watchfrr_restarts_lspingd(frr):
    zebra, lspingd = frr.pid("zebra"), frr.pid("lspingd")
    frr.machine.run(f"kill -KILL {lspingd}")
    wait_until(lambda: "lspingd" in frr.daemons() and frr.pid("lspingd") != lspingd, "watchfrr")
    wait_until(lambda: frr.oam_lines() == sorted(SETTINGS), "lspingd's configuration")
    frr.wait_for_ping()
    assert frr.pid("zebra") == zebra


def check_reload_removes_and_adds(frr):
    saved = frr.read("frr.conf")
    changed = re.sub(r"(?m)^mpls oam .*\n", "", saved) + "mpls oam rate-limit per-source 77\n"
    frr.machine.write({"/run/changed.conf": changed})
    frr.router.run(["/usr/lib/frr/frr-reload.py", "--reload", "/run/changed.conf"])
    assert frr.oam_lines() == ["mpls oam rate-limit per-source 77"]

    untidy = "".join(line.replace(" ", "\t", 1) + "  \r\n" for line in SETTINGS)
    frr.machine.write({"/run/untidy.conf": "no mpls oam rate-limit per-source\r\n" + untidy})
    frr.router.run(["vtysh", "-f", "/run/untidy.conf"])
    assert frr.oam_lines() == sorted(SETTINGS)


def check_upgrade_keeps_it_running(frr, packages):
    before = frr.read("daemons"), frr.pid("lspingd"), frr.pid("zebra")
    install(frr.machine, packages.newer)
    assert (frr.read("daemons"), frr.pid("lspingd"), frr.pid("zebra")) == before
    frr.wait_for_ping()


def check_disable_lets_the_init_script_stop_it(frr):
    lspingd = frr.pid("lspingd")
    frr.machine.run(["frr-lspingd", *frr.option, "disable"])
    frr.init("stop")
    assert frr.machine.run(f"kill -0 {lspingd}", check=False).status != 0


def check_purge_leaves_stock_frr(frr):
    machine, lspingd, zebra = frr.machine, frr.pid("lspingd"), frr.pid("zebra")
    purge = machine.run("dpkg --purge frr-lspingd")
    assert "frr.conf still has 'mpls oam' lines" in purge.errors
    assert machine.run(f"kill -0 {lspingd}", check=False).status != 0
    assert frr.pid("zebra") == zebra
    assert machine.run("dpkg-divert --list '*vtysh*'").text == ""
    assert "/usr/bin/vtysh" not in machine.run("dpkg --verify frr", check=False).text
    assert machine.run("find /usr/bin /usr/sbin /usr/lib/frr /usr/lib/*/frr /usr/share/yang"
                       " -name '*lsping*' -o -name 'vtysh.*'").text == ""

    frr.init("restart")
    wait_until(lambda: "mpls ldp" in frr.vtysh("show running-config", check=False).lines,
               "FRR to start and load its configuration")
    assert "lsping" not in frr.vtysh("show modules").text


def test_life_of_the_package(settings, packages):
    with clean_machine(settings) as machine:
        network = Network(machine, topology.load("ldp-line"))
        network.connect()
        start_stock_transit(network)
        r1, r4 = Frr(network.r1), Frr(network.r4, "r4")
        stock_daemons = r1.read("daemons")
        r1.init("start")
        wait_until(lambda: "ldpd" in r1.daemons(), "stock FRR")

        check_install_changes_nothing(r1, packages)
        for frr in (r1, r4):
            machine.run(["frr-lspingd", *frr.option, "enable"])
            frr.init("restart")
        r1.wait_for_ping()
        assert {"zebra", "ldpd", "watchfrr", "lspingd"} <= r1.daemons()

        check_configuration_survives_restart(r1)
        check_watchfrr_restarts_lspingd(r1)
        check_reload_removes_and_adds(r1)
        check_upgrade_keeps_it_running(r1, packages)
        check_disable_lets_the_init_script_stop_it(r4)
        check_purge_leaves_stock_frr(r1)
        assert (r1.read("daemons"), r4.read("daemons")) == (stock_daemons, stock_daemons)


def test_depends_on_the_exact_frr(settings, packages):
    installed = subprocess.check_output(
        ["dpkg-query", f"--admindir={settings.root}/var/lib/dpkg", "-Wf${Version}", "frr"],
        text=True)
    assert f"frr (= {installed})" in field(packages.main, "Depends").split(", ")


def test_lintian_finds_no_error(settings, packages):
    enter = [] if settings.suite == own_suite() else [CHECKOUT / "tools/in-root", settings.root]
    built = [CHECKOUT / f"build/package-{settings.suite}" / package.name
             for package in (packages.main, packages.grpc)]
    result = subprocess.run([*enter, "lintian", "--allow-root", "--fail-on", "error", *built],
                            capture_output=True, text=True)
    assert result.returncode == 0, result.stdout + result.stderr


@pytest.fixture(scope="module")
def installed(settings, packages):
    """Both packages, on this machine's own kernel: nothing here needs labels to be switched."""
    with clean_machine(settings, own_kernel=True) as machine:
        machine.run(f"dpkg -i {DEPENDS}/*.deb {packages.main} {packages.grpc}")
        machine.run("ip link set lo up && ip address add 192.0.2.1 dev lo"
                    " && install -d -o frr -g frr /run/frr")
        yield machine


@pytest.fixture
def daemon(installed):
    """Starts one of FRR's daemons, whose log is its standard output."""
    started = []

    def start(name, *arguments):
        started.append(installed.spawn(
            [f"/usr/lib/frr/{name}", "-P", "0", "--log", "stdout", *arguments]))
        wait_until(lambda: name in installed.run("vtysh -c 'show daemons'", check=False).text)
        return started[-1]

    yield start
    for process in started:
        process.kill()
        process.wait()


def logged(process, text):
    wait_until(lambda: process.running() and text.encode() in process.stdout + process.stderr,
               f"'{text}'")


def test_every_stock_command_is_still_there(installed):
    def commands(program):
        listing = installed.run([program, "-C", "-c", "find ."]).text
        return set(listing.replace("|lspingd>", ">").splitlines())

    stock, ours = commands("vtysh.frr"), commands("vtysh")
    assert any("rpki" in command for command in stock)
    assert stock - ours == set()
    assert all("mpls" in command for command in ours - stock)


@pytest.mark.parametrize("differs", ["version", "build"])
def test_module_stays_idle_in_another_zebra(installed, daemon, differs):
    """The module is changed to expect another zebra, which comes to the same."""
    notes = subprocess.check_output(["readelf", "-n", installed.root / "usr/lib/frr/zebra"])
    own = {"version": installed.run("/usr/lib/frr/zebra --version").lines[0].split()[-1],
           "build": re.search(r"Build ID: (\w+)", notes.decode())[1]}[differs]
    other = "x" + own[1:]
    installed.run("cp /usr/lib/*/frr/modules/zebra_lsping*.so /run"
                  f" && sed -i 's/{re.escape(own)}/{other}/g' /run/zebra_lsping.so")
    zebra = daemon("zebra", "-M", "/run/zebra_lsping.so")
    logged(zebra, "zebra module lsping is not started: it was built for")

    daemon("lspingd")
    refusal = installed.run("vtysh -c 'ping mpls ldp 192.0.2.4/32'", check=False)
    assert refusal.status == 1 and "module" in refusal.text
    assert zebra.running()


def listening(machine):
    return {line.split()[3].replace("[::ffff:", "").replace("]:", ":").lstrip("[")
            for line in machine.run("ss -Hltn").lines}


@pytest.mark.parametrize("module, address", [
    ("grpc", "127.0.0.1:50051"),
    ("grpc:50060", "127.0.0.1:50060"),
    ("grpc:192.0.2.1", "192.0.2.1:50051"),
    ("grpc:[::1]:50060", "::1:50060"),
])
def test_grpc_listens_on_loopback_unless_told(installed, daemon, module, address):
    daemon("lspingd", "-M", module)
    assert wait_until(lambda: listening(installed)) == {address}


@pytest.mark.parametrize("module, complaint", [
    ("grpc:everywhere", "'everywhere' is not PORT, ADDRESS or ADDRESS:PORT"),
    ("grpc:192.0.2.99", "cannot listen on 192.0.2.99:50051"),
])
def test_lspingd_runs_on_without_a_bad_grpc_address(installed, daemon, module, complaint):
    lspingd = daemon("lspingd", "-M", module)
    logged(lspingd, complaint)
    installed.run("vtysh -c 'show mpls oam statistics'")
    assert listening(installed) == set()
    lspingd.kill(signal.SIGTERM)
    assert lspingd.wait().status == 0
