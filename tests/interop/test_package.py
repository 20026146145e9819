"""The installed wheel, against NumPy and against the command."""

import json
import multiprocessing
import pickle
import re
import shutil
from pathlib import Path

import kinetic_hpc as kh
import numpy as np
import pytest

GRID = kh.Grid.uniform((13, 11, 12), [(-4.5, 5), (-4, 4), (-5, 4)])
EXTENT = "--extent -4.5:5,-4:4,-5:4"
X, Y, Z = np.ix_(*GRID.nodes)
F = np.array([np.exp(-((X - i / 9) ** 2 + (Y - 0.4 * X) ** 2 + Z**2) / 2) * (2 + np.sin(Z + i)) for i in range(6)])
F = F.reshape(2, 3, *GRID.shape)
HOLED = F.copy()
HOLED[1, 1, 2, 3, 4] = np.nan


def test_it_is_the_installed_wheel_with_no_dotnet(source):
    assert shutil.which("dotnet") is None and source not in Path(kh.__file__).parents
    assert Path(kh.__file__).with_name("py.typed").exists()
    assert all(getattr(kh, name).__doc__ for name in kh.__all__)


@pytest.mark.parametrize("page", ["docs/python.md", *(f"tests/interop/released-0.{n}/python.md" for n in (2, 3))])
def test_the_documented_examples_run(source, kinetic, page):
    kinetic("sample mott-smith --grid 40 --extent -10:10 -o f.npy")
    kinetic("compress f.npy --extent -10:10 -o out.h5")
    names = {}
    exec("".join(re.findall(r"```python\n(.*?)```", (source / page).read_text(), re.S)), names)
    assert (names["closed"].status == "converged").all()
    if page == "docs/python.md":
        f, series = names["f"], names["series"]
        assert series.f.dims == ("time", "x", "vx", "vy", "vz") and series.time.values.tolist() == [0, 0.5, 1]
        assert (series.x.units, series.f.units) == ("m", "s^3 m^-6")
        assert 0 < np.linalg.norm(names["last"] - f) <= 1e-2 * np.linalg.norm(f)
        assert np.array_equal(names["plane"], names["last"][1:, :, 20])


def test_moments_are_the_sums_in_any_order_type_and_strides():
    volume = np.prod([w[0] for w in GRID.weights])
    m = kh.moments(F, GRID, order=4)
    assert m.shape == (2, 3, 35)
    np.testing.assert_allclose(
        m[..., kh.moment_index(2, 1, 1)], (F * X**2 * Y * Z).sum((2, 3, 4)) * volume, rtol=1e-11
    )
    for same in (
        np.asfortranarray(F),
        F.astype(">f8"),
        F.tolist(),
        np.repeat(F, 2, 3)[..., ::2, :],
        F[::-1].copy()[::-1],
    ):
        assert np.array_equal(kh.moments(same, GRID, threads=3), m)
    for other in (F.astype("f2"), (100 * F).astype("u2"), F > 1):
        assert np.array_equal(kh.moments(other, GRID), kh.moments(other.astype(float), GRID))
    assert kh.moments(F[:0], GRID).shape == (0, 3, 35)


@pytest.mark.parametrize("lambda_", [0, 1e-3])
def test_a_closure_equals_the_commands(kinetic, lambda_):
    np.save("f.npy", F)
    kinetic(f"moments f.npy {EXTENT} --order 4 -o m.npy")
    lines = kinetic(f"close m.npy --grid 13,11,12 {EXTENT} --lambda {lambda_} -o g.npy --next n.npy --json")
    m = kh.moments(F, GRID)
    closed = kh.close(np.asfortranarray(m), GRID, lambda_=lambda_, distribution=True)
    assert np.array_equal(m, np.load("m.npy"))
    assert np.array_equal(closed.next_moments, np.load("n.npy")) and np.array_equal(closed.f, np.load("g.npy"))
    assert closed.status.ravel().tolist() == [json.loads(line)["status"] for line in lines.splitlines()]


def test_bad_cells_get_a_status_and_a_state_warms():
    m = kh.moments(F[0], GRID)
    m[1], m[2, 4] = 0, np.nan
    state = kh.new_state(m)
    assert kh.close(m, GRID, state=state).status.tolist() == ["converged", "empty", "invalid"]
    assert kh.close(m, GRID, state=state).stage[0] == "warm-start"
    assert kh.close(m[0], GRID, max_steps=1).status == "step-limit"
    assert kh.close(m[:0], GRID).next_moments.shape == (0, 21)


def test_a_stretched_line_closes_to_its_maxwellian():
    t = np.linspace(-2.5, 2.5, 41)
    grid = kh.Grid([np.sinh(t)], [np.cosh(t) / 8])
    f = np.exp(-np.sinh(t) ** 2 / 2)
    np.testing.assert_allclose(kh.close(kh.moments(f, grid), grid, distribution=True).f, f, atol=1e-9)


@pytest.mark.parametrize(
    "options, how", [("", {}), ("--pointwise 0.05 --floor 1e-6", {"pointwise": 0.05, "floor": 1e-6})]
)
def test_compression_equals_the_commands(kinetic, options, how):
    np.save("f.npy", F)
    kinetic(f"compress f.npy {EXTENT} -o c.h5 {options}")
    kinetic(f"compress f.npy {EXTENT} -o alone.h5 --tile 1 {options}")
    kinetic("expand c.h5 -o g.npy")
    assert np.array_equal(kh.expand(kh.compress(F, GRID, **how), GRID), np.load("g.npy"))
    assert np.array_equal(kh.expand(kh.compress(F[1, 2], GRID, **how), GRID), kh.open("alone.h5")[-1])


