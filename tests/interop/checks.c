/* Calls the library as a host would, rightly and wrongly. */
#include <math.h>

#include "expect.h"

enum { NX = 14, NY = 12, NZ = 13, NODES = NX * NY * NZ, CELLS = 96, M = 35, NEXT = 21 };

static kinetic_grid *grid;
static double f[NODES], moments[CELLS][M];

static void make_cells(void) {
  kinetic_calculator *calculator;
  OK(kinetic_grid_uniform((int[]){NX, NY, NZ}, (double[]){-6.5, -5.5, -6}, (double[]){6.5, 5.5, 6}, &grid));
  OK(kinetic_calculator_create(grid, 4, &calculator));
  for (int cell = 0; cell < CELLS; cell++) {
    for (int i = 0; i < NODES; i++) {
      double x = i % NX - 6.5, y = i / NX % NY - 5.5, z = i / NX / NY - 6;
      f[i] = exp(-(x * x + y * y + z * z) / 3) + 0.2 * exp(-(pow(x - 0.03 * cell, 2) + pow(y - 1, 2) + z * z) / 2);
    }
    OK(kinetic_calculator_moments(calculator, f, NODES, moments[cell], M));
  }
  moments[7][0] = NAN;
  moments[9][M - 1] /= 20;
  OK(kinetic_free(calculator));
}

static void close_all(int threads, double next[CELLS][NEXT], kinetic_result results[CELLS]) {
#pragma omp parallel num_threads(threads)
  {
    kinetic_solver *solver;
    OK(kinetic_solver_create(grid, 4, &solver));
#pragma omp for schedule(dynamic)
    for (int cell = 0; cell < CELLS; cell++) {
      OK(kinetic_solver_solve(solver, moments[cell], M, NULL, NULL, 0, &results[cell]));
      OK(kinetic_solver_next_moments(solver, next[cell], NEXT));
    }
    OK(kinetic_free(solver));
  }
}

static void threads_and_batches_equal_one_thread(void) {
  static double serial[CELLS][NEXT], other[CELLS][NEXT];
  kinetic_result results[CELLS];
  kinetic_batch *batch;
  close_all(1, serial, results);
  close_all(4, other, results);
  EXPECT(memcmp(serial, other, sizeof serial) == 0 && serial[CELLS - 1][0] > 0);

  memset(other, 0, sizeof other);
  OK(kinetic_batch_create(grid, 4, 3, &batch));
  OK(kinetic_batch_solve(batch, *moments, CELLS * M, NULL, NULL, 0, results, CELLS, *other, CELLS * NEXT, NULL, 0));
  EXPECT(memcmp(serial, other, sizeof serial) == 0);
  EXPECT(results[0].status == KINETIC_CONVERGED && results[7].status == KINETIC_INVALID);
  EXPECT(results[9].status == KINETIC_BLENDED && results[9].blend > 0);
  REFUSED(kinetic_batch_solve(batch, *moments, M, NULL, NULL, 0, results, 2, *other, 2 * NEXT, NULL, 0), "moments");
  OK(kinetic_free(batch));
}

static void states_fluxes_and_options_work(void) {
  double flux[M], positive[M], negative[M];
  size_t length, index;
  kinetic_solver *solver;
  kinetic_result result;
  OK(kinetic_state_length(4, &length));
  double *state = calloc(length, sizeof *state);
  OK(kinetic_solver_create(grid, 4, &solver));
  OK(kinetic_solver_solve(solver, moments[50], M, NULL, state, length, &result));
  OK(kinetic_solver_solve(solver, moments[50], M, NULL, state, length, &result));
  EXPECT(result.stage == KINETIC_STAGE_WARM_START);

  OK(kinetic_solver_flux(solver, KINETIC_Y, flux, M));
  OK(kinetic_solver_half_fluxes(solver, KINETIC_Y, positive, negative, M));
  OK(kinetic_moment_index(1, 1, 0, &index));
  EXPECT(fabs(flux[1] / moments[50][index] - 1) < 1e-8 && fabs(positive[0] + negative[0] - flux[0]) < 1e-9);
  OK(kinetic_solver_solve(solver, moments[50], M, &(kinetic_options){.lambda = 1e-4}, NULL, 0, &result));
  EXPECT(result.lambda == 1e-4 && result.threshold == 1e-7);
  OK(kinetic_free(solver));
  free(state);
}

