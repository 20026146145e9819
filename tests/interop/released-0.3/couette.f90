! Couette flow by the moment method, at a rarefaction of 1. It prints the stress over its free-molecular value.
program couette
  use kinetic
  implicit none

  integer, parameter :: dp = c_double
  integer(c_int), parameter :: order = 4
  integer(c_size_t), parameter :: cells = 100, n = 35, one = 1
  real(dp), parameter :: slide = 0.01_dp, rarefaction = 1, fastest = 4.6_dp, pi = acos(-1.0_dp)
  real(dp), parameter :: dx = 1.0_dp / cells, dt = 0.9_dp * dx / fastest
  real(dp), parameter :: published = 0.60073_dp  ! Jiang and Luo, J. Comput. Phys. 316 (2016) 416.

  ! Face i is above cell i. It has what cell i sends up, and what cell i + 1 sends down.
  real(dp) :: m(n, cells), equilibrium(n, cells), up(n, 0:cells), down(n, 0:cells)
  real(dp), allocatable :: states(:, :)
  type(c_ptr) :: grid, flow, maxwellian, collisions, lower, upper
  type(kinetic_flow_result) :: outcomes(cells)
  integer(c_int) :: statuses(cells)
  integer(c_size_t) :: state_length, along, i
  integer :: step

  call kinetic_check(kinetic_grid_uniform([24, 10, 10], spread(-fastest, 1, 3), spread(fastest, 1, 3), grid))
  call kinetic_check(kinetic_flow_batch_create(grid, order, dimensions=1, tolerance=1e-4_dp, threads=1, batch=flow))
  call kinetic_check(kinetic_collisions_create(grid, order, KINETIC_BGK, 1.0_dp, collisions))
  call kinetic_check(kinetic_wall_create(grid, order, KINETIC_X, KINETIC_LOWER, 1.0_dp, [0, -1, 0] * slide / 2, lower))
  call kinetic_check(kinetic_wall_create(grid, order, KINETIC_X, KINETIC_UPPER, 1.0_dp, [0, 1, 0] * slide / 2, upper))

  call kinetic_check(kinetic_flow_state_length(flow, state_length))
  allocate(states(state_length, cells), source=0.0_dp)
  call kinetic_check(kinetic_maxwellian_create(grid, order, maxwellian))
  call kinetic_check(kinetic_maxwellian_moments(maxwellian, [(kinetic_gas(density=1, temperature=1), i = 1, cells)], &
    m, n * cells, statuses, cells))

  do step = 1, nint(6 / dt)
    call kinetic_check(kinetic_flow_batch_solve(flow, m, n * cells, states, state_length * cells, up(:, 1:), down, &
      n * cells, outcomes, cells))
    if (any(outcomes%status /= KINETIC_CONVERGED)) error stop 'A cell failed.'

    call kinetic_check(kinetic_wall_reflect(lower, down(:, 0), up(:, 0), n, statuses, one))
    call kinetic_check(kinetic_wall_reflect(upper, up(:, cells), down(:, cells), n, statuses, one))
    m = m - dt / dx * (up(:, 1:) + down(:, 1:) - up(:, :cells - 1) - down(:, :cells - 1))

    call kinetic_check(kinetic_collisions_moments(collisions, m, equilibrium, n * cells, statuses, cells))
    do i = 1, cells
      m(:, i) = m(:, i) + (1 - exp(-sqrt(2.0_dp) * rarefaction * m(1, i) * dt)) * (equilibrium(:, i) - m(:, i))
    end do
  end do

  ! The stress on a plate is the momentum along it that crosses its face.
  call kinetic_check(kinetic_moment_index(0, 1, 0, along))
  print '(a, f8.5)', 'stress', -(up(along + 1, 0) + down(along + 1, 0)) / (slide / sqrt(2 * pi))
  print '(a, f8.5)', 'published', published

  call kinetic_check(kinetic_free(maxwellian))
  call kinetic_check(kinetic_free(upper))
  call kinetic_check(kinetic_free(lower))
  call kinetic_check(kinetic_free(collisions))
  call kinetic_check(kinetic_free(flow))
  call kinetic_check(kinetic_free(grid))
end program
