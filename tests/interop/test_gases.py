"""Faces, forces and real gases in Python."""

import multiprocessing
import pickle

import kinetic_hpc as kh
import numpy as np
import pytest

PIECES = kh.Pieces.covering(1, [[2.6, 0, 0], [0, 0, 0]], [1, 2.5], dimensions=2)
VELOCITY = np.array([[[1, 0.2, 0], [0.5, -0.4, 0.1], [2, 0, 0]], [[0, 0, 0], [0.1, 1, 0], [-0.3, 0, 0]]])
M = kh.maxwellian_moments(PIECES, 1, VELOCITY, 1.2, 3)
FLOW = kh.FlowClosure(PIECES, dimensions=2)
NORMAL = np.array([0.6, -0.8, 0])
HELIUM, XENON = kh.gases.HELIUM, kh.gases.XENON


def gas_of(moments, pieces=PIECES):
    return kh.quantities(pieces.sum(moments))


def test_fluxes_along_normals_are_sums_over_the_distribution():
    f = FLOW.distribution(M, FLOW.new_state(M))
    speed = sum(n * v for n, v in zip(NORMAL, np.ix_(*PIECES.grid.nodes)))
    out = FLOW.solve(M, FLOW.new_state(M), normals=[NORMAL, -NORMAL], carried=PIECES.carry(M, 3))
    assert f.min() >= 0 and np.allclose(kh.moments(f, PIECES, order=3), M, 0, 1e-10)
    assert np.allclose(out.positive[..., 0, :], kh.moments(f * np.maximum(speed, 0), PIECES, order=3), 0, 1e-4)
    assert np.allclose(out.positive[..., 0, :], -out.negative[..., 1, :], 0, 1e-12)
    assert np.allclose(
        out.positive[..., 0, :], kh.maxwellian_fluxes(PIECES, 1, VELOCITY, 1.2, 3, normal=NORMAL)[0], 0, 1e-4
    )
    assert np.allclose(out.carried_negative, PIECES.carry(out.negative, 3), 0, 1e-12)
    for bad, cause in (([1, 1, 0], "unit length"), ([0, 0.6, 0.8], "along z")):
        with pytest.raises(ValueError, match=cause):
            FLOW.solve(M, FLOW.new_state(M), normals=[bad])


def test_an_oblique_wall_bears_the_pressure_of_a_gas_at_rest():
    wall = pickle.loads(pickle.dumps(kh.DiffuseWall(PIECES, 1.2, order=3, normal=NORMAL)))
    emitted, incident = kh.maxwellian_fluxes(PIECES, [1, 2], [0, 0, 0], 1.2, 3, normal=NORMAL)
    assert np.allclose(wall.reflect(incident), emitted, 1e-10, 1e-12)
    assert np.allclose(wall.loads(incident).pressure, [1.2, 2.4], 1e-3)
    assert np.allclose(wall.reflect_carried(incident, PIECES.carry(incident, 5)), PIECES.carry(emitted, 1.2))


def test_a_force_moves_each_cell_by_its_own_change():
    state = FLOW.new_state(M)
    assert np.allclose(gas_of(FLOW.accelerate(M, state, -VELOCITY / 2)).velocity, VELOCITY / 2, 0, 1e-12)
    turned = FLOW.apply_force(M, state, turn=[0, 0, np.pi / 2], carried=PIECES.carry(M, 2))
    assert np.allclose(gas_of(turned.moments).velocity, VELOCITY[..., [1, 0, 2]] * [-1, 1, 1], 0, 1e-12)
    assert np.allclose(PIECES.sum(turned.carried)[..., 0], 2)
    with pytest.warns(RuntimeWarning, match="pressed"):
        FLOW.accelerate(M, state, [0, 8, 0])


@pytest.mark.parametrize("model, number", [(5, 5), (kh.gases.Rotation(18.1, 1.2, omega0=0), 18.1 / 9.393158)])
def test_rotation_follows_jeans_equation(model, number):
    times = np.array([[0, 1e-6, 0.1], [2, 30, 1e6]])
    m, e = kh.relax_rotation(M, PIECES.carry(M, 0.7), PIECES, times, collision_number=model)
    assert np.allclose(PIECES.sum(e)[..., 0], 1 - 0.3 * np.exp(-times / number), 1e-7)
    assert np.allclose(3 * gas_of(m).temperature + 2 * PIECES.sum(e)[..., 0], 5, 1e-13)
    assert (kh.relax_rotation(M, -e, PIECES, 1, status=True)[2] == "invalid").all()
    with pytest.raises(ValueError, match="collision number"):
        kh.relax_rotation(M, e, PIECES, 1, 0)


def test_the_table_converts_units():
    argon = kh.gases.ARGON
    assert argon.viscosity(273) == pytest.approx(2.117e-5, rel=0.01)
    assert argon.temperature(300) == pytest.approx(1.380649e-23 * 300 / 6.6335e-26, rel=1e-4)
    assert np.allclose(argon.kelvin(argon.temperature([1, 300])), [1, 300])
    assert argon.collision_time([1e21, 0], 300).tolist() == pytest.approx([argon.viscosity(300) / 4.141947, np.inf])
    assert kh.gases.Gas("neon", 3.35e-26, 3e-10, 0.66).with_viscosity(3e-5, 273).viscosity(273) == pytest.approx(3e-5)
    with pytest.raises(ValueError, match="mass"):
        kh.gases.Gas("neon in daltons", 20.18, 3e-10, 0.66)


def relaxed(mixture, moments):
    return mixture.relax(moments, [0, 1e-5, 1])


def test_a_mixture_trades_momentum_in_any_process():
    pieces = [kh.Pieces.covering(1e21, [0, 0, 0], gas.temperature([300, 400])) for gas in (HELIUM, XENON)]
    start = [
        kh.maxwellian_moments(own, [1e21] * 3, [speed, 0, 0], gas.temperature(300), 3)
        for gas, own, speed in zip((HELIUM, XENON), pieces, (100, 0))
    ]
    mixture = kh.Mixture([HELIUM, XENON], pieces, order=3)
    light, heavy = (gas_of(m, own).velocity[:, 0] for m, own in zip(relaxed(mixture, start), pieces))
    rate = 1.380649e-23 * 300 / (2 * HELIUM.diffusion(XENON, 2e21, 300)) * (1 / HELIUM.mass + 1 / XENON.mass)
    assert np.allclose(light - heavy, 100 * np.exp(-rate * np.array([0, 1e-5, 1])), 0, 1e-9)
    assert np.allclose(HELIUM.mass * light + XENON.mass * heavy, 100 * HELIUM.mass, 1e-12, 0)
    assert mixture.transport([0, 1], 300).viscosities.tolist() == pytest.approx([0, XENON.viscosity(300)])
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert np.array_equal(pool.apply(relaxed, (mixture, start))[1], relaxed(mixture, start)[1])
    with pytest.raises(ValueError, match="xenon have the shape"):
        mixture.relax([start[0], start[1][:2]], 1)
    with pytest.raises(ValueError, match="rotational"):
        kh.Mixture([kh.gases.AIR], pieces[:1])