static void bytes_come_back_unless_damaged(void) {
  static double back[NODES];
  unsigned char bytes[4000];
  kinetic_encoder *encoder;
  kinetic_decoder *decoder;
  kinetic_encoded encoded;
  OK(kinetic_encoder_create(grid, 4, &encoder));
  OK(kinetic_decoder_create(grid, &decoder));
  OK(kinetic_encode(encoder, f, NODES, KINETIC_POINTWISE, 0.05, 0, bytes, sizeof bytes, &encoded));
  OK(kinetic_decode(decoder, bytes, encoded.length, back, NODES));
  for (int i = 0; i < NODES; i++) {
    EXPECT(fabs(back[i] / f[i] - 1) <= 0.05);
  }
  EXPECT(kinetic_decode(decoder, bytes, encoded.length - 1, back, NODES) == KINETIC_ERROR_DAMAGED);
  REFUSED(kinetic_encode(encoder, f, NODES, KINETIC_L2, 0.01, 0, bytes, 9, &encoded), "room for 9");
}

static void mistakes_are_errors(void) {
  kinetic_solver *solver;
  kinetic_result result;
  kinetic_file *file;
  REFUSED(kinetic_solver_create(NULL, 4, &solver), "grid is null");
  REFUSED(kinetic_solver_create(grid, 4, NULL), "null");
  REFUSED(kinetic_solver_create(grid, 40, &solver), "Order 40");
  OK(kinetic_solver_create(grid, 4, &solver));
  REFUSED(kinetic_solver_solve(solver, NULL, M, NULL, NULL, 0, &result), "moments is null");
  REFUSED(kinetic_solver_solve(solver, *moments, M - 1, NULL, NULL, 0, &result), "Expected 35");
  REFUSED(kinetic_solver_solve(solver, *moments, (size_t)-1, NULL, NULL, 0, &result), "length");
  REFUSED(kinetic_solver_solve(solver, *moments, M, NULL, NULL, 0, NULL), "result is null");
  REFUSED(kinetic_solver_flux(solver, 3, f, M), "axis");
  REFUSED(kinetic_solver_flux((kinetic_solver *)grid, KINETIC_X, f, M), "no such handle");
  OK(kinetic_free(solver));
  REFUSED(kinetic_solver_distribution(solver, f, NODES), "released");
  REFUSED(kinetic_free(solver), "released");
  EXPECT(kinetic_file_open("no such file", &file) == KINETIC_ERROR_NOT_FOUND && file == NULL);
}

static void like_species_share_their_viscosity(void) {
  kinetic_species gases[2];
  kinetic_scales scales;
  kinetic_grid *pieces[2];
  kinetic_mixture *mixture;
  const double density = 1e21, kelvin = 300;
  double shares[2], conductivities[2];
  REFUSED(kinetic_species_named("neon", gases), "It has helium");
  OK(kinetic_species_named("argon", gases));
  OK(kinetic_species_scales(gases, &density, &kelvin, 1, &scales, 1));
  gases[1] = gases[0];
  pieces[0] = pieces[1] = grid;
  OK(kinetic_mixture_create(gases, pieces, 2, 4, 1, &mixture));
  OK(kinetic_mixture_transport(mixture, (double[]){1, 3}, kelvin, shares, conductivities, 2));
  EXPECT(fabs(shares[1] / scales.viscosity - 0.75) < 1e-12);
  REFUSED(kinetic_mixture_relax(mixture, *moments, M, &kelvin, 1, (int[]){0}, 1), "Expected 70");
  OK(kinetic_free(mixture));
  pieces[1] = NULL;
  REFUSED(kinetic_mixture_create(gases, pieces, 2, 4, 1, &mixture), "null");
}

int main(void) {
  make_cells();
  threads_and_batches_equal_one_thread();
  states_fluxes_and_options_work();
  bytes_come_back_unless_damaged();
  mistakes_are_errors();
  like_species_share_their_viscosity();
  return 0;
}
