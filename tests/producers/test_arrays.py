"""HDF5 over h5py's options, AnnData, 10x Genomics, pandas' HDFStore, and sparse arrays in .npz."""
import gzip
import itertools
import json

import anndata
import h5py
import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse as sp

CELLS, GENES = [f"cell{i}" for i in range(12)], [f"g{i}" for i in range(16)]


def assert_reads_files(linden, libver, variants):
    """Writes a shard for each variant, since one run reads them all, and compares with what h5py reads back."""
    (linden.folder / "in").mkdir()
    expected = []
    for number, (data, written, options) in enumerate(variants):
        path = linden.folder / "in" / f"{number:04}.h5"
        with h5py.File(path, "w", libver=libver, userblock_size=512 * (number % 3)) as file:
            stored = file.create_dataset("x", data.shape, data.dtype, **options)
            for part in written:
                stored[part] = data[part]
        with h5py.File(path) as file:
            expected.append(file["x"][:].reshape(len(data), -1))
    linden.assert_reads("in", np.vstack(expected), tolerance=1e-9)


@pytest.mark.parametrize("libver", ["earliest", "latest"])
def test_cross_of_options(linden, rows, libver):
    random, variants = np.random.default_rng(2), []
    for chunks, compression, shuffle, check, maxshape in itertools.product(
            [(12, 16), (5, 7), (1, 16)], [None, "gzip", "lzf"], [False, True], [None, "fletcher32", "scaleoffset"],
            [None, (30, 40), (None, 40), (30, None), (None, None)]):
        data = (rows * 20).astype(random.choice(["<f4", ">f4", "<f8", ">f8", "<i2", ">i4", "<i8", "i1"]))
        options = dict(chunks=chunks, compression=compression, shuffle=shuffle, maxshape=maxshape,
                       fletcher32=check == "fletcher32", fillvalue=random.choice([None, 7]))
        if check == "scaleoffset":
            options["scaleoffset"] = 2 if data.dtype.kind == "f" else 0
        variants.append((data, [np.s_[:] if random.random() < 0.6 else np.s_[6:9, 8:]], options))
    assert_reads_files(linden, libver, variants)


@pytest.mark.parametrize("libver", ["earliest", "latest"])
def test_large_indexes_and_other_layouts(linden, libver):
    data = np.random.default_rng(3).standard_normal((9000, 16)).astype("f4")
    ends = [np.s_[:300], np.s_[650:]]
    variants = [(data[:700], ends, dict(chunks=(1, 1), maxshape=maxshape, compression=compression, fillvalue=3))
                for maxshape in [None, (None, 20), (800, None), (None, None)] for compression in [None, "lzf"]]
    variants.append((data, [np.s_[:5], np.s_[8300:8400], np.s_[8990:]], dict(chunks=(1, 1), maxshape=(None, 32))))
    variants.append((data[:50].reshape(50, 4, 4), [np.s_[:]], dict(chunks=(7, 3, 3), maxshape=(60, None, 9))))
    variants += [(data[:9], [], dict(fillvalue=2)), (data[:9], [np.s_[:]], {})]
    early, compact, nbit = (h5py.h5p.create(h5py.h5p.DATASET_CREATE) for _ in range(3))
    early.set_alloc_time(h5py.h5d.ALLOC_TIME_EARLY)
    compact.set_layout(h5py.h5d.COMPACT)
    nbit.set_filter(h5py.h5z.FILTER_NBIT)
    variants += [(data[:9], [np.s_[:]], options) for options in [
        dict(dcpl=early, chunks=(2, 5), maxshape=(20, 30)), dict(dcpl=compact), dict(dcpl=nbit, chunks=(2, 5))]]
    assert_reads_files(linden, libver, variants)


