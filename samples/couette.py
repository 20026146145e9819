"""Couette flow by the moment method, at δ = 1. It prints the stress over its free-molecular value."""

import kinetic_hpc as kh
import numpy as np

CELLS = 100
SLIDE = 0.01  # The difference of the plates' speeds.
RAREFACTION = 1.0
PUBLISHED = 0.60073  # From the tables of olegrog/couette-bgk.

pieces = kh.Pieces.covering(density=1, velocity=(0, 0, 0), temperature=1, dimensions=1)
flow = kh.FlowClosure(pieces, order=3, dimensions=1, density=1)
lower = kh.DiffuseWall(pieces, temperature=1, velocity=(0, -SLIDE / 2, 0), order=3, side="lower")
upper = kh.DiffuseWall(pieces, temperature=1, velocity=(0, SLIDE / 2, 0), order=3, side="upper")

m = kh.maxwellian_moments(pieces, density=np.ones(CELLS), velocity=(0, 0, 0), temperature=1, order=3)
state = flow.new_state(m)
dx = 1 / CELLS
dt = 0.9 * dx / pieces.grid.nodes[0].max()

for _ in range(round(6 / dt)):
    out = flow.solve(m, state)
    if (out.status != "converged").any():
        raise SystemExit(f"A cell failed: {out}")

    # What crosses each face upward and downward. A wall sends back what reaches it.
    up = np.vstack([lower.reflect(out.negative[0, 0]), out.positive[:, 0]])
    down = np.vstack([out.negative[:, 0], upper.reflect(out.positive[-1, 0])])
    m -= dt / dx * np.diff(up + down, axis=0)

    rate = np.sqrt(2) * RAREFACTION * pieces.sum(m)[:, 0]  # Pressure over viscosity.
    m = kh.relax(m, pieces, rate * dt, model="bgk")

# The stress on a plate is the momentum along it that crosses its face.
stress = -pieces.sum(up + down)[0, kh.moment_index(0, 1, 0)]
print(f"stress {stress / (SLIDE / np.sqrt(2 * np.pi)):.5f}")
print(f"published {PUBLISHED}")
