"""The package as users get it: installed outside the checkout, and used as its page says."""
import gzip
import os
import re
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import numpy as np
import pytest
from scipy.spatial.distance import pdist

import linden_jl
from linden_jl import _processor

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
JOBS = """
    import numpy as np, linden_jl
    from linden_jl import files
    X = np.random.default_rng(0).standard_normal((40, 64), dtype=np.float32)
    np.save("x.npy", X)
    files.project("x.npy", "in/0.parquet", dim=32)
    files.project("in/0.parquet", "alone.npy", dim=8, seed=3)
    assert linden_jl.project_folder("in", "out", linden_jl.Projection.load("alone.npy.linden.json")).projected == ["0.parquet"]
    print(files.verify("alone.npy", "out/0.parquet", eps=1e-6)["holds"])
"""
BARE = {"PYTHONPATH": "", "PATH": "", "LINDEN_NATIVE_DIR": "", "LINDEN_COMMAND": ""}


def run(*words, status=0, cwd=None, **variables):
    ended = subprocess.run(words, cwd=cwd, env={**os.environ, "PYTHONPATH": "", **variables}, capture_output=True, text=True)
    assert ended.returncode == status, ended.stdout + ended.stderr
    return ended


@pytest.fixture(scope="module")
def python(tmp_path_factory):
    folder = tmp_path_factory.mktemp("an environment")
    run(sys.executable, "-m", "venv", "--system-site-packages", "--without-pip", folder)
    return folder / "bin/python"


@pytest.fixture(scope="module")
def wheel(root, tmp_path_factory):
    """A build takes minutes, so there is one: from the git URL, or else from the checkout as it stands."""
    if given := os.environ.get("LINDEN_WHEEL"):
        return Path(given)
    if not shutil.which("dotnet"):
        pytest.skip("needs the .NET SDK")
    source = f"git+{root.as_uri()}#subdirectory=python" if os.environ.get("LINDEN_PACKAGE_TESTS") else root / "python"
    folder = tmp_path_factory.mktemp("wheel")
    run(sys.executable, "-m", "pip", "wheel", *OFFLINE, "--wheel-dir", folder, source)
    [built] = folder.glob("*.whl")
    return built


@pytest.fixture(scope="module")
def installed(python, wheel):
    run(python, "-m", "pip", "install", *OFFLINE, wheel)
    return python


def test_what_the_wheel_holds(wheel):
    assert re.fullmatch(r"linden_jl-[\d.]+-py3-none-(?!any)\w+\.whl", wheel.name)
    assert wheel.stat().st_size < 100e6
    with zipfile.ZipFile(wheel) as archive:
        sums = {os.path.splitext(each.filename)[0].removeprefix("linden_jl/"): each.CRC for each in archive.infolist()}
    kernels = _processor.usable_kernels()
    assert len({sums[f"linden-{name}"] for name in kernels}) == len(kernels)
    assert {"py", "LICENSE", "linden-command/licences/parquetsharp/LICENSE", "linden-command/System.Private.CoreLib"} <= set(sums)
    assert {f"dotnet-{part}LICENSE" for part in ("", "OxyPlot-", "Protobuf-")} <= set(sums)


def test_auditwheel_confirms_the_tag(wheel):
    program = os.environ.get("LINDEN_AUDITWHEEL") or shutil.which("auditwheel")
    if not program:
        pytest.skip("needs auditwheel, on the PATH or in LINDEN_AUDITWHEEL")
    tag = wheel.stem.split("-")[-1]
    assert tag.startswith("manylinux_2_27_" if os.environ.get("LINDEN_SYSROOT") else "manylinux_")
    assert f'is consistent with the following platform tag: "{tag}"' in " ".join(run(program, "show", wheel).stdout.split())


def test_the_installed_library(installed, script):
    assert script(EXAMPLE, installed, **BARE) == f"(50, 256) True {linden_jl.kernel()}"


def test_the_installed_command_needs_no_dotnet(installed, root, tmp_path):
    images, trace = root / "samples/fashion-mnist-1000.idx.gz", tmp_path / "trace.txt"
    linden = installed.with_name("linden")
    run(linden, "project", images, "-o", "små rader.npy", "--eps", "0.3", cwd=tmp_path, **BARE,
        DOTNET_HOST_TRACE="1", DOTNET_HOST_TRACEFILE=str(trace))
    # An empty PATH does not hide the machine's .NET, so the host is asked which runtime it took.
    assert re.search(r"CoreCLR path = '([^']*)'", trace.read_text())[1].startswith(str(installed.parents[1]))
    original = np.frombuffer(gzip.decompress(images.read_bytes()), np.uint8, offset=16).reshape(1000, 784)
    assert np.abs(pdist(np.load(tmp_path / "små rader.npy"), "sqeuclidean") / pdist(original, "sqeuclidean") - 1).max() <= 0.3
    run(installed, "-m", "linden_jl", "verify", images, "små rader.npy", "--eps", "0.01", status=1, cwd=tmp_path, **BARE)
    assert "absent.npy" in run(linden, "info", "absent.npy", status=2, cwd=tmp_path, **BARE).stderr


def test_the_installed_jobs_need_nothing_else(installed, script, tmp_path):
    pytest.importorskip("dask")
    (tmp_path / "in").mkdir()
    assert script(JOBS, installed, **BARE) == "True"


def test_least_squares_from_a_sketch(root, script):
    (example,) = re.findall(r"```python\n(.*?)```", (root / "docs/lemma.md").read_text(), re.DOTALL)
    assert 1 < float(script(example)) <= 1.2 / 0.8


def test_the_examples_in_the_docs(root, script):
    examples = re.findall(r"```python\n(.*?)```", (root / "docs/python.md").read_text(), re.DOTALL)
    assert len(examples) >= 3
    script("\n".join(examples))
