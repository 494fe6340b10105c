"""Programs written against a release keep working, so public_api.txt may grow, and its lines may only gain optional arguments."""
import dataclasses
import inspect
from pathlib import Path

import linden_jl
from linden_jl._cluster import FolderResult
from linden_jl._cluster_compress import CompressedFolder


def arguments(function):
    """The signature without its annotations, whose text differs between versions of Python."""
    parameters = inspect.signature(function).parameters.values()
    return str(inspect.Signature([each.replace(annotation=each.empty) for each in parameters if each.name != "self"]))


def members(kind):
    own = [base for base in kind.__mro__ if base.__module__.startswith("linden_jl")]
    fields = [each.name for each in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else getattr(kind, "_fields", [])
    names = {*fields, *(name for base in own for name in [*vars(base), *vars(base).get("__annotations__", [])])}
    # Results are read and not made, and scikit-learn adds its set_*_request methods by itself.
    if not fields and not kind.__init__.__code__.co_varnames[1].startswith("_"):
        yield kind.__name__ + arguments(kind.__init__)
    for name in sorted(name for name in names if not name.startswith("_") and not name.endswith("_request")):
        member = getattr(kind, name, None)
        yield f"{kind.__name__}.{name}" + (arguments(member) if inspect.isfunction(member) or inspect.ismethod(member) else "")


def listing():
    things = [getattr(linden_jl, name) for name in [*linden_jl.__all__, *linden_jl._LAZY]] + [CompressedFolder, FolderResult]
    for thing in sorted(things, key=lambda each: each.__name__):
        yield from members(thing) if inspect.isclass(thing) else [thing.__name__ + arguments(thing)]
    for name, job in inspect.getmembers(linden_jl.files, inspect.isfunction):
        if job.__module__ == linden_jl.files.__name__ and not name.startswith("_"):
            yield f"files.{name}{arguments(job)}"


def test_the_listing_is_the_public_api():
    assert list(listing()) == Path(__file__).with_name("public_api.txt").read_text(encoding="utf-8").splitlines()
