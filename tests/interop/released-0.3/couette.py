"""Couette flow by the moment method, at δ = 1. It prints the stress over its free-molecular value."""

import kinetic_hpc as kh
import numpy as np

CELLS = 100
SLIDE = 0.01  # The difference of the plates' speeds.
RAREFACTION = 1.0
PUBLISHED = 0.60073  # Jiang and Luo, J. Comput. Phys. 316 (2016) 416.

grid = kh.Grid.uniform((24, 10, 10), (-4.6, 4.6))
flow = kh.FlowClosure(grid, order=4, dimensions=1, tolerance=1e-4)
lower = kh.DiffuseWall(grid, temperature=1, velocity=(0, -SLIDE / 2, 0), side="lower")
upper = kh.DiffuseWall(grid, temperature=1, velocity=(0, SLIDE / 2, 0), side="upper")

m = kh.maxwellian_moments(grid, density=np.ones(CELLS), velocity=(0, 0, 0), temperature=1)
state = flow.new_state(m)
dx = 1 / CELLS
dt = 0.9 * dx / 4.6

for _ in range(round(6 / dt)):
    out = flow.solve(m, state)
    if (out.status != "converged").any():
        raise SystemExit(f"A cell failed: {out}")

    # What crosses each face upward and downward. A wall sends back what reaches it.
    up = np.vstack([lower.reflect(out.negative[0, 0]), out.positive[:, 0]])
    down = np.vstack([out.negative[:, 0], upper.reflect(out.positive[-1, 0])])
    m -= dt / dx * np.diff(up + down, axis=0)

    frequency = np.sqrt(2) * RAREFACTION * m[:, :1]
    m += -np.expm1(-frequency * dt) * (kh.collision_target(m, grid, model="bgk") - m)

# The stress on a plate is the momentum along it that crosses its face.
stress = -(up + down)[0, kh.moment_index(0, 1, 0)]
print(f"stress {stress / (SLIDE / np.sqrt(2 * np.pi)):.5f}")
print(f"published {PUBLISHED}")
