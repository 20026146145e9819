/* A Mach 4 shock in argon by the moment method, on OpenMP's threads. It is the shock of samples/Flows, and prints the
 * same table. Lengths are upstream mean free paths. */
#include <kinetic.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { CELLS = 80, FRONT = 48, NODES = 24, ORDER = 4, MOMENTS = 35, STEPS = 1000 };
static const double MACH = 4, CELL_SIZE = 0.6, COURANT = 0.9;

/* Face i is below cell i. It has what cell i - 1 sends up, and what cell i sends down. */
static double m[CELLS][MOMENTS], up[CELLS + 1][MOMENTS], down[CELLS + 1][MOMENTS];

static void check(int code) {
  if (code != KINETIC_OK) {
    fprintf(stderr, "%s\n", kinetic_error_message());
    exit(1);
  }
}

/* Fills the cells and the two inflows, by Rankine and Hugoniot's relations. */
static kinetic_grid *set_up(void) {
  const double speed = MACH * sqrt(5.0 / 3), compression = 4 * MACH * MACH / (MACH * MACH + 3);
  const double pressure = (5 * MACH * MACH - 1) / 4;
  kinetic_gas ends[2] = {{1, speed, 0, 0, 1}, {compression, speed / compression, 0, 0, pressure / compression}};
  kinetic_grid *grid;
  check(kinetic_grid_covering(ends, 2, NODES, 4.5, &grid));

  /* A drift across the shock leaves the closure no symmetry to use. */
  ends[0].velocity_y = ends[1].velocity_y = 0.37;
  ends[0].velocity_z = ends[1].velocity_z = -0.22;

  kinetic_maxwellian *maxwellian;
  int status;
  check(kinetic_maxwellian_create(grid, ORDER, &maxwellian));
  for (int i = 0; i < CELLS; i++) {
    check(kinetic_maxwellian_moments(maxwellian, &ends[i >= FRONT], m[i], MOMENTS, &status, 1));
  }
  check(kinetic_maxwellian_fluxes(maxwellian, &ends[0], KINETIC_X, up[0], down[0], MOMENTS, &status, 1));
  check(kinetic_maxwellian_fluxes(maxwellian, &ends[1], KINETIC_X, up[CELLS], down[CELLS], MOMENTS, &status, 1));
  check(kinetic_free(maxwellian));
  return grid;
}

static void advance(int i, double dt, kinetic_collisions *collisions) {
  for (int k = 0; k < MOMENTS; k++) {
    m[i][k] += dt / CELL_SIZE * (up[i][k] + down[i][k] - (up[i + 1][k] + down[i + 1][k]));
  }

  kinetic_quantities gas;
  double target[MOMENTS];
  int status;
  check(kinetic_quantities_of(m[i], MOMENTS, 3, &gas, 1));
  check(kinetic_collisions_moments(collisions, m[i], target, MOMENTS, &status, 1));
  const double viscosity = 5 * sqrt(2 * acos(-1)) / 16 * pow(gas.temperature, 0.81);
  const double share = 1 - exp(-gas.pressure / viscosity * dt);
  for (int k = 0; k < MOMENTS; k++) {
    m[i][k] += share * (target[k] - m[i][k]);
  }
}

int main(void) {
  kinetic_grid *grid = set_up();
  double vx[NODES], weights[NODES];
  check(kinetic_grid_axis(grid, KINETIC_X, vx, weights, NODES));
  const double dt = COURANT * CELL_SIZE / fmax(-vx[0], vx[NODES - 1]);
  double *states = NULL;
  int failures = 0;

#pragma omp parallel reduction(+ : failures)
  {
    kinetic_flow *flow;
    kinetic_collisions *collisions;
    size_t length;
    check(kinetic_flow_create(grid, ORDER, 1, 1e-4, &flow));
    check(kinetic_collisions_create(grid, ORDER, KINETIC_BGK, 1, &collisions));
    check(kinetic_flow_state_length(flow, &length));
#pragma omp single
    states = calloc(CELLS * length, sizeof *states);

    for (int step = 0; step < STEPS; step++) {
#pragma omp for
      for (int i = 0; i < CELLS; i++) {
        kinetic_flow_result result;
        check(
            kinetic_flow_solve(flow, m[i], MOMENTS, &states[i * length], length, up[i + 1], down[i], MOMENTS, &result));
        failures += result.status != KINETIC_CONVERGED;
      }
#pragma omp for
      for (int i = 0; i < CELLS; i++) {
        advance(i, dt, collisions);
      }
    }
    check(kinetic_free(collisions));
    check(kinetic_free(flow));
  }

  puts("x,y,density,vx,vy,temperature,heat_flux_x");
  for (int i = 0; i < CELLS; i++) {
    kinetic_quantities gas;
    check(kinetic_quantities_of(m[i], MOMENTS, 3, &gas, 1));
    printf("%g,%g,%.17g,%.17g,%.17g,%.17g,%.17g\n", (i + 0.5) * CELL_SIZE, CELL_SIZE / 2, gas.density, gas.velocity_x,
           gas.velocity_y, gas.temperature, gas.heat_flux_x);
  }
  free(states);
  check(kinetic_free(grid));
  return failures > 0;
}
