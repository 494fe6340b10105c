"""Parquet and Arrow files, and folders of them, as pyarrow, pandas, polars and DuckDB write them."""
import decimal
import itertools
import json

import duckdb
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq
import pytest

NAMES = [a + b for a in "abcd" for b in "pqrs"]


@pytest.fixture(autouse=True)
def in_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def save(table, path, **options):
    if path.endswith(".parquet"):
        pq.write_table(table, path, **options)
    else:
        with pa.ipc.new_file(path, table.schema, options=pa.ipc.IpcWriteOptions(**options)) as writer:
            writer.write_table(table, max_chunksize=50)
    return path


def can_write_every_list(ending):
    """pyarrow 24 cannot put list views, or null lists of a fixed size, in Parquet."""
    try:
        for kind in [pa.list_view(pa.float32()), pa.list_(pa.float32(), 2)]:
            save(pa.table({"v": pa.array([[1, 2], None, [3, 4]], kind)}), "probe" + ending)
    except pa.ArrowNotImplementedError:
        return False
    return True


def column(records, name):
    return [record[name] for record in records]


@pytest.mark.parametrize("index", [
    pd.Index(np.arange(12) ** 2 + 70000, name="patient"), pd.Index(np.arange(12) / 4, name="time"),
    pd.RangeIndex(1001, 1013, name="id"), pd.RangeIndex(40, 4, -3),
    pd.MultiIndex.from_arrays([np.arange(12) // 3, np.arange(12) % 3 + 0.5], names=["site", "dose"])])
def test_a_pandas_index_is_no_dimension_and_comes_back(linden, rows, index):
    pd.DataFrame(rows, index=index, columns=NAMES).to_parquet("in.parquet")
    linden.assert_reads("in.parquet", rows)
    linden.run("project", "in.parquet", "-o", "out.parquet", "--dim", 3)
    pd.testing.assert_index_equal(pd.read_parquet("out.parquet").index, index)


def test_a_range_index_survives_slices_and_skipped_rows(linden, rows, tmp_path):
    rows[7, 0] = np.nan
    frame = pd.DataFrame(rows, columns=NAMES)
    (tmp_path / "in").mkdir()
    frame[:5].to_parquet("in/0.parquet")
    frame[5:].to_parquet("in/1.parquet")
    linden.run("project", "in", "-o", "out.parquet", "--dim", 3, "--skip-bad-rows")
    assert list(pd.read_parquet("out.parquet").index) == list(frame.dropna().index)


@pytest.mark.parametrize("ending", [".parquet", ".arrow"])
def test_every_spelling_of_a_vector(linden, tmp_path, ending):
    rows = np.random.default_rng(2).integers(-3, 4, (6, 8)) / 4
    lists, real = rows.tolist(), pa.float64()
    spark = pa.struct({"type": pa.int8(), "size": pa.int32(), "indices": pa.list_(pa.int32()), "values": pa.list_(real)})
    spellings = [
        pa.array(map(str, lists)), pa.array(map(str, lists)).dictionary_encode(),
        pa.array(rows.reshape(6, 2, 4).tolist()), pa.array(rows.reshape(6, 2, 4).tolist(), pa.list_(pa.list_(real, 4), 2)),
        pa.array([[decimal.Decimal(x) for x in row] for row in lists], pa.list_(pa.decimal128(9, 3))),
        pa.array([{"model": "m", "embedding": row} for row in lists]),
        pa.array([{"type": 1, "values": row} if i % 2
                  else {"type": 0, "size": 8, "indices": row.nonzero()[0], "values": row[row != 0]}
                  for i, row in enumerate(rows)], spark)]
    if can_write_every_list(ending):
        spellings += [pa.ListViewArray.from_arrays(np.arange(40, -1, -8, dtype="i4"), [8] * 6, rows[::-1].ravel()),
                      pa.array(lists, pa.large_list_view(real))]
    if ending == ".arrow":
        spellings.append(pa.ListArray.from_arrays(range(0, 49, 8), pc.run_end_encode(pa.array(rows.ravel()))))
    for i, vectors in enumerate(spellings):
        path = save(pa.table({"price": rows[:, 0], "bbox": [[1, 2, 3, 4]] * 6, "embedding": vectors}).slice(1), f"{i}{ending}")
        linden.assert_reads(path, rows[1:])


def test_two_readings_are_refused_and_the_advice_settles_them(linden, rows):
    save(pa.table({"bbox": [[1, 2]] * 12, "features": [str(row.tolist()) for row in rows]}), "two.parquet")
    assert "--column" in linden.refusal("info", "two.parquet")
    linden.assert_reads("two.parquet", rows, "--column", "features")
    save(pa.table({"bbox": [[1, 2]] * 12, **dict(zip(NAMES, rows.T))}), "wide.parquet")
    assert "--column" in linden.refusal("info", "wide.parquet")
    linden.assert_reads("wide.parquet", rows, "--column", "ap..ds")


def test_ragged_lists_of_lists_are_bad_rows(linden):
    save(pa.table({"v": [[[1, 2], [3, 4]], [[1], [2, 3, 4]], [[5, 6], [7, 8]]]}), "in.parquet")
    assert "--skip-bad-rows" in linden.refusal("project", "in.parquet", "-o", "o.npy", "--dim", 2)
    linden.assert_reads("in.parquet", [[1, 2, 3, 4], [5, 6, 7, 8]], "--skip-bad-rows")


def test_decimals_are_dimensions_and_booleans_on_request(linden):
    duckdb.sql("copy (select i / 3 a, (i / 8)::decimal(9, 3) b, (-i / 4)::decimal(30, 2) c, i > 1 d "
               "from range(4) t(i)) to 'in.parquet'")
    expected = pd.read_parquet("in.parquet").astype(float).to_numpy()
    assert "Numbers not taken as dimensions: 'd'" in linden.assert_reads("in.parquet", expected[:, :3])[1]
    linden.assert_reads("in.parquet", expected, "--column", "1..4")


def test_side_columns_keep_their_types_or_get_a_notice(linden, rows, case):
    frame = pl.DataFrame({"kind": ["a", "a long name of a category", None] * 4, "score": [1.0] * 12, "v": rows})
    frame = frame.with_columns(pl.col("kind").cast(pl.Categorical)).with_columns(kinds=pl.concat_list("kind"))
    frame.write_ipc("in.arrow")
    for output, read in [("o.parquet", pl.read_parquet), ("o.csv", pl.read_csv), ("o.jsonl", pl.read_ndjson)]:
        linden.run("project", "in.arrow", "-o", output, "--dim", 3)
        assert (read(output)["kind"].to_list(), read(output)["score"].dtype) == (frame["kind"].to_list(), pl.Float64)
    said = linden.run("project", case("duckdb_interval_geometry.parquet"), "-o", "o.parquet", "--dim", 3).stderr
    assert "INTERVAL" in said and "GEOMETRY" in said


def test_the_cross_of_writer_options(linden, tmp_path):
    """Each file is a shard of one folder, so that one run reads them all."""
    rng, expected = np.random.default_rng(3), {"parquet": [], "arrow": []}

    def shard(ending, dtype):
        rows = rng.integers(0, 120, (130, 7)).astype(dtype)
        rows = rows + np.iinfo(dtype).max // 2 if dtype == "u4" else rows
        expected[ending].append(rows[3:].astype(float))
        (tmp_path / ending).mkdir(exist_ok=True)
        return rows, f"{ending}/{len(expected[ending]):04}.{ending}"

    def table(rows, kind):
        item = pa.from_numpy_dtype(rows.dtype)
        kind = [pa.list_(item), pa.large_list(item), pa.list_(item, 7), pa.list_(pa.field("item", item, nullable=False))][kind]
        return pa.table({"v": pa.array(list(rows), kind)}).slice(3)

    codecs = itertools.cycle(["none", "snappy", "gzip", "brotli", "lz4", "zstd", "none"])
    for dtype, encoding, page, kind in itertools.product(
            ["f2", "f4", "f8", "i1", "u1", "i2", "u4", "i8"], [None, "PLAIN", "BYTE_STREAM_SPLIT", "DELTA_BINARY_PACKED"],
            ["1.0", "2.0"], range(4)):
        if encoding != "DELTA_BINARY_PACKED" or dtype[0] != "f":
            rows, path = shard("parquet", dtype)
            save(table(rows, kind), path, use_dictionary=not encoding, column_encoding=encoding, data_page_version=page,
                 compression=next(codecs), data_page_size=200, write_batch_size=30, row_group_size=70,
                 version=rng.choice(["1.0", "2.6"]), **{option: bool(rng.integers(2)) for option in [
                     "write_page_checksum", "write_page_index", "store_schema", "use_compliant_nested_type"]})
    for dtype, codec, version in itertools.product(["f4", "f8", "i2"], ["uncompressed", "snappy", "zstd", "lz4"], ["v1", "v2"]):
        rows, path = shard("parquet", dtype)
        duckdb.from_arrow(table(rows, 0)).query("t", f"copy t to '{path}' (compression {codec}, parquet_version {version})")
        rows, path = shard("parquet", dtype)
        pl.from_arrow(table(rows, 2 * (version == "v1"))).write_parquet(path, compression=codec, data_page_size=200)
    for dtype, codec, kind, legacy in itertools.product(["f2", "f4", "i1", "u4"], [None, "lz4", "zstd"], range(4), [False, True]):
        rows, path = shard("arrow", dtype)
        save(table(rows, kind), path, compression=codec, use_legacy_format=legacy)
    for ending, parts in expected.items():
        linden.assert_reads(ending, np.concatenate(parts), tolerance=1e-13)


@pytest.mark.parametrize("ending", [".parquet", ".arrow"])
def test_nulls_are_never_numbers(linden, ending):
    lists = [[1, 2], None, [3, None], [4, 5], None, [None, None], [6, 7]]
    fixed = [pa.list_(pa.float32(), 2)] if can_write_every_list(ending) else []
    for kind in [pa.list_(pa.float32()), *fixed, pa.list_(pa.decimal128(5, 1))]:
        path = save(pa.table({"v": pa.array(lists, kind)}), "in" + ending)
        linden.assert_reads(path, [[1, 2], [4, 5], [6, 7]], "--skip-bad-rows")


def test_hive_partitions_are_columns(linden, rows):
    frame = pd.DataFrame({"lang": ["a b/c"] * 6 + [None] * 6, "year": [2020] * 6 + [7] * 6, "v": list(rows)})
    pq.write_to_dataset(pa.Table.from_pandas(frame), "in", partition_cols=["year", "lang"])
    records, _ = linden.assert_reads("in", rows, "--id-column", "lang")
    assert [(each["lang"], each["year"]) for each in records] == [("a b/c", 2020)] * 6 + [(None, 7)] * 6
    linden.run("project", "in", "-o", "out/", "--dim", 3)
    assert sorted(pl.read_parquet("out/**/*.parquet", hive_partitioning=True)["year"]) == sorted(frame["year"])


@pytest.mark.parametrize("name, inner", [("hf_after_map", ""), ("hf_dataset_dict", "train")])
def test_hugging_face_folders(linden, case, tmp_path, name, inner):
    linden.assert_reads(case(name), np.load(case("x.npy")))
    linden.run("project", name, "-o", "out/", "--dim", 3)
    folder = tmp_path / "out" / inner
    files = json.loads((folder / "state.json").read_text())["_data_files"]
    assert [pa.ipc.open_stream(folder / file["filename"]).read_all().num_rows for file in files] == [12]
    assert (folder / "dataset_info.json").exists() and (tmp_path / "out/dataset_dict.json").exists() == bool(inner)


def test_delta_after_a_delete(linden, case):
    linden.assert_reads(case("delta_after_delete"), np.load(case("delta_after_delete.npy")))


def test_delta_from_a_checkpoint_and_its_refusals(linden, rows, tmp_path):
    log = tmp_path / "t/_delta_log"
    log.mkdir(parents=True)
    for i in range(4):
        save(pa.table({"v": list(rows[3 * i:3 * i + 3])}), f"t/{i} x.parquet")
    pairs = pa.map_(pa.string(), pa.string())
    metadata = {"schemaString": json.dumps({"fields": [{"name": "zip", "type": "string"}]}), "configuration": {}}
    adds = [{"path": f"{i}%20x.parquet", "partitionValues": {"zip": str(i)}} for i in range(4)]
    pq.write_table(pa.Table.from_pylist(
        [{"add": adds[1]}, {"add": adds[2]}, {"metaData": metadata}, {"protocol": {"minReaderVersion": 1}}],
        pa.schema({"add": pa.struct({"path": pa.string(), "partitionValues": pairs}),
                   "metaData": pa.struct({"schemaString": pa.string(), "configuration": pairs}),
                   "protocol": pa.struct({"minReaderVersion": pa.int32()})})), log / f"{10:020}.checkpoint.parquet")
    (log / f"{11:020}.json").write_text(json.dumps({"add": adds[3]}) + "\n" + json.dumps({"remove": adds[1]}))
    assert column(linden.assert_reads("t", rows[6:])[0], "zip") == ["2"] * 3 + ["3"] * 3
    for cause, action in {
            "deletion vectors": {"add": {**adds[2], "deletionVector": {"cardinality": 1}}},
            "column mapping": {"metaData": {**metadata, "configuration": {"delta.columnMapping.mode": "name"}}},
            "catalogManaged": {"protocol": {"minReaderVersion": 3, "readerFeatures": ["catalogManaged"]}},
            "missing": {"add": {"path": "gone.parquet"}}}.items():
        (log / f"{12:020}.json").write_text(json.dumps(action))
        assert cause in linden.refusal("info", "t")


@pytest.mark.parametrize("name, manifest", [
    ("Iceberg", "metadata/v1.metadata.json"), ("Hudi", ".hoodie/hoodie.properties"), ("Lance", "_versions/1.manifest")])
def test_other_table_formats_are_refused_by_name(linden, rows, tmp_path, name, manifest):
    (tmp_path / "t" / manifest).parent.mkdir(parents=True)
    (tmp_path / "t" / manifest).write_text("{}")
    save(pa.table({"v": list(rows)}), "t/0.parquet")
    assert name in linden.refusal("info", "t")


@pytest.mark.parametrize("deltas", [False, True])
def test_dictionaries_that_change_within_a_stream(linden, deltas):
    def batch(codes, values):
        coded = pa.DictionaryArray.from_arrays(codes, values)
        return pa.record_batch({"a": coded, "b": pc.run_end_encode(pa.array([9.5, 9.5]))})
    batches = [batch([1, 0], [0.5, 1.5]), batch([2, 0], [0.5, 1.5, 2.5]), batch([0, 1], [7.5, 8.5])]
    with pa.ipc.new_stream("in.arrows", batches[0].schema, options=pa.ipc.IpcWriteOptions(emit_dictionary_deltas=deltas)) as out:
        for each in batches:
            out.write_batch(each)
    linden.assert_reads("in.arrows", [[a, 9.5] for a in [1.5, 0.5, 2.5, 0.5, 7.5, 8.5]])


def test_a_changed_page_fails_its_checksum(linden, rows, tmp_path):
    save(pa.table({"v": list(rows)}), "in.parquet", write_page_checksum=True, compression="none", use_dictionary=False)
    whole = (tmp_path / "in.parquet").read_bytes()
    (tmp_path / "in.parquet").write_bytes(whole.replace(rows[5, :2].tobytes(), rows[6, :2].tobytes()))
    assert "checksum" in linden.refusal("project", "in.parquet", "-o", "o.npy", "--dim", 3)


def test_a_permuted_tensor_is_refused(linden, rows):
    tensors = rows.reshape(12, 2, 8)
    linden.assert_reads(save(pa.table({"v": pa.FixedShapeTensorArray.from_numpy_ndarray(tensors)}), "plain.arrow"), rows)
    save(pa.table({"v": pa.FixedShapeTensorArray.from_numpy_ndarray(tensors.transpose(0, 2, 1))}), "permuted.arrow")
    assert "permut" in linden.refusal("info", "permuted.arrow")


@pytest.mark.parametrize("value, name", [("1::variant", "VARIANT"), ("'10:00:00+02'::timetz", "TIME in UTC")])
def test_duckdb_types_that_are_lost_get_a_notice(linden, value, name):
    duckdb.sql(f"copy (select {value} x, [i, 0.5, 2]::float[] v from range(4) t(i)) to 'in.parquet'")
    assert name in linden.run("project", "in.parquet", "-o", "o.parquet", "--dim", 2).stderr
