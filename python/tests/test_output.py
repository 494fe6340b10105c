"""Images of length 1 and in narrow types."""
import pickle

import numpy as np
import pytest
import scipy.sparse

import linden_jl
from linden_jl import Projection

X = np.random.default_rng(3).standard_normal((30, 16)).astype(np.float32)


@pytest.fixture
def bare():
    return Projection("gaussian", 16, 8)


def test_the_forms_are_numpys(bare):
    images = bare.project(X).astype(np.float64)
    unit = images / np.linalg.norm(images, axis=1, keepdims=True)
    np.testing.assert_allclose(bare.with_output(normalize=True).project(scipy.sparse.csr_matrix(X)), unit, atol=1e-6)
    halves = bare.with_output(dtype=np.float16).project(X)
    assert halves.dtype == np.float16 and np.array_equal(halves, images.astype(np.float16))
    narrow = pickle.loads(pickle.dumps(bare.with_output(dtype="int8", sample=X)))
    steps = narrow.project(X)
    assert narrow.scale == np.float32(np.abs(images).max() / 127)
    assert steps.dtype == np.int8 and np.array_equal(steps, np.rint(images / narrow.scale))
    np.testing.assert_allclose(bare.project(narrow.restore(steps)), steps * narrow.scale, atol=1e-4)
    assert np.array_equal(narrow.matrix(), bare.matrix())


def test_overflow_is_not_silent(bare, tmp_path):
    with pytest.raises(ValueError, match="Row 30 .* float16"):
        bare.with_output(dtype="float16").project(np.vstack([X, X * 1e6]))
    narrow = bare.with_output(dtype="int8", scale=2**-6)
    with pytest.warns(RuntimeWarning, match=f"clipped: {(np.abs(np.rint(bare.project(X) * 64)) > 127).sum()}\\."):
        narrow.project(X)
    with pytest.raises(ValueError, match="needs a scale"):
        bare.with_output(dtype="int8")
    with pytest.raises(ValueError, match="bare matrix"):
        narrow.export(tmp_path / "matrix.npy")


def test_the_estimator_and_the_command_agree(linden, tmp_path):
    np.save(tmp_path / "in.npy", X)
    said = linden("project", "in.npy", "-o", "out.npy", "--dim", 8, "--normalize", "--dtype", "int8")
    fitted = linden_jl.RandomProjection(8, random_state=0, normalize=True, dtype="int8").fit(X)
    assert fitted.projection_.scale == said["scale"]
    for estimator in (fitted, linden_jl.RandomProjection.load(tmp_path / "out.npy.linden.json")):
        assert np.array_equal(estimator.transform(X), np.load(tmp_path / "out.npy"))


@pytest.mark.parametrize("options", [[], ["--format", "npy"]])
def test_dask_and_folders_keep_the_form(bare, tmp_path, command, options):
    dask_array = pytest.importorskip("dask.array")
    narrow = bare.with_output(dtype="int8", sample=X)
    lazy = linden_jl.RandomProjection(using=narrow).fit_transform(dask_array.from_array(X, chunks=7))
    assert lazy.dtype == np.int8 and np.array_equal(lazy.compute(), narrow.project(X))
    (tmp_path / "in").mkdir()
    np.save(tmp_path / "in/a.npy", X * 2)
    steps = np.rint(bare.project(X * 2).astype(np.float64) / narrow.scale)
    with pytest.warns(RuntimeWarning, match="clipped"):
        result = linden_jl.project_folder(tmp_path / "in", tmp_path / "out", narrow, command=command, input_options=options)
    found = np.load(tmp_path / "out/a.npy")
    assert found.dtype == np.int8 and np.array_equal(found, steps.clip(-127, 127))
    assert result.clipped == (np.abs(steps) > 127).sum()
    with pytest.raises(ValueError, match="another map"):
        linden_jl.project_folder(tmp_path / "in", tmp_path / "out", bare)
