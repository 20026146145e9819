/* Closes the moments of a Mach 4 shock at order 4, and compares the result with the distribution that they came from.
 */
#include <kinetic.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { N = 40, NODES = N * N * N, ORDER = 4, MOMENTS = 35 };

static void check(int code) {
  if (code != KINETIC_OK) {
    fprintf(stderr, "%s\n", kinetic_error_message());
    exit(1);
  }
}

/* Mott-Smith's distribution: the gas before the shock and the gas after it. */
static double shock(double vx, double across) {
  const double mach = 4, gamma = 1.666, speed = sqrt(gamma) * mach;
  const double density = mach * mach * (gamma + 1) / (2 + mach * mach * (gamma - 1));
  const double heat = (1 - gamma + 2 * gamma * mach * mach) / (1 + gamma) / density;
  const double before = exp(-pow(vx - speed, 2) - across);
  return before + density * pow(heat, -1.5) * exp(-(pow(vx - speed / density, 2) + across) / heat);
}

int main(void) {
  static double truth[NODES], f[NODES];
  double v[N], weights[N], moments[MOMENTS];
  kinetic_grid *grid;
  kinetic_calculator *calculator;
  kinetic_solver *solver;
  kinetic_result result;

  check(kinetic_grid_uniform((int[]){N, N, N}, (double[]){-10, -10, -10}, (double[]){10, 10, 10}, &grid));
  check(kinetic_grid_axis(grid, KINETIC_X, v, weights, N));
  for (int i = 0; i < NODES; i++) {
    truth[i] = shock(v[i % N], pow(v[i / N % N], 2) + pow(v[i / N / N], 2));
  }
  check(kinetic_calculator_create(grid, ORDER, &calculator));
  check(kinetic_calculator_moments(calculator, truth, NODES, moments, MOMENTS));

  check(kinetic_solver_create(grid, ORDER, &solver));
  check(kinetic_solver_solve(solver, moments, MOMENTS, NULL, NULL, 0, &result));
  check(kinetic_solver_distribution(solver, f, NODES));

  double miss = 0, size = 0, peak = 0;
  for (int i = 0; i < NODES; i++) {
    miss += pow(f[i] - truth[i], 2);
    size += pow(truth[i], 2);
    peak = fmax(peak, f[i] / moments[0]);
  }
  printf("status %d\nrelative_l2 %.9e\nmax_f %.9e\n", result.status, sqrt(miss / size), peak);

  check(kinetic_free(solver));
  check(kinetic_free(calculator));
  check(kinetic_free(grid));
  return result.status != KINETIC_CONVERGED;
}
