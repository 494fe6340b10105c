"""The first promise, for scripts: the first release's options and JSON fields."""
import re

import numpy as np
import pytest

# Sentences may change, so these fields need only be there.
FREE = {"advice", "promise", "reason", "command", "kernel"}

MAP = "project x.npy -o y.npy --eps 0.5 --seed 3"
SCRIPTS = {
    "plan": ["plan --points 1e6 --input-dim 1536 --eps 0.2 --compare", "plan --points 100 --input-dim 9000 --dim 20 --nonzeros 4",
             "plan --points 1_000 --input-dim 4096 --eps 0.3 --failure 0.001 --method gaussian --preserve inner-products"],
    "check": [MAP, "verify x.npy y.npy --eps 0.5 --report r.html", "info y.npy", "info y.npy.linden.json"],
    "back": [MAP, "restore y.npy --using y.npy.linden.json -o back.npy", "export y.npy.linden.json -o m.npy --dtype float64"],
    "table": ["info t.csv --skip-bad-rows --other-column label",
              "project t.csv -o y.csv --dim 2 --column a..c --id-column name --skip-bad-rows "
              "--delimiter ; --decimal , --header 1"],
    "sparse": ["info s.svm --index-base 0", "project s.svm -o y.npy --dim 8 --input-dim 50 --points 9 --threads 1"],
    "search": ["search x.npy q.npy -o n.npy --distances d.npy --top 3 --metric cosine --exact"],
}


def assert_kept(before, after, place, values=True):
    """Everything in `before` is in `after`, which may have further fields."""
    if isinstance(before, dict):
        for name, value in before.items():
            assert name in after, f"{place} has lost {name}"
            assert_kept(value, after[name], f"{place}.{name}", values and name not in FREE)
    elif values and isinstance(before, list):
        assert len(before) == len(after), place
        for number, pair in enumerate(zip(before, after)):
            assert_kept(*pair, f"{place}[{number}]")
    elif values:
        assert after == pytest.approx(before, rel=1e-6), place


@pytest.mark.parametrize("name", SCRIPTS)
def test_a_script_gives_the_same_fields_and_arrays(old, new, name):
    for line in SCRIPTS[name]:
        assert_kept(old.run(f"{line} --json"), new.run(f"{line} --json"), line)
    assert sorted(path.name for path in old.folder.iterdir()) == sorted(path.name for path in new.folder.iterdir())
    for path in old.folder.glob("*.npy"):
        np.testing.assert_allclose(np.load(new.folder / path.name), np.load(path), rtol=0, atol=1e-9, err_msg=path.name)


def test_a_fit_and_a_tuned_search_have_the_same_fields(old, new):
    for line in ["fit x.npy -o m.json --eps 0.3 --max-rows 50", "project x.npy -o y.npy --using m.json", "info m.json",
                 "search x.npy q.npy -o n.csv --recall 0.9", "search x.npy q.npy -o n.csv --dim 20"]:
        assert_kept(old.run(f"{line} --json"), new.run(f"{line} --json"), line, values=False)


def test_the_exit_statuses_are_the_same(old, new):
    for version in (old, new):
        version.run(MAP)
        version.run("verify x.npy y.npy --eps 0.01", status=1)
        version.run("project t.csv -o y.npy --dim 2", status=2)


@pytest.mark.parametrize("command", ["plan", "project", "verify", "fit", "search", "restore", "export", "info"])
def test_every_option_and_choice_is_still_offered(old, new, command):
    def offered(version):
        text = version.run(f"{command} --help").split("Examples:")[0]
        lines = re.findall(r"^  (?:(-\w), )?(--[\w-]+)(.*)", text, re.MULTILINE)
        return {(option, word) for short, option, rest in lines
                for word in ["", short, *re.findall(r"[\w-]+", rest.partition("One of:")[2].partition(".")[0])]}

    before = offered(old)
    assert ("--quiet", "-q") in before and before <= offered(new)
