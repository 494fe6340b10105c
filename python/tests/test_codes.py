"""Codecs, indexes of codes and their verification, against NumPy."""
import dataclasses
import pickle
import re
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import scipy.sparse

import linden_jl as jl

METRICS = ["l2", "cosine", "dot"]
RANDOM = np.random.default_rng(0)
X = (RANDOM.standard_normal((600, 48)) * np.geomspace(3, 0.2, 48) * RANDOM.uniform(0.5, 2, (600, 1))).astype(np.float32)


def unit(rows):
    return rows / np.linalg.norm(rows.astype(np.float64), axis=1, keepdims=True)


def indexed(rows=X, ids=None, metric="l2"):
    index = jl.CodeIndex(jl.Codec.create(48, bits=3, metric=metric))
    index.add(rows, ids)
    return index


def nearest(rows, metric):
    rows = unit(rows) if metric == "cosine" else rows.astype(np.float64)
    scores = -2 * rows @ rows.T + ((rows**2).sum(1) if metric == "l2" else 0)
    np.fill_diagonal(scores, np.inf)
    return np.argsort(scores)[:, :10]


def overlap(found, truth):
    return np.mean([len(set(one) & set(other)) for one, other in zip(found, truth)]) / 10


@pytest.mark.parametrize("kind", ["random", "learnt"])
def test_every_form_of_the_rows_has_the_same_codes(kind, tmp_path):
    codec = jl.Codec.learn(X, bits=4, codes=kind)
    codes = codec.encode(X)
    assert (codec.codes, codes.shape) == (kind, (600, codec.bytes))
    assert np.linalg.norm(codec.decode(codes) - X) < 0.1 * np.linalg.norm(X)
    for form in X.astype(np.float64), np.asfortranarray(X), scipy.sparse.csr_matrix(X):
        assert np.array_equal(codec.encode(form), codes)
    assert np.array_equal(codec.encode(X[7]), codes[7])
    assert np.allclose(codec.decode(codes[::2], dtype=np.float64), codec.decode(codes)[::2], atol=1e-5)
    codec.save(tmp_path / "codec.linden")
    for copy in jl.Codec.load(tmp_path / "codec.linden"), pickle.loads(pickle.dumps(codec)):
        assert np.array_equal(copy.encode(X), codes)


def test_an_eps_chooses_the_planned_size_and_is_kept():
    plan, codec = jl.plan_codes(600, 48, 0.2), jl.Codec.learn(X, eps=0.2)
    assert (codec.bytes, codec.method) == (plan.bytes, plan.method)
    assert jl.plan_codes(600, 48, bytes=plan.bytes).eps <= 0.2 < jl.plan_codes(600, 48, bytes=plan.bytes - 1).eps
    assert abs(codec.decode(codec.encode(unit(X))) @ unit(X).T - unit(X) @ unit(X).T).max() <= 0.2


def test_search_ranks_by_the_decoded_rows():
    index = indexed(metric="dot")
    products = X[:20].astype(np.float64) @ index.decode(dtype=np.float64).T
    found = index.search(X[:20], 5)
    assert np.array_equal(found.indices, np.argsort(-products)[:, :5])
    assert np.allclose(found.distances, -np.sort(-products)[:, :5], rtol=1e-4)
    assert np.array_equal(index.search(scipy.sparse.csr_matrix(X[:20]), 5).ids, found.indices)


@pytest.mark.parametrize("ids", [np.arange(600) * 3 - 2**60, [f"é{row}" for row in range(600)]])
def test_ids_filters_and_removals_survive_a_file_and_a_pickle(ids, tmp_path):
    index = indexed(ids=ids)
    assert index.remove([ids[0], ids[1]]) == 2
    index.save(tmp_path / "rows.linden")
    for each in index, jl.CodeIndex.open(tmp_path / "rows.linden"), pickle.loads(pickle.dumps(index)):
        assert (each.rows, each.removed_rows, each.has_ids) == (600, 2, True)
        assert each.search(X[9], 1).ids.tolist() == [ids[9]]
        for only in ids[:5], set(ids[:5]), np.arange(600) < 5, [row < 5 for row in range(600)]:
            assert sorted(each.search(X[0], only=only).indices) == [2, 3, 4]
        assert each.search(X[:2], only=[]).indices.shape == (2, 0)
        assert np.array_equal(each.decode(5, 3), index.codec.decode(index.codec.encode(X[5:8])))


def test_threads_add_and_search_at_once():
    index = indexed(X[:0])

    def work(first):
        index.add(X[first:first + 50], range(first, first + 50))
        return index.search(X[first], 1).ids[0]

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(work, range(0, 600, 50))) == list(range(0, 600, 50))
    assert index.rows == 600


def test_a_forked_child_uses_codecs_and_opened_files(script):
    assert script("""
        import os, warnings, numpy as np, linden_jl as jl
        warnings.simplefilter("ignore")
        X = np.eye(32)
        made = jl.CodeIndex(jl.Codec.create(32, bits=4))
        made.add(X)
        made.save("rows.linden")
        opened, codes = jl.CodeIndex.open("rows.linden"), made.codec.encode(X)
        if os.fork() == 0:
            try:
                made.search(X)
            except RuntimeError:
                print(opened.search(X[3]).indices[0], (made.codec.encode(X) == codes).all(), flush=True)
            os._exit(0)
        os.wait()
        """) == "3 True"


