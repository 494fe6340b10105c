"""Publishes the command for Windows and Arm, and runs it under Wine and QEMU beside this machine's own build.

LINDEN_COMMAND names that build, and LINDEN_PLATFORM_BUILDS a folder for the others, which later runs reuse.
"""
import json
import os
import platform
import shutil
import subprocess
import time
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pytest

ROOT = Path(__file__).resolve().parents[2]
ARM_LIBRARIES = Path("/usr/aarch64-linux-gnu")
SECONDS = 300


class Linden:
    """Runs one platform's command in one test's folder."""

    def __init__(self, program, environment, folder):
        self.program, self.environment, self.folder = program, environment, folder

    @contextmanager
    def started(self, *words, **variables):
        """A running command, whose standard input is open."""
        with subprocess.Popen([*self.program, *map(str, words)], cwd=self.folder, env={**self.environment, **variables},
                              stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
            try:
                yield process
            finally:
                process.kill()

    @staticmethod
    def finish(process, stdin=b"", status=0):
        output, errors = process.communicate(stdin, timeout=SECONDS)
        assert process.returncode == status, errors.decode(errors="replace")
        return output, errors.decode()

    @staticmethod
    def wait_until(process, condition):
        end = time.monotonic() + SECONDS
        while not condition():
            assert process.poll() is None, process.stderr.read()
            assert time.monotonic() < end
            time.sleep(0.05)

    def run(self, *words, stdin=b"", status=0, **variables):
        """Returns the bytes of standard output, and the text of standard error."""
        with self.started(*words, **variables) as process:
            return self.finish(process, stdin, status)

    def json(self, *words, **variables):
        return json.loads(self.run(*words, "--json", **variables)[0])


def required(variable):
    return os.environ.get(variable) or pytest.skip(f"{variable} is not set")


def publish(runtime, *tools):
    builds = Path(required("LINDEN_PLATFORM_BUILDS")).resolve()
    required("LINDEN_COMMAND")
    if (platform.system(), platform.machine()) != ("Linux", "x86_64"):
        pytest.skip("the emulators are run only from Linux on x86-64")
    for tool in tools:
        if not shutil.which(tool):
            pytest.skip(f"{tool} is not installed")
    ended = subprocess.run(
        ["dotnet", "publish", ROOT / "src/Linden.Cli", "--runtime", runtime, "--self-contained", "-p:RunAnalyzers=false",
         "--artifacts-path", builds / "work", "--output", builds / runtime, "--disable-build-servers", "--verbosity", "quiet"],
        capture_output=True, text=True, timeout=3 * SECONDS)
    assert ended.returncode == 0, ended.stdout + ended.stderr
    return builds / runtime


@pytest.fixture(scope="session")
def wine():
    folder = publish("win-x64", "wine", "wineserver")
    environment = {
        **os.environ, "WINEPREFIX": str(folder.parent / "wine"), "WINEDEBUG": "-all", "LC_ALL": "C.UTF-8",
        # Wine would offer to download Mono and Gecko.
        "WINEDLLOVERRIDES": "mscoree,mshtml=",
        # See "Wine" in docs/install.md.
        "DOTNET_EnableWriteXorExecute": "0",
    }
    Path(environment["WINEPREFIX"]).mkdir(exist_ok=True)
    # Wine's services outlive the program that starts them, and must not hold a test's pipes.
    quiet = {"env": environment, "stdin": subprocess.DEVNULL, "stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    subprocess.run(["wineserver", f"--persistent={SECONDS}"], timeout=SECONDS, **quiet)
    try:
        subprocess.run(["wine", "wineboot", "--init"], check=True, timeout=SECONDS, **quiet)
        # Mono's stand-in must be back, since Wine loads no managed library without it.
        yield ["wine", str(folder / "Linden.Cli.exe")], {**environment, "WINEDLLOVERRIDES": ""}
    finally:
        subprocess.run(["wineserver", "--kill"], timeout=SECONDS, **quiet)


@pytest.fixture(scope="session")
def qemu():
    if not (ARM_LIBRARIES / "lib/libstdc++.so.6").exists():
        pytest.skip("libstdc++6-arm64-cross is not installed")
    return ["qemu-aarch64", "-L", str(ARM_LIBRARIES), str(publish("linux-arm64", "qemu-aarch64") / "Linden.Cli")], os.environ


@pytest.fixture
def folder(tmp_path):
    """A folder with an awkward name, which holds rows.npy, more.npy and queries.npy."""
    folder = tmp_path / "Zoë's données 数据"
    folder.mkdir()
    random = np.random.default_rng(1)
    for name, count in ("rows", 700), ("more", 90), ("queries", 7):
        np.save(folder / f"{name}.npy", (random.standard_normal((count, 300)) * np.linspace(2, 0.2, 300)).astype(np.float32))
    return folder


@pytest.fixture
def host(folder):
    return Linden([os.path.abspath(required("LINDEN_COMMAND"))], os.environ, folder)


@pytest.fixture
def windows(wine, folder):
    return Linden(*wine, folder)


@pytest.fixture
def arm(qemu, folder):
    return Linden(*qemu, folder)


@pytest.fixture(params=["windows", "arm"])
def guest(request):
    return request.getfixturevalue(request.param)
