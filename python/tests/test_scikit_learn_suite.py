"""The installed scikit-learn's own tests of its random projections, run against Linden's."""
import os
import re
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest
import sklearn

# Each test that fails, and what its failure must say.
KNOWN_FAILURES = {
    "test_correct_RandomProjection_dimensions_embedding": "== 110",
    "test_johnson_lindenstrauss_min_dim": "== 368416070986",
    "test_too_many_samples_to_find_a_safe_embedding": "but X has only n_features=100",
}


def test_only_the_known_tests_fail(tmp_path):
    suite = Path(sklearn.__file__).parent / "tests" / "test_random_projection.py"
    if not suite.exists():
        pytest.skip(f"scikit-learn {sklearn.__version__} was installed without its tests")
    (tmp_path / "pytest.ini").touch()
    search_path = os.pathsep.join([str(Path(__file__).resolve().parent), os.environ["PYTHONPATH"]])
    ended = subprocess.run(
        [sys.executable, "-B", "-m", "pytest", "-q", "-c", "pytest.ini", "-p", "linden_for_scikit_learn",
         "-p", "no:cacheprovider", "--confcutdir", suite.parents[1], "--junit-xml", "report.xml", suite],
        cwd=tmp_path, env={**os.environ, "PYTHONPATH": search_path}, capture_output=True, text=True, timeout=600)
    output = ended.stdout[-5000:] + ended.stderr
    assert ended.returncode == 1, output
    cases = list(ElementTree.parse(tmp_path / "report.xml").iter("testcase"))
    assert len(cases) > 100, output
    failed = set()
    for case in cases:
        name, failure = case.get("name").partition("[")[0], case.find("failure")
        assert case.find("error") is None and case.find("skipped") is None, output
        assert (failure is not None) == (name in KNOWN_FAILURES), f"{case.get('name')}\n{output}"
        if failure is not None:
            assert KNOWN_FAILURES[name] in failure.get("message")
            failed.add(name)
    assert failed == set(KNOWN_FAILURES)


def test_the_manual_gives_a_reason_for_each_known_failure(root):
    page = (root / "docs" / "scikit-learn.md").read_text(encoding="utf-8")
    assert set(re.findall(r"^\| `(test_\w+)` \| \w.+ \|$", page, re.MULTILINE)) == set(KNOWN_FAILURES)
