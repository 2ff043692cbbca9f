"""The TE10 mode of a uniform rectangular guide."""

import math

import numpy as np

from geomgen.arrays import Complexes, Floats
from geomgen.physics.constants import ETA_0, LIGHT_SPEED, surface_resistance, wavenumber


def cutoff(a: float, b: float, m: int = 1, n: int = 0) -> float:
    """The cutoff frequency of the mode with m half waves along a and n along b."""
    return LIGHT_SPEED / 2 * math.hypot(m / a, n / b)


def guide_wavelength(a: Floats | float, frequency: Floats | float) -> Floats:
    return np.asarray(2 * np.pi / np.sqrt(wavenumber(frequency) ** 2 - (np.pi / a) ** 2))


def relative_impedance(a: Floats | float, b: Floats | float, frequency: float) -> Floats:
    """(b/a)·λg/λ: the quantity whose ratio sets the reflection of a small step."""
    return np.asarray(b / a * guide_wavelength(a, frequency) * frequency / LIGHT_SPEED)


def skin_depth(frequency: Floats, conductivity: float) -> Floats:
    k = np.maximum(wavenumber(frequency), 1e-30)
    return np.asarray(2 * surface_resistance(frequency, conductivity) / (k * ETA_0))


def gamma_squared(
    a: float, b: float, frequency: Floats, conductivity: float, permittivity: complex = 1
) -> Complexes:
    """γ² in 1/mm², with the walls' surface impedance. It holds through the cutoff."""
    k, kc = wavenumber(frequency), np.pi / a
    depth = skin_depth(frequency, conductivity)
    walls = (1j - 1) * depth * (2 * kc**2 / a + permittivity * k**2 / b)
    return np.asarray(kc**2 - permittivity * k**2 + walls)


def wall_detuning(a: float, b: float, frequency: float, conductivity: float) -> float:
    """How far the walls' reactance lowers the resonance of a length of guide, in Hz."""
    loss = gamma_squared(a, b, np.array([frequency]), conductivity)[0].imag
    return float(frequency * loss / (2 * wavenumber(frequency) ** 2))
