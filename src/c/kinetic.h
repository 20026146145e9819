/* Kinetic.Hpc: maximum-entropy moment closure, and compression that keeps the moments.
 *
 * Errors.   A function returns KINETIC_OK or an error code, and then kinetic_error_message() gives the cause. Nothing
 * is thrown or printed. Bad data in a cell is no error: it gives a status in the kinetic_result. Arrays.   Each comes
 * with its length, in elements, which must be exact. No pointer may be NULL unless it says so. Values on a grid are
 * x-fastest: node (ix, iy, iz) is at ix + nx*(iy + ny*iz), as f(nx, ny, nz) is in Fortran. Moments.  M(a, b, c) is the
 * sum of weight * vx^a * vy^b * vz^c * f. They are sorted by total order, then by falling a, then by falling b: 000,
 * 100, 010, 001, 200, 110, 101, 020, 011, 002, 300, ... Handles.  Release each with kinetic_free(), in any order. One
 * that is released or of the wrong kind is an error. Threads.  Any threads may share a grid or a file. Give each thread
 * its own of the other handles.
 */
#ifndef KINETIC_H
#define KINETIC_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct kinetic_grid kinetic_grid;
typedef struct kinetic_calculator kinetic_calculator;
typedef struct kinetic_solver kinetic_solver;
typedef struct kinetic_batch kinetic_batch;
typedef struct kinetic_encoder kinetic_encoder;
typedef struct kinetic_decoder kinetic_decoder;
typedef struct kinetic_file kinetic_file;

enum kinetic_error {
  KINETIC_OK = 0,
  KINETIC_ERROR_ARGUMENT = 1,    /* A null pointer, a wrong length or handle, or a value out of range. */
  KINETIC_ERROR_DAMAGED = 2,     /* Bytes or a file that cannot be read for certain. */
  KINETIC_ERROR_MEMORY = 3,      /* The grid is too large for this machine. */
  KINETIC_ERROR_BUSY = 4,        /* Another thread is using the handle. */
  KINETIC_ERROR_NOT_FOUND = 5,   /* There is no such file. */
  KINETIC_ERROR_IO = 6,          /* The system refused to read it. */
  KINETIC_ERROR_UNSUPPORTED = 7, /* The processor is too old, or a library cannot be loaded. */
  KINETIC_ERROR_INTERNAL = 8     /* A fault of ours. */
};

/* With every status, f and its fluxes are finite and f is non-negative. */
enum kinetic_status {
  KINETIC_CONVERGED = 0,         /* As asked. */
  KINETIC_EMPTY = 1,             /* No gas: f = 0. */
  KINETIC_INVALID = 2,           /* Negative density or temperature, or a value that is not finite: f = 0. */
  KINETIC_BLENDED = 3,           /* No f on this grid has the moments, so they were blended toward equilibrium. */
  KINETIC_LAMBDA_LOWERED = 4,    /* The moments are met, at a lower lambda. */
  KINETIC_THRESHOLD_LOWERED = 5, /* The moments are met, at a lower threshold. */
  KINETIC_INEXACT = 6,           /* The moments are at the edge of the possible, and are met to 1e-6. */
  KINETIC_STEP_LIMIT = 7         /* The best found within max_steps. */
};

/* The furthest stage that a solve needed. */
enum kinetic_stage {
  KINETIC_STAGE_NONE = 0,
  KINETIC_STAGE_WARM_START = 1,
  KINETIC_STAGE_NEWTON = 2,
  KINETIC_STAGE_RESCUE = 3,
  KINETIC_STAGE_EQUILIBRIUM = 4
};

enum kinetic_axis { KINETIC_X = 0, KINETIC_Y = 1, KINETIC_Z = 2 };

enum kinetic_bound {
  KINETIC_L2 = 0,       /* The relative L2 error. */
  KINETIC_POINTWISE = 1 /* The relative error at every node above a floor. */
};

/* A member that is 0 takes its default. */
typedef struct kinetic_options {
  double lambda;    /* The sparsity penalty, in the units of f. It removes faint, fast populations. */
  double threshold; /* Nodes below this times the Maxwellian are dropped: 1e-7 if lambda > 0. Negative for none. */
  double tolerance; /* The moment error to reach, from 1e-13 to 1e-4: 1e-10. */
  int max_steps;    /* In all stages: 500. */
} kinetic_options;

typedef struct kinetic_result {
  int status; /* A kinetic_status. */
  int stage;  /* A kinetic_stage. */
  int iterations;
  double moment_error; /* The largest miss of a moment, over the sum of the magnitudes of its terms. */
  double lambda;       /* As used. */
  double threshold;    /* As used. */
  double blend;        /* The share of equilibrium in the moments that f has. */
  double resolution;   /* Thermal speed over node spacing. Below 0.7, the grid is too coarse. */
  double containment;  /* Thermal speeds from the mean to the grid's end. Below 3.5, the tails are cut off. */
} kinetic_result;

typedef struct kinetic_encoded {
  size_t length; /* In bytes. */
  double error;  /* Relative L2, as measured. */
  double moment_error;
  int is_lossless;
} kinetic_encoded;

