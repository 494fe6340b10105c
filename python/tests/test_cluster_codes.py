"""Codes on Dask, on a real scheduler with two worker processes. The answer to match is one CodeIndex of all the rows."""
import os

import dask.array as da
import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from test_cluster import client, dying_once  # noqa: F401

from linden_jl import CodeIndex, Codec, compress_folder, search_folder
from linden_jl._code_work import CodeJob

pytestmark = pytest.mark.usefixtures("client")

X = (np.random.default_rng(3).standard_normal((900, 48)) * np.geomspace(4, 0.2, 48) + 1).astype(np.float32)
# Rows that tie across shards.
X[700] = X[1]
QUERIES = X[:25] + np.float32(0.1)


@pytest.fixture
def source(tmp_path):
    """An empty shard, one with fewer rows than `top`, and more than one task can merge."""
    (tmp_path / "in").mkdir()
    for number, rows in enumerate(np.split(X, [0, 3, *range(50, 900, 50)])):
        np.save(tmp_path / f"in/part-{number:02}.npy", rows)
    return tmp_path / "in"


def assert_as_one_machine(folder, codec, rows=X, ids=None, top=10):
    index = CodeIndex(codec)
    index.add(rows, ids)
    decoded = [CodeIndex.open(path).decode() for path in sorted(folder.glob("part-*"))]
    np.testing.assert_array_equal(np.vstack(decoded), index.decode())
    for queries in (QUERIES[1], QUERIES):
        found, expected = search_folder(folder, queries, top), index.search(queries, top)
        assert (found.top, found.metric) == (expected.top, expected.metric)
        for name in ("indices", "distances", "ids"):
            np.testing.assert_array_equal(getattr(found, name), getattr(expected, name))


@pytest.mark.parametrize("metric, top", [("l2", 10), ("dot", 10), ("cosine", 1000)])
def test_a_folder_gives_the_single_machines_result(source, tmp_path, metric, top):
    result = compress_folder(source, tmp_path / "out", 20, metric=metric, codes="learnt")
    assert (len(result.compressed), result.already_done, result.passed_over) == (19, [], ["part-00.npy"])
    assert_as_one_machine(tmp_path / "out", Codec.learn(X, 20, metric=metric, codes="learnt"), top=top)


def test_the_sample_is_from_all_the_rows_however_they_are_cut(source, tmp_path):
    options = {"bits": 2, "codes": "learnt", "sample": 200, "seed": 5}
    chosen = np.sort(np.random.default_rng(5).choice(900, 200, replace=False))
    lazy = da.from_array(X, (330, 48))
    for name, rows in {"files": source, "split": da.from_array(X, (400, 20)), "unknown": lazy[lazy[:, 0] < 1e9],
                       "sparse": lazy.map_blocks(scipy.sparse.csr_matrix)}.items():
        compress_folder(rows, tmp_path / name, **options)
        assert_as_one_machine(tmp_path / name, Codec.learn(X[chosen], bits=2, codes="learnt", seed=5))


def test_a_rerun_does_only_what_is_missing_or_changed(source, tmp_path):
    out = tmp_path / "out"
    codec = compress_folder(source, out, 20).codec
    untouched = (out / "part-02.linden").stat().st_mtime_ns
    assert compress_folder(source, out, 20).compressed == []
    (out / "part-05.linden").unlink()
    np.save(source / "part-01.npy", X[10:14])
    np.save(source / "part-20.npy", X[20:30])
    result = compress_folder(source, out, using=codec)
    assert (result.compressed, len(result.already_done)) == (["part-01.npy", "part-05.npy", "part-20.npy"], 17)
    assert (out / "part-02.linden").stat().st_mtime_ns == untouched
    assert_as_one_machine(out, codec, np.vstack([X[10:14], X[3:], X[20:30]]))


def test_a_run_that_failed_is_not_searched_and_goes_on(tmp_path):
    out, broken = tmp_path / "out", tmp_path / "broken"

    def read(block, block_id=None):
        if block_id == (2, 0) and broken.exists():
            raise OSError("The disk is gone.")
        return block

    lazy, codec = da.from_array(X, (300, 48)).map_blocks(read, meta=X[:0]), Codec.create(48, 20)
    compress_folder(lazy, out, using=codec)
    (out / "part-000002.linden").unlink()
    broken.touch()
    with pytest.raises(OSError, match="disk is gone"):
        compress_folder(lazy, out, using=codec)
    with pytest.raises(ValueError, match="has not finished"):
        search_folder(out, QUERIES)
    broken.unlink()
    assert compress_folder(lazy, out, using=codec).compressed == ["part-000002"]
    assert_as_one_machine(out, codec)


