"""project_folder's files and reruns, on Dask's threads."""
import os
import signal
import subprocess
import sys

import h5py
import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse
from sklearn.datasets import dump_svmlight_file

from linden_jl import Projection, _batches, _shard_work, project_folder

X = np.random.default_rng(3).standard_normal((60, 24))
NAMES = ["a.npy", "b.npy", "day=1/c.npy"]
FRAME = pd.DataFrame(X, columns=[f"gene{j}" for j in range(24)])


@pytest.fixture
def projection():
    return Projection("gaussian", 24, 6, seed=1)


@pytest.fixture
def source(tmp_path):
    (tmp_path / "in").mkdir()
    return tmp_path / "in"


@pytest.fixture
def shards(source):
    (source / "day=1").mkdir()
    for name, rows in zip(NAMES, np.split(X, 3)):
        np.save(source / name, rows)
    return source


@pytest.fixture
def target(tmp_path):
    return tmp_path / "out"


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def save_hdf5(path):
    with h5py.File(path, "w") as file:
        file["rows"] = X


def joined(target, names=NAMES):
    return np.vstack([np.load(target / name) for name in names])


def test_the_command_reads_the_folder_and_finds_its_recipe(shards, target, projection, linden):
    for name in ("README.md", "notes.txt", "_hidden.npy", ".a.npy.crc", "nothing.npy"):
        (shards / name).touch()
    np.save(shards / "none.npy", X[:0])
    result = project_folder(shards, target, projection)
    assert (result.projected, result.passed_over) == (NAMES, ["none.npy", "notes.txt", "nothing.npy"])
    assert sorted(os.listdir(target)) == ["_SUCCESS", "_linden-inputs.json", "_linden.json", "a.npy", "b.npy", "day=1"]
    np.testing.assert_allclose(joined(target), X @ projection.matrix().T, atol=1e-12)
    summary = linden("verify", shards, target)
    assert (summary["rows"], summary["dim"], summary["recipe"]) == (60, 6, str(target / "_linden.json"))


@pytest.mark.parametrize("array", [X[0], X.reshape(60, 4, 6), np.asfortranarray(X.reshape(60, 4, 6)), X.astype(">f4"), X > 0])
def test_arrays_are_taken_as_the_command_takes_them(source, target, projection, linden, tmp_path, array, monkeypatch):
    monkeypatch.setattr(_batches, "_BATCH_ENTRIES", 24 * 7)
    np.save(source / "a.npy", array)
    project_folder(source, target, projection)
    linden("project", source / "a.npy", "-o", tmp_path / "alone.npy", "--using", target / "_linden.json")
    ours, theirs = np.load(target / "a.npy"), np.load(tmp_path / "alone.npy")
    assert ours.dtype == theirs.dtype
    np.testing.assert_allclose(ours, theirs, atol=1e-5)


@pytest.mark.parametrize("name, write, options", [
    ("a.npz", lambda path: scipy.sparse.save_npz(path, scipy.sparse.csc_matrix(X)), []),
    ("a.npz", lambda path: np.savez(path, rows=X), []),
    ("a.npz", lambda path: np.savez(path, other=X + 1, rows=X), ["--column", "rows"]),
    ("a.npy", lambda path: np.save(path, X.T), ["--transpose"]),
    ("a.mtx", lambda path: scipy.io.mmwrite(path, scipy.sparse.coo_matrix(X)), []),
    ("a.h5", save_hdf5, []),
    ("a.svm", lambda path: dump_svmlight_file(X, np.zeros(60), str(path)), ["--index-base", "0"])])
def test_formats_that_become_npy(source, target, projection, command, name, write, options):
    write(source / name)
    project_folder(source, target, projection, command=command, input_options=options)
    np.testing.assert_allclose(np.load(target / "a.npy"), X @ projection.matrix().T, atol=1e-12)


@pytest.mark.parametrize("name", ["a.parquet", "a.arrow", "a.tsv", "a.jsonl.gz", "a.fvecs"])
def test_formats_that_are_kept(source, target, linden, command, tmp_path, name):
    np.save(tmp_path / "wide.npy", X)
    linden("project", "wide.npy", "-o", source / name, "--dim", 20)
    linden("project", source, "-o", "alone", "--dim", 6)
    project_folder(source, target, tmp_path / "alone/_linden.json", command=command)
    assert (target / name).read_bytes() == (tmp_path / "alone" / name).read_bytes()


