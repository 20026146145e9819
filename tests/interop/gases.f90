! Faces, forces, rotation and mixtures through the Fortran module. It prints nothing unless a check fails.
program gases
  use kinetic
  implicit none

  integer, parameter :: dp = c_double
  integer(c_size_t), parameter :: one = 1, none = 0
  real(dp), parameter :: density = 1e21_dp, normal(3) = [0.6_dp, 0.8_dp, 0.0_dp]
  type(kinetic_species) :: species(2)
  type(kinetic_scales) :: scales(1)
  type(kinetic_gas) :: gas(1)
  type(kinetic_flow_result) :: results(1)
  type(c_ptr) :: pieces, maxwellian, flow, rotation, mixture
  real(dp), allocatable :: m(:, :), up(:, :), down(:, :), energy(:, :), state(:), both(:, :, :)
  integer(c_size_t) :: count, state_length
  integer(c_int) :: statuses(1), counts(3)

  call kinetic_check(kinetic_species_named("argon" // c_null_char, species(1)))
  call kinetic_check(kinetic_species_scales(species(1), [density], [300.0_dp], one, scales, one))
  gas = kinetic_gas(density, 100, 0, 0, scales(1)%temperature)
  call kinetic_check(kinetic_pieces_covering(gas, one, 2, 3, pieces))
  call kinetic_check(kinetic_pieces_counts(pieces, counts))
  count = product(counts)
  allocate(m(20, count), up(20, count), down(20, count), energy(4, count), both(20, count, 2))
  call kinetic_check(kinetic_maxwellian_create(pieces, 3, maxwellian))
  call kinetic_check(kinetic_maxwellian_moments(maxwellian, gas, m, 20 * count, statuses, one))

  call kinetic_check(kinetic_flow_batch_create_with(pieces, kinetic_flow_options(dimensions=2), flow))
  call kinetic_check(kinetic_flow_state_length(flow, state_length))
  allocate(state(state_length), source=0.0_dp)
  call kinetic_check(kinetic_flow_batch_solve_along(flow, m, 20 * count, state, state_length, 1, normal, 3 * one, &
      up, down, 20 * count, carried_length=none, carried_flux_length=none, results=results, cells=one))
  call expect(sum(up(1, :) + down(1, :)), 60 * density, "the mass flux")

  both(:, :, 1) = m
  call kinetic_check(kinetic_flow_batch_accelerate(flow, m, 20 * count, state, state_length, [-40.0_dp, 0.0_dp, 0.0_dp], &
      3 * one, turns_length=none, carried_length=none, results=results, cells=one))
  call expect(sum(m(2, :)), 60 * density, "the momentum after a kick")

  species(2) = species(1)
  both(:, :, 2) = m
  call kinetic_check(kinetic_mixture_create(species, [pieces, pieces], 2 * one, 3, 1, mixture))
  call kinetic_check(kinetic_mixture_relax(mixture, both, 40 * count, [1.0_dp], one, statuses, one))
  call expect(sum(both(2, :, 2)), 80 * density, "the momentum of a species")

  call kinetic_check(kinetic_pieces_carry(pieces, m, 20 * count, [0.5_dp * gas(1)%temperature], one, energy, 4 * count, one))
  call kinetic_check(kinetic_rotation_create(pieces, 3, threads=1, rotation=rotation))
  call kinetic_check(kinetic_rotation_relax(rotation, m, 20 * count, energy, 4 * count, [4.0_dp], one, statuses, one))
  call expect(sum(energy(1, :)), density * gas(1)%temperature * (0.8_dp - 0.3_dp * exp(-1.0_dp)), "the rotational energy")

contains

  subroutine expect(found, right, what)
    real(dp), intent(in) :: found, right
    character(*), intent(in) :: what
    if (.not. abs(found - right) <= 1e-11_dp * abs(right)) print *, what, found, right
  end subroutine
end program
