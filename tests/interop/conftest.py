"""build/check-native runs these outside the checkout, with no dotnet on the path, and names what it built."""

import os
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def source():
    return Path(os.environ["KINETIC_SOURCE"])


@pytest.fixture(scope="session")
def prefix():
    return Path(os.environ["KINETIC_PREFIX"])


@pytest.fixture(scope="session")
def run():
    def run(*command, **how):
        done = subprocess.run(
            [str(word) for word in command], capture_output=True, text=True, **{"timeout": 300, **how}
        )
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    return run


@pytest.fixture
def python(run, tmp_path):
    """Runs a script in a child process, under a time limit."""

    def python(script, interpreter=sys.executable, **variables):
        (tmp_path / "script.py").write_text(f"import kinetic_hpc as kh, numpy as np\n{textwrap.dedent(script)}")
        return run(interpreter, "script.py", cwd=tmp_path, env={**os.environ, **variables}, timeout=90)

    return python


@pytest.fixture(scope="session")
def compile_c(run, source, prefix, tmp_path_factory):
    environment = {**os.environ, "PKG_CONFIG_PATH": str(prefix / "lib/pkgconfig")}
    flags = run("pkg-config", "--cflags", "--libs", "kinetic", env=environment).split()

    def compile_c(name):
        program = tmp_path_factory.mktemp(name) / name
        run(
            "gcc",
            "-fopenmp",
            *"-Wall -Wextra -Wpedantic -Werror".split(),
            source / f"tests/interop/{name}.c",
            *flags,
            "-lm",
            "-o",
            program,
        )
        return program

    return compile_c


@pytest.fixture
def kinetic(run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda line: run(os.environ["KINETIC_DOTNET"], os.environ["KINETIC_TOOL"], *line.split())