def test_tables_keep_their_ids_and_are_matched_by_name(source, target, projection, command):
    FRAME[:0].to_csv(source / "0.csv", index_label="id")
    FRAME[:30].to_csv(source / "a.csv", index_label="id")
    FRAME.iloc[30:, ::-1].to_csv(source / "b.csv.gz", index_label="id")
    assert project_folder(source, target, projection, command=command).passed_over == ["0.csv"]
    # A new first shard must not change the order of the columns.
    FRAME.iloc[:5, ::-1].to_csv(source / "1.csv", index_label="id")
    assert project_folder(source, target, projection, command=command).projected == ["1.csv"]
    small = pd.concat(pd.read_csv(target / name, index_col="id") for name in ("1.csv", "a.csv", "b.csv.gz"))
    assert list(small.index) == [*range(5), *range(60)]
    np.testing.assert_allclose(small, X[small.index] @ projection.matrix().T, atol=1e-12)


@pytest.mark.parametrize("name, write", [
    ("a.svm", lambda path: path.write_text("# no rows\n")),
    ("a.mtx", lambda path: path.write_text("%%MatrixMarket matrix coordinate real general\n0 24 0\n")),
    ("a.jsonl", lambda path: path.write_text("\n")),
    ("a.npz", lambda path: np.savez(path, rows=X[:0])),
    ("a.h5", lambda path: h5py.File(path, "w").close()),
    ("a.parquet", lambda path: path.touch())])
def test_a_shard_without_rows_is_passed_over(source, target, projection, command, name, write):
    write(source / name)
    options = ["--index-base", "0"] if name == "a.svm" else []
    assert project_folder(source, target, projection, command=command, input_options=options).passed_over == [name]


def test_a_single_number_is_not_taken_for_a_shard_without_rows(source, target, projection, command):
    np.save(source / "a.npy", 1.5)
    with pytest.raises(ValueError, match="a single number"):
        project_folder(source, target, projection, command=command, input_options=["--format", "npy"])


def test_a_rerun_after_a_crash_does_only_what_is_missing(shards, target, projection, tmp_path):
    projection.save(tmp_path / "map.json")
    crashing = """if True:
        import os, sys, signal
        from linden_jl import _batches, _shard_work, project_folder
        shards = []
        def trapped(*arguments):
            shards.append(None)
            for images in _batches.project_in_batches(*arguments):
                yield images
                if len(shards) == 2:
                    os.kill(os.getpid(), signal.SIGKILL)
        _shard_work.project_in_batches, _batches._BATCH_ENTRIES = trapped, 240
        project_folder(*sys.argv[1:], client="synchronous")"""
    assert subprocess.run([sys.executable, "-c", crashing, shards, target, tmp_path / "map.json"]).returncode == -signal.SIGKILL
    (finished,) = [name for name in NAMES if (target / name).exists()]
    assert not (target / "_SUCCESS").exists() and len(list((target / "_linden-scratch").rglob("*.npy"))) == 1
    before = (target / finished).stat()

    result = project_folder(shards, target, target / "_linden.json")
    assert (result.already_done, len(result.projected)) == ([finished], 2)
    assert ((target / finished).stat().st_ino, (target / finished).stat().st_mtime_ns) == (before.st_ino, before.st_mtime_ns)
    assert (target / "_SUCCESS").exists() and not (target / "_linden-scratch").exists()
    np.testing.assert_array_equal(joined(target), projection.project(X))


def test_changed_and_new_shards_and_lost_results_are_projected(shards, target, projection):
    project_folder(shards, target, projection)
    assert project_folder(shards, target, projection).already_done == NAMES
    np.save(shards / "a.npy", -X[:20])
    os.utime(shards / "a.npy", (1, 1))
    np.save(shards / "new.npy", X)
    (target / "b.npy").unlink()
    assert project_folder(shards, target, projection).projected == ["a.npy", "b.npy", "new.npy"]
    np.testing.assert_array_equal(np.load(target / "a.npy"), projection.project(-X[:20]))
    (target / "_linden-inputs.json").write_text("{")
    assert project_folder(shards, target, projection).already_done == []


