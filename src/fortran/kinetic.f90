! Generated from kinetic.h by build/bindings.py. Kinetic.Hpc for Fortran 2018: the header describes each function.
!
! A handle is a type(c_ptr), and a length an integer(c_size_t), such as size(f, kind=c_size_t). An array f(nx, ny, nz)
! is passed as it is. Indices and cells count from 0, as in C. An optional argument may be left out, with a length of 0.
module kinetic
  use, intrinsic :: iso_c_binding
  implicit none

  integer(c_int), parameter :: KINETIC_OK = 0, KINETIC_ERROR_ARGUMENT = 1, KINETIC_ERROR_DAMAGED = 2, &
        KINETIC_ERROR_MEMORY = 3, KINETIC_ERROR_BUSY = 4, KINETIC_ERROR_NOT_FOUND = 5, KINETIC_ERROR_IO = 6, &
        KINETIC_ERROR_UNSUPPORTED = 7, KINETIC_ERROR_INTERNAL = 8, KINETIC_ERROR_CANCELLED = 9
  integer(c_int), parameter :: KINETIC_CONVERGED = 0, KINETIC_EMPTY = 1, KINETIC_INVALID = 2, KINETIC_BLENDED = 3, &
        KINETIC_LAMBDA_LOWERED = 4, KINETIC_THRESHOLD_LOWERED = 5, KINETIC_INEXACT = 6, KINETIC_STEP_LIMIT = 7, &
        KINETIC_PRESSED = 8
  integer(c_int), parameter :: KINETIC_STAGE_NONE = 0, KINETIC_STAGE_WARM_START = 1, KINETIC_STAGE_NEWTON = 2, &
        KINETIC_STAGE_RESCUE = 3, KINETIC_STAGE_EQUILIBRIUM = 4
  integer(c_int), parameter :: KINETIC_X = 0, KINETIC_Y = 1, KINETIC_Z = 2
  integer(c_int), parameter :: KINETIC_L2 = 0, KINETIC_POINTWISE = 1
  integer(c_int), parameter :: KINETIC_FAST = 256, KINETIC_NON_NEGATIVE = 512, KINETIC_RELATIVE_TO_MAXWELLIAN = 1024
  integer(c_int), parameter :: KINETIC_ENTROPY_FLOW = 0, KINETIC_ENTROPY_ALL = 1
  integer(c_int), parameter :: KINETIC_BGK = 0, KINETIC_ES_BGK = 1, KINETIC_SHAKHOV = 2, KINETIC_CAPPED_SHAKHOV = 3
  integer(c_int), parameter :: KINETIC_EXACT = 0, KINETIC_IMPLICIT = 1
  integer(c_int), parameter :: KINETIC_LOWER = 0, KINETIC_UPPER = 1
  integer(c_int), parameter :: KINETIC_STOP_CONVERGED = 0, KINETIC_STOP_STEP_LIMIT = 1, KINETIC_STOP_STALLED = 2, &
        KINETIC_STOP_INVALID = 3
  integer(c_int), parameter :: KINETIC_CONSERVED = -1
  integer(c_int), parameter :: KINETIC_DOUBLES = 0, KINETIC_INTEGERS = 1, KINETIC_TEXTS = 2

  type, bind(c) :: kinetic_options
    real(c_double) :: lambda = 0
    real(c_double) :: threshold = 0
    real(c_double) :: tolerance = 0
    integer(c_int) :: max_steps = 0
  end type

  type, bind(c) :: kinetic_result
    integer(c_int) :: status
    integer(c_int) :: stage
    integer(c_int) :: iterations
    real(c_double) :: moment_error
    real(c_double) :: lambda
    real(c_double) :: threshold
    real(c_double) :: blend
    real(c_double) :: resolution
    real(c_double) :: containment
  end type

  type, bind(c) :: kinetic_recovered
    integer(c_int) :: stop
    integer(c_int) :: iterations
    integer(c_int) :: numbers
    real(c_double) :: moment_error
  end type

  type, bind(c) :: kinetic_encoded
    integer(c_size_t) :: length
    real(c_double) :: error
    real(c_double) :: moment_error
    integer(c_int) :: is_lossless
    integer(c_int) :: signed_cells
  end type

  type, bind(c) :: kinetic_request
    integer(c_int) :: bound = 0
    real(c_double) :: tolerance = 0
    real(c_double) :: floor_value = 0
    real(c_double) :: moment_tolerance = 0
  end type

  type, bind(c) :: kinetic_flow_options
    integer(c_int) :: dimensions = 0
    integer(c_int) :: order = 0
    integer(c_int) :: entropy = 0
    integer(c_int) :: threads = 0
    real(c_double) :: density = 0
    real(c_double) :: tolerance = 0
  end type

  type, bind(c) :: kinetic_flow_result
    integer(c_int) :: status
    integer(c_int) :: swept
    real(c_double) :: distance
  end type

  type, bind(c) :: kinetic_gas
    real(c_double) :: density = 0
    real(c_double) :: velocity_x = 0
    real(c_double) :: velocity_y = 0
    real(c_double) :: velocity_z = 0
    real(c_double) :: temperature = 0
  end type

  type, bind(c) :: kinetic_quantities
    real(c_double) :: density
    real(c_double) :: velocity_x
    real(c_double) :: velocity_y
    real(c_double) :: velocity_z
    real(c_double) :: temperature
    real(c_double) :: pressure
    real(c_double) :: stress_xx
    real(c_double) :: stress_xy
    real(c_double) :: stress_xz
    real(c_double) :: stress_yy
    real(c_double) :: stress_yz
    real(c_double) :: stress_zz
    real(c_double) :: heat_flux_x
    real(c_double) :: heat_flux_y
    real(c_double) :: heat_flux_z
  end type

  type, bind(c) :: kinetic_load
    real(c_double) :: pressure
    real(c_double) :: shear_x
    real(c_double) :: shear_y
    real(c_double) :: shear_z
    real(c_double) :: heat_flux
  end type

  type, bind(c) :: kinetic_rotation_model
    real(c_double) :: collision_number = 0
    real(c_double) :: parker_temperature = 0
    real(c_double) :: schmidt = 0
    real(c_double) :: omega0 = 0
    real(c_double) :: omega1 = 0
  end type

  type, bind(c) :: kinetic_species
    real(c_double) :: mass = 0
    real(c_double) :: diameter = 0
    real(c_double) :: omega = 0
    real(c_double) :: reference_kelvin = 0
    real(c_double) :: collision_number = 0
    real(c_double) :: parker_temperature = 0
  end type

  type, bind(c) :: kinetic_scales
    real(c_double) :: temperature
    real(c_double) :: viscosity
    real(c_double) :: mean_free_path
    real(c_double) :: collision_time
  end type

  interface
    type(c_ptr) function kinetic_error_message() bind(c)
      import
    end function

    integer(c_int) function kinetic_vector_bits(bits) bind(c)
      import
      integer(c_int), intent(out) :: bits
    end function

    integer(c_int) function kinetic_free(handle) bind(c)
      import
      type(c_ptr), value :: handle
    end function

    integer(c_int) function kinetic_grid_uniform(counts, first, last, grid) bind(c)
      import
      integer(c_int), intent(in) :: counts(3)
      real(c_double), intent(in) :: first(3)
      real(c_double), intent(in) :: last(3)
      type(c_ptr), intent(out) :: grid
    end function

    integer(c_int) function kinetic_grid_create(counts, nodes, weights, length, grid) bind(c)
      import
      integer(c_int), intent(in) :: counts(3)
      real(c_double), intent(in) :: nodes(*)
      real(c_double), intent(in) :: weights(*)
      integer(c_size_t), value :: length
      type(c_ptr), intent(out) :: grid
    end function

    integer(c_int) function kinetic_grid_counts(grid, counts) bind(c)
      import
      type(c_ptr), value :: grid
      integer(c_int), intent(out) :: counts(3)
    end function

    integer(c_int) function kinetic_grid_axis(grid, axis, nodes, weights, length) bind(c)
      import
      type(c_ptr), value :: grid
      integer(c_int), value :: axis
      real(c_double), intent(out) :: nodes(*)
      real(c_double), intent(out) :: weights(*)
      integer(c_size_t), value :: length
    end function

    integer(c_int) function kinetic_moment_count(order, count) bind(c)
      import
      integer(c_int), value :: order
      integer(c_size_t), intent(out) :: count
    end function

    integer(c_int) function kinetic_moment_index(a, b, c, index) bind(c)
      import
      integer(c_int), value :: a
      integer(c_int), value :: b
      integer(c_int), value :: c
      integer(c_size_t), intent(out) :: index
    end function

    integer(c_int) function kinetic_calculator_create(grid, order, calculator) bind(c)
      import
      type(c_ptr), value :: grid
      integer(c_int), value :: order
      type(c_ptr), intent(out) :: calculator
    end function

    integer(c_int) function kinetic_calculator_moments(calculator, f, f_length, moments, moments_length) bind(c)
      import
      type(c_ptr), value :: calculator
      real(c_double), intent(in) :: f(*)
      integer(c_size_t), value :: f_length
      real(c_double), intent(out) :: moments(*)
      integer(c_size_t), value :: moments_length
    end function

    integer(c_int) function kinetic_state_length(order, length) bind(c)
      import
      integer(c_int), value :: order
      integer(c_size_t), intent(out) :: length
    end function

    integer(c_int) function kinetic_solver_create(grid, order, solver) bind(c)
      import
      type(c_ptr), value :: grid
      integer(c_int), value :: order
      type(c_ptr), intent(out) :: solver
    end function

    integer(c_int) function kinetic_solver_solve(solver, moments, moments_length, options, state, state_length, &
        result) bind(c)
      import
      type(c_ptr), value :: solver
      real(c_double), intent(in) :: moments(*)
      integer(c_size_t), value :: moments_length
      type(kinetic_options), intent(in), optional :: options
      real(c_double), intent(inout), optional :: state(*)
      integer(c_size_t), value :: state_length
      type(kinetic_result), intent(out) :: result
    end function

    integer(c_int) function kinetic_solver_next_moments(solver, next, length) bind(c)
      import
      type(c_ptr), value :: solver
      real(c_double), intent(out) :: next(*)
      integer(c_size_t), value :: length
    end function

    integer(c_int) function kinetic_solver_flux(solver, axis, flux, length) bind(c)
      import
      type(c_ptr), value :: solver
      integer(c_int), value :: axis
      real(c_double), intent(out) :: flux(*)
      integer(c_size_t), value :: length
    end function

    integer(c_int) function kinetic_solver_half_fluxes(solver, axis, positive, negative, length) bind(c)
      import
      type(c_ptr), value :: solver
      integer(c_int), value :: axis
      real(c_double), intent(out) :: positive(*)
      real(c_double), intent(out) :: negative(*)
      integer(c_size_t), value :: length
    end function

    integer(c_int) function kinetic_solver_distribution(solver, f, length) bind(c)
      import
      type(c_ptr), value :: solver
      real(c_double), intent(out) :: f(*)
      integer(c_size_t), value :: length
    end function

    integer(c_int) function kinetic_batch_create(grid, order, threads, batch) bind(c)
      import
      type(c_ptr), value :: grid
      integer(c_int), value :: order
      integer(c_int), value :: threads
      type(c_ptr), intent(out) :: batch
    end function

    integer(c_int) function kinetic_batch_solve(batch, moments, moments_length, options, states, states_length, &
        results, cells, next, next_length, distributions, distributions_length) bind(c)
      import
      type(c_ptr), value :: batch
      real(c_double), intent(in) :: moments(*)
      integer(c_size_t), value :: moments_length
      type(kinetic_options), intent(in), optional :: options
      real(c_double), intent(inout), optional :: states(*)
      integer(c_size_t), value :: states_length
      type(kinetic_result), intent(out) :: results(*)
      integer(c_size_t), value :: cells
      real(c_double), intent(out) :: next(*)
      integer(c_size_t), value :: next_length
      real(c_double), intent(out), optional :: distributions(*)
      integer(c_size_t), value :: distributions_length
    end function

    integer(c_int) function kinetic_encoder_create(grid, order, encoder) bind(c)
      import
      type(c_ptr), value :: grid
      integer(c_int), value :: order
      type(c_ptr), intent(out) :: encoder
    end function

    integer(c_int) function kinetic_encoder_max_length(encoder, length) bind(c)
      import
      type(c_ptr), value :: encoder
      integer(c_size_t), intent(out) :: length
    end function

    integer(c_int) function kinetic_encode(encoder, f, f_length, bound, tolerance, floor_value, bytes, room, encoded) &
        bind(c)
      import
      type(c_ptr), value :: encoder
      real(c_double), intent(in) :: f(*)
      integer(c_size_t), value :: f_length
      integer(c_int), value :: bound
      real(c_double), value :: tolerance
      real(c_double), value :: floor_value
      integer(c_signed_char), intent(out) :: bytes(*)
      integer(c_size_t), value :: room
      type(kinetic_encoded), intent(out) :: encoded
    end function

    integer(c_int) function kinetic_decoder_create(grid, decoder) bind(c)
      import
      type(c_ptr), value :: grid
      type(c_ptr), intent(out) :: decoder
    end function

    integer(c_int) function kinetic_decode(decoder, bytes, length, f, f_length) bind(c)
      import
      type(c_ptr), value :: decoder
      integer(c_signed_char), intent(in) :: bytes(*)
      integer(c_size_t), value :: length
      real(c_double), intent(out) :: f(*)
      integer(c_size_t), value :: f_length
    end function

    integer(c_int) function kinetic_file_open(path, file) bind(c)
      import
      character(kind=c_char), intent(in) :: path(*)
      type(c_ptr), intent(out) :: file
    end function

    integer(c_int) function kinetic_file_grid(file, grid) bind(c)
      import
      type(c_ptr), value :: file
      type(c_ptr), intent(out) :: grid
    end function

    integer(c_int) function kinetic_file_shape(file, lengths, letters) bind(c)
      import
      type(c_ptr), value :: file
      integer(c_int), intent(out) :: lengths(17)
      character(kind=c_char), intent(out) :: letters(17)
    end function

    integer(c_int) function kinetic_file_id_count(file, count) bind(c)
      import
      type(c_ptr), value :: file
      integer(c_size_t), intent(out) :: count
    end function

    integer(c_int) function kinetic_file_ids(file, ids, length) bind(c)
      import
      type(c_ptr), value :: file
      integer(c_int64_t), intent(out) :: ids(*)
      integer(c_size_t), value :: length
    end function

    integer(c_int) function kinetic_file_cell(file, cell, f, length) bind(c)
      import
      type(c_ptr), value :: file
      integer(c_size_t), value :: cell
      real(c_double), intent(out) :: f(*)
      integer(c_size_t), value :: length
    end function

    integer(c_int) function kinetic_cancel(handle) bind(c)
      import
      type(c_ptr), value :: handle
    end function

    integer(c_int) function kinetic_grid_covering(gases, length, count, reach, grid) bind(c)
      import
      type(kinetic_gas), intent(in) :: gases(*)
      integer(c_size_t), value :: length
      integer(c_int), value :: count
      real(c_double), value :: reach
      type(c_ptr), intent(out) :: grid
    end function

    integer(c_int) function kinetic_flow_create(grid, order, dimensions, tolerance, flow) bind(c)
      import
      type(c_ptr), value :: grid
      integer(c_int), value :: order
      integer(c_int), value :: dimensions
      real(c_double), value :: tolerance
      type(c_ptr), intent(out) :: flow
    end function

    integer(c_int) function kinetic_flow_state_length(flow, length) bind(c)
      import
      type(c_ptr), value :: flow
      integer(c_size_t), intent(out) :: length
    end function

    integer(c_int) function kinetic_flow_solve(flow, moments, moments_length, state, state_length, positive, negative, &
        flux_length, result) bind(c)
      import
      type(c_ptr), value :: flow
      real(c_double), intent(in) :: moments(*)
      integer(c_size_t), value :: moments_length
      real(c_double), intent(inout) :: state(*)
      integer(c_size_t), value :: state_length
      real(c_double), intent(out) :: positive(*)
      real(c_double), intent(out) :: negative(*)
      integer(c_size_t), value :: flux_length
      type(kinetic_flow_result), intent(out) :: result
    end function

    integer(c_int) function kinetic_flow_batch_create(grid, order, dimensions, tolerance, threads, batch) bind(c)
      import
      type(c_ptr), value :: grid
      integer(c_int), value :: order
      integer(c_int), value :: dimensions
      real(c_double), value :: tolerance
      integer(c_int), value :: threads
      type(c_ptr), intent(out) :: batch
    end function

    integer(c_int) function kinetic_flow_batch_solve(batch, moments, moments_length, states, states_length, positive, &
        negative, flux_length, results, cells) bind(c)
      import
      type(c_ptr), value :: batch
      real(c_double), intent(in) :: moments(*)
      integer(c_size_t), value :: moments_length
      real(c_double), intent(inout) :: states(*)
      integer(c_size_t), value :: states_length
      real(c_double), intent(out) :: positive(*)
      real(c_double), intent(out) :: negative(*)
      integer(c_size_t), value :: flux_length
      type(kinetic_flow_result), intent(out) :: results(*)
      integer(c_size_t), value :: cells
    end function

    integer(c_int) function kinetic_maxwellian_create(grid, order, maxwellian) bind(c)
      import
      type(c_ptr), value :: grid
      integer(c_int), value :: order
      type(c_ptr), intent(out) :: maxwellian
    end function

    integer(c_int) function kinetic_maxwellian_moments(maxwellian, gases, moments, length, statuses, cells) bind(c)
      import
      type(c_ptr), value :: maxwellian
      type(kinetic_gas), intent(in) :: gases(*)
      real(c_double), intent(out) :: moments(*)
      integer(c_size_t), value :: length
      integer(c_int), intent(out) :: statuses(*)
      integer(c_size_t), value :: cells
    end function

    integer(c_int) function kinetic_maxwellian_fluxes(maxwellian, gases, axis, positive, negative, length, statuses, &
        cells) bind(c)
      import
      type(c_ptr), value :: maxwellian
      type(kinetic_gas), intent(in) :: gases(*)
      integer(c_int), value :: axis
      real(c_double), intent(out) :: positive(*)
      real(c_double), intent(out) :: negative(*)
      integer(c_size_t), value :: length
      integer(c_int), intent(out) :: statuses(*)
      integer(c_size_t), value :: cells
    end function

    integer(c_int) function kinetic_collisions_create(grid, order, model, prandtl, collisions) bind(c)
      import
      type(c_ptr), value :: grid
      integer(c_int), value :: order
      integer(c_int), value :: model
      real(c_double), value :: prandtl
      type(c_ptr), intent(out) :: collisions
    end function

    integer(c_int) function kinetic_collisions_factor(collisions, factor) bind(c)
      import
      type(c_ptr), value :: collisions
      real(c_double), intent(out) :: factor
    end function

    integer(c_int) function kinetic_collisions_moments(collisions, moments, targets, length, statuses, cells) bind(c)
      import
      type(c_ptr), value :: collisions
      real(c_double), intent(in) :: moments(*)
      real(c_double), intent(out) :: targets(*)
      integer(c_size_t), value :: length
      integer(c_int), intent(out) :: statuses(*)
      integer(c_size_t), value :: cells
    end function

    integer(c_int) function kinetic_collisions_distributions(collisions, moments, moments_length, f, f_length, &
        statuses, cells) bind(c)
      import
      type(c_ptr), value :: collisions
      real(c_double), intent(in) :: moments(*)
      integer(c_size_t), value :: moments_length
      real(c_double), intent(out) :: f(*)
      integer(c_size_t), value :: f_length
      integer(c_int), intent(out) :: statuses(*)
      integer(c_size_t), value :: cells
    end function

    integer(c_int) function kinetic_wall_create(grid, order, axis, side, temperature, velocity, wall) bind(c)
      import
      type(c_ptr), value :: grid
      integer(c_int), value :: order
      integer(c_int), value :: axis
      integer(c_int), value :: side
      real(c_double), value :: temperature
      real(c_double), intent(in) :: velocity(3)
      type(c_ptr), intent(out) :: wall
    end function

    integer(c_int) function kinetic_wall_reflect(wall, incident, emitted, length, statuses, cells) bind(c)
      import
      type(c_ptr), value :: wall
      real(c_double), intent(in) :: incident(*)
      real(c_double), intent(out) :: emitted(*)
      integer(c_size_t), value :: length
      integer(c_int), intent(out) :: statuses(*)
      integer(c_size_t), value :: cells
    end function

    integer(c_int) function kinetic_transform(moments, moved, length, matrices, matrices_length, shifts, &
        shifts_length, cells) bind(c)
      import
      real(c_double), intent(in) :: moments(*)
      real(c_double), intent(out) :: moved(*)
      integer(c_size_t), value :: length
      real(c_double), intent(in) :: matrices(*)
      integer(c_size_t), value :: matrices_length
      real(c_double), intent(in) :: shifts(*)
      integer(c_size_t), value :: shifts_length
      integer(c_size_t), value :: cells
    end function

    integer(c_int) function kinetic_quantities_of(moments, length, dimensions, quantities, cells) bind(c)
      import
      real(c_double), intent(in) :: moments(*)
      integer(c_size_t), value :: length
      integer(c_int), value :: dimensions
      type(kinetic_quantities), intent(out) :: quantities(*)
      integer(c_size_t), value :: cells
    end function

    integer(c_int) function kinetic_encode_request(encoder, f, f_length, request, bytes, room, encoded) bind(c)
      import
      type(c_ptr), value :: encoder
      real(c_double), intent(in) :: f(*)
      integer(c_size_t), value :: f_length
      type(kinetic_request), intent(in), optional :: request
      integer(c_signed_char), intent(out) :: bytes(*)
      integer(c_size_t), value :: room
      type(kinetic_encoded), intent(out) :: encoded
    end function

    integer(c_int) function kinetic_tile_sides(grid, lattice, side, sides) bind(c)
      import
      type(c_ptr), value :: grid
      integer(c_int), intent(in) :: lattice(3)
      integer(c_int), value :: side
      integer(c_int), intent(out) :: sides(3)
    end function

    integer(c_int) function kinetic_tile_encoder_create(grid, order, max_cells, encoder) bind(c)
      import
      type(c_ptr), value :: grid
      integer(c_int), value :: order
      integer(c_int), value :: max_cells
      type(c_ptr), intent(out) :: encoder
    end function

    integer(c_int) function kinetic_tile_encoder_max_length(encoder, length) bind(c)
      import
      type(c_ptr), value :: encoder
      integer(c_size_t), intent(out) :: length
    end function

    integer(c_int) function kinetic_tile_encode(encoder, f, f_length, shape, request, bytes, room, encoded) bind(c)
      import
      type(c_ptr), value :: encoder
      real(c_double), intent(in) :: f(*)
      integer(c_size_t), value :: f_length
      integer(c_int), intent(in) :: shape(3)
      type(kinetic_request), intent(in), optional :: request
      integer(c_signed_char), intent(out) :: bytes(*)
      integer(c_size_t), value :: room
      type(kinetic_encoded), intent(out) :: encoded
    end function

    integer(c_int) function kinetic_tile_decoder_create(grid, max_cells, decoder) bind(c)
      import
      type(c_ptr), value :: grid
      integer(c_int), value :: max_cells
      type(c_ptr), intent(out) :: decoder
    end function

    integer(c_int) function kinetic_tile_decode(decoder, bytes, length, f, f_length) bind(c)
      import
      type(c_ptr), value :: decoder
      integer(c_signed_char), intent(in) :: bytes(*)
      integer(c_size_t), value :: length
      real(c_double), intent(out) :: f(*)
      integer(c_size_t), value :: f_length
    end function

    integer(c_int) function kinetic_writer_create(grid, order, request, tile, threads, writer) bind(c)
      import
      type(c_ptr), value :: grid
      integer(c_int), value :: order
      type(kinetic_request), intent(in), optional :: request
      integer(c_int), value :: tile
      integer(c_int), value :: threads
      type(c_ptr), intent(out) :: writer
    end function

    integer(c_int) function kinetic_writer_save(writer, path, f, f_length, lengths, letters) bind(c)
      import
      type(c_ptr), value :: writer
      character(kind=c_char), intent(in) :: path(*)
      real(c_double), intent(in) :: f(*)
      integer(c_size_t), value :: f_length
      integer(c_int), intent(in) :: lengths(*)
      character(kind=c_char), intent(in) :: letters(*)
    end function

    integer(c_int) function kinetic_writer_dimensions(writer, names) bind(c)
      import
      type(c_ptr), value :: writer
      character(kind=c_char), intent(in) :: names(*)
    end function

    integer(c_int) function kinetic_writer_coordinate(writer, name, dimensions, type, values, length) bind(c)
      import
      type(c_ptr), value :: writer
      character(kind=c_char), intent(in) :: name(*)
      character(kind=c_char), intent(in), optional :: dimensions(*)
      integer(c_int), value :: type
      type(c_ptr), value :: values
      integer(c_size_t), value :: length
    end function

    integer(c_int) function kinetic_writer_attribute(writer, owner, name, type, values, length) bind(c)
      import
      type(c_ptr), value :: writer
      character(kind=c_char), intent(in) :: owner(*)
      character(kind=c_char), intent(in) :: name(*)
      integer(c_int), value :: type
      type(c_ptr), value :: values
      integer(c_size_t), value :: length
    end function

    integer(c_int) function kinetic_writer_encode(writer, f, f_length, lengths, letters, tiles) bind(c)
      import
      type(c_ptr), value :: writer
      real(c_double), intent(in) :: f(*)
      integer(c_size_t), value :: f_length
      integer(c_int), intent(in) :: lengths(*)
      character(kind=c_char), intent(in) :: letters(*)
      integer(c_size_t), intent(out) :: tiles
    end function

    integer(c_int) function kinetic_writer_tiles(writer, bytes, length, sizes, tiles) bind(c)
      import
      type(c_ptr), value :: writer
      integer(c_signed_char), intent(out) :: bytes(*)
      integer(c_size_t), value :: length
      integer(c_size_t), intent(out) :: sizes(*)
      integer(c_size_t), value :: tiles
    end function

    integer(c_int) function kinetic_writer_result(writer, encoded) bind(c)
      import
      type(c_ptr), value :: writer
      type(kinetic_encoded), intent(out) :: encoded
    end function

    integer(c_int) function kinetic_file_descending(file, descending) bind(c)
      import
      type(c_ptr), value :: file
      integer(c_int), intent(out) :: descending(3)
    end function

    integer(c_int) function kinetic_file_tiles(file, cells, tiles, length) bind(c)
      import
      type(c_ptr), value :: file
      integer(c_int64_t), intent(in) :: cells(*)
      integer(c_int64_t), intent(out) :: tiles(*)
      integer(c_size_t), value :: length
    end function

    integer(c_int) function kinetic_chunk_length(parameters, count, length) bind(c)
      import
      integer(c_int32_t), intent(in) :: parameters(*)
      integer(c_size_t), value :: count
      integer(c_size_t), intent(out) :: length
    end function

    integer(c_int) function kinetic_chunk_decode(parameters, count, bytes, length, f, f_length) bind(c)
      import
      integer(c_int32_t), intent(in) :: parameters(*)
      integer(c_size_t), value :: count
      integer(c_signed_char), intent(in) :: bytes(*)
      integer(c_size_t), value :: length
      real(c_double), intent(out) :: f(*)
      integer(c_size_t), value :: f_length
    end function

    integer(c_int) function kinetic_recovery_create(grid, order, max_steps, recovery) bind(c)
      import
      type(c_ptr), value :: grid
      integer(c_int), value :: order
      integer(c_int), value :: max_steps
      type(c_ptr), intent(out) :: recovery
    end function

    integer(c_int) function kinetic_recovery_solve(recovery, moments, moments_length, ranks, f, f_length, recovered) &
        bind(c)
      import
      type(c_ptr), value :: recovery
      real(c_double), intent(in) :: moments(*)
      integer(c_size_t), value :: moments_length
      integer(c_int), intent(in) :: ranks(3)
      real(c_double), intent(out) :: f(*)
      integer(c_size_t), value :: f_length
      type(kinetic_recovered), intent(out) :: recovered
    end function

    integer(c_int) function kinetic_collision_batch_create(grid, order, model, prandtl, threads, batch) bind(c)
      import
      type(c_ptr), value :: grid
      integer(c_int), value :: order
      integer(c_int), value :: model
      real(c_double), value :: prandtl
      integer(c_int), value :: threads
      type(c_ptr), intent(out) :: batch
    end function

    integer(c_int) function kinetic_collisions_relax(collisions, values, length, is_distribution, times, times_length, &
        step, statuses, cells) bind(c)
      import
      type(c_ptr), value :: collisions
      real(c_double), intent(inout) :: values(*)
      integer(c_size_t), value :: length
      integer(c_int), value :: is_distribution
      real(c_double), intent(in) :: times(*)
      integer(c_size_t), value :: times_length
      integer(c_int), value :: step
      integer(c_int), intent(out) :: statuses(*)
      integer(c_size_t), value :: cells
    end function

    integer(c_int) function kinetic_maxwell_wall_create(grid, order, axis, side, temperature, velocity, accommodation, &
        wall) bind(c)
      import
      type(c_ptr), value :: grid
      integer(c_int), value :: order
      integer(c_int), value :: axis
      integer(c_int), value :: side
      real(c_double), value :: temperature
      real(c_double), intent(in) :: velocity(3)
      real(c_double), value :: accommodation
      type(c_ptr), intent(out) :: wall
    end function

    integer(c_int) function kinetic_pieces_create(grid, counts, cuts, length, pieces) bind(c)
      import
      type(c_ptr), value :: grid
      integer(c_int), intent(in) :: counts(3)
      real(c_double), intent(in) :: cuts(*)
      integer(c_size_t), value :: length
      type(c_ptr), intent(out) :: pieces
    end function

    integer(c_int) function kinetic_pieces_covering(gases, length, dimensions, order, pieces) bind(c)
      import
      type(kinetic_gas), intent(in) :: gases(*)
      integer(c_size_t), value :: length
      integer(c_int), value :: dimensions
      integer(c_int), value :: order
      type(c_ptr), intent(out) :: pieces
    end function

    integer(c_int) function kinetic_pieces_counts(pieces, counts) bind(c)
      import
      type(c_ptr), value :: pieces
      integer(c_int), intent(out) :: counts(3)
    end function

    integer(c_int) function kinetic_pieces_cuts(pieces, axis, cuts, length) bind(c)
      import
      type(c_ptr), value :: pieces
      integer(c_int), value :: axis
      real(c_double), intent(out) :: cuts(*)
      integer(c_size_t), value :: length
    end function

    integer(c_int) function kinetic_pieces_flow_create(pieces, order, dimensions, density, tolerance, flow) bind(c)
      import
      type(c_ptr), value :: pieces
      integer(c_int), value :: order
      integer(c_int), value :: dimensions
      real(c_double), value :: density
      real(c_double), value :: tolerance
      type(c_ptr), intent(out) :: flow
    end function

    integer(c_int) function kinetic_pieces_flow_batch_create(pieces, order, dimensions, density, tolerance, threads, &
        batch) bind(c)
      import
      type(c_ptr), value :: pieces
      integer(c_int), value :: order
      integer(c_int), value :: dimensions
      real(c_double), value :: density
      real(c_double), value :: tolerance
      integer(c_int), value :: threads
      type(c_ptr), intent(out) :: batch
    end function

    integer(c_int) function kinetic_pieces_sum(pieces, moments, length, whole, whole_length, cells) bind(c)
      import
      type(c_ptr), value :: pieces
      real(c_double), intent(in) :: moments(*)
      integer(c_size_t), value :: length
      real(c_double), intent(out) :: whole(*)
      integer(c_size_t), value :: whole_length
      integer(c_size_t), value :: cells
    end function

    integer(c_int) function kinetic_pieces_transform(pieces, moments, moved, length, matrices, matrices_length, &
        shifts, shifts_length, cells) bind(c)
      import
      type(c_ptr), value :: pieces
      real(c_double), intent(in) :: moments(*)
      real(c_double), intent(out) :: moved(*)
      integer(c_size_t), value :: length
      real(c_double), intent(in) :: matrices(*)
      integer(c_size_t), value :: matrices_length
      real(c_double), intent(in) :: shifts(*)
      integer(c_size_t), value :: shifts_length
      integer(c_size_t), value :: cells
    end function

    integer(c_int) function kinetic_axis_hermite(temperature, centre, nodes, weights, length) bind(c)
      import
      real(c_double), value :: temperature
      real(c_double), value :: centre
      real(c_double), intent(out) :: nodes(*)
      real(c_double), intent(out) :: weights(*)
      integer(c_size_t), value :: length
    end function

    integer(c_int) function kinetic_axis_half_range_hermite(temperature, nodes, weights, length) bind(c)
      import
      real(c_double), value :: temperature
      real(c_double), intent(out) :: nodes(*)
      real(c_double), intent(out) :: weights(*)
      integer(c_size_t), value :: length
    end function

    integer(c_int) function kinetic_axis_panels(edges, edges_length, nodes, weights, length) bind(c)
      import
      real(c_double), intent(in) :: edges(*)
      integer(c_size_t), value :: edges_length
      real(c_double), intent(out) :: nodes(*)
      real(c_double), intent(out) :: weights(*)
      integer(c_size_t), value :: length
    end function

    integer(c_int) function kinetic_axis_stretched(first, last, width, centres, centres_length, nodes, weights, &
        length) bind(c)
      import
      real(c_double), value :: first
      real(c_double), value :: last
      real(c_double), value :: width
      real(c_double), intent(in) :: centres(*)
      integer(c_size_t), value :: centres_length
      real(c_double), intent(out) :: nodes(*)
      real(c_double), intent(out) :: weights(*)
      integer(c_size_t), value :: length
    end function

    integer(c_int) function kinetic_pieces_refined(gases, length, dimensions, order, refinement, pieces) bind(c)
      import
      type(kinetic_gas), intent(in) :: gases(*)
      integer(c_size_t), value :: length
      integer(c_int), value :: dimensions
      integer(c_int), value :: order
      integer(c_int), value :: refinement
      type(c_ptr), intent(out) :: pieces
    end function

    integer(c_int) function kinetic_pieces_density(pieces, density) bind(c)
      import
      type(c_ptr), value :: pieces
      real(c_double), intent(out) :: density
    end function

    integer(c_int) function kinetic_pieces_with_density(pieces, density, scaled) bind(c)
      import
      type(c_ptr), value :: pieces
      real(c_double), value :: density
      type(c_ptr), intent(out) :: scaled
    end function

    integer(c_int) function kinetic_flow_create_with(grid, options, flow) bind(c)
      import
      type(c_ptr), value :: grid
      type(kinetic_flow_options), intent(in) :: options
      type(c_ptr), intent(out) :: flow
    end function

    integer(c_int) function kinetic_flow_batch_create_with(grid, options, batch) bind(c)
      import
      type(c_ptr), value :: grid
      type(kinetic_flow_options), intent(in) :: options
      type(c_ptr), intent(out) :: batch
    end function

    integer(c_int) function kinetic_writer_descending(writer, descending) bind(c)
      import
      type(c_ptr), value :: writer
      integer(c_int), intent(in) :: descending(3)
    end function

    integer(c_int) function kinetic_letters_of(names, letters) bind(c)
      import
      character(kind=c_char), intent(in) :: names(*)
      character(kind=c_char), intent(out) :: letters(17)
    end function

    integer(c_int) function kinetic_axis_through(given, nodes, weights, length) bind(c)
      import
      real(c_double), intent(in) :: given(*)
      real(c_double), intent(out) :: nodes(*)
      real(c_double), intent(out) :: weights(*)
      integer(c_size_t), value :: length
    end function

    integer(c_int) function kinetic_attribute_is_reserved(name, of_coordinate, is_reserved) bind(c)
      import
      character(kind=c_char), intent(in) :: name(*)
      integer(c_int), value :: of_coordinate
      integer(c_int), intent(out) :: is_reserved
    end function

    integer(c_int) function kinetic_flow_batch_solve_along(batch, moments, moments_length, states, states_length, &
        faces, normals, normals_length, positive, negative, flux_length, carried, carried_length, carried_positive, &
        carried_negative, carried_flux_length, results, cells) bind(c)
      import
      type(c_ptr), value :: batch
      real(c_double), intent(in) :: moments(*)
      integer(c_size_t), value :: moments_length
      real(c_double), intent(inout) :: states(*)
      integer(c_size_t), value :: states_length
      integer(c_int), value :: faces
      real(c_double), intent(in), optional :: normals(*)
      integer(c_size_t), value :: normals_length
      real(c_double), intent(out) :: positive(*)
      real(c_double), intent(out) :: negative(*)
      integer(c_size_t), value :: flux_length
      real(c_double), intent(in), optional :: carried(*)
      integer(c_size_t), value :: carried_length
      real(c_double), intent(out), optional :: carried_positive(*)
      real(c_double), intent(out), optional :: carried_negative(*)
      integer(c_size_t), value :: carried_flux_length
      type(kinetic_flow_result), intent(out) :: results(*)
      integer(c_size_t), value :: cells
    end function

    integer(c_int) function kinetic_flow_batch_accelerate(batch, moments, moments_length, states, states_length, &
        changes, changes_length, turns, turns_length, carried, carried_length, results, cells) bind(c)
      import
      type(c_ptr), value :: batch
      real(c_double), intent(inout) :: moments(*)
      integer(c_size_t), value :: moments_length
      real(c_double), intent(inout) :: states(*)
      integer(c_size_t), value :: states_length
      real(c_double), intent(in), optional :: changes(*)
      integer(c_size_t), value :: changes_length
      real(c_double), intent(in), optional :: turns(*)
      integer(c_size_t), value :: turns_length
      real(c_double), intent(inout), optional :: carried(*)
      integer(c_size_t), value :: carried_length
      type(kinetic_flow_result), intent(out) :: results(*)
      integer(c_size_t), value :: cells
    end function

    integer(c_int) function kinetic_flow_batch_distributions(batch, moments, moments_length, f, f_length, results, &
        cells) bind(c)
      import
      type(c_ptr), value :: batch
      real(c_double), intent(in) :: moments(*)
      integer(c_size_t), value :: moments_length
      real(c_double), intent(out) :: f(*)
      integer(c_size_t), value :: f_length
      type(kinetic_flow_result), intent(out) :: results(*)
      integer(c_size_t), value :: cells
    end function

    integer(c_int) function kinetic_pieces_carry(pieces, moments, length, amounts, amounts_length, carried, &
        carried_length, cells) bind(c)
      import
      type(c_ptr), value :: pieces
      real(c_double), intent(in) :: moments(*)
      integer(c_size_t), value :: length
      real(c_double), intent(in) :: amounts(*)
      integer(c_size_t), value :: amounts_length
      real(c_double), intent(out) :: carried(*)
      integer(c_size_t), value :: carried_length
      integer(c_size_t), value :: cells
    end function

    integer(c_int) function kinetic_maxwellian_fluxes_along(maxwellian, gases, normals, normals_length, positive, &
        negative, length, statuses, cells) bind(c)
      import
      type(c_ptr), value :: maxwellian
      type(kinetic_gas), intent(in) :: gases(*)
      real(c_double), intent(in) :: normals(*)
      integer(c_size_t), value :: normals_length
      real(c_double), intent(out) :: positive(*)
      real(c_double), intent(out) :: negative(*)
      integer(c_size_t), value :: length
      integer(c_int), intent(out) :: statuses(*)
      integer(c_size_t), value :: cells
    end function

    integer(c_int) function kinetic_oblique_wall_create(pieces, order, normal, temperature, velocity, accommodation, &
        wall) bind(c)
      import
      type(c_ptr), value :: pieces
      integer(c_int), value :: order
      real(c_double), intent(in) :: normal(3)
      real(c_double), value :: temperature
      real(c_double), intent(in) :: velocity(3)
      real(c_double), value :: accommodation
      type(c_ptr), intent(out) :: wall
    end function

    integer(c_int) function kinetic_wall_reflect_carried(wall, incident, incident_length, amount, carried, emitted, &
        length, statuses, cells) bind(c)
      import
      type(c_ptr), value :: wall
      real(c_double), intent(in) :: incident(*)
      integer(c_size_t), value :: incident_length
      real(c_double), value :: amount
      real(c_double), intent(in) :: carried(*)
      real(c_double), intent(out) :: emitted(*)
      integer(c_size_t), value :: length
      integer(c_int), intent(out) :: statuses(*)
      integer(c_size_t), value :: cells
    end function

    integer(c_int) function kinetic_wall_loads(wall, incident, emitted, length, loads, cells) bind(c)
      import
      type(c_ptr), value :: wall
      real(c_double), intent(in) :: incident(*)
      real(c_double), intent(in) :: emitted(*)
      integer(c_size_t), value :: length
      type(kinetic_load), intent(out) :: loads(*)
      integer(c_size_t), value :: cells
    end function

    integer(c_int) function kinetic_species_named(name, species) bind(c)
      import
      character(kind=c_char), intent(in) :: name(*)
      type(kinetic_species), intent(out) :: species
    end function

    integer(c_int) function kinetic_species_scales(species, densities, kelvins, length, scales, cells) bind(c)
      import
      type(kinetic_species), intent(in) :: species
      real(c_double), intent(in) :: densities(*)
      real(c_double), intent(in) :: kelvins(*)
      integer(c_size_t), value :: length
      type(kinetic_scales), intent(out) :: scales(*)
      integer(c_size_t), value :: cells
    end function

    integer(c_int) function kinetic_species_diffusion(species, other, density, kelvin, diffusion) bind(c)
      import
      type(kinetic_species), intent(in) :: species
      type(kinetic_species), intent(in) :: other
      real(c_double), value :: density
      real(c_double), value :: kelvin
      real(c_double), intent(out) :: diffusion
    end function

    integer(c_int) function kinetic_rotation_create(pieces, order, model, threads, rotation) bind(c)
      import
      type(c_ptr), value :: pieces
      integer(c_int), value :: order
      type(kinetic_rotation_model), intent(in), optional :: model
      integer(c_int), value :: threads
      type(c_ptr), intent(out) :: rotation
    end function

    integer(c_int) function kinetic_rotation_relax(rotation, moments, moments_length, energies, energies_length, &
        times, times_length, statuses, cells) bind(c)
      import
      type(c_ptr), value :: rotation
      real(c_double), intent(inout) :: moments(*)
      integer(c_size_t), value :: moments_length
      real(c_double), intent(inout) :: energies(*)
      integer(c_size_t), value :: energies_length
      real(c_double), intent(in) :: times(*)
      integer(c_size_t), value :: times_length
      integer(c_int), intent(out) :: statuses(*)
      integer(c_size_t), value :: cells
    end function

    integer(c_int) function kinetic_mixture_create(species, pieces, count, order, threads, mixture) bind(c)
      import
      type(kinetic_species), intent(in) :: species(*)
      type(c_ptr), intent(in) :: pieces(*)
      integer(c_size_t), value :: count
      integer(c_int), value :: order
      integer(c_int), value :: threads
      type(c_ptr), intent(out) :: mixture
    end function

    integer(c_int) function kinetic_mixture_relax(mixture, moments, length, seconds, seconds_length, statuses, cells) &
        bind(c)
      import
      type(c_ptr), value :: mixture
      real(c_double), intent(inout) :: moments(*)
      integer(c_size_t), value :: length
      real(c_double), intent(in) :: seconds(*)
      integer(c_size_t), value :: seconds_length
      integer(c_int), intent(out) :: statuses(*)
      integer(c_size_t), value :: cells
    end function

    integer(c_int) function kinetic_mixture_transport(mixture, densities, kelvin, viscosities, conductivities, count) &
        bind(c)
      import
      type(c_ptr), value :: mixture
      real(c_double), intent(in) :: densities(*)
      real(c_double), value :: kelvin
      real(c_double), intent(out) :: viscosities(*)
      real(c_double), intent(out) :: conductivities(*)
      integer(c_size_t), value :: count
    end function
  end interface

