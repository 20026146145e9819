"""The C library and the Fortran module, built and used as their page says."""

import csv
import os
import platform
import shutil
import subprocess
import sys

import numpy as np
import pytest

STRICT = "-Wall -Wextra -Wpedantic -Werror"


def build(run, folder, prefix):
    flags = [f"-DCMAKE_C_FLAGS=-std=c11 {STRICT}", f"-DCMAKE_Fortran_FLAGS=-std=f2018 {STRICT}"]
    run("cmake", "-S", folder, "-B", folder / "build", f"-DCMAKE_PREFIX_PATH={prefix}", *flags)
    run("cmake", "--build", folder / "build")
    return folder / "build"


@pytest.fixture(scope="module")
def examples(run, source, prefix, tmp_path_factory):
    folder = tmp_path_factory.mktemp("examples")
    shutil.copytree(source / "samples/native", folder, dirs_exist_ok=True)
    return build(run, folder, prefix)


def assert_reference_row(source, output):
    with open(source / "tests/Support/closure-table.csv") as table:
        row = next(
            r for r in csv.DictReader(table) if (r["model"], r["order"], r["lambda"]) == ("mott-smith", "4", "0")
        )
    printed = dict(line.split() for line in output.splitlines())
    assert printed["status"] == "0"
    for name in ("relative_l2", "max_f"):
        assert float(printed[name]) == pytest.approx(float(row[name]), rel=1e-7)


@pytest.mark.parametrize("language", ["c", "fortran"])
def test_an_example_reproduces_the_reference_table(run, source, examples, language):
    assert_reference_row(source, run(examples / f"close_{language}"))


@pytest.mark.parametrize("compiler", ["gcc", "g++"])
def test_the_header_stands_alone(run, prefix, compiler):
    run(compiler, *STRICT.split(), "-fsyntax-only", prefix / "include/kinetic.h")


def test_the_released_examples_run_unchanged(run, source, prefix, tmp_path):
    shutil.copytree(source / "tests/interop/released-0.2", tmp_path, dirs_exist_ok=True)
    for language in ("c", "fortran"):
        assert_reference_row(source, run(build(run, tmp_path, prefix) / f"close_{language}"))


def test_the_released_flow_solvers_run_unchanged(run, source, prefix, examples, tmp_path):
    shutil.copytree(source / "tests/interop/released-0.3", tmp_path, dirs_exist_ok=True)
    built = build(run, tmp_path, prefix)
    for command in ([built / "couette_fortran"], [sys.executable, tmp_path / "couette.py"]):
        assert float(run(*command).split()[1]) == pytest.approx(0.60073, rel=0.01)
    then, now = (np.loadtxt(run(at / "shock_c").splitlines(), delimiter=",", skiprows=1) for at in (built, examples))
    assert (np.abs(then - now) <= 1e-4 * np.abs(now).max(axis=0)).all()


@pytest.mark.parametrize("language", ["fortran", "python"])
def test_a_couette_solver_gives_the_published_stress(run, source, examples, language):
    command = (
        [examples / "couette_fortran"] if language == "fortran" else [sys.executable, source / "samples/couette.py"]
    )
    assert float(run(*command).split()[1]) == pytest.approx(0.60073, rel=0.01)


def test_the_c_shock_is_the_c_sharp_samples_on_any_threads(run, examples, tmp_path):
    run(os.environ["KINETIC_DOTNET"], os.environ["KINETIC_FLOWS"], "shock", "--order", 4, "--output", tmp_path)
    one, three = (run(examples / "shock_c", env={**os.environ, "OMP_NUM_THREADS": count}) for count in "13")
    ours, theirs = (
        np.loadtxt(lines, delimiter=",", skiprows=1) for lines in (one.splitlines(), tmp_path / "shock-order-4.csv")
    )
    assert one == three
    # The two builds round differently, so their cells sweep at different steps. The closure's tolerance bounds that.
    assert (np.abs(ours - theirs) <= 1e-4 * np.abs(theirs).max(axis=0)).all()


def test_threads_batches_bytes_and_mistakes_through_pkg_config(compile_c):
    done = subprocess.run([compile_c("checks")], capture_output=True, text=True, timeout=60)
    assert (done.returncode, done.stdout, done.stderr) == (0, "", "")


def test_fortran_has_faces_forces_and_real_gases(run, source, prefix, tmp_path):
    module = prefix / "include/kinetic.f90"
    flags = ["-std=f2018", *STRICT.split(), f"-L{prefix}/lib", f"-Wl,-rpath,{prefix}/lib", "-lkinetic"]
    run("gfortran", module, source / "tests/interop/gases.f90", *flags, "-o", "gases", cwd=tmp_path)
    assert run(tmp_path / "gases") == ""


def test_it_runs_under_a_limit_on_virtual_memory(run, source, examples):
    assert_reference_row(source, run("sh", "-c", 'ulimit -v 2000000; exec "$0"', examples / "close_c"))


def test_a_missing_core_is_an_error(prefix, examples, tmp_path):
    shutil.copy(prefix / "lib/libkinetic.so", tmp_path)
    environment = {**os.environ, "LD_LIBRARY_PATH": str(tmp_path)}
    done = subprocess.run([examples / "close_c"], capture_output=True, text=True, env=environment)
    assert done.returncode == 1 and "cannot be loaded" in done.stderr


if platform.machine() == "x86_64":

    def test_a_processor_without_avx_takes_a_slower_path(run, source, examples):
        assert_reference_row(source, run("qemu-x86_64", "-cpu", "Nehalem", examples / "close_c"))

    def test_an_older_one_gets_a_message(examples):
        done = subprocess.run(["qemu-x86_64", "-cpu", "core2duo", examples / "close_c"], capture_output=True, text=True)
        assert done.returncode == 1 and "too old" in done.stderr
