"""build/check-native runs these outside the checkout, with no dotnet on the path, and names what it built."""

import os
import subprocess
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
        done = subprocess.run([str(word) for word in command], capture_output=True, text=True, **how)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    return run


@pytest.fixture
def kinetic(run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda line: run(os.environ["KINETIC_DOTNET"], os.environ["KINETIC_TOOL"], *line.split())
