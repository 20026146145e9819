"""Gases in SI. A density is a number density, and a temperature is k·T/m unless it is called kelvin.

The diameters and exponents are Bird's for variable hard spheres, and Parker's constants are those of SPARTA's air.vss.
Air is one gas, each of whose numbers is 79 % of nitrogen's and 21 % of oxygen's.
"""

import ctypes
import math
import sys
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._cells import Floats, packed, real
from ._declarations import ROTATION_MODEL, SCALES, SPECIES
from ._library import call

__all__ = ["AIR", "ARGON", "HELIUM", "NITROGEN", "OXYGEN", "XENON", "Gas", "Rotation"]


@dataclass(frozen=True)
class Rotation:
    """How fast rotation relaxes, in Rykov's model. The defaults are nitrogen's, with a constant collision number.

    Attributes:
        collision_number: Z, at least 1: rotation relaxes in Z times μ/p. With Parker's temperature it is Z∞.
        parker_temperature: T* of Parker's formula, as k·T*/m. With 0, the collision number is constant.
        schmidt: σ = μ/(ρ·D), with D the self-diffusion coefficient.
        omega0: ω₀, which sets how much translational heat flux an inelastic collision leaves.
        omega1: ω₁, the same for the rotational heat flux.
    """

    collision_number: float = 4
    parker_temperature: float = 0
    schmidt: float = 1 / 1.55
    omega0: float = 0.2354
    omega1: float = 0.3049

    def _packed(self) -> bytes:
        # C takes a 0 for the default.
        number, schmidt, omega0, omega1 = (
            value or sys.float_info.min for value in (self.collision_number, self.schmidt, self.omega0, self.omega1)
        )
        return np.array((number, self.parker_temperature, schmidt, omega0, omega1), ROTATION_MODEL).tobytes()


@dataclass(frozen=True)
class Gas:
    """A gas of variable hard spheres. Its methods take numbers or arrays.

    Attributes:
        name: What messages call it.
        mass: That of a particle, in kg.
        diameter: In m, at ``reference_kelvin``.
        omega: The viscosity grows as T to this power, which is from ½ to 1.
        reference_kelvin: The temperature of the diameter.
        rotation: What :func:`relax_rotation` takes for it, or None for a monatomic gas.
    """

    name: str
    mass: float
    diameter: float
    omega: float
    reference_kelvin: float = 273
    rotation: Rotation | None = None

    def __post_init__(self) -> None:
        self.viscosity(self.reference_kelvin)

    def temperature(self, kelvin: ArrayLike) -> Floats:
        """The temperature as the rest of the package takes it: k·T/m."""
        return packed(real(kelvin, "kelvin")) * self._scale("temperature", 1, 1)

    def kelvin(self, temperature: ArrayLike) -> Floats:
        """The inverse of :meth:`temperature`."""
        return packed(real(temperature, "temperature")) / self._scale("temperature", 1, 1)

    def viscosity(self, kelvin: ArrayLike) -> Floats:
        """μ, in Pa·s."""
        if np.any(real(kelvin, "kelvin") < 0):
            raise ValueError("A temperature is negative.")
        return self._scale("viscosity", 1, kelvin)

    def collision_time(self, density: ArrayLike, kelvin: ArrayLike) -> Floats:
        """μ/p, in s. A collision step's time is dt over this. It is infinite where either is not positive."""
        return self._scale("collision_time", density, kelvin)

    def mean_free_path(self, density: ArrayLike, kelvin: ArrayLike) -> Floats:
        """16·μ/(5·ρ·√(2π·k·T/m)), in m: that of hard spheres with this viscosity."""
        return self._scale("mean_free_path", density, kelvin)

    def diffusion(self, other: "Gas", density: float, kelvin: float) -> float:
        """The binary diffusion coefficient with another gas, in m²/s, at the density of the two together."""
        found = ctypes.c_double()
        call("species_diffusion", self._packed(), other._packed(), density, kelvin, ctypes.byref(found))
        return found.value

    def with_viscosity(self, viscosity: float, kelvin: float) -> "Gas":
        """The same gas with the diameter that gives it a viscosity, in Pa·s, at a temperature."""
        if not viscosity > 0:
            raise ValueError(f"The viscosity is {viscosity}, but it must be positive.")
        return replace(self, diameter=self.diameter * math.sqrt(self.viscosity(kelvin) / viscosity))

    def _packed(self) -> bytes:
        rotation = (self.rotation.collision_number, self.rotation.parker_temperature) if self.rotation else (0, 0)
        return np.array((self.mass, self.diameter, self.omega, self.reference_kelvin, *rotation), SPECIES).tobytes()

    def _scale(self, name: str, density: ArrayLike, kelvin: ArrayLike) -> Floats:
        densities, kelvins = map(packed, np.broadcast_arrays(real(density, "density"), real(kelvin, "kelvin")))
        found: NDArray[Any] = np.empty(densities.shape, SCALES)
        call("species_scales", self._packed(), densities, kelvins, kelvins.size, found, found.size)
        scale: Floats = found[name].copy()[()]
        return scale


def _listed(name: str) -> Gas:
    found = np.empty((), SPECIES)
    call("species_named", name.encode(), found)
    mass, diameter, omega, kelvin, number, parker = found.item()
    return Gas(name, mass, diameter, omega, kelvin, Rotation(number, parker) if number else None)


HELIUM, ARGON, XENON = map(_listed, ("helium", "argon", "xenon"))
NITROGEN, OXYGEN, AIR = map(_listed, ("nitrogen", "oxygen", "air"))
