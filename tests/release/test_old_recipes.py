"""The second promise: a recipe of the first release gives the same map for good."""
import numpy as np
import pytest

METHODS = ["gaussian", "orthogonal", "hadamard", "rademacher", "achlioptas", "fjlt", "sparse"]


def assert_same_images(old, new, dtype):
    for version in (old, new):
        version.run(f"project ../old/x.npy -o y.npy --using ../old/map.json --dtype {dtype}")
    before, after = np.load(old.folder / "y.npy"), np.load(new.folder / "y.npy")
    assert after.dtype == before.dtype == dtype
    np.testing.assert_allclose(after, before, rtol=0, atol={"float32": 3e-6, "float64": 1e-13}[dtype] * np.abs(before).max())


@pytest.mark.parametrize("making", [
    *(f"project x.npy -o first.npy --recipe map.json --dim 70 --seed 18446744073709551615 --method {each}" for each in METHODS),
    "project x.npy -o first.npy --recipe map.json --eps 0.5 --preserve angles",
    "project x.npy -o first.npy --recipe map.json --dim 9 --transpose",
    "fit x.npy -o map.json --eps 0.3",
    "fit x.npy -o map.json --eps 0.3 --refine",
])
def test_a_recipe_gives_the_same_images(old, new, making):
    old.run(making)
    assert_same_images(old, new, "float64")
    if "--refine" not in making:
        assert_same_images(old, new, "float32")


@pytest.mark.parametrize("width, dim", [(384, 128), (768, 128), (1000, 128), (1280, 300), (1536, 256), (3072, 1024)])
def test_hadamard_gives_the_same_bits(old, new, width, dim):
    np.save(old.folder / "x.npy", np.random.default_rng(width).standard_normal((37, width), dtype=np.float32))
    old.run(f"project x.npy -o y.npy --recipe map.json --method hadamard --dim {dim}")
    new.run("project ../old/x.npy -o y.npy --using ../old/map.json")
    np.testing.assert_array_equal(np.load(new.folder / "y.npy"), np.load(old.folder / "y.npy"))


@pytest.mark.parametrize("making", [
    "project x.npy -o y.npy --recipe map.json --dim 70 --normalize",
    "project x.npy -o y.npy --recipe map.json --dim 70 --dtype float16",
    "project x.npy -o y.npy --recipe map.json --dim 70 --dtype int8",
    "project x.npy -o y.npy --recipe map.json --eps 0.9 --rank 3",
    "fit x.npy -o map.json --dim 4 --metric cosine",
])
def test_the_release_refuses_a_recipe_that_it_would_misread(old, new, making):
    new.run(making)
    assert "map.json" in old.run("project x.npy -o y.npy --using ../new/map.json", status=2)
    assert not (old.folder / "y.npy").exists()


def test_the_release_reads_a_new_recipe_that_needs_nothing_new(old, new):
    new.run("project x.npy -o y.npy --recipe ../old/map.json --eps 0.5")
    assert_same_images(old, new, "float64")