def test_other_options_redo_the_work(source, target, projection, command):
    np.savez(source / "a.npz", first=X, second=-X)
    for column, rows in (("first", X), ("second", -X)):
        project_folder(source, target, projection, command=command, input_options=["--column", column])
        np.testing.assert_allclose(np.load(target / "a.npy"), rows @ projection.matrix().T, atol=1e-12)


def test_a_shard_that_changes_during_the_run_gets_no_result(source, target, projection, monkeypatch):
    np.save(source / "a.npy", X)
    monkeypatch.setattr(_shard_work, "project_in_batches",
                        lambda *arguments: os.utime(source / "a.npy", (1, 1)) or _batches.project_in_batches(*arguments))
    with pytest.raises(RuntimeError, match="a.npy: it changed during the run"):
        project_folder(source, target, projection, client="synchronous")
    assert not (target / "a.npy").exists()


@pytest.mark.parametrize("spoil, message", [
    (lambda path: np.save(path, np.where(X == X[17, 5], np.nan, X)), "b.npy: Row 17 of X holds NaN in column 5"),
    (lambda path: np.save(path, X[:, :9]), "b.npy: X has 9 columns, but the map takes 24"),
    (lambda path: np.save(path, X * 1j), "b.npy: .* not complex128"),
    (lambda path: np.save(path, X.astype(object)), "b.npy: it is damaged, or is not an array of numbers"),
    (lambda path: os.truncate(path, 500), "b.npy: it is damaged")])
def test_a_bad_shard_is_named_and_keeps_no_stale_result(shards, target, projection, spoil, message, monkeypatch):
    monkeypatch.setattr(_batches, "_BATCH_ENTRIES", 24 * 7)
    project_folder(shards, target, projection)
    spoil(shards / "b.npy")
    with pytest.raises(ValueError, match=message):
        project_folder(shards, target, projection)
    assert not (target / "b.npy").exists() and not (target / "_SUCCESS").exists()


def test_errors_of_the_command_arrive(source, target, projection, command):
    (source / "a.csv").write_text(FRAME.to_csv(index=False) + "1,2\n")
    with pytest.raises(ValueError, match="a.csv.*62"):
        project_folder(source, target, projection, command=command)
    with pytest.raises(FileNotFoundError, match="needs the linden command on each worker"):
        project_folder(source, target, projection, command=source / "absent")


def test_a_folder_of_other_results_is_refused_and_left_alone(shards, target, projection):
    project_folder(shards, target, projection)
    before = contents(target)
    with pytest.raises(ValueError, match="results of another map"):
        project_folder(shards, target, Projection("gaussian", 24, 6, seed=2))
    (shards / "b.npy").unlink()
    with pytest.raises(ValueError, match="holds b.npy, which none of the shards gives"):
        project_folder(shards, target, projection)
    assert contents(target) == before
    (target / "_linden.json").unlink()
    with pytest.raises(ValueError, match="no _linden.json"):
        project_folder(shards, target, projection)


def test_unusable_folders_are_refused(shards, target, projection):
    for inside in (shards, shards / "out", shards.parent):
        with pytest.raises(ValueError, match="must lie apart"):
            project_folder(shards, inside, projection)
    with pytest.raises(FileNotFoundError):
        project_folder(shards / "absent", target, projection)
    (shards / "a.svm").touch()
    (shards / "a.npy.gz").touch()
    refusals = {"*": "several formats", "*.pq": "no file matches", "*.svm": "--index-base", "a.npy*": "both be written"}
    for pattern, message in refusals.items():
        with pytest.raises(ValueError, match=message):
            project_folder(shards, target, projection, pattern=pattern)
    assert not target.exists()


def test_a_manifest_outranks_the_listing(shards, target, projection):
    (shards / "state.json").write_text('{"_data_files": [{"filename": "b.npy"}]}')
    assert list(project_folder(shards, target, projection).projected) == NAMES[1:]
    (shards / "_delta_log").mkdir()
    with pytest.raises(ValueError, match="_delta_log"):
        project_folder(shards, target, projection)
