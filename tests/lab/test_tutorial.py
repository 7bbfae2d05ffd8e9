# SPDX-License-Identifier: GPL-2.0-or-later
"""doc/tutorial.md, typed as it stands into three routers that start with nothing set up.

A `sh` block runs on the routers that its first line names. A block without a language is a vtysh
session, whose output must be the page's but for labels, counts and times.

The lab has no apt and no systemd, so these stand in:
- The two lines that build and install the package are not run: the lab has the same files
  installed already, and test_package.py tests the package.
- `systemctl restart frr` runs the init script, as FRR's unit does.
- `reboot` ends every process, and discards the namespaces and the modules. It then does what
  systemd does, in its order: modules-load.d, sysctl.d, FRR.

On a kernel that is not the guest's own, the modules are loaded already and are left so.
"""

import re

import pytest

from labkit.base import CHECKOUT, wait_until
from labkit.machine import Machine

PAGE = CHECKOUT / "doc/tutorial.md"
ROUTERS = ["r1", "r2", "r3"]
MODULES = ["mpls_iptunnel", "mpls_router"]
INSTALL = "tools/package debs\nsudo apt install ./debs/frr-lspingd_*.deb\n"

# Each router has its own copy of these, so that the page's commands need no pathspace.
KEPT_FOLDERS = ["/etc/frr", "/etc/modules-load.d", "/etc/sysctl.d", "/var/lib/frr", "/var/log/frr"]
VOLATILE_FOLDERS = ["/run/frr", "/var/tmp"]
DISKS = "/run/tutorial"

STAND_INS = """
sudo() { "$@"; }
systemctl() {
    [ "$*" = "restart frr" ] || return 1
    # The daemons would hold our output open. watchfrr kills a start that takes 20 s, as one can
    # in an emulated guest on a busy machine.
    echo 'watchfrr_options="--restart-timeout 300"' >>/etc/frr/daemons
    /usr/lib/frr/frrinit.sh restart >/var/log/frr/init.log 2>&1 ||
        { cat /var/log/frr/init.log; return 1; }
}
"""
# The chosen system may have no modprobe. The guest has busybox's.
GUEST_MODPROBE = 'modprobe() { /run/modprobe "$@"; }\n'
NO_MODPROBE = 'modprobe() { for name; do [ $name = -a ] || [ -d /sys/module/$name ]; done; }\n'
BOOT = """
modprobe -a $(cat /etc/modules-load.d/*.conf)
for file in /etc/sysctl.d/*.conf; do sysctl -p $file; done
systemctl restart frr
"""


