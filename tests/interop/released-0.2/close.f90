! Closes the moments of a Mach 4 shock at order 4, and compares the result with the distribution that they came from.
program close_shock
  use kinetic
  implicit none

  integer, parameter :: dp = c_double
  integer(c_int), parameter :: n = 40, order = 4
  integer(c_size_t), parameter :: nodes = n**3, moment_count = 35
  real(dp), allocatable :: truth(:, :, :), f(:, :, :)
  real(dp) :: v(n), weights(n), moments(moment_count)
  type(c_ptr) :: grid, calculator, solver
  type(kinetic_result) :: outcome
  integer :: y, z

  call kinetic_check(kinetic_grid_uniform([n, n, n], [real(dp) :: -10, -10, -10], [real(dp) :: 10, 10, 10], grid))
  call kinetic_check(kinetic_grid_axis(grid, KINETIC_X, v, weights, size(v, kind=c_size_t)))
  allocate(truth(n, n, n), f(n, n, n))
  do concurrent (y = 1:n, z = 1:n)
    truth(:, y, z) = shock(v, v(y)**2 + v(z)**2)
  end do
  call kinetic_check(kinetic_calculator_create(grid, order, calculator))
  call kinetic_check(kinetic_calculator_moments(calculator, truth, nodes, moments, moment_count))

  call kinetic_check(kinetic_solver_create(grid, order, solver))
  call kinetic_check(kinetic_solver_solve(solver, moments, moment_count, state_length=0_c_size_t, result=outcome))
  call kinetic_check(kinetic_solver_distribution(solver, f, nodes))
  print '(a, i2)', 'status', outcome%status
  print '(a, es16.9)', 'relative_l2', norm2(f - truth) / norm2(truth), 'max_f', maxval(f) / moments(1)

  call kinetic_check(kinetic_free(solver))
  call kinetic_check(kinetic_free(calculator))
  call kinetic_check(kinetic_free(grid))

contains

  ! Mott-Smith's distribution: the gas before the shock and the gas after it.
  elemental real(dp) function shock(vx, across)
    real(dp), intent(in) :: vx, across
    real(dp), parameter :: mach = 4, ratio = 1.666_dp, speed = sqrt(ratio) * mach
    real(dp), parameter :: density = mach**2 * (ratio + 1) / (2 + mach**2 * (ratio - 1))
    real(dp), parameter :: heat = (1 - ratio + 2 * ratio * mach**2) / (1 + ratio) / density

    shock = exp(-(vx - speed)**2 - across) + density * heat**(-1.5_dp) * exp(-((vx - speed / density)**2 + across) / heat)
  end function
end program