def test_what_cannot_be_read_is_named(linden, rows):
    path = linden.folder / "x.h5"
    with h5py.File(path, "w") as file:
        file.create_dataset("checksum", data=rows, fletcher32=True, chunks=(4, 4))
        unknown = file.create_dataset("Zstandard", rows.shape, "f4", compression=32015, allow_unknown_filter=True,
                                      chunks=rows.shape)
        unknown.id.write_direct_chunk((0, 0), b"packed")
        file.create_dataset("szip", data=rows, compression="szip")
        layout = h5py.VirtualLayout(rows.shape, "f4")
        layout[:] = h5py.VirtualSource(file["checksum"])
        file.create_virtual_dataset("virtual", layout)
        at = file["checksum"].id.get_chunk_info(5).byte_offset
    damaged = bytearray(path.read_bytes())
    damaged[at] ^= 1
    path.write_bytes(damaged)
    for name in ["checksum", "Zstandard", "szip", "virtual"]:
        assert name in linden.refusal("project", "x.h5", "--column", name, "--dim", 3, "-o", "o.npy").replace(f"'{name}'", "")


@pytest.mark.parametrize("name", ["hdf5_fletcher32.h5", "hdf5_latest_wider_maxshape.h5", "hdf5_lzf_incompressible_chunk.h5",
                                  "hdf5_2_latest_gzip.h5", "anndata_0_13_dense.h5ad"])
def test_outside_files(linden, case, name):
    linden.assert_reads(case(name), np.load(case("x.npy")))


def annotated(x):
    obs = pd.DataFrame({"kind": pd.Categorical(["a", None, "b"] * 4), "n": pd.array([1, None] * 6, dtype="Int64")}, index=CELLS)
    return anndata.AnnData(x, obs=obs, var=pd.DataFrame(index=GENES))


@pytest.mark.parametrize("form", [np.asarray, sp.csr_matrix, sp.csc_matrix])
def test_anndata(linden, rows, form):
    anndata.settings.allow_write_nullable_strings = True
    x = rows * (rows > 0)
    cells = annotated(form(x))
    cells.layers["twice"], cells.obsm["X_pca"] = form(2 * x), rows[:, :4]
    cells.write_h5ad(linden.folder / "a.h5ad", compression="lzf")
    cells[:, ::-1].copy().write_h5ad(linden.folder / "reversed.h5ad")
    cells[:, 2:].copy().write_h5ad(linden.folder / "fewer.h5ad")
    assert "--column" in linden.refusal("info", "a.h5ad")
    assert "nonsense" in linden.refusal("info", "a.h5ad", "--column", "X", "--id-column", "nonsense")
    records, said = linden.assert_reads("a.h5ad", rows[:, :4], "--column", "obsm/X_pca")
    assert [(each["_index"], each["kind"], each["n"]) for each in records[:2]] == [("cell0", "a", 1), ("cell1", None, None)]
    assert "layers/twice" in said
    assert [each["_index"] for each in linden.assert_reads("a.h5ad", x.T, "--column", "X", "--transpose")[0]] == GENES

    # The recipe of the last reading names the layer and 14 of the genes.
    records, _ = linden.assert_reads("a.h5ad", 2 * x[:, 2:], "--column", "layers/twice", "--other-column", "g0,g1")
    for name in ["reversed.h5ad", "fewer.h5ad"]:
        linden.run("project", name, "--using", "_read.jsonl.linden.json", "-o", "b.npy", "--dtype", "float64")
        np.testing.assert_allclose(np.load(linden.folder / "b.npy"), np.load(linden.folder / "_expected.out.npy"), atol=1e-5)
    (linden.folder / "shards").mkdir()
    for name in ["a.h5ad", "reversed.h5ad"]:
        (linden.folder / name).rename(linden.folder / "shards" / name)
    linden.assert_reads("shards", np.vstack([x, x]), "--column", "X")
    assert "'g0'" in linden.refusal("project", "fewer.h5ad", "--using", "_read.jsonl.linden.json", "-o", "c.npy")


def test_search_matches_genes_by_name(linden, rows):
    anndata.settings.allow_write_nullable_strings = True
    annotated(rows).write_h5ad(linden.folder / "a.h5ad")
    annotated(sp.csr_matrix(rows))[:, ::-1].copy().write_h5ad(linden.folder / "b.h5ad")
    linden.run("search", "a.h5ad", "b.h5ad", "--top", 1, "-o", "o.npy")
    assert np.load(linden.folder / "o.npy").ravel().tolist() == list(range(12))


