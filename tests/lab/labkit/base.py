# SPDX-License-Identifier: GPL-2.0-or-later
"""What every part of the lab shares: paths, settings, errors and waiting."""

import os
import platform
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Callable, TypeVar

CHECKOUT = Path(__file__).resolve().parents[3]
CACHE = Path(os.environ.get("LSPINGD_CACHE", "/var/cache/lspingd"))
SUITES = ("bookworm", "trixie")

# Only a failure ever waits this long, so it can suit an emulated guest on a busy machine.
PATIENCE = float(os.environ.get("LSPINGD_LAB_PATIENCE", 120))

T = TypeVar("T")


class LabError(Exception):
    """The lab could not do what was asked. The text says why."""


def own_suite() -> str:
    return platform.freedesktop_os_release().get("VERSION_CODENAME", "")


@dataclass(frozen=True)
class Settings:
    """Which software a lab runs, and on what."""

    suite: str = own_suite()
    stock: bool = False  # FRR alone, without anything built from this checkout
    sanitize: bool = False
    cpus: int = 1
    own_kernel: bool = False  # never emulate, even if the running kernel cannot switch labels
    other_stage: Path | None = None  # another build's products, in place of this checkout's

    @property
    def root(self) -> Path:
        """The Debian system whose FRR the lab runs."""
        return Path("/") if self.suite == own_suite() else CACHE / self.suite / "root"

    @property
    def stage(self) -> Path:
        """Where tools/build installs this checkout's products."""
        if self.other_stage:
            return self.other_stage
        return CHECKOUT / "build" / (self.suite + ("-asan" if self.sanitize else "")) / "stage"


def say(message: str) -> None:
    print(f"lab: {message}", file=sys.stderr, flush=True)


def wait_until(probe: Callable[[], T], what: str = "", timeout: float = PATIENCE) -> T:
    """Call `probe` until it returns something true, and return that.

    A failed assertion in `probe` means "not yet"; the last one is reported on timeout.
    """
    deadline = time.monotonic() + timeout
    pause = 0.05
    while True:
        started = time.monotonic()
        try:
            value = probe()
            if value:
                return value
            last = f"got {value!r}"
        except AssertionError as error:
            last = str(error)
        now = time.monotonic()
        if now > deadline:
            raise LabError(f"gave up waiting for {what or probe.__name__}: {last}")
        # Polling competes with the routers for the guest's CPU: leave them at least half.
        time.sleep(min(max(pause, now - started), 2))
        pause = min(pause * 1.5, 0.5)
