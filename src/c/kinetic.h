/* Kinetic.Hpc: maximum-entropy moment closure, and compression that keeps the moments.
 *
 * Errors: a function returns KINETIC_OK or an error code, and then kinetic_error_message() gives the cause. Nothing is
 * thrown or printed. Bad data in a cell is no error: it gives a status.
 *
 * Arrays: each comes with its length, in elements, which must be exact. No pointer may be NULL unless it is
 * marked optional. One that is not const is written, and is read too only if it is marked updated.
 * Values on a grid are x-fastest: node (ix, iy, iz) is at ix + nx*(iy + ny*iz), as f(nx, ny, nz) is in Fortran. Where a
 * function takes many cells, each array holds one cell after another.
 *
 * Moments: M(a, b, c) is the sum of weight * vx^a * vy^b * vz^c * f. They are sorted by total order, then by falling a,
 * then by falling b: 000, 100, 010, 001, 200, 110, 101, 020, 011, 002, 300, ...
 *
 * Handles: release each with kinetic_free(), in any order. One that is released or of the wrong kind is an error.
 *
 * Threads: any threads may share a grid, a wall or a file. Give each thread its own of the other handles.
 *
 * Processes: a forked child makes its own handles. Using one of its parent's is an error.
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
typedef struct kinetic_flow kinetic_flow;
typedef struct kinetic_flow_batch kinetic_flow_batch;
typedef struct kinetic_maxwellian kinetic_maxwellian;
typedef struct kinetic_collisions kinetic_collisions;
typedef struct kinetic_collision_batch kinetic_collision_batch;
typedef struct kinetic_wall kinetic_wall;
typedef struct kinetic_tile_encoder kinetic_tile_encoder;
typedef struct kinetic_tile_decoder kinetic_tile_decoder;
typedef struct kinetic_writer kinetic_writer;
typedef struct kinetic_recovery kinetic_recovery;
typedef struct kinetic_rotation kinetic_rotation;
typedef struct kinetic_mixture kinetic_mixture;

enum kinetic_error {
  KINETIC_OK = 0,
  KINETIC_ERROR_ARGUMENT = 1,    /* A null pointer, a wrong length or handle, or a value out of range. */
  KINETIC_ERROR_DAMAGED = 2,     /* Bytes or a file that cannot be read for certain. */
  KINETIC_ERROR_MEMORY = 3,      /* The grid is too large for this machine. */
  KINETIC_ERROR_BUSY = 4,        /* Another thread is using the handle. */
  KINETIC_ERROR_NOT_FOUND = 5,   /* There is no such file. */
  KINETIC_ERROR_IO = 6,          /* The system refused to read or write it. */
  KINETIC_ERROR_UNSUPPORTED = 7, /* The processor is too old, a library cannot be loaded, or this is a forked child. */
  KINETIC_ERROR_INTERNAL = 8,    /* A fault of ours. */
  KINETIC_ERROR_CANCELLED = 9    /* By kinetic_cancel(). */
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
  KINETIC_STEP_LIMIT = 7,        /* The best found within max_steps. */
  KINETIC_PRESSED = 8            /* A force has moved gas up to an end of the grid. The mass is kept. */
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

/* Add any of these to the bound of a kinetic_request. */
enum kinetic_choice {
  KINETIC_FAST = 256,         /* Search less: about 1.5 times as fast, and a little larger. */
  KINETIC_NON_NEGATIVE = 512, /* No negative value wherever the moments allow that, even beyond the tolerance. */
  KINETIC_RELATIVE_TO_MAXWELLIAN = 1024 /* An L2 tolerance is a share of a cell's distance from its Maxwellian. */
};

/* The axes along which a piece is closed by maximum entropy: the flow's and any other that is cut, or all three. */
enum kinetic_entropy { KINETIC_ENTROPY_FLOW = 0, KINETIC_ENTROPY_ALL = 1 };

/* A capped target has a heat flux of at most 2/3*p*sqrt(T), which pieces need in a strong shock. */
enum kinetic_model { KINETIC_BGK = 0, KINETIC_ES_BGK = 1, KINETIC_SHAKHOV = 2, KINETIC_CAPPED_SHAKHOV = 3 };

