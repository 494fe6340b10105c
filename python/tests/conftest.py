import json
import os
import signal
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]

# Processes that the tests start import this checkout's package too.
os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [str(ROOT / "python"), os.environ.get("PYTHONPATH")]))

# A shell's background job starts with Ctrl-C ignored, and the tests of interrupts would then wait for ever.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(scope="session")
def root():
    return ROOT


@pytest.fixture
def linden(tmp_path):
    """Runs the command in the test's folder, and returns its JSON."""
    program = os.environ.get("LINDEN_COMMAND")
    if not program:
        pytest.skip("LINDEN_COMMAND is not set")

    def run(*words, status=0):
        ended = subprocess.run([program, *map(str, words), "--json"], cwd=tmp_path, capture_output=True, text=True)
        assert ended.returncode == status, ended.stderr
        return json.loads(ended.stdout)
    return run


@pytest.fixture
def script(tmp_path):
    """Runs Python code in a process of its own, and returns what it printed. A hang is a failure."""
    def run(code, python=sys.executable, **variables):
        (tmp_path / "script.py").write_text(textwrap.dedent(code))
        ended = subprocess.run(
            [python, "script.py"], cwd=tmp_path, env={**os.environ, **variables}, capture_output=True, text=True, timeout=300)
        assert (ended.returncode, ended.stderr) == (0, "")
        return ended.stdout.strip()
    return run


@pytest.fixture
def command(linden):
    """The command's path, for code that runs it by itself."""
    return os.environ["LINDEN_COMMAND"]
