"""The jobs from file to file, and where their command comes from."""
import os
import signal
import sys
import threading

import numpy as np
import pytest
from scipy.spatial.distance import cdist, pdist

from linden_jl import _command, files

X = np.random.default_rng(0).standard_normal((60, 48), dtype=np.float32)


@pytest.fixture
def folder(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    np.save("x.npy", X)
    return tmp_path


def test_project_export_restore_and_verify(folder):
    np.save("-é x.npy", X)
    assert files.project("-é x.npy", folder / "y y.npy", dim=16, seed=0, normalize=False, eps=None)["dim"] == 16
    files.export("y y.npy.linden.json", "-matrix.npy")
    small, matrix = np.load("y y.npy"), np.load("-matrix.npy")
    np.testing.assert_allclose(small, X @ matrix.T, atol=1e-4)
    files.restore("y y.npy", "back.npy", using="y y.npy.linden.json")
    np.testing.assert_allclose(np.load("back.npy"), small @ np.linalg.pinv(matrix).T, atol=1e-4)
    worst = np.abs(pdist(small, "sqeuclidean") / pdist(X, "sqeuclidean") - 1).max()
    assert files.verify("x.npy", "y y.npy", eps=0.1)["holds"] is False and worst > 0.1


def test_compress_append_and_search(folder):
    np.save("more.npy", -X)
    assert files.compress("x.npy", "x.linden", bits=4, codes="random")["rows"] == 60
    files.compress("more.npy", "x.linden", append=True)
    assert files.info("x.linden")["rows"] == 120
    files.search("x.linden", "x.npy", "near.npy", top=3, rerank=["x.npy", folder / "more.npy"])
    assert (np.load("near.npy") == cdist(X, np.vstack([X, -X])).argsort()[:, :3]).all()


def test_fit_and_advise(folder):
    rows = X[:, :4] @ X[:4]
    np.save("flat.npy", rows)
    assert files.fit("flat.npy", "map.json", eps=0.01)["dim"] == np.linalg.matrix_rank(rows)
    advice = files.advise("flat.npy", top=2)
    assert (advice["top"], advice["input_bytes"]) == (2, rows[0].nbytes)


def test_errors_and_notices(folder):
    (folder / "bad.csv").write_text("1,2,3\n4,nan,6\n7,8,10\n")
    with pytest.raises(ValueError, match=r"^bad\.csv"):
        files.project("bad.csv", "y.npy", dim=2)
    assert not (folder / "y.npy").exists()
    with pytest.warns(RuntimeWarning, match="bad.csv") as caught:
        assert files.project("bad.csv", "y.npy", dim=2, skip_bad_rows=True)["rows"] == 2
    assert caught[0].filename == __file__
    with pytest.raises(ValueError, match="--no-such"):
        files.info("x.npy", no_such=1)
    with pytest.raises(FileNotFoundError, match="absent.npy"):
        files.info("absent.npy")
    with pytest.raises(TypeError, match="takes paths, not ndarray"):
        files.info(X)


@pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full")
def test_a_full_disk(folder):
    with pytest.raises(OSError, match="No space"):
        files.project("x.npy", "/dev/full", dim=8, output_format="npy")


@pytest.mark.skipif(sys.platform == "win32", reason="needs a named pipe")
def test_an_interrupt_ends_the_command(folder):
    os.mkfifo("pipe.csv")
    pipes = []

    def interrupt():
        # Opening waits until the command reads.
        pipes.append(open("pipe.csv", "wb", buffering=0))
        signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)

    threading.Thread(target=interrupt, daemon=True).start()
    with pytest.raises(KeyboardInterrupt):
        files.project("pipe.csv", "y.npy", dim=2)
    with pipes[0] as pipe, pytest.raises(BrokenPipeError):
        pipe.write(b"1,2,3\n")
    assert sorted(os.listdir()) == ["pipe.csv", "x.npy"]


def test_which_command_is_taken(tmp_path, monkeypatch):
    monkeypatch.setattr(_command, "BUNDLED", tmp_path / "bundled")
    monkeypatch.delenv("LINDEN_COMMAND", raising=False)
    assert _command.find_command() == "linden"
    _command.BUNDLED.touch()
    assert _command.find_command() == str(tmp_path / "bundled")
    monkeypatch.setenv("LINDEN_COMMAND", str(tmp_path / "absent"))
    assert _command.find_command("mine") == "mine"
    with pytest.raises(FileNotFoundError, match="not found as '.*absent'"):
        files.info(tmp_path)
