"""Finds the `linden` command that the wheel carries."""
from __future__ import annotations

import os
import sys
from pathlib import Path

BUNDLED = Path(__file__).with_name("linden-command") / ("Linden.Cli.exe" if sys.platform == "win32" else "Linden.Cli")


def find_command(name: str = "linden") -> str:
    """For "linden": LINDEN_COMMAND, or else the package's own, or else the PATH's. Any other name is the caller's choice."""
    if name != "linden":
        return name
    return os.environ.get("LINDEN_COMMAND") or (str(BUNDLED) if BUNDLED.is_file() else name)
