"""Builds the C library into the package, which makes the wheel one for this platform and any Python."""

import shutil
import subprocess
import sysconfig
from pathlib import Path
from xml.etree import ElementTree

from setuptools import Distribution, setup
from setuptools.command.build_py import build_py
from wheel.bdist_wheel import bdist_wheel

ROOT = Path(__file__).resolve().parents[2]


class BuildWithLibrary(build_py):
    def run(self) -> None:
        super().run()
        subprocess.run([ROOT / "build/c-library"], check=True)
        package = Path(self.build_lib, "kinetic_hpc")
        for file in [*ROOT.glob("artifacts/native/lib/*.so"), ROOT / "LICENSE"]:
            shutil.copy(file, package)
        shutil.copytree(ROOT / "artifacts/native/lib/hdf5", package / "hdf5", dirs_exist_ok=True)


class PlatformDistribution(Distribution):
    def has_ext_modules(self) -> bool:
        return True


class AnyPythonWheel(bdist_wheel):
    def get_tag(self) -> tuple[str, str, str]:
        return "py3", "none", sysconfig.get_platform().replace("-", "_")


setup(
    version=ElementTree.parse(ROOT / "Directory.Build.props").findtext(".//Version"),
    distclass=PlatformDistribution,
    cmdclass={"build_py": BuildWithLibrary, "bdist_wheel": AnyPythonWheel},
)
