"""Compile src/Linden.Native into a folder: one library for each instruction set of this machine's architecture.

A wheel also gets the command, from src/Linden.Cli.
"""
import argparse
import itertools
import json
import os
import platform
import re
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path
from typing import Iterable

ROOT = Path(__file__).resolve().parents[1]
PACKAGE = ROOT / "python/linden_jl"
SUFFIX = {"win32": ".dll", "darwin": ".dylib"}.get(sys.platform, ".so")

# Code that is compiled ahead of time uses no wider vectors than its baseline has, whatever processor it meets.
BASELINES = {
    "x64": {"sse": "x86-64-v2", "avx2": "x86-64-v3", "avx512": "x86-64-v4"},
    "arm64": {"neon": "armv8-a"},
}

# For debuggers and tracers only. The last also needs LTTng, which a manylinux wheel may not ask for.
NOT_SHIPPED = ["*.pdb", "*.xml", "createdump*", "*mscordaccore*", "*mscordbi*", "libcoreclrtraceptprovider.so"]


def architecture() -> str:
    machine = platform.machine().lower()
    name = {"x86_64": "x64", "amd64": "x64", "aarch64": "arm64", "arm64": "arm64"}.get(machine)
    if name is None or sys.maxsize < 2**32:
        raise SystemExit(f"Linden needs a 64-bit Python on x86-64 or Arm, not {sysconfig.get_platform()}.")
    return name


def runtime() -> str:
    """.NET's name for the platform of this Python, which need not be the SDK's own."""
    linux = "linux-musl" if "musl" in (sysconfig.get_config_var("HOST_GNU_TYPE") or "") else "linux"
    return {"win32": "win", "darwin": "osx"}.get(sys.platform, linux) + "-" + architecture()


def publish(project: Path, work: Path, *options: str) -> bool:
    """Publishes into work/out, and says whether that succeeded."""
    if not project.is_dir():
        raise SystemExit(f"{project} is missing. Build from a whole checkout of Linden.")
    if shutil.which("dotnet") is None:
        raise SystemExit("Building Linden needs the .NET 10 SDK, but dotnet is not on the PATH. A wheel needs no .NET.")
    shutil.rmtree(work / "out", ignore_errors=True)
    command = [
        "dotnet", "publish", str(project), "--nologo", "--verbosity", "quiet", "--disable-build-servers",
        "--configuration", "Release", "--runtime", runtime(), "-p:RunAnalyzers=false", *options,
        "--artifacts-path", str(work), "--output", str(work / "out"),
    ]
    return subprocess.run(command, cwd=ROOT).returncode == 0


def sysroot_options() -> list[str]:
    """A library runs only on a glibc as new as the one that it was linked against, so LINDEN_SYSROOT may name an older one."""
    if not (name := os.environ.get("LINDEN_SYSROOT")):
        return []
    if not (Path(name).is_absolute() and Path(name, "usr").is_dir()):
        raise SystemExit(f"LINDEN_SYSROOT must be the absolute path of a folder with a C library under usr/, but is {name}.")
    return [f"-p:SysRoot={name}", f"-p:CustomAfterMicrosoftCommonTargets={ROOT / 'python/sysroot.targets'}"]


def build(folder: Path, kernels: Iterable[str] = ()) -> None:
    baselines = BASELINES[architecture()]
    linking = sysroot_options()
    # The kernels share a folder, so that the C# is compiled once. MSBuild would not link again for a sysroot alone.
    work = ROOT / "artifacts/native" / ("sysroot" if linking else "host")
    folder.mkdir(parents=True, exist_ok=True)
    for kernel in kernels or baselines:
        if not publish(ROOT / "src/Linden.Native", work, f"-p:IlcInstructionSet={baselines[kernel]}", *linking):
            raise SystemExit(f"The {kernel} library did not compile. On Linux it needs clang and zlib's headers.")
        # Writing over a library would crash the processes that have it loaded.
        target = folder / f"linden-{kernel}{SUFFIX}"
        Path(shutil.copy(work / "out" / f"Linden.Native{SUFFIX}", target.with_suffix(".tmp"))).replace(target)
        for notice in (work / "out").glob("dotnet-*.txt"):
            shutil.copyfile(notice, folder / notice.name)


def build_command(folder: Path) -> None:
    """The command with a .NET runtime of its own. Its kernels are compiled at run time, for the processor that they find."""
    work, target = ROOT / "artifacts/command", folder / "linden-command"
    if not publish(ROOT / "src/Linden.Cli", work, "--self-contained"):
        raise SystemExit("The linden command did not compile.")
    shutil.rmtree(target, ignore_errors=True)
    shutil.copytree(work / "out", target, ignore=shutil.ignore_patterns(*NOT_SHIPPED))
    copy_licences(work / "obj/Linden.Cli/project.assets.json", target / "licences")


def copy_licences(assets: Path, target: Path) -> None:
    """Each package's own notices, and its manifest, which names its licence and the holder of its copyright."""
    restored = json.loads(assets.read_bytes())
    packages = [library["path"] for library in restored["libraries"].values() if library["type"] == "package"]
    for cache, package in itertools.product(restored["packageFolders"], packages):
        for file in Path(cache, package).glob("*"):
            if file.is_file() and re.search(r"licen[cs]e|notice|\.nuspec$", file.name, re.IGNORECASE):
                (target / file.parents[1].name).mkdir(parents=True, exist_ok=True)
                shutil.copyfile(file, target / file.parents[1].name / file.name)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--output", type=Path, default=PACKAGE, help="the folder (default: the package's own)")
    parser.add_argument("--kernel", action="append", default=[], choices=BASELINES[architecture()], help="build only this one")
    parser.add_argument("--command", action="store_true", help="build the linden command too")
    arguments = parser.parse_args()
    build(arguments.output, arguments.kernel)
    if arguments.command:
        build_command(arguments.output)
