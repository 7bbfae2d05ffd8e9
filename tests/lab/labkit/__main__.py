# SPDX-License-Identifier: GPL-2.0-or-later
"""The command line of tools/lab."""

import argparse
import os
import signal
import subprocess
import sys
import termios
import threading
import time
import tty

from . import topology
from .base import CHECKOUT, SUITES, LabError, Settings, own_suite, say
from .channel import Process
from .machine import ENVIRONMENT, Machine
from .network import Network

LAB_FAILED = 125  # as env and timeout do, to stay clear of the command's own statuses
HOST_VARIABLES = ("LD_PRELOAD", "LD_LIBRARY_PATH", "PYTHONHOME", "PYTHONPATH", "TMPDIR")


def _parser() -> argparse.ArgumentParser:
    software = argparse.ArgumentParser(add_help=False)
    software.add_argument("--suite", choices=SUITES, default=own_suite(),
                          help="the Debian release whose FRR to run (default: this machine's)")
    software.add_argument("--stock", action="store_true", help="run FRR alone, without lspingd")
    software.add_argument("--sanitize", action="store_true", help="build with ASan and UBSan")
    software.add_argument("--no-build", action="store_true", help="use the last build as it is")
    named = argparse.ArgumentParser(add_help=False, parents=[software])
    named.add_argument("--cpus", type=int, default=1, help="processors of an emulated guest")
    named.add_argument("topology", help="one of: " + ", ".join(topology.names()))

    parser = argparse.ArgumentParser(prog="tools/lab", description="Run FRR routers in a lab.")
    actions = parser.add_subparsers(dest="action", required=True)
    actions.add_parser("run", parents=[named], help="run a command in a topology",
                       usage="%(prog)s [OPTIONS] TOPOLOGY -- COMMAND...")
    actions.add_parser("shell", parents=[named], help="open a shell in a topology")
    actions.add_parser("test", parents=[software], help="run the lab tests", allow_abbrev=False,
                       usage="%(prog)s [OPTIONS] [PYTEST-ARGUMENT...]")
    actions.add_parser("list", help="list the topologies")
    return parser


def _prepare(options: argparse.Namespace) -> None:
    if options.no_build:
        return
    steps = [["setup", "--suite", options.suite, "lab"] + ["grpc"] * (options.action == "test")]
    if not options.stock:
        steps.append(["build", "--suite", options.suite] + ["--sanitize"] * options.sanitize)
    for tool, *arguments in steps:
        if subprocess.call([CHECKOUT / "tools" / tool, *arguments], stdin=subprocess.DEVNULL,
                           stdout=sys.stderr):
            raise LabError(f"tools/{tool} failed")


def _forward_input(process: Process) -> None:
    try:
        while data := os.read(0, 1 << 15):
            process.write(data)
    except OSError:
        pass  # No standard input is the same as an empty one.
    process.write(b"")


def _relay(process: Process) -> int:
    threading.Thread(target=_forward_input, args=(process,), daemon=True).start()
    while process.status is None:
        process.read(timeout=None)
        for data, stream in ((process.stdout, sys.stdout), (process.stderr, sys.stderr)):
            stream.buffer.write(data)
            stream.flush()
            data.clear()
    return process.status if process.status >= 0 else 128 - process.status


def _execute(machine: Machine, command: list[str], interactive: bool) -> int:
    env = {name: value for name, value in os.environ.items() if name not in HOST_VARIABLES}
    env |= ENVIRONMENT | {"TERM": os.environ.get("TERM", "dumb")}
    # The shell says "not found" in the usual way, and copes if the folder is not in the lab.
    argv = ["sh", "-c", 'cd "$1" 2>/dev/null; shift; exec "$@"', "lab", os.getcwd(), *command]
    if not interactive:
        return _relay(machine.spawn(argv, env=env))

    def size() -> list[int]:
        return list(reversed(os.get_terminal_size(0)))

    process = machine.spawn(argv, env=env, terminal=size())
    signal.signal(signal.SIGWINCH, lambda *_: process.request("resize", size=size()))
    usual_mode = termios.tcgetattr(0)
    try:
        tty.setraw(0)
        return _relay(process)
    finally:
        termios.tcsetattr(0, termios.TCSADRAIN, usual_mode)


def _run(options: argparse.Namespace, command: list[str]) -> int:
    described = topology.load(options.topology)
    _prepare(options)
    started = time.monotonic()
    say(f"starting {described.name}: {described.description}")
    settings = Settings(options.suite, options.stock, options.sanitize, options.cpus)
    with Machine(settings) as machine:
        Network(machine, described).start()
        say(f"up after {time.monotonic() - started:.0f} s, with FRR {machine.frr_release}"
            + (" under QEMU" if machine.emulated else ""))
        if options.action == "shell":
            say("try: vtysh -N r1")
            return _execute(machine, ["bash"], interactive=os.isatty(0))
        return _execute(machine, command, interactive=False)


def _test(options: argparse.Namespace, arguments: list[str]) -> int:
    _prepare(options)
    tests = CHECKOUT / "tests/lab"
    argv = [sys.executable, "-B", "-m", "pytest", "-c", str(tests / "pytest.ini"), *arguments,
            f"--suite={options.suite}"]
    argv += ["--stock"] * options.stock + ["--sanitize"] * options.sanitize
    if not any(os.path.exists(argument.split("::")[0]) for argument in arguments):
        argv += [str(tests)]
        if not any(argument.startswith(("-n", "-k")) for argument in arguments):
            argv += ["-n", str(min(len(os.sched_getaffinity(0)), 4))]
    os.execv(sys.executable, argv)


def main(arguments: list[str]) -> int:
    parser = _parser()
    if arguments[:1] == ["test"]:
        return _test(*parser.parse_known_args(arguments))
    split = arguments.index("--") if "--" in arguments else len(arguments)
    options, command = parser.parse_args(arguments[:split]), arguments[split + 1:]
    if (options.action == "run") != bool(command):
        parser.error("run, and only run, takes a command after --")
    if options.action == "list":
        for name in topology.names():
            print(f"{name:28} {topology.load(name).description}")
        return 0
    return _run(options, command)


if __name__ == "__main__":
    for ending in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(ending, lambda number, _: sys.exit(128 + number))
    try:
        sys.exit(main(sys.argv[1:]))
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
        sys.exit(128 + signal.SIGPIPE)
    except (LabError, OSError) as error:
        say(str(error))
        sys.exit(LAB_FAILED)
