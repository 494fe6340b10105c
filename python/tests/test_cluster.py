"""Dask, on a real scheduler with two worker processes."""
import os
import pickle
import re
import signal

import dask
import dask.array as da
import dask.dataframe as dd
import numpy as np
import pandas as pd
import psutil
import pytest
import scipy.sparse
from distributed import Client, Nanny, Scheduler, SpecCluster

from linden_jl import GaussianRandomProjection, RandomProjection, project_folder

X = np.random.default_rng(2).standard_normal((240, 300), dtype=np.float32)


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    # LocalCluster would open the status pages to the network.
    private = {"host": "127.0.0.1", "dashboard": False, "dashboard_address": "127.0.0.1:0"}
    worker = {"cls": Nanny, "options": {**private, "nthreads": 2, "local_directory": str(tmp_path_factory.mktemp("dask"))}}
    with SpecCluster({0: worker, 1: worker}, {"cls": Scheduler, "options": {**private, "port": 0}}) as cluster:
        with Client(cluster) as client:
            client.wait_for_workers(2, timeout=120)
            yield client


def never(*_, **__):
    raise AssertionError("Something was computed.")


def dying_once(marker):
    """A function that kills the first process to call it, and leaves its id in `marker`."""
    def die():
        try:
            with open(marker, "x") as file:
                file.write(str(os.getpid()))
        except FileExistsError:
            return
        os.kill(os.getpid(), signal.SIGKILL)
    return die


def test_the_cluster_listens_on_this_machine_alone(client):
    processes = [psutil.Process(pid) for pid in (os.getpid(), *client.run(os.getpid).values())]
    assert len({process.pid for process in processes}) == 3
    # psutil 6 renamed the method.
    sockets = [each for process in processes for each in getattr(process, "net_connections", process.connections)()]
    assert {each.laddr.ip for each in sockets if each.status == "LISTEN"} == {"127.0.0.1"}


@pytest.mark.parametrize("method", ["gaussian", "rademacher", "achlioptas", "orthogonal", "fjlt", "hadamard", "sparse"])
def test_any_chunking_gives_the_same_bits(client, method):
    estimator = RandomProjection(40, method=method, random_state=1).fit(X)
    for chunks in [(240, 300), (37, 300), (240, 64), (50, 77), ((1, 0, 200, 39), (299, 1))]:
        lazy = estimator.transform(da.from_array(X, chunks))
        assert (lazy.shape, lazy.dtype) == ((240, 40), np.float32)
        np.testing.assert_array_equal(lazy.compute(), estimator.transform(X))


@pytest.mark.parametrize("dtype", [np.uint8, np.int64, np.float16, np.float64])
def test_the_promised_type_is_the_computed_one(client, dtype):
    rows = np.abs(X * 9).astype(dtype)
    lazy = RandomProjection(8, random_state=1).fit_transform(da.from_array(rows, 100))
    expected = RandomProjection(8, random_state=1).fit_transform(rows)
    assert lazy.dtype == lazy.blocks[0].compute().dtype == expected.dtype
    np.testing.assert_array_equal(lazy.compute(), expected)


def test_unknown_row_counts(client):
    whole = da.from_array(X, (20, 128))
    some = whole[whole[:, 0] > 1.5]
    with pytest.raises(ValueError, match="n_points"):
        RandomProjection(eps=0.5).fit(some)
    estimator = RandomProjection(eps=0.5, n_points=240).fit(some)
    np.testing.assert_array_equal(estimator.transform(some).compute(), estimator.transform(X[X[:, 0] > 1.5]))


@pytest.mark.parametrize("chunks", [(70, 300), (70, 110)])
def test_sparse_chunks(client, chunks):
    rows = X * (X > 1)
    lazy = RandomProjection(20, random_state=1).fit_transform(da.from_array(rows, chunks).map_blocks(scipy.sparse.csr_matrix))
    expected = RandomProjection(20, random_state=1).fit_transform(scipy.sparse.csr_matrix(rows))
    np.testing.assert_array_equal(lazy.compute(), expected)


def test_frames(client):
    frame = pd.DataFrame(X, columns=[f"gene{j}" for j in range(300)])
    lazy = dd.from_pandas(frame, npartitions=3)
    estimator = RandomProjection(20).fit(lazy)
    np.testing.assert_array_equal(estimator.transform(lazy).compute(), estimator.transform(frame))
    with pytest.raises(ValueError, match="same order"):
        estimator.transform(lazy[list(frame.columns[::-1])])


def test_inverse_transform(client):
    estimator = GaussianRandomProjection(20).fit(X)
    small = estimator.transform(X)
    lazy = estimator.inverse_transform(da.from_array(small, (50, 7)))
    np.testing.assert_array_equal(lazy.compute(), estimator.inverse_transform(small))


