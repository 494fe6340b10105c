"""Follows the advice of refusals and remarks, and checks the numbers. The advice on text tables is in test_text.py."""
import json

import h5py
import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse
from sklearn.datasets import dump_svmlight_file

NAMES = list("abcdefghijklmnop")


def assert_advises(linden, advice, path, *options):
    assert advice in linden.refusal("project", path, "-o", "o.npy", *(options or ("--dim", 2)))


def assert_same_as_first(linden, path, *options):
    """The file gives what assert_reads last read, under its recipe."""
    linden.run("project", path, "-o", "again.npy", "--using", "_read.jsonl.linden.json", "--dtype", "float64", *options)
    np.testing.assert_allclose(np.load(linden.folder / "again.npy"), np.load(linden.folder / "_expected.out.npy"), atol=1e-5)


def test_the_width_of_raw_floats(linden, rows):
    rows.tofile(linden.folder / "x.bin")
    assert_advises(linden, "--input-dim", "x.bin")
    linden.assert_reads("x.bin", rows, "--input-dim", 16)


def test_a_format_with_no_signature(linden, rows):
    rows.astype("f8").tofile(linden.folder / "x.dump")
    assert_advises(linden, "--format", "x.dump")
    linden.assert_reads("x.dump", rows, "--format", "f64", "--input-dim", 16)


def test_a_folder_of_several_formats(linden, rows):
    (linden.folder / "in").mkdir()
    np.save(linden.folder / "in" / "a.npy", rows)
    np.savetxt(linden.folder / "in" / "b.csv", -rows, delimiter=",")
    assert_advises(linden, "--format", "in")
    linden.assert_reads("in", -rows, "--format", "csv")


@pytest.mark.parametrize("name", ["x.npz", "x.h5", "x.jsonl"])
def test_several_arrays(linden, rows, name):
    np.savez(linden.folder / "x.npz", p=rows, q=-rows)
    with h5py.File(linden.folder / "x.h5", "w") as file:
        file.update(p=rows, q=-rows)
    pd.DataFrame({"p": rows.tolist(), "q": (-rows).tolist()}).to_json(linden.folder / "x.jsonl", orient="records", lines=True)
    assert_advises(linden, "--column", name)
    linden.assert_reads(name, -rows, "--column", "q")


@pytest.mark.parametrize("name", ["x.npy", "x.csv", "x.json"])
def test_numbers_too_large_for_float32(linden, rows, name):
    large = rows.astype("f8") * 1e60
    np.save(linden.folder / "x.npy", large)
    np.savetxt(linden.folder / "x.csv", large, delimiter=",")
    (linden.folder / "x.json").write_text(json.dumps(large.tolist()))
    assert_advises(linden, "--dtype float64", name, "--dim", 2, "--dtype", "float32")
    linden.assert_reads(name, large)


def test_columns_that_the_recipe_does_not_name(linden, rows):
    frame = pd.DataFrame(rows, columns=NAMES)
    frame.to_csv(linden.folder / "first.csv", index=False)
    linden.assert_reads("first.csv", rows)
    frame.add_prefix("new_").to_csv(linden.folder / "renamed.csv", index=False)
    assert_advises(linden, "--column", "renamed.csv", "--using", "_read.jsonl.linden.json")
    assert_same_as_first(linden, "renamed.csv", "--column", "new_*")
    frame.T.add_prefix("s").iloc[::-1].to_csv(linden.folder / "turned.csv", index_label="gene")
    assert_advises(linden, "--transpose", "turned.csv", "--using", "_read.jsonl.linden.json")
    assert_same_as_first(linden, "turned.csv", "--transpose")


def test_the_range_of_svmlight_indices(linden, rows):
    dump_svmlight_file(rows, np.zeros(12), str(linden.folder / "x.svm"), zero_based=True)
    assert_advises(linden, "--index-base", "x.svm", "--dim", 2, "--index-base", 1)
    linden.assert_reads("x.svm", np.c_[rows, np.zeros((12, 2))], "--index-base", 0, "--input-dim", 18)


def test_words_that_are_numbers(linden, rows):
    pd.DataFrame({"id": range(70, 190, 10), "embedding": list(rows)}).to_parquet(linden.folder / "x.parquet")
    rotation = ("--method", "orthogonal", "--dim", 16)
    linden.run("project", "x.parquet", "-o", "y.npy", *rotation)
    assert "--format glove" in linden.run("project", "x.parquet", "-o", "y.txt", "--output-format", "glove", *rotation).stderr
    linden.assert_reads("y.txt", np.load(linden.folder / "y.npy"), "--format", "glove")


def test_a_lone_matrix_of_tenx(linden, rows):
    counts = (rows * 3).clip(0).astype(int)
    scipy.io.mmwrite(linden.folder / "x.mtx", scipy.sparse.coo_array(counts.T), comment='metadata_json: {"format_version": 2}')
    assert "--transpose" in linden.assert_reads("x.mtx", counts.T)[1]
    assert "Give --transpose" not in linden.assert_reads("x.mtx", counts, "--transpose")[1]


@pytest.mark.parametrize("options", [(), ("--transpose",)])
@pytest.mark.parametrize("has_ids", [False, True])
def test_bare_lists_have_no_other_column(linden, rows, has_ids, options):
    content = {"ids": NAMES[:12], "embeddings": rows.tolist()} if has_ids else rows.tolist()
    (linden.folder / "x.json").write_text(json.dumps(content))
    ended = linden.run("info", "x.json", "--other-column", "price", *options)
    # The suggested command repeats the options that it was given.
    assert (ended.stdout.split("linden advise")[0] + ended.stderr).count("--other-column") == 1