@pytest.mark.parametrize("version", [1, 2, 3])
def test_every_format_version_opens(source, version):
    fixture = source / f"tests/Kinetic.Tool.Tests/Fixtures/version-{version}.h5"
    with kh.open(fixture) as file:
        for cell, then in zip(file, np.load(fixture.with_suffix(".npy")).reshape(-1, *file.grid.shape), strict=True):
            assert np.abs(cell - then).max() <= 1e-13 * np.abs(then).max()
        assert file.ids[-1] == 34 if version == 2 else file.ids is None
    with pytest.raises(ValueError):
        file[0]


def test_parts_and_other_axis_orders_open_a_cell_at_a_time(kinetic):
    np.save("f.npy", F.transpose(4, 3, 2, 0, 1))
    for rank in (0, 2):
        kinetic(f"compress f.npy --axes zyxcc {EXTENT} -o c.h5 --tolerance 1e-6 --tile 1 --share {rank}/3")
    file = kh.open("c.h5")
    assert (len(file), file.cell_shape, file.grid.shape) == (6, (2, 3), GRID.shape)
    np.testing.assert_allclose(file[1, 2], F[1, 2], atol=1e-4)
    with pytest.raises(ValueError, match="part-0001"):
        file[2]
    with pytest.raises(IndexError):
        file[6]


@pytest.mark.parametrize(
    "options, how", [("", {}), ("--tile 2 --moment-tolerance 1e-6", {"tile": 2, "moment_tolerance": 1e-6})]
)
def test_a_saved_file_is_the_commands_and_keeps_its_grid(kinetic, options, how):
    np.save("f.npy", F)
    kinetic(f"compress f.npy {EXTENT} -o c.h5 {options}")
    kh.save("s.h5", F, GRID, tolerance=1e-2, **how)
    assert Path("s.h5").read_bytes() == Path("c.h5").read_bytes()
    assert kh.open("s.h5").grid == GRID


def test_a_file_has_a_sequences_habits(tmp_path):
    kh.save(tmp_path / "s.h5", F, GRID)
    file = kh.open(tmp_path / "s.h5")
    assert np.array_equal(file[2:5], [file[2], file[np.int64(3)], file[1, 1]]) and file[...].shape == F.shape
    assert "s.h5" in repr(file) and "6 cells (2, 3)" in repr(file) and "-4.5:5" in repr(file)
    assert np.array_equal(pickle.loads(pickle.dumps(file))[-1], file[5])


def test_a_grid_that_differs_in_its_last_digit_is_told_how_to_get_the_right_one():
    grid = kh.Grid.uniform([37], (-4.1, 5.3))
    nodes = np.linspace(-4.1, 5.3, 37)
    f = np.exp(-(nodes**2))
    assert not np.array_equal(nodes, grid.nodes[0])
    assert np.allclose(kh.expand(kh.compress(f, grid), pickle.loads(pickle.dumps(grid))), f, atol=0.02)
    with pytest.raises(ValueError, match="very call"):
        kh.expand(kh.compress(f, grid), kh.Grid([nodes], [grid.weights[0]]))


def test_a_forked_child_can_use_a_grid_that_has_been_used():
    m = kh.moments(F, GRID, threads=2)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert np.array_equal(pool.apply_async(kh.moments, (F, GRID)).get(timeout=60), m)


@pytest.mark.parametrize(
    "error, cause, call",
    [
        (ValueError, "last dimensions", lambda: kh.moments(F[..., 1:], GRID)),
        (ValueError, r"Cell \(1, 1\).*finite", lambda: kh.moments(HOLED, GRID)),
        (ValueError, r"Cell \(1, 1\).*finite", lambda: kh.compress(HOLED, GRID)),
        (ValueError, r"Cell \(1, 1\).*finite", lambda: kh.save("never.h5", HOLED, GRID)),
        (ValueError, "masked", lambda: kh.moments(np.ma.masked_less(F, 1), GRID)),
        (TypeError, "real", lambda: kh.moments(F * 1j, GRID)),
        (TypeError, "Grid", lambda: kh.moments(F, None)),
        (TypeError, "integer", lambda: kh.moments(F, GRID, order=4.5)),
        (ValueError, "range", lambda: kh.moments(F, GRID, order=2**32 + 4)),
        (ValueError, "one of", lambda: kh.close(np.ones(34), GRID)),
        (ValueError, "state", lambda: kh.close(np.ones(35), GRID, state=np.zeros(3))),
        (ValueError, "tolerance", lambda: kh.compress(F, GRID, tolerance=0)),
        (ValueError, "reversed", lambda: kh.Grid.uniform(8, (1, -1))),
        (ValueError, "damaged", lambda: kh.expand(kh.compress(F, GRID)[:-1], GRID)),
        (ValueError, "damaged", lambda: kh.expand(b"", GRID)),
        (ValueError, "other nodes", lambda: kh.expand(kh.compress(F, GRID), kh.Grid.uniform(GRID.shape, (-1, 1)))),
        (FileNotFoundError, "no such file", lambda: kh.open("nowhere.h5")),
        (ValueError, "not a compressed file", lambda: kh.open(__file__)),
    ],
)
def test_mistakes_raise_the_usual_exceptions(error, cause, call):
    with pytest.raises(error, match=cause):
        call()


def test_recovery_meets_its_moments_at_low_rank_or_says_that_it_did_not():
    m = kh.moments(F, GRID, order=4)
    m[1, 2, 0] = -1
    recovered = kh.recover(m, GRID, rank=2)
    assert recovered.status.ravel().tolist() == ["converged"] * 5 + ["invalid"] and (recovered.f >= 0).all()
    assert np.allclose(kh.moments(recovered.f[0], GRID, order=4), m[0], rtol=1e-9, atol=1e-9)
    assert (recovered.numbers[0] <= 8 + 2 * sum(GRID.shape) + 35).all()
