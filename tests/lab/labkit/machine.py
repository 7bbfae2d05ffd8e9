# SPDX-License-Identifier: GPL-2.0-or-later
"""The sealed system that a lab runs in: private namespaces, or a QEMU guest."""

import functools
import os
import shlex
import shutil
import socket
import subprocess
import tempfile
from pathlib import Path
from typing import Any, Sequence

from .base import CHECKOUT, LabError, Settings
from .channel import Channel, Output, Process, Socket, Stream
from .kernel import GUEST_FILES, KERNEL_CACHE, kernel_image, write_initramfs

ENVIRONMENT = {
    "PATH": "/usr/sbin:/usr/bin:/sbin:/bin:/usr/lib/frr:/usr/local/bin",
    "HOME": "/root",
    "TERM": "dumb",
}
SYSTEM_FOLDERS = {"bin", "dev", "etc", "lib", "lib64", "proc", "run", "sbin", "sys", "usr", "var"}
DATA_FOLDERS = ("/home", "/mnt", "/opt", "/root", "/srv", "/tmp", "/var/tmp")

KERNEL_ARGUMENTS = (
    "console=ttyS0 quiet panic=-1 hostname=lab",
    # QEMU keeps translated code by address: at fixed addresses it translates a program once.
    "norandmaps nokaslr",
    # Hardening and self-tests cost emulated time, and protect nothing here.
    "mitigations=off init_on_alloc=0 randomize_kstack_offset=off page_alloc.shuffle=0",
    "audit=0 lsm=capability cryptomgr.notests noreplace-smp",
    # A busy host makes the guest's clocks and watchdogs look broken.
    "tsc=reliable no_timer_check nowatchdog rcupdate.rcu_cpu_stall_suppress=1",
    "rcupdate.rcu_expedited=1",
)


def _own_kernel_suffices() -> bool:
    """Loading a module would change the machine, so only what is loaded already counts."""
    needed = ("/proc/sys/net/mpls", "/sys/module/mpls_iptunnel", "/sys/module/bonding",
              "/sys/module/vrf")
    return os.geteuid() == 0 and all(map(os.path.exists, needed))


def _kvm_works() -> bool:
    flags = Path("/proc/cpuinfo").read_text().split()
    return os.access("/dev/kvm", os.R_OK | os.W_OK) and ("vmx" in flags or "svm" in flags)


def _shown_folders() -> list[str]:
    """The machine's folders that the lab shows beside the system, parents first."""
    folders = {Path(name) for name in DATA_FOLDERS}
    for place in (CHECKOUT, Path.cwd()):
        if len(place.parts) > 1 and place.parts[1] not in SYSTEM_FOLDERS:
            folders.add(Path(*place.parts[:2]))
        # An overlay does not reach into another file system, nor a suite's root into ours.
        covering = [folder for folder in folders if place.is_relative_to(folder)]
        if not any(folder.stat().st_dev == place.stat().st_dev for folder in covering):
            if len(place.parts) > 2:
                folders.add(place)
    return sorted(str(folder) for folder in folders if folder.is_dir() and not folder.is_symlink())


