"""The library inside other programs. Each check runs in a child process, under a time limit."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import kinetic_hpc
import pytest

CONDA = Path(os.environ["KINETIC_CONDA"])
SAMPLE = """
grid = kh.Grid.uniform(12, (-5, 5))
x, y, z = np.ix_(*grid.nodes)
f = np.array([np.exp(-((x - i / 9) ** 2 + (y - 0.4 * x) ** 2 + z**2) / 2) for i in range(6)])
"""


@pytest.fixture(scope="module")
def guest(compile_c):
    return compile_c("guest")


@pytest.mark.parametrize("check", ["floating-point", "signals", "forks"])
def test_a_c_host_keeps_its_state(run, guest, check):
    assert run(guest, check, timeout=60) == ""


def test_a_child_that_cannot_start_the_library_again_is_told_to_spawn(guest):
    done = subprocess.run(["sh", "-c", 'ulimit -v 4000000; exec "$0" forks', guest], capture_output=True, timeout=60)
    assert done.returncode == 1 and b"'spawn'" in done.stdout


@pytest.mark.parametrize("method", ["fork", "spawn", "forkserver"])
def test_workers_use_what_they_inherit_and_what_is_sent(python, method):
    python(
        SAMPLE
        + f"""
import multiprocessing
flow = kh.FlowClosure(grid, threads=2)
wall = kh.DiffuseWall(grid, 1, side="lower")

def work(file):
    other = kh.open("other.h5")
    m = np.tile(kh.moments(f, grid, threads=2), (40, 1))
    garbage = [kh.compress(f[0], kh.Grid.uniform(12, (-5, 5))) for _ in range(60)]
    return file[1], other[1], wall.reflect(flow.solve(m, flow.new_state(m)).negative), np.frombuffer(garbage[-1], "u1")

if __name__ == "__main__":
    kh.save("own.h5", f, grid)
    kh.save("other.h5", 2 * f, grid)
    own = kh.open("own.h5")
    right = work(own)
    with multiprocessing.get_context("{method}").Pool(2) as pool:
        for answer in pool.map(work, [own] * 3):
            assert all(map(np.array_equal, answer, right))
"""
    )


@pytest.mark.parametrize(
    "call",
    [
        "kh.close(hard(10), large)",
        "kh.close(hard(8), large)",
        "(flow := kh.FlowClosure(large, 8)).solve(m := hard(8), flow.new_state(m))",
        "kh.compress(noise, large)",
        "kh.compress(noise, large, tile=2)",
        "kh.save('f.h5', noise, large)",
    ],
)
def test_ctrl_c_stops_a_long_call(python, call):
    waited = python(
        f"""
        import os, signal, threading, time
        large = kh.Grid.uniform(128, (-5, 5))
        noise = np.broadcast_to(np.random.default_rng(1).random(large.shape), (24, *large.shape))
        def hard(order):
            m = kh.moments(noise[0] ** 9, large, order)
            return m * (1 + np.random.default_rng(2).random((999, m.size)))
        sent = []
        signal.signal(signal.SIGINT, signal.default_int_handler)  # A shell's background job ignores it.
        threading.Timer(1, lambda: [sent.append(time.monotonic()), os.kill(os.getpid(), signal.SIGINT)]).start()
        try:
            {call}
        except KeyboardInterrupt:
            print(time.monotonic() - sent[0])
        assert os.listdir() == ["script.py"] and kh.moments(noise[0], large, order=0) > 0
        """
    )
    assert float(waited) < 1


@pytest.mark.parametrize("missing, kind", [("nothing", "MKL"), ("libiomp5", "MKL"), ("libmkl_core", None)])
def test_mkl_with_parts_missing_works_or_is_passed_over(run, tmp_path, missing, kind):
    # The links are hard, since MKL looks for its parts beside its real file.
    (tmp_path / "lib").mkdir()
    for library in [*CONDA.glob("lib/libmkl_*"), *CONDA.glob("lib/libiomp5*")]:
        if not library.name.startswith(missing):
            link_or_copy(library, tmp_path / "lib" / library.name)
    (tmp_path / "check.py").write_text(f"import kinetic_hpc as kh, numpy as np\n{SAMPLE}\nkh.compress(f, grid)")
    environment = {**os.environ, "MKLROOT": str(tmp_path)}
    info = run(os.environ["KINETIC_DOTNET"], os.environ["KINETIC_TOOL"], "info", env=environment, timeout=60)
    assert ("MKL" in info) == bool(kind)

    run(sys.executable, tmp_path / "check.py", env=environment, timeout=60)
    asked = {**environment, "KINETIC_LAPACK": "mkl"}
    done = subprocess.run([sys.executable, tmp_path / "check.py"], capture_output=True, env=asked, timeout=60)
    assert done.returncode == 0 if kind else b"the rest of MKL is not beside it" in done.stderr


def link_or_copy(source, target):
    try:
        os.link(source.resolve(), target)
    except OSError:
        shutil.copy(source, target)


def test_a_conda_environments_mkl_does_not_become_the_hosts(python, tmp_path):
    for installed in Path(kinetic_hpc.__file__).parents[1].glob("kinetic_hpc*"):
        (tmp_path / installed.name).symlink_to(installed)
    python(
        SAMPLE
        + """
import ctypes
large = kh.Grid.uniform(64, (-5, 5))
kh.compress(np.random.default_rng(1).random(large.shape), large)
assert not any(hasattr(ctypes.CDLL(None), name) for name in ("dgemm_", "MKL_Get_Version", "kinetic_free"))
import scipy.linalg
assert np.allclose(scipy.linalg.svdvals(np.eye(3)), 1) and "libmkl" not in open("/proc/self/maps").read()
""",
        interpreter=CONDA / "bin/python",
        CONDA_PREFIX=str(CONDA),
    )
