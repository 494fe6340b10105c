"""The first promise, for programs in C# and Python."""
import ast
import shutil
from pathlib import Path

import pytest

from conftest import execute


@pytest.mark.parametrize("library", ["Linden", "Linden.Formats", "Linden.Extensions.AI"])
def test_no_shipped_member_has_changed(old, new, library):
    """The build holds a library to its listing. This holds the listing to the release's."""
    before, after = ((each.sources / "src" / library / "PublicAPI.Shipped.txt").read_text().splitlines() for each in (old, new))
    assert set(before) <= set(after)


def test_a_program_runs_as_compiled_then_and_as_compiled_now(old, new):
    def run(compiled_by, libraries):
        """With no .deps.json, the runtime takes the libraries that lie beside the program."""
        folder = libraries.folder / f"compiled-{compiled_by.folder.name}"
        folder.mkdir()
        for file in [*libraries.program.parent.glob("*.dll"), *(compiled_by.folder / "built").glob("Program.*")]:
            if not file.name.endswith(".deps.json"):
                shutil.copy(file, folder)
        return execute("dotnet", "Program.dll", cwd=folder).stdout.decode().splitlines()

    for version in (old, new):
        version.build(shutil.copytree(Path(__file__).with_name("Program"), version.folder / "source"), version.folder / "built")
    expected = run(old, old)
    assert expected[-1] == "done"
    assert run(old, new) == expected
    assert run(new, new) == expected


def signatures(version):
    """For each of Python's public names, its positional and its keyword-only arguments, each with its default or None."""
    found = {}
    for line in (version.sources / "python/tests/public_api.txt").read_text().splitlines():
        name, _, rest = line.replace("<class ", "").replace("'>", "'").partition("(")
        taken = ast.parse(f"def f({rest or ')'}: ...").body[0].args
        defaults = [None] * (len(taken.args) - len(taken.defaults)) + taken.defaults
        found[name] = [[(argument.arg, default and ast.unparse(default)) for argument, default in zip(*pair)]
                       for pair in [(taken.args, defaults), (taken.kwonlyargs, taken.kw_defaults)]]
    return found


def test_every_python_call_still_binds(old, new):
    """Python's own tests hold the package to its listing."""
    today = signatures(new)
    for name, (positional, keywords) in signatures(old).items():
        order, others = today[name]
        assert [each for each, _ in order[:len(positional)]] == [each for each, _ in positional], name
        before, after = dict(positional + keywords), dict(order + others)
        assert all(each in after and default in (None, after[each]) for each, default in before.items()), name
        assert all(default is not None for each, default in after.items() if each not in before), name