/* The cause of this thread's last error, in UTF-8. It is valid until the thread's next error or its end. */
const char *kinetic_error_message(void);

/* The width of the vectors in use: the widest that the processor has, or what KINETIC_SIMD asks for. */
int kinetic_vector_bits(int *bits);

/* Releases any handle. NULL does nothing. */
int kinetic_free(void *handle);

/* Evenly spaced nodes from first to last along vx, vy and vz. An unused axis has one node, midway between them. */
int kinetic_grid_uniform(const int counts[3], const double first[3], const double last[3], kinetic_grid **grid);

/* Any increasing nodes with positive weights: those of vx, then vy, then vz. The length is the sum of the counts. */
int kinetic_grid_create(const int counts[3], const double *nodes, const double *weights, size_t length,
                        kinetic_grid **grid);

int kinetic_grid_counts(const kinetic_grid *grid, int counts[3]);
int kinetic_grid_axis(const kinetic_grid *grid, int axis, double *nodes, double *weights, size_t length);

/* The number of moments up to a total order from 0 to 11, and the place of one, from 0. */
int kinetic_moment_count(int order, size_t *count);
int kinetic_moment_index(int a, int b, int c, size_t *index);

/* The moments of a distribution, up to an order from 0 to 11. A value that is not finite is an error. */
int kinetic_calculator_create(const kinetic_grid *grid, int order, kinetic_calculator **calculator);
int kinetic_calculator_moments(kinetic_calculator *calculator, const double *f, size_t f_length, double *moments,
                               size_t moments_length);

/* The length of one cell's warm-start state. */
int kinetic_state_length(int order, size_t *length);

/* A closure of an order from 2 to 10. Each axis has one node, or more than the order. Using it allocates nothing. */
int kinetic_solver_create(const kinetic_grid *grid, int order, kinetic_solver **solver);

/* Closes one cell. The options may be NULL. The state belongs to the cell, is all zeros at first, and makes the next
 * solve faster; for none, pass a length of 0. */
int kinetic_solver_solve(kinetic_solver *solver, const double *moments, size_t moments_length,
                         const kinetic_options *options, double *state, size_t state_length, kinetic_result *result);

/* Of the cell solved last: the moments of the next order; the flux of each moment along a kinetic_axis; the parts of it
 * that nodes with positive and with negative velocity carry, for upwinding; and f. */
int kinetic_solver_next_moments(kinetic_solver *solver, double *next, size_t length);
int kinetic_solver_flux(kinetic_solver *solver, int axis, double *flux, size_t length);
int kinetic_solver_half_fluxes(kinetic_solver *solver, int axis, double *positive, double *negative, size_t length);
int kinetic_solver_distribution(kinetic_solver *solver, double *f, size_t length);

/* Closes many cells on threads of its own; 0 means one for each core. Results do not depend on their number. */
int kinetic_batch_create(const kinetic_grid *grid, int order, int threads, kinetic_batch **batch);

/* Each array holds one cell after another. For no states, or no distributions, pass a length of 0. */
int kinetic_batch_solve(kinetic_batch *batch, const double *moments, size_t moments_length,
                        const kinetic_options *options, double *states, size_t states_length, kinetic_result *results,
                        size_t cells, double *next, size_t next_length, double *distributions,
                        size_t distributions_length);

/* A cell to bytes, keeping its moments up to an order from 2 to 10. Room for the greatest length holds any cell. */
int kinetic_encoder_create(const kinetic_grid *grid, int order, kinetic_encoder **encoder);
int kinetic_encoder_max_length(const kinetic_encoder *encoder, size_t *length);

/* The bound is a kinetic_bound, and its tolerance from 1e-12 to 1. The floor is in the units of f, and is 0 for L2. */
int kinetic_encode(kinetic_encoder *encoder, const double *f, size_t f_length, int bound, double tolerance,
                   double floor_value, unsigned char *bytes, size_t room, kinetic_encoded *encoded);

/* And back. Bytes that are damaged, or are of a grid with other nodes, are an error. */
int kinetic_decoder_create(const kinetic_grid *grid, kinetic_decoder **decoder);
int kinetic_decode(kinetic_decoder *decoder, const unsigned char *bytes, size_t length, double *f, size_t f_length);

/* A file of `kinetic compress`, of any format version, whole or in parts. The path is UTF-8. */
int kinetic_file_open(const char *path, kinetic_file **file);
int kinetic_file_grid(const kinetic_file *file, kinetic_grid **grid);

/* The original array's dimensions, and a letter for each: x, y or z, or c if it counts cells. Zeros end both. */
int kinetic_file_shape(const kinetic_file *file, int lengths[17], char letters[17]);

/* The number of the input's own ids, which is 0 or one for each cell; and the ids. */
int kinetic_file_id_count(const kinetic_file *file, size_t *count);
int kinetic_file_ids(const kinetic_file *file, int64_t *ids, size_t length);

/* One cell, counted from 0. */
int kinetic_file_cell(const kinetic_file *file, size_t cell, double *f, size_t length);

#ifdef __cplusplus
}
#endif

#endif