def test_anndata_of_records(linden, rows):
    with h5py.File(linden.folder / "old.h5ad", "w") as file:
        matrix, group = sp.csr_matrix(rows), file.create_group("X")
        group.attrs.update(h5sparse_format="csr", h5sparse_shape=rows.shape)
        group.update(data=matrix.data, indices=matrix.indices, indptr=matrix.indptr)
        file["obs"] = np.array([(cell, 1) for cell in CELLS], dtype=[("index", "S8"), ("kind", "i1")])
        file["obsm"] = np.array([(row[:3],) for row in rows], dtype=[("X_pca", "f4", (3,))])
        file["uns/kind_categories"] = np.array([b"a", b"b"])
    for column, expected in [("X", rows), ("obsm/X_pca", rows[:, :3])]:
        last = linden.assert_reads("old.h5ad", expected, "--column", column)[0][-1]
        assert (last["index"], last["kind"]) == ("cell11", "b")


@pytest.mark.parametrize("group, genes", [
    ("matrix", "features/id"), ("GRCh38", "genes"), ("", "genes.tsv"), ("GSM1_", "features.tsv.gz")])
def test_tenx(linden, rows, group, genes):
    counts = (np.abs(rows) * 2).astype("i4")
    matrix, path = sp.csc_matrix(counts.T), linden.folder / "tenx"
    if "tsv" in genes:
        path.mkdir()
        opened, ending = (gzip.open, ".gz") if genes.endswith(".gz") else (open, "")
        with opened(path / f"{group}matrix.mtx{ending}", "wb") as file:
            scipy.io.mmwrite(file, matrix)
        for name, lines in [(f"barcodes.tsv{ending}", CELLS), (genes, [f"{gene}\tsymbol" for gene in GENES])]:
            with opened(path / (group + name), "wt") as file:
                file.write("\n".join(lines) + "\n")
    else:
        with h5py.File(path, "w") as file:
            for name, data in {"data": matrix.data, "indices": matrix.indices, "indptr": matrix.indptr, "shape": matrix.shape,
                               "barcodes": np.array(CELLS, "S"), genes: np.array(GENES, "S")}.items():
                file.create_dataset(f"{group}/{name}", data=data, compression="gzip", shuffle=True, fletcher32=True, chunks=(2,))
    assert [each["barcodes"] for each in linden.assert_reads(path, counts)[0]] == CELLS
    assert json.loads((linden.folder / "_read.jsonl.linden.json").read_text())["input"]["columns"] == GENES
    linden.assert_reads(path, counts.T, "--transpose", "--skip-bad-rows")
    assert linden.json("info", path)["bytes"] == (None if path.is_dir() else path.stat().st_size)


def test_pandas_table_is_named(linden, case):
    assert "read_hdf" in linden.refusal("info", case("pandas_hdfstore_table.h5.gz"))


def test_sparse_arrays(linden, rows):
    x, path = rows * (rows > 0), linden.folder / "x.npz"
    twice = sp.coo_array(([True, True, True], ([0, 0, 1], [1, 1, 0])), shape=(2, 4))
    for array in [sp.csr_array(x[0]), sp.coo_array(x[0]), sp.coo_array(x.reshape(12, 2, 8)), twice]:
        sp.save_npz(path, array)
        linden.assert_reads(path, np.atleast_2d(array.toarray()).reshape(-1, 4 if array is twice else 16))
    parts = dict(data=x[x != 0], shape=x.shape, coords=np.argwhere(x).T)
    np.savez(path, fill_value=0, ids=CELLS, **parts)
    assert linden.assert_reads(path, x)[0][3]["ids"] == "cell3"
    np.savez(path, fill_value=1, **parts)
    assert "fill value" in linden.refusal("info", path)


def test_arrays_left_behind_are_mentioned(linden, rows):
    np.savez(linden.folder / "x.npz", x=rows, ids=np.array(CELLS, dtype=object))
    assert "'ids'" in linden.assert_reads("x.npz", rows)[1]
    assert "--other-column" in linden.refusal("info", "x.npz", "--other-column", "nonsense")
