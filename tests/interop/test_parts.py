"""A flow solver's parts in Python, against sums over the grid."""

import pickle

import kinetic_hpc as kh
import numpy as np
import pytest

GRID = kh.Grid.uniform((20, 18, 19), [(-6, 7), (-6, 6), (-6.5, 6)])
X, Y, Z = np.ix_(*GRID.nodes)
F = np.array([np.exp(-((X - i / 9) ** 2 + (Y - 0.3 * X) ** 2 + Z**2) / 2) * (3 + np.sin(Z + i)) for i in range(6)])
M = kh.moments(F.reshape(2, 3, *GRID.shape), GRID)
PIECES = kh.Pieces(GRID, x=[0, 2.5])


def assert_near(found, right, share):
    assert found.shape == right.shape and np.abs(found - right).max() <= share * np.abs(right).max()


def test_fluxes_are_the_half_sums_of_the_closure_on_any_threads():
    f = kh.close(M, GRID, distribution=True).f
    flows = [kh.FlowClosure(GRID, order=4, dimensions=3, tolerance=0, threads=count) for count in (1, 3)]
    one, three = (flow.solve(M, flow.new_state(M)) for flow in flows)
    assert np.array_equal(one.positive, three.positive) and (one.status == "converged").all()
    for axis, v in enumerate((X, Y, Z)):
        assert_near(one.positive[..., axis, :], kh.moments(f * np.maximum(v, 0), GRID), 1e-8)
        assert_near(one.negative[..., axis, :], kh.moments(f * np.minimum(v, 0), GRID), 1e-8)


def test_a_state_saves_sweeps_and_bad_cells_get_a_status():
    m = M[0].copy()
    m[1], m[2, 4] = 0, np.nan
    flow = kh.FlowClosure(GRID)
    state = flow.new_state(m)
    first, second = flow.solve(m, state), flow.solve(m * 1.001, state)
    assert second.status.tolist() == ["converged", "empty", "invalid"] and np.isfinite(second.positive).all()
    assert first.swept[0] and not second.swept[0]


def test_a_maxwellian_has_its_gas_and_the_textbook_flux():
    density, temperature = np.array([1.0, 2.0]), np.array([[1.0], [1.4]])
    gas = kh.quantities(kh.maxwellian_moments(GRID, density, (0, 0.3, -0.2), temperature))
    assert_near(gas.pressure, density * temperature, 1e-12)
    assert_near(gas.velocity[1, 1], np.array([0, 0.3, -0.2]), 1e-12)
    up, down = kh.maxwellian_fluxes(GRID, density, (0.2, 0, 0), temperature, axis=1)
    assert_near(up[..., 0], density * np.sqrt(temperature / (2 * np.pi)), 0.03)
    assert_near(down[..., 0], -up[..., 0], 1e-12)


@pytest.mark.parametrize("model, stress, heat", [("bgk", 0, 0), ("es-bgk", -0.5, 0), ("shakhov", 0, 1 / 3)])
def test_a_target_keeps_the_gas_and_its_models_share_of_stress_and_heat_flux(model, stress, heat):
    target = kh.collision_target(M, GRID, model=model)
    before, after = kh.quantities(M), kh.quantities(target)
    assert_near(after.pressure, before.pressure, 1e-12)
    assert np.abs(after.stress - stress * before.stress).max() < 0.01 * np.abs(before.stress).max()
    assert np.abs(after.heat_flux - heat * before.heat_flux).max() < 0.01 * np.abs(before.heat_flux).max()
    assert_near(kh.moments(kh.collision_target(M, GRID, model, distribution=True), GRID), target, 1e-9)


@pytest.mark.parametrize("model, prandtl", [("bgk", 1), ("es-bgk", 2 / 3), ("shakhov", 2 / 3)])
def test_a_step_leaves_the_exact_share_of_stress_and_heat_flux_in_moments_and_in_f(model, prandtl):
    time = np.array([[0.01, 0.3, 1], [2, 10, 50]])
    before = kh.quantities(M)
    f = kh.relax(F.reshape(2, 3, *GRID.shape), GRID, time, model, distribution=True)
    for after in map(kh.quantities, (kh.relax(M, GRID, time, model), kh.moments(f, GRID))):
        assert_near(after.pressure, before.pressure, 1e-12)
        assert_near(after.stress, np.exp(-time)[..., None, None] * before.stress, 1e-3)
        assert_near(after.heat_flux, np.exp(-prandtl * time)[..., None] * before.heat_flux, 1e-3)
    assert_near(kh.quantities(kh.relax(M, GRID, 3, model, step="implicit")).stress, before.stress / 4, 4e-3)


def test_a_bad_cell_alone_is_affected_by_collisions():
    m = M.copy()
    m[1, 2] *= -1e-18
    with pytest.warns(RuntimeWarning, match=r"Cell \(1, 2\)"):
        assert np.array_equal(kh.collision_target(m, GRID)[0], kh.collision_target(M[0], GRID))
    after, status = kh.relax(m, GRID, 1, status=True)
    assert np.array_equal(after[1, 2], m[1, 2]) and status[1].tolist() == ["converged", "converged", "invalid"]


