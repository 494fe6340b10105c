"""The report, the export and the comparison of plans."""
import dataclasses
import os
import pickle
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

import linden_jl


def test_a_verification_gives_its_report(tmp_path):
    # The distances 1, 2 and 3 become 1, 4 and 5, so r is 1, 4 and 25/9.
    check = linden_jl.verify([[0.0, 0], [1, 0], [3, 0]], [[0.0], [1], [5]], eps=0.5)
    check.report(tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "<strong>FAIL</strong> 2 of 3 pairs are outside ε = 0.5; r runs from 1 to 4." in page
    assert page.count("<svg") == 3
    assert [each.name for each in tmp_path.iterdir()] == ["report.html"]
    assert check._repr_html_().startswith('<iframe sandbox srcdoc="&lt;!DOCTYPE html&gt;')

    copy = pickle.loads(pickle.dumps(check))
    assert copy == check and copy._repr_html_() == check._repr_html_()


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_a_forked_child_pickles_its_parents_verification(script):
    assert script("""
        import os, pickle, linden_jl
        check = linden_jl.verify([[0.0, 0], [1, 0], [3, 0]], [[0.0], [1], [5]])
        if os.fork() == 0:
            copy = pickle.loads(pickle.dumps(check))
            print(copy == check, copy.max_ratio == 4, copy._repr_html_(), check._repr_html_())
            try:
                copy.report(os.path.join("absent", "report.html"))
            except RuntimeError as error:
                print("forked" in str(error))
        else:
            os.wait()
    """, PYTHONWARNINGS="ignore::DeprecationWarning") == "True True None None\nTrue"


def test_a_verification_pickled_before_reports_existed_loads(tmp_path):
    check = pickle.loads(Path(__file__).with_name("first_verification.pickle").read_bytes())
    assert (check.max_ratio, check.most_stretched[0].second, dataclasses.asdict(check)["worst_rounded_pair"]) == (4, 2, None)
    assert pickle.loads(pickle.dumps(check)) == check and check._repr_html_() is None
    with pytest.raises(ValueError, match="no report"):
        check.report(tmp_path / "report.html")


@pytest.mark.parametrize("method, dtype", [("gaussian", None), ("hadamard", np.float64)])
def test_the_exported_matrix_projects(tmp_path, method, dtype):
    p = linden_jl.Projection(method, 300, 20, seed=1)
    p.export(tmp_path / "matrix.npy", dtype=dtype)
    matrix, X = np.load(tmp_path / "matrix.npy"), np.random.default_rng(0).normal(size=(5, 300))
    assert matrix.dtype == (dtype or np.float32)
    assert_allclose(X @ matrix.T, p.project(X), atol=1e-12 if dtype else 1e-5)


def test_the_model_is_the_commands(linden, tmp_path):
    p = linden_jl.Projection("sparse", 300, 20)
    p.save(tmp_path / "map.json")
    linden("export", "map.json", "-o", "theirs.onnx")
    p.export(tmp_path / "ours", format="onnx")
    assert (tmp_path / "ours").read_bytes() == (tmp_path / "theirs.onnx").read_bytes()
    with pytest.raises(ValueError, match="neither .npy nor .onnx"):
        p.export(tmp_path / "matrix.csv")


def test_the_comparison_is_the_commands(linden):
    printed = linden("plan", "--points", "1e6", "--input-dim", 1536, "--eps", 0.2, "--compare")
    plan = linden_jl.plan(10**6, 1536, eps=0.2, compare=True)
    assert [dataclasses.asdict(row) for row in plan.compare] == printed["compare"]
    assert linden_jl.plan(10**6, 1536, eps=0.2).compare is None