def test_nothing_is_computed_and_no_matrix_travels():
    with dask.config.set(scheduler=never):
        estimator = GaussianRandomProjection(eps=0.3)
        lazy = estimator.fit(da.ones((10**6, 4096), chunks=(10**5, 4096))).transform(da.ones((8, 4096), chunks=(2, 4096)))
    assert lazy.shape == (8, estimator.n_components_)
    assert len(pickle.dumps(dict(lazy.dask))) < 10_000


def test_each_worker_makes_a_map_once(client):
    def maps_made():
        from linden_jl._recipes import _kept
        return _kept.cache_info().misses

    before = client.run(maps_made)
    GaussianRandomProjection(20).fit_transform(da.from_array(X, (5, 300))).compute()
    made = [count - before[worker] for worker, count in client.run(maps_made).items()]
    assert max(made) == 1


def test_two_maps_of_one_array_are_kept_apart(client):
    lazy = da.from_array(X, 100)
    estimators = [RandomProjection(8, random_state=seed).fit(X) for seed in (1, 2)]
    for estimator, small in zip(estimators, dask.compute(*(each.transform(lazy) for each in estimators))):
        np.testing.assert_array_equal(small, estimator.transform(X))


def test_bad_input(client):
    estimator = RandomProjection(8).fit(X)
    with pytest.raises(ValueError, match="299 features"):
        estimator.transform(da.ones((5, 299)))
    with pytest.raises(ValueError, match="2 dimensions"):
        estimator.transform(da.ones(300))
    with pytest.raises(ValueError, match="holds NaN"):
        estimator.transform(da.full((5, 300), np.nan)).compute()


@pytest.mark.parametrize("page", ["cluster.md", "scikit-learn.md"])
def test_the_examples_in_the_docs(client, page, root, script):
    examples = re.findall(r"```python\n(.*?)```", (root / "docs" / page).read_text("utf-8"), re.DOTALL)
    assert examples
    script("\n".join(examples), DASK_SCHEDULER_ADDRESS=client.scheduler.address)


def test_an_array_survives_a_killed_worker(client, tmp_path):
    client.wait_for_workers(2, timeout=120)
    workers, die = client.run(os.getpid).values(), dying_once(tmp_path / "killed")

    def read(block, block_id=None):
        if block_id == (12, 0):
            die()
        return block

    estimator = RandomProjection(40).fit(X)
    small = estimator.transform(da.from_array(X, (10, 300)).map_blocks(read, meta=X[:0])).compute()
    assert int((tmp_path / "killed").read_text()) in workers
    np.testing.assert_array_equal(small, estimator.transform(X))


def test_a_folder_survives_a_worker_killed_in_the_middle_of_a_file(client, tmp_path):
    client.wait_for_workers(2, timeout=120)
    workers, die = client.run(os.getpid).values(), dying_once(tmp_path / "killed")

    def set_trap():
        from linden_jl import _batches, _shard_work

        def trapped(*arguments):
            for images in _batches.project_in_batches(*arguments):
                yield images
                die()

        _shard_work.project_in_batches, _batches._BATCH_ENTRIES = trapped, 3000

    client.run(set_trap)
    (tmp_path / "in").mkdir()
    for number, rows in enumerate(np.split(X, 8)):
        np.save(tmp_path / f"in/part-{number}.npy", rows)
    estimator = RandomProjection(40).fit(X)
    assert len(project_folder(tmp_path / "in", tmp_path / "out", estimator, client=client).projected) == 8
    assert int((tmp_path / "killed").read_text()) in workers
    files = sorted((tmp_path / "out").rglob("*.npy"))
    np.testing.assert_array_equal(np.vstack([np.load(file) for file in files]), estimator.transform(X))


def test_workers_run_the_command_for_parquet(client, linden, command, tmp_path):
    (tmp_path / "text").mkdir()
    frame = pd.DataFrame(X.astype(float), index=pd.Index([f"row{i}" for i in range(240)], name="id"))
    for number in range(3):
        frame.iloc[80 * number:80 * number + 80].to_csv(tmp_path / f"text/part-{number}.csv")
    linden("project", tmp_path / "text", "-o", tmp_path / "in", "--dim", 100, "--output-format", "parquet")
    linden("project", tmp_path / "in", "-o", tmp_path / "alone", "--dim", 10)
    result = project_folder(tmp_path / "in", tmp_path / "out", tmp_path / "alone/_linden.json", command=command)
    assert result.projected == [f"part-{number}.parquet" for number in range(3)]
    for name in result.projected:
        assert (tmp_path / "out" / name).read_bytes() == (tmp_path / "alone" / name).read_bytes()
