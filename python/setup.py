"""Adds the native libraries and the command to the package that pyproject.toml describes."""
import runpy
import shutil
from pathlib import Path
from xml.etree import ElementTree

from setuptools import Distribution, setup
from setuptools.command.build_py import build_py

try:
    from setuptools.command.bdist_wheel import bdist_wheel
except ImportError:
    from wheel.bdist_wheel import bdist_wheel

# Builders do not put this folder on the import path.
native = runpy.run_path(str(Path(__file__).with_name("build_native.py")))
manylinux = runpy.run_path(str(Path(__file__).with_name("manylinux.py")))


class BuildWithLibraries(build_py):
    def run(self) -> None:
        if self.editable_mode:
            native["build"](native["PACKAGE"])
            native["build_command"](native["PACKAGE"])
            return
        # Modules left by an earlier build would be packed too.
        folder = Path(self.build_lib).resolve() / "linden_jl"
        shutil.rmtree(folder, ignore_errors=True)
        super().run()
        native["build"](folder)
        native["build_command"](folder)
        shutil.copy(native["ROOT"] / "LICENSE", folder)


class PlatformDistribution(Distribution):
    def has_ext_modules(self) -> bool:
        return True


class WheelForAnyPython(bdist_wheel):
    def get_tag(self) -> tuple[str, str, str]:
        # ctypes ties the libraries to a platform, but to no version of Python. Nor are they ever universal binaries.
        platform = super().get_tag()[2]
        # An editable install asks before anything is built, and keeps the plain tag.
        if platform.startswith("linux_") and not self.plat_name_supplied and self.bdist_dir:
            platform = manylinux["tag"](Path(self.bdist_dir), platform)
        return "py3", "none", platform.replace("universal2", {"x64": "x86_64", "arm64": "arm64"}[native["architecture"]()])


setup(
    version=ElementTree.parse(native["ROOT"] / "Directory.Build.props").findtext(".//Version"),
    distclass=PlatformDistribution,
    cmdclass={"build_py": BuildWithLibraries, "bdist_wheel": WheelForAnyPython},
)