def test_tables_keep_their_ids(command, tmp_path):
    (tmp_path / "in").mkdir()
    rows, ids = X.astype(float), [f"row{i}" for i in range(900)]
    frame = pd.DataFrame(rows, pd.Index(ids, name="id"), [f"e{j}" for j in range(48)])
    frame[:400].to_csv(tmp_path / "in/part-0.csv")
    frame[400:].to_csv(tmp_path / "in/part-1.csv.gz")
    codec = compress_folder(tmp_path / "in", tmp_path / "out", 20, codes="learnt", command=command).codec
    assert_as_one_machine(tmp_path / "out", codec, rows, ids)
    job = CodeJob(tmp_path / "in", tmp_path / "out", command, (), False, 1)
    np.testing.assert_allclose(job.sample("part-1.csv.gz", None, 48, np.array([0, 77])), rows[[400, 477]], atol=1e-9)
    frame[frame.columns[::-1]].to_csv(tmp_path / "in/part-2.csv")
    with pytest.raises(ValueError, match="part-2.csv: its vector's columns"):
        compress_folder(tmp_path / "in", tmp_path / "out", 20, codes="learnt", command=command)


@pytest.mark.parametrize("ids", [np.arange(900) * 7, np.array([f"é{i}" for i in range(900)], object)], ids=["numbers", "text"])
def test_parquet_shards_keep_their_ids(command, tmp_path, ids):
    pytest.importorskip("pyarrow")
    (tmp_path / "in").mkdir()
    frame = pd.DataFrame({"id": ids, "title": "a page", "embedding": list(X)})
    for number, part in enumerate([frame[:400], frame[:0], frame[400:]]):
        part.to_parquet(tmp_path / f"in/part-{number}.parquet", index=False, row_group_size=150)
    result = compress_folder(tmp_path / "in", tmp_path / "out", 20, codes="learnt", command=command)
    assert (result.compressed, result.passed_over) == (["part-0.parquet", "part-2.parquet"], ["part-1.parquet"])
    assert_as_one_machine(tmp_path / "out", result.codec, X, ids)
    job = CodeJob(tmp_path / "in", tmp_path / "out", command, (), False, 1)
    np.testing.assert_allclose(job.sample("part-2.parquet", None, 48, np.array([0, 177])), X[[400, 577]], atol=1e-4)


def test_the_command_searches_the_folder(linden, source, tmp_path):
    compress_folder(source, tmp_path / "out", 20)
    np.save(tmp_path / "q.npy", QUERIES)
    assert linden("search", "out", "q.npy", "-o", "n.npy", "--distances", "d.npy")["shards"] == 19
    found = search_folder(tmp_path / "out", QUERIES)
    np.testing.assert_array_equal(np.load(tmp_path / "n.npy"), found.indices)
    # The command may have wider instructions than the native library.
    np.testing.assert_allclose(np.load(tmp_path / "d.npy"), found.distances, atol=1e-3)


def test_bad_input(source, tmp_path):
    out = tmp_path / "out"
    for rows, options, message in [
        (source, {}, "one of bytes"), (source, {"using": Codec.create(48, 20), "seed": 1}, "seed cannot go with using"),
        (source, {"bytes": 20, "metric": "l1"}, "l1"),
        (source, {"using": Codec.create(47, 20)}, "part-01.npy: .* 48 .* 47"),
        (X, {"bytes": 20}, "Dask array, not ndarray"), (da.ones((0, 48), chunks=9), {"bytes": 20}, "has any rows"),
        (da.from_array(np.where(X == X[305, 0], np.nan, X), 300), {"bytes": 20}, "part-000001: Row 5 "),
    ]:
        with pytest.raises(ValueError, match=message):
            compress_folder(rows, out, **options)
    assert not out.exists()
    codec = compress_folder(source, out, 20).codec
    for options in ({"bytes": 21}, {"using": Codec.create(48, 20, seed=9)}):
        with pytest.raises(ValueError, match="other settings"):
            compress_folder(source, out, **options)
    with pytest.raises(ValueError, match="47 columns"):
        search_folder(out, QUERIES[:, 1:])
    with pytest.raises(ValueError, match="no .linden files"):
        search_folder(source, QUERIES)
    for other, ids, message in [(Codec.create(48, 20, seed=9), None, "z.linden: its code book"),
                                (codec, [7], "no ids.*z.linden")]:
        index = CodeIndex(other)
        index.add(X[:1], ids)
        index.save(out / "z.linden")
        with pytest.raises(ValueError, match=message):
            search_folder(out, QUERIES)
    with pytest.raises(ValueError, match="z.linden, which none of the shards gives"):
        compress_folder(source, out, 20)


@pytest.mark.parametrize("method", ["save", "search"])
def test_a_worker_is_killed_part_way(client, source, tmp_path, method):  # noqa: F811
    client.wait_for_workers(2, timeout=120)
    workers, die = client.run(os.getpid).values(), dying_once(tmp_path / "killed")

    def set_trap():
        from linden_jl import CodeIndex
        real, calls = getattr(CodeIndex, method), []

        def trapped(*arguments, **options):
            # After a save, the file is written but has not yet got its name.
            calls.append(result := real(*arguments, **options))
            if len(calls) > 3:
                die()
            return result

        setattr(CodeIndex, method, trapped)

    client.run(set_trap)
    assert len(compress_folder(source, tmp_path / "out", 20, client=client).compressed) == 19
    assert_as_one_machine(tmp_path / "out", Codec.learn(X, 20))
    assert int((tmp_path / "killed").read_text()) in workers
    assert not (tmp_path / "out/_linden-scratch").exists()