@pytest.mark.parametrize("call, message", [
    (lambda index: jl.Codec.create(48, 20, bits=2), "one of bytes"),
    (lambda index: jl.Codec.learn(X, eps=0.2, codes="learnt"), "Only random codes"),
    (lambda index: index.codec.decode(np.zeros((2, 5), np.uint8)), "codes must be rows of"),
    (lambda index: index.add(np.vstack([X[:3], X[3] * np.nan])), "3"),
    (lambda index: index.add(X[:2], [1.5, 2]), "whole numbers or strings"),
    (lambda index: index.remove([2**63]), "int64"),
    (lambda index: index.search(X[0], only=np.ones(5, bool)), "mask has 5"),
    (lambda index: index.decode(599, 2), "cannot start"),
    (lambda index: jl.verify(X[1:], index), "599 rows"),
    (lambda index: jl.verify(X[:, 1:], index), "47 dimensions"),
    (lambda index: jl.verify(X, index, metric="dot"), "is l2, not dot"),
])
def test_bad_input_is_refused_and_changes_nothing(call, message):
    index = indexed()
    with pytest.raises(ValueError, match=message):
        call(index)
    assert (index.rows, index.removed_rows) == (600, 0)


@pytest.mark.parametrize("metric", METRICS)
def test_verify_agrees_with_numpy(metric):
    index = indexed(metric=metric)
    lengths = 1 if metric == "cosine" else np.linalg.norm(X.astype(np.float64), axis=1, keepdims=True)
    off = index.decode(dtype=np.float64) / lengths - unit(X)
    errors = abs(off @ unit(X).T)
    check = jl.verify(X, index, 0.05)
    assert (check.pairs, check.violations, check.holds, check.mismatched_rows) == (360_000, (errors > 0.05).sum(), False, 0)
    assert (check.worst_row, check.worst_query) == np.unravel_index(errors.argmax(), errors.shape)
    assert (check.eps, check.typical_error) == pytest.approx((errors.max(), np.sqrt((errors**2).mean())))
    assert np.allclose(check.kappas, np.linalg.norm(off - (off * unit(X)).sum(1, keepdims=True) * unit(X), axis=1))
    assert check.typical_error == pytest.approx(check.predicted_typical_error, rel=0.1) and check.eps <= check.promised_eps
    found = [[other for other in near if other != row][:10] for row, near in enumerate(index.search(X, 11).indices)]
    assert check.recall_at_10 == pytest.approx(overlap(found, nearest(X, metric)))
    assert jl.verify(scipy.sparse.csr_matrix(X), index, 0.05, threads=1) == check
    sampled = jl.verify(X, index, sample=20_000)
    assert (sampled.pairs, sampled.exhaustive) == (20_000, False)
    assert sampled.typical_error == pytest.approx(check.typical_error, rel=0.05)


def test_verify_leaves_out_removed_and_zero_rows():
    rows = np.vstack([X[:100], X[:1] * 0])
    index = indexed(np.vstack([rows, X[100:150]]))
    index.remove(range(101, 151))
    check, alone = jl.verify(np.vstack([rows, X[200:250]]), index), jl.verify(rows, indexed(rows))
    assert (check.pairs, check.mismatched_rows, np.isnan(check.kappas).sum()) == (10_000, 0, 51)
    assert (check.eps, check.recall_at_10) == (alone.eps, alone.recall_at_10)


@pytest.mark.parametrize("kind", ["random", "learnt"])
def test_verify_sees_another_original(kind):
    index = jl.CodeIndex(jl.Codec.learn(X, bits=3, codes=kind))
    index.add(X)
    assert jl.verify(X, index, 0.9).holds
    other = X[[1, 0, *range(2, 600)]]
    other[5] = 0
    check = jl.verify(other, index, 0.9)
    assert (check.mismatched_rows, check.holds) == (3, False) and "MISMATCH" in check._repr_html_()


@pytest.mark.parametrize("metric", ["cosine", "dot"])
def test_the_metric_chooses_a_projection_s_recall(metric):
    check = jl.verify(X, X[:, :12], metric=metric)
    assert (check.metric, check.recall_at_10) == (metric, pytest.approx(overlap(nearest(X[:, :12], metric), nearest(X, metric))))


def test_the_command_verifies_what_python_saved(linden, tmp_path):
    index = indexed(metric="cosine")
    index.save(tmp_path / "<b>.linden")
    np.save(tmp_path / "rows.npy", X)
    printed = linden("verify", "rows.npy", "<b>.linden", "--eps", 0.05, "--report", "page.html", status=1)
    expected = dataclasses.asdict(jl.verify(X, index, 0.05))
    del expected["kappas"]
    assert {name: printed[name] for name in expected} == pytest.approx(expected, rel=1e-4)
    page = (tmp_path / "page.html").read_text(encoding="utf-8")
    assert page.count("<svg") == 2 and "&lt;b&gt;.linden" in page and "<b>" not in page
    assert linden("verify", "rows.npy", "<b>.linden", "--eps", 0.5, "--metric", "cosine")["holds"]


def test_rows_are_removed_from_a_file_in_place(tmp_path):
    path, index = tmp_path / "x.linden", jl.CodeIndex(jl.Codec.create(48, bits=4))
    index.add(X[:3], ids=["a", "b", "c"])
    index.save(path)
    assert [jl.CodeIndex.remove_from(path, ids) for ids in (["b", "absent"], ["b"])] == [1, 0]
    assert sorted(jl.CodeIndex.open(path).search(X[1]).ids) == ["a", "c"]


def test_the_example_in_the_readme(root, script, tmp_path):
    pytest.importorskip("pyarrow")
    (tmp_path / "samples").symlink_to(root / "samples")
    (example,) = re.findall(r"```python\n(.*?)```", (root / "README.md").read_text("utf-8"), re.DOTALL)
    assert "gorgonzola" in script(example)
    assert jl.CodeIndex.open(tmp_path / "sentences.linden").rows == 2000