/* How collisions act over a time z = dt*p/mu. */
enum kinetic_step {
  KINETIC_EXACT = 0,   /* Alone, as in a split scheme: exp(-z) of the stress is left. */
  KINETIC_IMPLICIT = 1 /* As the stage of an IMEX scheme: 1/(1 + z) of it is left. */
};

/* The end of an axis where a wall is. */
enum kinetic_side { KINETIC_LOWER = 0, KINETIC_UPPER = 1 };

/* Why low-rank recovery stopped. */
enum kinetic_stop {
  KINETIC_STOP_CONVERGED = 0,  /* The moments are met to 1e-10. */
  KINETIC_STOP_STEP_LIMIT = 1, /* Only the paper's method, which C# and the command have, ends so. */
  KINETIC_STOP_STALLED = 2,    /* The grid, or these ranks, cannot hold the moments. */
  KINETIC_STOP_INVALID = 3     /* Negative density or temperature, or a value that is not finite: f = 0. */
};

/* In place of the order of an encoder or a writer: keep only density, momentum and energy. */
enum kinetic_order { KINETIC_CONSERVED = -1 };

/* The values of a label. */
enum kinetic_type {
  KINETIC_DOUBLES = 0,
  KINETIC_INTEGERS = 1, /* Of int64_t. */
  KINETIC_TEXTS = 2     /* UTF-8, with its length in bytes. A null byte lies between two texts, and none at the end. */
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

typedef struct kinetic_recovered {
  int stop; /* A kinetic_stop. */
  int iterations;
  int numbers; /* Those that make f: the core, the factors and the polynomial. */
  double moment_error;
} kinetic_recovered;

typedef struct kinetic_encoded {
  size_t length; /* In bytes. */
  double error;  /* Relative L2, as measured. */
  double moment_error;
  int is_lossless;
  int signed_cells; /* Those that still have negative values. */
} kinetic_encoded;

/* How near decoded cells must be. A member that is 0 takes its default. */
typedef struct kinetic_request {
  int bound;               /* A kinetic_bound, plus any kinetic_choice. */
  double tolerance;        /* From 1e-12 to 1: 1e-2. */
  double floor_value;      /* In the units of f. A node at or below it stays so, to within a pointwise bound. */
  double moment_tolerance; /* From 1e-12, the default, to 1e-2. */
} kinetic_request;

/* A member that is 0 takes its default, but for the dimensions. */
typedef struct kinetic_flow_options {
  int dimensions;   /* Of space, from 1 to 3. */
  int order;        /* 3 for pieces, and 4 for a whole grid. */
  int entropy;      /* For pieces, a kinetic_entropy. */
  int threads;      /* For a batch: one for each core. */
  double density;   /* For pieces: their own. */
  double tolerance; /* 1e-3 for pieces, and 1e-4 for a whole grid. Negative to solve exactly. */
} kinetic_flow_options;

typedef struct kinetic_flow_result {
  int status;      /* A kinetic_status. */
  int swept;       /* Whether the solve passed over the grid. */
  double distance; /* From the exact closure. The tolerance bounds it. */
} kinetic_flow_result;

/* The temperature is the variance along each axis that has nodes: kT/m. */
typedef struct kinetic_gas {
  double density;
  double velocity_x;
  double velocity_y;
  double velocity_z;
  double temperature;
} kinetic_gas;

/* The stress is the pressure tensor less the pressure. The heat flux is 0 at order 2. */
typedef struct kinetic_quantities {
  double density;
  double velocity_x;
  double velocity_y;
  double velocity_z;
  double temperature;
  double pressure;
  double stress_xx;
  double stress_xy;
  double stress_xz;
  double stress_yy;
  double stress_yz;
  double stress_zz;
  double heat_flux_x;
  double heat_flux_y;
  double heat_flux_z;
} kinetic_quantities;

/* What a gas does to a unit of a wall's area. The heat flux is positive if the gas heats the wall. */
typedef struct kinetic_load {
  double pressure;
  double shear_x;
  double shear_y;
  double shear_z;
  double heat_flux;
} kinetic_load;

/* Rykov's rates for two rotational degrees of freedom. A member that is 0 has nitrogen's value. */
typedef struct kinetic_rotation_model {
  double collision_number;   /* Z, at least 1; by default 4. With Parker's temperature it is Z at infinity. */
  double parker_temperature; /* kT/m of Parker's formula, or 0 for a constant Z. */
  double schmidt;
  double omega0;
  double omega1;
} kinetic_rotation_model;

/* A gas of variable hard spheres, in SI. */
typedef struct kinetic_species {
  double mass;
  double diameter;
  double omega;              /* The viscosity grows as T to this power, from 0.5 to 1. */
  double reference_kelvin;   /* That of the diameter; by default 273. */
  double collision_number;   /* As in a kinetic_rotation_model, but 0 for a monatomic gas. */
  double parker_temperature; /* Likewise. */
} kinetic_species;

/* Those of a species, in SI. The last two are infinite where the density or the temperature is not positive. */
typedef struct kinetic_scales {
  double temperature; /* kT/m, as every other function takes it. */
  double viscosity;
  double mean_free_path;
  double collision_time; /* mu/p. A collision step's time is dt over this. */
} kinetic_scales;

/* The cause of this thread's last error, in UTF-8. It is valid until the thread's next error or its end. */
const char *kinetic_error_message(void);

/* The width of the vectors in use: the widest that the processor has, or what KINETIC_SIMD asks for. */
int kinetic_vector_bits(int *bits);

/* Releases any handle. NULL does nothing. */
int kinetic_free(void *handle);

/* Evenly spaced nodes from first to last along vx, vy and vz. An unused axis has one node, midway between them. */
int kinetic_grid_uniform(const int counts[3], const double first[3], const double last[3], kinetic_grid **grid);

/* Any increasing nodes with positive weights: those of vx, then vy, then vz. The length is the sum of the counts. */
int kinetic_grid_create(const int counts[3], const double nodes[], const double weights[], size_t length,
                        kinetic_grid **grid);

int kinetic_grid_counts(const kinetic_grid *grid, int counts[3]);
int kinetic_grid_axis(const kinetic_grid *grid, int axis, double nodes[], double weights[], size_t length);

/* The number of moments up to a total order from 0 to 11, and the place of one, from 0. */
int kinetic_moment_count(int order, size_t *count);
int kinetic_moment_index(int a, int b, int c, size_t *index);

/* The moments of a distribution, up to an order from 0 to 11. A value that is not finite is an error. */
int kinetic_calculator_create(const kinetic_grid *grid, int order, kinetic_calculator **calculator);
int kinetic_calculator_moments(kinetic_calculator *calculator, const double f[], size_t f_length, double moments[],
                               size_t moments_length);

/* The length of one cell's warm-start state. */
int kinetic_state_length(int order, size_t *length);

/* A closure of an order from 2 to 10. Each axis has one node, or more than the order. Using it allocates nothing. */
int kinetic_solver_create(const kinetic_grid *grid, int order, kinetic_solver **solver);

/* Closes one cell. The options may be NULL. The state belongs to the cell, is all zeros at first, and makes the next
 * solve faster; for none, pass a length of 0. */
int kinetic_solver_solve(kinetic_solver *solver, const double moments[], size_t moments_length,
                         /* optional */ const kinetic_options *options, /* optional updated */ double state[],
                         size_t state_length, kinetic_result *result);

/* Of the cell solved last: the moments of the next order; the flux of each moment along a kinetic_axis; the parts of it
 * that nodes with positive and with negative velocity carry, for upwinding; and f. */
int kinetic_solver_next_moments(kinetic_solver *solver, double next[], size_t length);
int kinetic_solver_flux(kinetic_solver *solver, int axis, double flux[], size_t length);
int kinetic_solver_half_fluxes(kinetic_solver *solver, int axis, double positive[], double negative[], size_t length);
int kinetic_solver_distribution(kinetic_solver *solver, double f[], size_t length);

/* Closes many cells on threads of its own; 0 means one for each core. Results do not depend on their number. */
int kinetic_batch_create(const kinetic_grid *grid, int order, int threads, kinetic_batch **batch);

/* Each array holds one cell after another. For no states, or no distributions, pass a length of 0. */
int kinetic_batch_solve(kinetic_batch *batch, const double moments[], size_t moments_length,
                        /* optional */ const kinetic_options *options, /* optional updated */ double states[],
                        size_t states_length, kinetic_result results[], size_t cells, double next[], size_t next_length,
                        /* optional */ double distributions[], size_t distributions_length);

/* A cell to bytes, keeping its moments up to an order from 2 to 10. Room for the greatest length holds any cell. */
int kinetic_encoder_create(const kinetic_grid *grid, int order, kinetic_encoder **encoder);
int kinetic_encoder_max_length(const kinetic_encoder *encoder, size_t *length);

/* The bound is a kinetic_bound, and its tolerance from 1e-12 to 1. The floor is as in a kinetic_request. */
int kinetic_encode(kinetic_encoder *encoder, const double f[], size_t f_length, int bound, double tolerance,
                   double floor_value, unsigned char bytes[], size_t room, kinetic_encoded *encoded);

/* And back. Bytes that are damaged, or are of a grid with other nodes, are an error. */
int kinetic_decoder_create(const kinetic_grid *grid, kinetic_decoder **decoder);
int kinetic_decode(kinetic_decoder *decoder, const unsigned char bytes[], size_t length, double f[], size_t f_length);

/* A file of `kinetic compress`, of any format version, whole or in parts. The path is UTF-8. */
int kinetic_file_open(const char path[], kinetic_file **file);
int kinetic_file_grid(const kinetic_file *file, kinetic_grid **grid);

/* The original array's dimensions, and a letter for each: x, y or z, or c if it counts cells. Zeros end both. */
int kinetic_file_shape(const kinetic_file *file, int lengths[17], char letters[17]);

/* The number of the input's own ids, which is 0 or one for each cell; and the ids. */
int kinetic_file_id_count(const kinetic_file *file, size_t *count);
int kinetic_file_ids(const kinetic_file *file, int64_t ids[], size_t length);

/* One cell, counted from 0. */
int kinetic_file_cell(const kinetic_file *file, size_t cell, double f[], size_t length);

/* Stops the call that another thread is making with any batch, either encoder or a writer, if there is one. */
int kinetic_cancel(void *handle);

/* A grid of about count nodes along each axis that reaches so many thermal speeds beyond each gas. 4.5 is usual. */
int kinetic_grid_covering(const kinetic_gas gases[], size_t length, int count, double reach, kinetic_grid **grid);

/* The closure for a flow in 1 to 3 dimensions of space. On a whole grid, most solves never pass over it. The tolerance
 * is from 0 to 1, and 1e-4 is usual. */
int kinetic_flow_create(const kinetic_grid *grid, int order, int dimensions, double tolerance, kinetic_flow **flow);

/* The length of one cell's state, for a flow or a flow batch. */
int kinetic_flow_state_length(const void *flow, size_t *length);

/* Gives one cell's half-range fluxes: a value for each moment, a direction after another. The state belongs to the
 * cell, and is all zeros at first. */
int kinetic_flow_solve(kinetic_flow *flow, const double moments[], size_t moments_length, /* updated */ double state[],
                       size_t state_length, double positive[], double negative[], size_t flux_length,
                       kinetic_flow_result *result);

/* The same for many cells, on threads of its own; 0 means one for each core. */
int kinetic_flow_batch_create(const kinetic_grid *grid, int order, int dimensions, double tolerance, int threads,
                              kinetic_flow_batch **batch);
int kinetic_flow_batch_solve(kinetic_flow_batch *batch, const double moments[], size_t moments_length,
                             /* updated */ double states[], size_t states_length, double positive[], double negative[],
                             size_t flux_length, kinetic_flow_result results[], size_t cells);

/* The moments and the half-range fluxes of each gas's Maxwellian on the grid. A status is KINETIC_BLENDED where the
 * grid cannot hold it. */
int kinetic_maxwellian_create(const kinetic_grid *grid, int order, kinetic_maxwellian **maxwellian);
int kinetic_maxwellian_moments(kinetic_maxwellian *maxwellian, const kinetic_gas gases[], double moments[],
                               size_t length, int statuses[], size_t cells);
int kinetic_maxwellian_fluxes(kinetic_maxwellian *maxwellian, const kinetic_gas gases[], int axis, double positive[],
                              double negative[], size_t length, int statuses[], size_t cells);

/* What collisions of a kinetic_model relax each cell toward, as moments or as f. Their frequency is the factor times
 * pressure over viscosity. BGK ignores the Prandtl number. For a time step, use kinetic_collisions_relax. */
int kinetic_collisions_create(const kinetic_grid *grid, int order, int model, double prandtl,
                              kinetic_collisions **collisions);
int kinetic_collisions_factor(const kinetic_collisions *collisions, double *factor);
int kinetic_collisions_moments(kinetic_collisions *collisions, const double moments[], double targets[], size_t length,
                               int statuses[], size_t cells);
int kinetic_collisions_distributions(kinetic_collisions *collisions, const double moments[], size_t moments_length,
                                     double f[], size_t f_length, int statuses[], size_t cells);

/* A diffuse wall across an axis, on a kinetic_side. From the half-range flux that runs toward it, it gives the one that
 * it sends back. */
int kinetic_wall_create(const kinetic_grid *grid, int order, int axis, int side, double temperature,
                        const double velocity[3], kinetic_wall **wall);
int kinetic_wall_reflect(const kinetic_wall *wall, const double incident[], double emitted[], size_t length,
                         int statuses[], size_t cells);

/* The moments after v -> matrix*v + shift. There is one matrix, row by row, or one for each cell; and likewise shifts.
 */
int kinetic_transform(const double moments[], double moved[], size_t length, const double matrices[],
                      size_t matrices_length, const double shifts[], size_t shifts_length, size_t cells);

/* Physical quantities from moments of order 2 or more, for a gas with 1 to 3 dimensions of velocity. With 0, they are
 * the axes along which it has any spread. */
int kinetic_quantities_of(const double moments[], size_t length, int dimensions, kinetic_quantities quantities[],
                          size_t cells);

/* kinetic_encode, with a moment tolerance too. The request may be NULL. */
int kinetic_encode_request(kinetic_encoder *encoder, const double f[], size_t f_length,
                           /* optional */ const kinetic_request *request, unsigned char bytes[], size_t room,
                           kinetic_encoded *encoded);

/* The sides of the tiles that suit cells on a lattice, for a side that is wanted, or 0 for the usual. Here the last of
 * three lengths runs fastest, and those that are unused are 1. */
int kinetic_tile_sides(const kinetic_grid *grid, const int lattice[3], int side, int sides[3]);

/* A block of up to 1,024 neighbouring cells to bytes and back. The request may be NULL. The errors are the worst
 * cell's.
 */
int kinetic_tile_encoder_create(const kinetic_grid *grid, int order, int max_cells, kinetic_tile_encoder **encoder);
int kinetic_tile_encoder_max_length(const kinetic_tile_encoder *encoder, size_t *length);
int kinetic_tile_encode(kinetic_tile_encoder *encoder, const double f[], size_t f_length, const int shape[3],
                        /* optional */ const kinetic_request *request, unsigned char bytes[], size_t room,
                        kinetic_encoded *encoded);
int kinetic_tile_decoder_create(const kinetic_grid *grid, int max_cells, kinetic_tile_decoder **decoder);
int kinetic_tile_decode(kinetic_tile_decoder *decoder, const unsigned char bytes[], size_t length, double f[],
                        size_t f_length);

/* Writes the files that `kinetic compress` writes. The request may be NULL, and the tile's side and the threads 0. */
int kinetic_writer_create(const kinetic_grid *grid, int order, /* optional */ const kinetic_request *request, int tile,
                          int threads, kinetic_writer **writer);

/* The array has a length and a letter for each dimension, as in kinetic_file_shape, with the last fastest. So Fortran's
 * f(nx, ny, nz, n) has the letters "czyx" and the lengths n, nz, ny, nx. */
int kinetic_writer_save(kinetic_writer *writer, const char path[], const double f[], size_t f_length,
                        const int lengths[], const char letters[]);

/* Labels for the files that a writer saves. They stay until one of the same name replaces them, and are checked against
 * the array when it is saved. Several names are joined by '/', as in "time/x".
 *
 * The names are those of all the dimensions, or just of those that count cells, with the last fastest. A coordinate's
 * dimensions may be NULL, for the one of its own name; a single value, such as the time, needs none. The owner of an
 * attribute is "f", the name of a coordinate such as "vx", or "" for the file. The type is a kinetic_type. */
int kinetic_writer_dimensions(kinetic_writer *writer, const char names[]);
int kinetic_writer_coordinate(kinetic_writer *writer, const char name[], /* optional */ const char dimensions[],
                              int type, const void *values, size_t length);
int kinetic_writer_attribute(kinetic_writer *writer, const char owner[], const char name[], int type,
                             const void *values, size_t length);

/* kinetic_writer_save with no file. It gives the number of tiles, whose bytes kinetic_writer_tiles then copies out, one
 * after another, with the size of each. kinetic_tile_decode reads them. */
int kinetic_writer_encode(kinetic_writer *writer, const double f[], size_t f_length, const int lengths[],
                          const char letters[], size_t *tiles);
int kinetic_writer_tiles(const kinetic_writer *writer, unsigned char bytes[], size_t length, size_t sizes[],
                         size_t tiles);

/* The bytes of the last file or of the last tiles, and the errors of their worst cell. */
int kinetic_writer_result(const kinetic_writer *writer, kinetic_encoded *encoded);

/* Whether a file's array has vx, vy and vz in falling order. kinetic_file_cell gives them rising all the same. */
int kinetic_file_descending(const kinetic_file *file, int descending[3]);

/* The tile of each of some cells. Cells cost least when they are read tile by tile. */
int kinetic_file_tiles(const kinetic_file *file, const int64_t cells[], int64_t tiles[], size_t length);

/* The HDF5 filter, for a program that reads a file's chunks itself: the number of values in a chunk, and its values. */
int kinetic_chunk_length(const uint32_t parameters[], size_t count, size_t *length);
int kinetic_chunk_decode(const uint32_t parameters[], size_t count, const unsigned char bytes[], size_t length,
                         double f[], size_t f_length);

/* Low-rank recovery that meets its moments: f = T*exp(p), where T is a clipped Tucker tensor of at most these ranks
 * along vx, vy and vz, and p a polynomial of the moments' order. With 0 steps it takes the usual 25. */
int kinetic_recovery_create(const kinetic_grid *grid, int order, int max_steps, kinetic_recovery **recovery);
int kinetic_recovery_solve(kinetic_recovery *recovery, const double moments[], size_t moments_length,
                           const int ranks[3], double f[], size_t f_length, kinetic_recovered *recovered);

/* Collisions for many cells, on threads of their own; 0 means one for each core. */
int kinetic_collision_batch_create(const kinetic_grid *grid, int order, int model, double prandtl, int threads,
                                   kinetic_collision_batch **batch);

/* The whole collision step, in place, by a kinetic_collisions or a kinetic_collision_batch. It is right for any time,
 * and conserves with every status. The values are each cell's moments, or its f if is_distribution is not 0. A time is
 * dt*p/mu, and there is one for each cell, or one for all. The step is a kinetic_step. */
int kinetic_collisions_relax(void *collisions, /* updated */ double values[], size_t length, int is_distribution,
                             const double times[], size_t times_length, int step, int statuses[], size_t cells);

/* A wall that sends back the share accommodation as a diffuse wall does, and the rest as a mirror does. */
int kinetic_maxwell_wall_create(const kinetic_grid *grid, int order, int axis, int side, double temperature,
                                const double velocity[3], double accommodation, kinetic_wall **wall);

/* Pieces are a grid with cuts. A cell's moments, and its fluxes along each direction, are then those of each piece in
 * turn, x fastest. They may stand for the grid of a calculator, a Maxwellian, collisions and a wall.
 *
 * The cuts are increasing velocities: counts[0] of vx, then those of vy, then of vz. Each axis of a flow needs one at
 * 0.
 */
int kinetic_pieces_create(const kinetic_grid *grid, const int counts[3], const double cuts[], size_t length,
                          kinetic_grid **pieces);

/* Picks the nodes and the cuts for a flow in 1 to 3 dimensions of space, from its gases and the order of its moments.
 */
int kinetic_pieces_covering(const kinetic_gas gases[], size_t length, int dimensions, int order, kinetic_grid **pieces);

/* The number of pieces along each axis, and the cuts between them, of which there is one fewer. */
int kinetic_pieces_counts(const kinetic_grid *pieces, int counts[3]);
int kinetic_pieces_cuts(const kinetic_grid *pieces, int axis, double cuts[], size_t length);

/* kinetic_flow_create and kinetic_flow_batch_create for pieces. The density is the flow's typical one, and 1e-3 is the
 * usual tolerance. A tighter one also asks for KINETIC_ENTROPY_ALL. */
int kinetic_pieces_flow_create(const kinetic_grid *pieces, int order, int dimensions, double density, double tolerance,
                               kinetic_flow **flow);
int kinetic_pieces_flow_batch_create(const kinetic_grid *pieces, int order, int dimensions, double density,
                                     double tolerance, int threads, kinetic_flow_batch **batch);

/* Adds up the pieces of each cell. */
int kinetic_pieces_sum(const kinetic_grid *pieces, const double moments[], size_t length, double whole[],
                       size_t whole_length, size_t cells);

/* kinetic_transform for a map that takes every piece to a piece: any map of the axes that are not cut, and a mirror of
 * one that is cut symmetrically. Any other is an error. */
int kinetic_pieces_transform(const kinetic_grid *pieces, const double moments[], double moved[], size_t length,
                             const double matrices[], size_t matrices_length, const double shifts[],
                             size_t shifts_length, size_t cells);

/* Nodes and weights of one axis, for kinetic_grid_create: Gauss-Hermite about a centre; half-range Gauss-Hermite on
 * each side of 0, for an even length; Gauss-Legendre, as many between each two edges; and nodes from first to last that
 * crowd within about a width of some centres. */
int kinetic_axis_hermite(double temperature, double centre, double nodes[], double weights[], size_t length);
int kinetic_axis_half_range_hermite(double temperature, double nodes[], double weights[], size_t length);
int kinetic_axis_panels(const double edges[], size_t edges_length, double nodes[], double weights[], size_t length);
int kinetic_axis_stretched(double first, double last, double width, const double centres[], size_t centres_length,
                           double nodes[], double weights[], size_t length);

/* kinetic_pieces_covering with each slab along the flow cut into so many more, from 0 to 7. */
int kinetic_pieces_refined(const kinetic_gas gases[], size_t length, int dimensions, int order, int refinement,
                           kinetic_grid **pieces);

/* The flow's typical density: 1, or that of the densest gas that the pieces cover. A negative density or flux of a
 * millionth of it is noise, which the closure, collisions and walls all take for none. */
int kinetic_pieces_density(const kinetic_grid *pieces, double *density);
int kinetic_pieces_with_density(const kinetic_grid *pieces, double density, kinetic_grid **scaled);

/* The closure of a flow, on a whole grid or on pieces, with its settings by name. */
int kinetic_flow_create_with(const kinetic_grid *grid, const kinetic_flow_options *options, kinetic_flow **flow);
int kinetic_flow_batch_create_with(const kinetic_grid *grid, const kinetic_flow_options *options,
                                   kinetic_flow_batch **batch);

/* Whether the arrays that a writer saves have vx, vy and vz in falling order. */
int kinetic_writer_descending(kinetic_writer *writer, const int descending[3]);

/* For names of dimensions that are joined by '/', the letters that the command would take them for. A zero ends them.
 */
int kinetic_letters_of(const char names[], char letters[17]);

/* The axis that the command makes of increasing coordinates with no weights. It is even if they are, but for rounding.
 */
int kinetic_axis_through(const double given[], double nodes[], double weights[], size_t length);

/* Whether a writer would refuse the name of an attribute: of a coordinate, or else of the array or the file. */
int kinetic_attribute_is_reserved(const char name[], int of_coordinate, int *is_reserved);

/* For a batch on pieces: the half-range fluxes along the unit normals of some faces, a face after another. There are
 * three values for each face, for each cell or once for all. With 0 faces the fluxes are along the flow's axes.
 *
 * The gas may carry a quantity, such as its rotational energy. That has four moments in each piece, those to order 1,
 * and as many fluxes for each face. For none, pass lengths of 0. */
int kinetic_flow_batch_solve_along(kinetic_flow_batch *batch, const double moments[], size_t moments_length,
                                   /* updated */ double states[], size_t states_length, int faces,
                                   /* optional */ const double normals[], size_t normals_length, double positive[],
                                   double negative[], size_t flux_length, /* optional */ const double carried[],
                                   size_t carried_length,
                                   /* optional */ double carried_positive[], /* optional */ double carried_negative[],
                                   size_t carried_flux_length, kinetic_flow_result results[], size_t cells);

/* For a batch on pieces: a force, in place. Each particle follows dv/ds = change + turn x v from s = 0 to 1, so a
 * change is q*E*dt/m and a turn is -q*B*dt/m. Each has three values for each cell, three for all, or none. */
int kinetic_flow_batch_accelerate(kinetic_flow_batch *batch, /* updated */ double moments[], size_t moments_length,
                                  /* updated */ double states[], size_t states_length,
                                  /* optional */ const double changes[], size_t changes_length,
                                  /* optional */ const double turns[], size_t turns_length,
                                  /* optional updated */ double carried[], size_t carried_length,
                                  kinetic_flow_result results[], size_t cells);

/* For a batch on pieces: each cell's f on the whole grid. It is not negative, and has the cell's moments. */
int kinetic_flow_batch_distributions(kinetic_flow_batch *batch, const double moments[], size_t moments_length,
                                     double f[], size_t f_length, kinetic_flow_result results[], size_t cells);

/* The moments of a carried quantity of which every particle has the same amount; or its flux, from the gas's. There is
 * an amount for each cell, or one for all. */
int kinetic_pieces_carry(const kinetic_grid *pieces, const double moments[], size_t length, const double amounts[],
                         size_t amounts_length, double carried[], size_t carried_length, size_t cells);

/* kinetic_maxwellian_fluxes along a unit normal for each gas, or one for all. */
int kinetic_maxwellian_fluxes_along(kinetic_maxwellian *maxwellian, const kinetic_gas gases[], const double normals[],
                                    size_t normals_length, double positive[], double negative[], size_t length,
                                    int statuses[], size_t cells);

/* A wall whose unit normal points into the gas, and whose fluxes are all along that normal. An accommodation below 1
 * needs a normal along an axis. */
int kinetic_oblique_wall_create(const kinetic_grid *pieces, int order, const double normal[3], double temperature,
                                const double velocity[3], double accommodation, kinetic_wall **wall);

/* kinetic_wall_reflect for a carried quantity, of which the wall gives each unit of density some amount. */
int kinetic_wall_reflect_carried(const kinetic_wall *wall, const double incident[], size_t incident_length,
                                 double amount, const double carried[], double emitted[], size_t length, int statuses[],
                                 size_t cells);

/* The load on each face, from the flux that runs toward the wall and the one that it sends back. */
int kinetic_wall_loads(const kinetic_wall *wall, const double incident[], const double emitted[], size_t length,
                       kinetic_load loads[], size_t cells);

/* A gas of the table: "helium", "argon", "xenon", "nitrogen", "oxygen" or "air". */
int kinetic_species_named(const char name[], kinetic_species *species);

/* For a number density and a temperature in each cell. */
int kinetic_species_scales(const kinetic_species *species, const double densities[], const double kelvins[],
                           size_t length, kinetic_scales scales[], size_t cells);

/* The binary diffusion coefficient, at the number density of the two gases together. */
int kinetic_species_diffusion(const kinetic_species *species, const kinetic_species *other, double density,
                              double kelvin, double *diffusion);

/* kinetic_collisions_relax for a gas whose rotational energy is a carried quantity. The model may be NULL. */
int kinetic_rotation_create(const kinetic_grid *pieces, int order, /* optional */ const kinetic_rotation_model *model,
                            int threads, kinetic_rotation **rotation);
int kinetic_rotation_relax(kinetic_rotation *rotation, /* updated */ double moments[], size_t moments_length,
                           /* updated */ double energies[], size_t energies_length, const double times[],
                           size_t times_length, int statuses[], size_t cells);

/* Collisions among 1 to 16 monatomic species, each on its own pieces, in SI and with number densities. The moments are
 * those of the first species in every cell, then those of the next. There is a dt for each cell, or one for all. */
int kinetic_mixture_create(const kinetic_species species[], kinetic_grid *const pieces[], size_t count, int order,
                           int threads, kinetic_mixture **mixture);
int kinetic_mixture_relax(kinetic_mixture *mixture, /* updated */ double moments[], size_t length,
                          const double seconds[], size_t seconds_length, int statuses[], size_t cells);

/* Each species' share of the mixture's viscosity and conductivity, from the number density of each. */
int kinetic_mixture_transport(kinetic_mixture *mixture, const double densities[], double kelvin, double viscosities[],
                              double conductivities[], size_t count);

#ifdef __cplusplus
}
#endif

#endif
