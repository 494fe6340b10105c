"""Finds the `linden` command that the wheel carries, and runs it."""
from __future__ import annotations

import os
import subprocess
import sys
from pathlib import Path
from typing import Iterable

BUNDLED = Path(__file__).with_name("linden-command") / ("Linden.Cli.exe" if sys.platform == "win32" else "Linden.Cli")

# Its exit statuses, other than 0.
VIOLATED, BAD_INPUT, FAILED = 1, 2, 3


def find_command(name: str = "linden") -> str:
    """For "linden": LINDEN_COMMAND, or else the package's own, or else the PATH's. Any other name is the caller's choice."""
    if name != "linden":
        return name
    return os.environ.get("LINDEN_COMMAND") or (str(BUNDLED) if BUNDLED.is_file() else name)


def run_command(words: Iterable[object], name: str = "linden", *, if_missing: str) -> tuple[int, str, str]:
    """The exit status, standard output and standard error. `if_missing` is the advice for a command that is not there."""
    program = find_command(name)
    try:
        process = subprocess.Popen([program, *map(str, words)], stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                                   stderr=subprocess.PIPE, encoding="utf-8", errors="replace")
    except FileNotFoundError:
        raise FileNotFoundError(f"The linden command was not found as {program!r}. {if_missing}") from None
    with process:
        try:
            output, errors = process.communicate()
        except BaseException:
            # A notebook interrupts only Python. SIGTERM, unlike a kill, lets the command remove its unfinished files.
            process.terminate()
            process.communicate()
            raise
    return process.returncode, output, errors