contains

  ! kinetic_error_message as a Fortran string.
  function kinetic_error_text() result(text)
    character(len=:), allocatable :: text
    character(kind=c_char), pointer :: letters(:)
    integer :: length

    call c_f_pointer(kinetic_error_message(), letters, [huge(length)])
    length = 0
    do while (letters(length + 1) /= c_null_char)
      length = length + 1
    end do
    allocate(character(len=length) :: text)
    text = transfer(letters(:length), text)
  end function

  ! A coordinate of doubles along the dimension of its own name; or a single value, such as [time].
  integer(c_int) function kinetic_writer_numbers(writer, name, values) result(code)
    type(c_ptr), intent(in) :: writer
    character(len=*), intent(in) :: name
    real(c_double), intent(in), contiguous, target :: values(:)

    code = kinetic_writer_coordinate(writer, name // c_null_char, type=KINETIC_DOUBLES, values=c_loc(values), &
      length=size(values, kind=c_size_t))
  end function

  ! An attribute of text, such as units.
  integer(c_int) function kinetic_writer_text(writer, owner, name, text) result(code)
    type(c_ptr), intent(in) :: writer
    character(len=*), intent(in) :: owner, name, text
    character(kind=c_char), target :: letters(len(text) + 1)

    letters = transfer(text // c_null_char, letters)
    code = kinetic_writer_attribute(writer, owner // c_null_char, name // c_null_char, KINETIC_TEXTS, c_loc(letters), &
      len(text, kind=c_size_t))
  end function

  ! Stops the program with the cause, unless a call succeeded.
  subroutine kinetic_check(code)
    integer(c_int), intent(in) :: code

    if (code /= KINETIC_OK) error stop kinetic_error_text()
  end subroutine
end module