class Machine:
    """A system with the chosen FRR, this checkout's products, and no way to alter the host."""

    def __init__(self, settings: Settings, root: Path | None = None) -> None:
        """Boot. `root` replaces the suite's usual root."""
        self.settings = settings
        self.emulated = not (settings.own_kernel or _own_kernel_suffices())
        self.switches_labels = self.emulated or os.path.exists("/proc/sys/net/mpls")
        self.root = root or settings.root
        self._folder = Path(tempfile.mkdtemp(prefix="lspingd-lab-"))
        self._connection, theirs = socket.socketpair()
        self._process: subprocess.Popen[bytes] | None = None
        try:
            with theirs:
                self._write_boot_files(self.root)
                self._launch(theirs)
            self.channel = Channel(self._connection, self._explain_loss)
            self.channel.greeting.next_event(timeout=300)
        except BaseException:
            self.close()
            raise

    def __enter__(self) -> "Machine":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        if self._process:
            self._process.kill()
            self._process.wait()
        self._connection.close()
        shutil.rmtree(self._folder, ignore_errors=True)

    def _write_boot_files(self, root: Path) -> None:
        if not (root / "usr/lib/frr/zebra").exists():
            raise LabError(f"no FRR under {root}: run tools/setup --suite {self.settings.suite}")
        values = {
            "system": root.resolve(),
            "stage": "" if self.settings.stock else self.settings.stage.resolve(),
            "modules": KERNEL_CACHE.resolve() / "lib/modules" if self.emulated else "",
        }
        lines = [f"{name}={shlex.quote(str(value))}" for name, value in values.items()]
        lines.append(shlex.join(["set", "--", *_shown_folders()]))
        boot = self._folder / "boot"
        boot.mkdir()
        (boot / "settings").write_text("\n".join(lines) + "\n")
        for name in ("enter.sh", "agent.py"):
            shutil.copy(GUEST_FILES / name, boot)

    def _launch(self, channel: socket.socket) -> None:
        argv = self._qemu_command() if self.emulated else self._unshare_command()
        with open(self._folder / "console", "ab") as console:
            self._process = subprocess.Popen(
                ["setpriv", "--pdeathsig", "KILL", *argv], stdin=channel.fileno(),
                stdout=console, stderr=console, env=ENVIRONMENT, start_new_session=True)

    def _unshare_command(self) -> list[str]:
        boot = self._folder / "boot"
        return ["unshare", "--mount", "--net", "--pid", "--ipc", "--uts", "--kill-child",
                "sh", str(boot / "enter.sh"), "", str(boot)]

    def _qemu_command(self) -> list[str]:
        if _kvm_works():
            processor = ["-accel", "kvm", "-accel", "tcg", "-cpu", "max"]
        else:
            threads = "multi" if self.settings.cpus > 1 else "single"
            # Emulating vector instructions costs more than it saves.
            processor = ["-accel", f"tcg,thread={threads},tb-size=1024", "-cpu", "qemu64,+rdrand"]
        return [
            "qemu-system-x86_64", "-nodefaults", "-no-user-config", "-no-reboot", *processor,
            "-smp", str(self.settings.cpus), "-m", "6G" if self.settings.sanitize else "3G",
            "-display", "none", "-nic", "none", "-serial", "file:/dev/stdout",
            "-kernel", str(kernel_image()), "-initrd", str(write_initramfs(self._folder)),
            "-append", " ".join(KERNEL_ARGUMENTS),
            "-virtfs", "local,path=/,mount_tag=host,security_model=none,readonly=on,"
                       "multidevs=remap",
            "-chardev", "socket,id=agent,fd=0", "-device", "virtio-serial-pci,max_ports=2",
            "-device", "virtserialport,chardev=agent,nr=1",
        ]

    def _explain_loss(self) -> str:
        console = self._folder / "console"
        text = console.read_text(errors="replace") if console.exists() else ""
        return "the lab has stopped. Its console said:\n" + text[-4000:]

    @functools.cached_property
    def frr_release(self) -> int:
        """The major release of the lab's FRR."""
        query = ["dpkg-query", f"--admindir={self.root}/var/lib/dpkg", "-Wf${Version}", "frr"]
        return int(subprocess.check_output(query).split(b".")[0])

    def environment_for(self, program: str) -> dict[str, str]:
        """What a daemon needs in its environment to run under the sanitizers."""
        if not self.settings.sanitize:
            return {}
        if program != "zebra":
            return {"UBSAN_OPTIONS": "print_stacktrace=1"}
        # Stock zebra is not linked with the runtime that its module needs, and leaks by itself.
        runtime = max(self.root.glob("usr/lib/*/libasan.so.?"))
        return {"LD_PRELOAD": f"/{runtime.relative_to(self.root)}",
                "ASAN_OPTIONS": "detect_leaks=0"}

    def spawn(self, command: str | Sequence[str], netns: str = "", **how: Any) -> Process:
        """Start a program, or a shell command given as one string.

        `how` may hold env (added to the usual), cwd, log (a file for all its output) and
        terminal (rows and columns of a pseudo-terminal to run it on).
        """
        argv = ["sh", "-c", command] if isinstance(command, str) else list(command)
        how = {"cwd": "/", "log": None, "terminal": None, **how,
               "env": {**ENVIRONMENT, **how.get("env", {})}}
        return Process(self.channel, argv=argv, netns=netns, **how)

    def run(self, command: str | Sequence[str], netns: str = "", stdin: str = "",
            check: bool = True) -> Output:
        """Run a command to its end. With `check`, its failure is an error."""
        process = self.spawn(command, netns)
        if stdin:
            process.write(stdin.encode())
        process.write(b"")
        output = process.wait()
        if check and output.status:
            raise LabError(f"{netns or 'lab'}: {command} exited {output.status}: "
                           f"{output.text}{output.errors}")
        return output

    def socket(self, kind: tuple[int, int, int], netns: str = "", **how: Any) -> Socket:
        """Open a socket of (family, type, protocol); `how` may hold bind, connect, options."""
        return Socket(self.channel, kind=kind, netns=netns, **how)

    def read(self, path: str, netns: str = "") -> str:
        return self._call("read", path=path, netns=netns).decode(errors="replace")

    def write(self, files: dict[str, str], netns: str = "") -> None:
        """Write texts to paths, making their folders."""
        self._call("write", files=files, netns=netns)

    def _call(self, op: str, **arguments: Any) -> bytes:
        stream = Stream(self.channel)
        payload = stream.call(op, **arguments).payload
        stream.release()
        return payload
