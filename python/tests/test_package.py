"""The package as users get it: installed outside the checkout, and used as its page says."""
import os
import re
import shutil
import subprocess
import sys
import zipfile

import pytest

import linden_jl
from linden_jl import _processor

needs_sdk = pytest.mark.skipif(not shutil.which("dotnet"), reason="needs the .NET SDK")
OFFLINE = ["--no-build-isolation", "--no-index", "--no-deps", "--no-cache-dir"]
EXAMPLE = """
    import sys
    import numpy as np, linden_jl
    from linden_jl import RandomProjection
    X = np.random.default_rng(0).random((50, 1536))
    small = RandomProjection(n_components=256, method="hadamard", random_state=7).fit_transform(X)
    assert linden_jl.__file__.startswith(sys.prefix)
    print(small.shape, linden_jl.verify(X, small, eps=0.5).holds, linden_jl.kernel())
"""


def run(*words):
    ended = subprocess.run(words, env={**os.environ, "PYTHONPATH": ""}, capture_output=True, text=True)
    assert ended.returncode == 0, ended.stdout + ended.stderr


@pytest.fixture
def python(tmp_path):
    run(sys.executable, "-m", "venv", "--system-site-packages", "--without-pip", tmp_path / "venv")
    return tmp_path / "venv/bin/python"


def check_installed(script, python):
    assert script(EXAMPLE, python, PYTHONPATH="", LINDEN_NATIVE_DIR="", PATH="") == f"(50, 256) True {linden_jl.kernel()}"


@needs_sdk
def test_wheel(root, tmp_path, python, script):
    run(python, "-m", "pip", "wheel", *OFFLINE, "--wheel-dir", tmp_path, root / "python")
    [wheel] = tmp_path.glob("*.whl")
    assert re.fullmatch(r"linden_jl-[\d.]+-py3-none-(?!any)\w+\.whl", wheel.name)
    names = {os.path.splitext(name)[0] for name in zipfile.ZipFile(wheel).namelist()}
    assert {"linden_jl/py", "linden_jl/LICENSE", *(f"linden_jl/linden-{name}" for name in _processor.usable_kernels())} <= names
    assert {f"linden_jl/dotnet-{part}LICENSE" for part in ("", "OxyPlot-", "Protobuf-")} <= names
    run(python, "-m", "pip", "install", *OFFLINE, wheel)
    check_installed(script, python)


@needs_sdk
@pytest.mark.skipif(not os.environ.get("LINDEN_PACKAGE_TESTS"), reason="LINDEN_PACKAGE_TESTS is not set")
def test_git_url(root, python, script):
    run(python, "-m", "pip", "install", *OFFLINE, f"git+{root.as_uri()}#subdirectory=python")
    check_installed(script, python)


def test_least_squares_from_a_sketch(root, script):
    (example,) = re.findall(r"```python\n(.*?)```", (root / "docs/lemma.md").read_text(), re.DOTALL)
    assert 1 < float(script(example)) <= 1.2 / 0.8


def test_the_examples_in_the_docs(root, script):
    examples = re.findall(r"```python\n(.*?)```", (root / "docs/python.md").read_text(), re.DOTALL)
    assert len(examples) >= 3
    script("\n".join(examples))
