"""project --normalize and --dtype float16 or int8, against NumPy's own arithmetic on the plain output."""
import json

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

MAP = ("--dim", 8, "--method", "gaussian")


@pytest.fixture
def plain(linden, rows):
    np.save(linden.folder / "in.npy", rows)
    linden.run("project", "in.npy", "-o", "plain.npy", *MAP)
    return np.load(linden.folder / "plain.npy").astype(np.float64)


def unit(rows):
    return rows / np.linalg.norm(rows, axis=1, keepdims=True)


def read(path, dtype):
    if path.suffix == ".npy":
        return np.load(path)
    if path.suffix in (".parquet", ".arrow"):
        table = pq.read_table(path) if path.suffix == ".parquet" else pa.ipc.open_file(path).read_all()
        return table["vector"].combine_chunks().flatten().to_numpy().reshape(-1, 8)
    if path.suffix == ".i8bin":
        return np.fromfile(path, dtype, offset=8).reshape(np.fromfile(path, "<u4", 2))
    if path.suffix == ".csv":
        values = np.loadtxt(path, np.float32, delimiter=",", skiprows=1)
        assert np.array_equal(values, values.astype(dtype))
        return values.astype(dtype)
    return np.fromfile(path, dtype).reshape(-1, 8)


@pytest.mark.parametrize("dtype, ending", [
    *((dtype, ending) for dtype in ("float16", "int8") for ending in ("npy", "parquet", "arrow", "raw", "csv")),
    ("float16", "f16"), ("int8", "i8"), ("int8", "i8bin")])
def test_each_format_holds_the_rounded_numbers_and_verify_reads_them(linden, rows, plain, dtype, ending):
    path = linden.folder / f"out.{ending}"
    said = linden.json("project", "in.npy", "-o", path, *MAP, "--dtype", dtype)
    scale = float(np.float32(np.abs(plain).max() / 127)) if dtype == "int8" else None
    expected = (np.rint(plain / scale) if scale else plain).astype(dtype)
    found = read(path, dtype)
    assert found.dtype == dtype and np.array_equal(found, expected)
    assert (said["dtype"], said["scale"], said["clipped"]) == (dtype, scale, 0)
    values = expected.astype(np.float64) * (scale or 1)
    assert said["max_rounding"] == pytest.approx((np.linalg.norm(values - plain, axis=1) / np.linalg.norm(plain, axis=1)).max())
    assert linden.json("verify", "in.npy", path)["max_ratio"] == pytest.approx(max_ratio(rows, values), rel=1e-5)


def max_ratio(rows, images):
    i, j = np.triu_indices(len(rows), 1)
    return (((images[i] - images[j]) ** 2).sum(1) / ((rows[i] - rows[j]) ** 2).sum(1)).max()


def test_rows_get_length_1_and_a_zero_row_is_counted(linden, rows, plain):
    np.save(linden.folder / "uneven.npy", np.vstack([rows[:6] * 1e30, rows[6:] * 1e-30, np.zeros((1, 16))]).astype(np.float32))
    said = linden.json("project", "uneven.npy", "-o", "out.npy", *MAP, "--normalize")
    expected = np.vstack([unit(plain), np.zeros(8)])
    np.testing.assert_allclose(np.load(linden.folder / "out.npy"), expected, atol=1e-6)
    assert said["zero_rows"] == 1
    ratio = max_ratio(np.vstack([unit(rows), np.zeros(16)]), expected)
    assert linden.json("verify", "uneven.npy", "out.npy")["max_ratio"] == pytest.approx(ratio, rel=1e-4)


def test_the_scale_is_the_same_from_threads_a_pipe_and_shards(linden):
    rows = np.random.default_rng(2).standard_normal((20_000, 16)).astype(np.float32)
    rows[-1] *= 30
    np.save(linden.folder / "in.npy", rows)
    (linden.folder / "shards").mkdir()
    for name, part in zip("ab", np.split(rows, 2)):
        np.save(linden.folder / "shards" / name, part)
    options = (*MAP, "--dtype", "int8")
    linden.run("project", "in.npy", "-o", "one.npy", *options, "--threads", 1)
    linden.run("project", "-", "-o", "piped.npy", *options, "--threads", 3, stdin=(linden.folder / "in.npy").read_bytes())
    linden.run("project", "shards", "-o", "out", *options)
    one = np.load(linden.folder / "one.npy")
    assert np.abs(one[-1]).max() == 127 > np.abs(one[:-1]).max()
    assert np.array_equal(one, np.load(linden.folder / "piped.npy"))
    assert np.array_equal(one, np.vstack([np.load(linden.folder / "out" / f"{name}.npy") for name in "ab"]))


