"""Builds the first release from the history, to run it beside this checkout.

LINDEN_COMMAND names today's command, and LINDEN_RELEASE_BUILD a folder outside the checkout, which later runs reuse.
"""
import json
import os
import subprocess
from pathlib import Path

import numpy as np
import pytest

ROOT = Path(__file__).resolve().parents[2]
RELEASE = "5cfbd832e14666c35021574c282bba52f1fc8111"


def execute(*words, status=0, **options):
    ended = subprocess.run(list(map(str, words)), capture_output=True, timeout=1200, **options)
    assert ended.returncode == status, (words, ended.stdout.decode(), ended.stderr.decode())
    return ended


class Version:
    """One version's sources, and its command in a folder of its own, which holds the same inputs for every version."""

    def __init__(self, sources, program, folder):
        self.sources, self.program, self.folder = sources, program, folder
        folder.mkdir()
        random = np.random.default_rng(5)
        np.save(folder / "x.npy", random.standard_normal((60, 8)) @ random.standard_normal((8, 600)))
        np.save(folder / "q.npy", random.standard_normal((3, 600)))
        (folder / "t.csv").write_text("name;label;a;b;c\nx;1;0,5;1,5;2,5\ny;0;4,5;nan;1,5\nz;1;2,5;0,5;7,5\n")
        (folder / "s.svm").write_text("1 3:1 40:2\n0 7:1.5\n1 1:1 3:4\n")

    def run(self, line, status=0):
        ended = execute(self.program, *line.split(), status=status, cwd=self.folder)
        return (ended.stdout + ended.stderr).decode() if status or "--json" not in line else json.loads(ended.stdout)

    def build(self, project, output):
        """Compiles a project against this version's libraries."""
        execute("dotnet", "build", project, "--disable-build-servers", f"-p:Libraries={self.program.parent}", "--output", output)


@pytest.fixture(scope="session")
def release():
    if not os.environ.get("LINDEN_COMMAND") or not os.environ.get("LINDEN_RELEASE_BUILD"):
        pytest.skip("LINDEN_COMMAND or LINDEN_RELEASE_BUILD is not set")
    folder = Path(os.environ["LINDEN_RELEASE_BUILD"]).resolve() / RELEASE
    program = folder / "src/Linden.Cli/bin/Release/net10.0/Linden.Cli"
    if not (folder / "built").exists():
        if subprocess.run(["git", "cat-file", "-e", RELEASE], cwd=ROOT, capture_output=True).returncode:
            pytest.skip("This checkout's history does not reach the first release")
        folder.mkdir(parents=True, exist_ok=True)
        execute("tar", "-x", "-C", folder, input=execute("git", "archive", RELEASE, cwd=ROOT).stdout)
        execute("dotnet", "build", "src/Linden.Cli", "--disable-build-servers", "-p:RunAnalyzers=false", cwd=folder)
        (folder / "built").touch()
    return folder, program


@pytest.fixture
def old(release, tmp_path):
    return Version(*release, tmp_path / "old")


@pytest.fixture
def new(release, tmp_path):
    return Version(ROOT, Path(os.environ["LINDEN_COMMAND"]).resolve(), tmp_path / "new")
