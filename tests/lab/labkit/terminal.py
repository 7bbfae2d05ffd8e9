# SPDX-License-Identifier: GPL-2.0-or-later
"""Use vtysh as a person does: on a terminal."""

import re

from .router import Router

CTRL_C = "\x03"
ESCAPE_SEQUENCE = re.compile(r"\x1b\[[0-9;?]*[a-zA-Z]|[\r\a]")


class Terminal:
    """An interactive vtysh, at its prompt. It is killed when the test ends."""

    PROMPT = r"(?m)^\S+# "

    def __init__(self, router: Router) -> None:
        self.process = router.spawn(router.vtysh_command(), terminal=(50, 200))
        self._seen = 0
        self.expect(self.PROMPT)

    def type(self, keys: str) -> None:
        self.process.write(keys.encode())

    def expect(self, pattern: str) -> str:
        """Wait for `pattern` in the new output, and return that output up to its end."""
        while True:
            screen = ESCAPE_SEQUENCE.sub("", self.process.stdout.decode(errors="replace"))
            new = screen[self._seen:]
            if match := re.search(pattern, new):
                self._seen += match.end()
                return new[:match.end()]
            assert self.process.status is None, f"vtysh ended before {pattern!r}: {new}"
            try:
                self.process.read(timeout=60)
            except TimeoutError:
                raise AssertionError(f"no {pattern!r} in: {new}") from None

    def command(self, line: str) -> str:
        """Enter a line, and return what is shown up to the next prompt."""
        self.type(line + "\n")
        return self.expect(self.PROMPT)