class Routers:
    """Three machines in a line, with links that are down and have no address."""

    def __init__(self, machine):
        self.machine = machine
        folders = KEPT_FOLDERS + VOLATILE_FOLDERS
        machine.run(["mkdir", "-p", *folders])
        for name in ROUTERS:
            disk = f"{DISKS}/{name}"
            machine.write({f"{disk}/fstab": "".join(f"{disk}{folder} {folder} none bind\n"
                                                    for folder in folders)})
            machine.run(["install", "-d", "-o", "frr", "-g", "frr",
                         *(disk + folder for folder in folders)])
            machine.run(f"cp -a /etc/frr {disk}/etc")
        self.power_on()

    def power_on(self):
        if self.machine.emulated:
            self.machine.run(["/run/modprobe", "-r", *MODULES])
            assert self.machine.run("test -e /proc/sys/net/mpls", check=False).status != 0
        lines = [f"netns add {name}" for name in ROUTERS]
        lines += [f"link add eth-{right} netns {left} type veth peer name eth-{left} netns {right}"
                  for left, right in zip(ROUTERS, ROUTERS[1:])]
        self.machine.run("ip -batch -", stdin="\n".join(lines) + "\n")
        for name in ROUTERS:
            # A new namespace inherits IPv4 settings from the machine, which may be forwarding.
            self.machine.run("ip link set lo up && sysctl -w net.ipv4.ip_forward=0", name)

    def reboot(self):
        for name in ROUTERS:
            wait_until(lambda: self.kill_all(name), f"the processes of {name} to end")
        self.machine.run("ip -all netns delete")
        self.machine.run("rm -rf " + " ".join(f"{DISKS}/*{folder}/*"
                                              for folder in VOLATILE_FOLDERS))
        self.power_on()
        self.shell(ROUTERS, BOOT)

    def kill_all(self, name):
        """Kills what runs in a router's namespace. True if nothing did."""
        pids = self.machine.run(["ip", "netns", "pids", name]).lines
        if pids:
            self.machine.run("kill -KILL " + " ".join(pids), check=False)
        return not pids

    def command(self, name, script):
        modprobe = GUEST_MODPROBE if self.machine.emulated else NO_MODPROBE
        return ["unshare", "--mount", "sh", "-ec",
                f"mount -a -T {DISKS}/{name}/fstab\n{modprobe}{STAND_INS}{script}"]

    def shell(self, names, script):
        for name in names:
            self.machine.run(self.command(name, script), name)

    def vtysh(self, name, line):
        return self.machine.run([*self.command(name, 'vtysh -c "$0"'), line], name, check=False)

    def has_labels(self):
        for name, far in (("r1", "192.0.2.3"), ("r3", "192.0.2.1")):
            assert "encap mpls" in self.machine.run(["ip", "route", "show", far], name).text
        assert len(self.machine.run("ip -M route", "r2").lines) == 2
        return True

    def wait_until_up(self):
        wait_until(self.has_labels)
        for name in ROUTERS:
            wait_until(lambda: " is ready" in self.vtysh(name, "show mpls oam status").text,
                       f"lspingd on {name}")

    def traffic_passes(self):
        ping = self.machine.run("ping -c 1 -W 3 -I 192.0.2.1 192.0.2.3", "r1", check=False)
        return ping.status == 0


def steady(command, text):
    """The words of each line, without what differs from one run to the next."""
    varying = [r"[\d./]+(?= ms)", r"(?<=label )\d+", r"(?<=labels )\d+", r"\d\d:\d\d:\d\d",
               r"(?<=lspingd )[\d.]+"]
    if command.startswith("show"):
        varying.append(r"(?<= )\d+(?= |$)")
    lines = re.sub("|".join(varying), "N", text, flags=re.MULTILINE).splitlines()
    return [" ".join(line.split()) for line in lines if line.strip()]


def run_script(routers, block):
    heading, script = block.split("\n", 1)
    assert re.fullmatch(r"# On (every router|r\d( and r\d)?)", heading), block
    names = re.findall(r"r\d", heading) or ROUTERS
    if script == "sudo reboot\n":
        assert names == ROUTERS
        routers.reboot()
    else:
        routers.shell(names, script.removeprefix(INSTALL))
    if "restart frr" in script or "reboot" in script:
        routers.wait_until_up()


def run_session(routers, block):
    """Returns whether each ping or trace passed."""
    before, *parts = re.split(r"(?m)^(r\d)# (.*)\n", block)
    assert parts and not before, block
    verdicts = []
    for name, command, shown in zip(parts[::3], parts[1::3], parts[2::3]):
        output = routers.vtysh(name, command)
        print(f"{name}# {command}\n{output.text}{output.errors}", end="")
        assert steady(command, output.text) == steady(command, shown), command
        if command.startswith(("ping", "traceroute")):
            verdicts.append(output.status == 0)
            assert routers.traffic_passes() == verdicts[-1], command
    return verdicts


def test_the_tutorial_works_as_written(settings):
    if settings.stock or settings.sanitize:
        pytest.skip("the init script starts neither stock FRR alone nor the sanitizers' runtime")
    assert INSTALL in PAGE.read_text() and INSTALL in (CHECKOUT / "doc/install.md").read_text()

    verdicts = []
    with Machine(settings) as machine:
        routers = Routers(machine)
        for language, block in re.findall(r"(?ms)^```(\w*)\n(.*?)^```$", PAGE.read_text()):
            if language == "sh":
                run_script(routers, block)
            elif language != "text":
                verdicts += run_session(routers, block)
    assert verdicts == [True, True, False, True]
