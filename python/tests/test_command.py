"""The package and the command give the same answers under the same names, and read each other's recipes."""
import dataclasses
import json

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import linden_jl
from test_functions import clustered
from test_projection import close, each_method

pytestmark = pytest.mark.kernels


@pytest.fixture
def X(tmp_path):
    np.save(tmp_path / "x.npy", clustered(600).astype(np.float32))
    return np.load(tmp_path / "x.npy")


def same_fields(result, printed, but=()):
    for name, value in dataclasses.asdict(result).items():
        if name not in but:
            assert value == pytest.approx(printed[name], rel=1e-5), name


@each_method
def test_recipes_go_both_ways(linden, X, tmp_path, method):
    p = linden_jl.Projection(method, 128, 32, seed=7)
    p.save(tmp_path / "ours.json")
    linden("project", "x.npy", "-o", "ours.npy", "--using", "ours.json")
    printed = linden("project", "x.npy", "-o", "theirs.npy", "--dim", 32, "--method", method, "--seed", 7)
    theirs = linden_jl.Projection.load(tmp_path / "theirs.npy.linden.json")
    same = assert_array_equal if printed["kernel"] == linden_jl.kernel() else close
    same(p.project(X), np.load(tmp_path / "ours.npy"))
    same(p.project(X), np.load(tmp_path / "theirs.npy"))
    assert_array_equal(theirs.project(X), p.project(X))
    written = json.loads((tmp_path / "theirs.npy.linden.json").read_text())
    assert json.loads(theirs.recipe).keys() == written.keys()


@pytest.mark.parametrize("options", [
    {"eps": 0.2}, {"dim": 16}, {"dim": 900, "method": "sparse", "nonzeros": 80},
    {"eps": 0.3, "failure": 1e-6, "preserve": "inner-products"},
])
def test_plan(linden, options):
    flags = [word for name, value in options.items() for word in (f"--{name}", value)]
    printed = linden("plan", "--points", "1e6", "--input-dim", 1536, *flags)
    same_fields(linden_jl.plan(10**6, 1536, **options), printed, but=["compare"])


def test_verify(linden, X, tmp_path):
    Y = linden_jl.Projection("hadamard", 128, 32).project(X)
    np.save(tmp_path / "y.npy", Y)
    printed = linden("verify", "x.npy", "y.npy", "--eps", 0.2, "--sample", 5000, "--seed", 3, status=1)
    found = linden_jl.verify(X, Y, eps=0.2, sample=5000, seed=3)
    same_fields(found, printed, but=["holds", "quantiles", "most_shrunk", "most_stretched"])
    same_fields(found.most_shrunk[0], printed["most_shrunk"][0])


def test_fitted_recipes_go_both_ways(linden, X, tmp_path):
    printed = linden("fit", "x.npy", "--eps", 0.2, "-o", "theirs.json")
    same_fields(linden_jl.Projection.load(tmp_path / "theirs.json").evidence, printed)
    p = linden_jl.fit(X, eps=0.2)
    assert p.dim == printed["dim"]
    p.save(tmp_path / "ours.json")
    linden("project", "x.npy", "-o", "y.npy", "--using", "ours.json")
    close(p.project(X), np.load(tmp_path / "y.npy"))


def test_search(linden, X, tmp_path):
    linden_jl.Projection("orthogonal", 128, 48).save(tmp_path / "map.json")
    printed = linden("search", "x.npy", "x.npy", "-o", "n.npy", "--distances", "d.npy", "--top", 3, "--using", "map.json")
    found = linden_jl.search(X, X, top=3, using=tmp_path / "map.json")
    same_fields(found, printed, but=["indices", "distances", "ids"])
    assert_array_equal(found.indices, np.load(tmp_path / "n.npy"))
    assert_allclose(found.distances, np.load(tmp_path / "d.npy"), rtol=1e-6)