def test_queries_get_the_same_scale_and_clipping_is_counted(linden, rows, plain):
    scale = linden.json("project", "in.npy", "-o", "base.npy", *MAP, "--dtype", "int8")["scale"]
    np.save(linden.folder / "queries.npy", rows * 2)
    ended = linden.run("project", "queries.npy", "-o", "out.npy", "--using", "base.npy.linden.json", "--json")
    steps = np.rint(2 * plain / scale)
    assert np.array_equal(np.load(linden.folder / "out.npy"), steps.clip(-127, 127))
    assert json.loads(ended.stdout)["clipped"] == (np.abs(steps) > 127).sum() > 0
    assert "clipped" in ended.stderr
    assert linden.json("info", "base.npy")["scale"] == linden.json("info", "base.npy.linden.json")["scale"] == scale


def test_restore_undoes_the_scale(linden, plain):
    scale = linden.json("project", "in.npy", "-o", "out.raw", *MAP, "--dtype", "int8")["scale"]
    linden.run("restore", "out.raw", "--using", "out.raw.linden.json", "-o", "back.npy")
    linden.run("project", "back.npy", "-o", "again.npy", *MAP)
    np.testing.assert_allclose(np.load(linden.folder / "again.npy"), np.rint(plain / scale) * scale, atol=1e-4)


def test_what_cannot_be_written_is_refused(linden, rows, plain):
    np.save(linden.folder / "large.npy", np.vstack([rows, rows * 1e6]))
    assert "vector 12" in linden.refusal("project", "large.npy", "-o", "out.npy", *MAP, "--dtype", "float16")
    assert "has no int8" in linden.refusal("project", "in.npy", "-o", "out.fvecs", *MAP, "--dtype", "int8")
    assert "only int8" in linden.refusal("project", "in.npy", "-o", "out.i8bin", *MAP, "--dtype", "float32")
    assert linden.json("project", "in.npy", "-o", "base.i8bin", *MAP)["dtype"] == "int8"
    again = ("project", "in.npy", "-o", "out.npy", "--using", "base.i8bin.linden.json")
    assert "gives int8" in linden.refusal(*again, "--dtype", "float16")
    assert "other lengths" in linden.refusal(*again, "--normalize")
    assert not list(linden.folder.glob("out*"))


def test_only_these_choices_need_format_2(linden, plain):
    linden.run("project", "in.npy", "-o", "out.npy", "--using", "plain.npy.linden.json", "--normalize")
    recipes = [json.loads((linden.folder / f"{name}.npy.linden.json").read_text()) for name in ("plain", "out")]
    assert [(each["linden_recipe"], each.get("output")) for each in recipes] == [(1, None), (2, {"normalize": True})]
    assert "bare matrix cannot" in linden.run("export", "out.npy.linden.json", "-o", "matrix.npy").stderr


@pytest.mark.parametrize("choices, arithmetic", [
    (["--normalize"], "float32"), (["--dtype", "float16"], "float32"), (["--dtype", "int8"], "float32"),
    (["--normalize", "--dtype", "int8"], "float64")])
def test_an_onnx_model_normalises_and_rounds(linden, rows, plain, choices, arithmetic):
    runtime = pytest.importorskip("onnxruntime")
    queries = np.vstack([rows * 2, np.zeros((1, 16))]).astype(arithmetic)
    np.save(linden.folder / "queries.npy", queries)
    linden.run("project", "in.npy", "-o", "base.npy", *MAP, *choices)
    said = linden.json("project", "queries.npy", "-o", "out.npy", "--using", "base.npy.linden.json")
    linden.run("export", "base.npy.linden.json", "-o", "model.onnx", "--dtype", arithmetic)
    found, *clipped = runtime.InferenceSession(str(linden.folder / "model.onnx")).run(None, {"input": queries})
    expected = np.load(linden.folder / "out.npy")
    assert found.dtype == expected.dtype
    np.testing.assert_allclose(found.astype(float), expected.astype(float), rtol=1e-3, atol=1e-6)
    assert [count.item() for count in clipped] == ([said["clipped"]] if "int8" in choices else [])
