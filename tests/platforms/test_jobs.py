"""The jobs on each emulated platform, against NumPy and against this machine's build."""
import numpy as np
import pytest


def squared_distances(a, b):
    a, b = a.astype(np.float64), b.astype(np.float64)
    return (a * a).sum(1)[:, None] + (b * b).sum(1) - 2 * a @ b.T


def test_the_main_job_keeps_its_promise(guest, folder):
    guest.run("project", "more.npy", "-o", "petit é.npy", "--eps", 0.5)
    rows, small = np.load(folder / "more.npy"), np.load(folder / "petit é.npy")
    pairs = np.triu_indices(len(rows), 1)
    ratios = squared_distances(small, small)[pairs] / squared_distances(rows, rows)[pairs]
    assert small.shape[1] < 150 and np.abs(ratios - 1).max() <= 0.5
    check = guest.json("verify", "more.npy", "petit é.npy", "--eps", 0.5)
    assert (check["min_ratio"], check["max_ratio"]) == pytest.approx((ratios.min(), ratios.max()), rel=1e-4)


@pytest.mark.parametrize("method, tolerance", [("hadamard", 0), ("sparse", 0), ("gaussian", 6e-6), ("orthogonal", 6e-6)])
def test_a_recipe_gives_the_same_map_in_both_directions(host, guest, folder, method, tolerance):
    for maker, user in (host, guest), (guest, host):
        maker.run("project", "more.npy", "-o", "made.npy", "--dim", 40, "--method", method, "--seed", 5, "--recipe", "map ü.json")
        user.run("project", "more.npy", "-o", "again.npy", "--using", "map ü.json")
        made = np.load(folder / "made.npy")
        np.testing.assert_allclose(np.load(folder / "again.npy"), made, rtol=0, atol=tolerance * np.abs(made).max())


@pytest.mark.parametrize("codes", ["random", "learnt"])
def test_a_file_of_codes_gives_the_same_results_in_both_directions(host, guest, folder, codes):
    rows = np.vstack([np.load(folder / "rows.npy"), np.load(folder / "more.npy")])
    # The rows to find lie on both sides of the append.
    wanted = [0, 63, 64, 699, 700, 750, 789]
    queries = rows[wanted] + np.float32(0.3) * np.load(folder / "queries.npy")
    np.save(folder / "near.npy", queries)
    truth = squared_distances(queries, rows)
    for maker, appender in (host, guest), (guest, host):
        maker.run("compress", "rows.npy", "-o", "código 1.linden", "--bits", 3, "--codes", codes)
        appender.run("compress", "more.npy", "-o", "código 1.linden", "--append")
        for name, linden in ("host", host), ("guest", guest):
            linden.run("search", "código 1.linden", "near.npy", "-o", f"{name}.npy", "--distances", f"{name} d.npy", "--top", 5)
        found, distances = np.load(folder / "guest.npy"), np.load(folder / "guest d.npy")
        assert found[:, 0].tolist() == wanted
        np.testing.assert_allclose(distances[:, 1:], np.sqrt(np.take_along_axis(truth, found, 1))[:, 1:], rtol=0.1)
        np.testing.assert_array_equal(found, np.load(folder / "host.npy"))
        np.testing.assert_allclose(distances, np.load(folder / "host d.npy"), rtol=1e-4)


def test_parquet_passes_in_both_directions(host, guest, folder):
    for writer, reader in (host, guest), (guest, host):
        writer.run("project", "more.npy", "-o", "größe.parquet", "--dim", 300, "--method", "orthogonal")
        assert reader.json("verify", "more.npy", "größe.parquet")["max_ratio"] == pytest.approx(1, abs=1e-4)