def test_pieces_stand_in_for_the_grid():
    m = kh.moments(F, PIECES, order=3)
    assert_near(m[:, 20:40], kh.moments(F * ((X >= 0) & (X < 2.5)), GRID, 3), 1e-13)
    assert_near(PIECES.sum(kh.relax(m, PIECES, 0.7)), kh.relax(PIECES.sum(m), GRID, 0.7), 1e-12)
    flow = pickle.loads(pickle.dumps(kh.FlowClosure(PIECES, order=3, dimensions=1, entropy="all")))
    out = flow.solve(m, flow.new_state(m))
    truth = kh.moments(F * np.maximum(X, 0), GRID, 3)
    assert_near(PIECES.sum(out.positive[:, 0]), truth, 0.02)
    released = kh.FlowClosure(PIECES, 3, 1, density=1).solve(m, np.zeros((len(m), 6768 // 8)))
    assert_near(PIECES.sum(released.positive[:, 0])[:, :10], truth[:, :10], 1e-13)
    assert np.array_equal(kh.quantities(m, pieces=PIECES).heat_flux, kh.quantities(PIECES.sum(m)).heat_flux)
    finer = kh.Pieces.covering([1, 7], (0, 0, 0), 2, refinement=1)
    assert (finer.count, pickle.loads(pickle.dumps(finer)).density) == (
        2 * kh.Pieces.covering(1, (0, 0, 0), 2).count,
        7,
    )
    emitted = kh.DiffuseWall(PIECES, 1, order=3, side="lower").reflect(out.negative[:, 0])
    assert_near(PIECES.sum(emitted)[:, 0], -PIECES.sum(out.negative[:, 0])[:, 0], 1e-14)
    pushed = kh.transform(m, np.eye(3), (0, 0.2, 0), pieces=PIECES)
    assert_near(PIECES.sum(pushed), kh.transform(PIECES.sum(m), np.eye(3), (0, 0.2, 0)), 1e-13)


def test_chosen_nodes_give_the_textbook_flux():
    across = kh.axes.hermite(5, 2)
    by_hand = kh.Pieces(kh.Grid.from_axes(kh.axes.half_range_hermite(8, 2), across, across), x=[0])
    for pieces in (by_hand, kh.Pieces.covering(1, (0, 0, 0), 2)):
        up, _ = kh.maxwellian_fluxes(pieces, 1, (0, 0, 0), 2, order=3)
        assert pieces.sum(up)[0] == pytest.approx(np.sqrt(1 / np.pi), rel=1e-3)
    for nodes, weights in (kh.axes.panels(8, [-7, -2, 0, 2, 7]), kh.axes.stretched(30, -7, 7, 2, 0.5)):
        assert weights @ np.exp(-(nodes**2) / 2) == pytest.approx(np.sqrt(2 * np.pi), rel=1e-5)


def test_a_gas_on_one_axis_has_its_temperature_back():
    m = kh.maxwellian_moments(kh.Grid.uniform([40], (-8, 8)), 1, (0.3, 0, 0), 1.5)
    assert kh.quantities(m).temperature == pytest.approx(1.5)


def test_a_wall_with_no_accommodation_is_a_mirror():
    incident = kh.moments(F * np.maximum(Y, 0), GRID)
    emitted = kh.DiffuseWall(GRID, 1.2, axis=1, side="upper", accommodation=0).reflect(incident)
    assert_near(emitted, kh.moments(F[:, :, ::-1] * np.minimum(Y, 0), GRID), 1e-13)


def test_a_transform_moves_the_nodes():
    turn = [[0, 1, 0], [1, 0, 0], [0, 0, 2]]
    moved = kh.Grid([Y.ravel() + 1, X.ravel(), 2 * Z.ravel()], [GRID.weights[i] for i in (1, 0, 2)])
    assert_near(kh.transform(M, turn, (1, 0, 0)), kh.moments(F.swapaxes(1, 2), moved).reshape(M.shape), 1e-12)


def test_a_wall_sends_back_the_mass_that_reaches_it():
    incident = kh.moments(F * np.maximum(Y, 0), GRID)
    emitted = kh.DiffuseWall(GRID, 1.2, (0.4, 0, 0), axis=1, side="upper").reflect(incident)
    assert_near(emitted[:, 0], -incident[:, 0], 1e-14)
    assert_near(emitted[:, 1], 0.4 * emitted[:, 0], 1e-9)


@pytest.mark.parametrize(
    "cause, call",
    [
        ("time has the shape", lambda: kh.relax(M, GRID, [1, 2])),
        ("at least 0", lambda: kh.relax(M, GRID, -1)),
        ("cut", lambda: kh.FlowClosure(kh.Pieces(GRID, x=[1]), density=1)),
        ("ES-BGK", lambda: kh.relax(kh.moments(F, PIECES, 3), PIECES, 1, "es-bgk")),
        ("cut", lambda: kh.transform(kh.moments(F, PIECES, 3), np.eye(3), (1, 0, 0), pieces=PIECES)),
        ("Cell 1: the grid is too coarse", lambda: kh.maxwellian_moments(GRID, 1, [(0, 0, 0), (50, 0, 0)], 1)),
        ("one of", lambda: kh.collision_target(M, GRID, model="boltzmann")),
        ("must end in", lambda: kh.transform(M, np.eye(2), (0, 0, 0))),
        ("of order 6", lambda: kh.FlowClosure(GRID, order=6).new_state(M)),
        ("state", lambda: kh.FlowClosure(GRID).solve(M, np.zeros(3))),
    ],
)
def test_mistakes_are_named(cause, call):
    with pytest.raises(ValueError, match=cause):
        call()
