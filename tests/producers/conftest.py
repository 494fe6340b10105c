"""The command against files that current versions of their producers write. .ci/environment.txt lists the producers."""
import json
import os
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest


class Linden:
    """Runs the command in one test's folder."""

    def __init__(self, program, folder):
        self.program, self.folder = program, folder

    def run(self, *words, status=0, stdin=None):
        ended = subprocess.run([self.program, *map(str, words)], cwd=self.folder, input=stdin, capture_output=True, timeout=300)
        ended.stdout, ended.stderr = ended.stdout.decode(errors="replace"), ended.stderr.decode(errors="replace")
        assert status is None or ended.returncode == status, ended.stderr
        return ended

    def json(self, *words, status=0):
        return json.loads(self.run(*words, "--json", status=status).stdout)

    def refusal(self, *words):
        """The message of a command that must refuse its input."""
        return self.run(*words, status=2).stderr

    def assert_reads(self, path, expected, *options, tolerance=1e-6):
        """Checks every number of a file, and returns the output's records and all that the command said.

        The file and the expected rows go through the same rotation, which loses nothing.
        """
        expected = np.asarray(expected, dtype=np.float64)
        np.save(self.folder / "_expected.npy", expected)
        rotation = ("--method", "orthogonal", "--dim", expected.shape[1], "--dtype", "float64")
        self.run("project", "_expected.npy", "-o", "_expected.out.npy", *rotation)
        ended = self.run("project", path, "-o", "_read.jsonl", *rotation, *options)
        records = [json.loads(line) for line in (self.folder / "_read.jsonl").read_text().splitlines()]
        found = np.array([vector_of(record) for record in records])
        scale = np.abs(expected).max()
        np.testing.assert_allclose(found, np.load(self.folder / "_expected.out.npy"), rtol=0, atol=tolerance * scale * 4)
        return records, ended.stdout + ended.stderr


def vector_of(record):
    """The projected vector of a JSON record: its last list."""
    return record if isinstance(record, list) else [value for value in record.values() if isinstance(value, list)][-1]


@pytest.fixture
def linden(tmp_path):
    program = os.environ.get("LINDEN_COMMAND")
    if not program:
        pytest.skip("LINDEN_COMMAND is not set")
    return Linden(program, tmp_path)


@pytest.fixture
def case(tmp_path):
    """Copies an outside test file or folder to the test's folder, and returns the copy's path."""
    if not os.environ.get("LINDEN_TEST_FILES"):
        pytest.skip("LINDEN_TEST_FILES is not set")

    def copy(name):
        source, target = Path(os.environ["LINDEN_TEST_FILES"], "data", "cases", name), tmp_path / name
        if source.is_dir():
            shutil.copytree(source, target, copy_function=shutil.copyfile, dirs_exist_ok=True)
        else:
            shutil.copyfile(source, target)
        return target
    return copy


@pytest.fixture
def rows():
    return np.random.default_rng(1).standard_normal((12, 16)).astype(np.float32)
