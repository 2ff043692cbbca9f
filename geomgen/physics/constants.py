"""Constants, with lengths in mm."""

import math

import numpy as np

from geomgen.arrays import Floats

LIGHT_SPEED = 299_792_458e3  # mm/s
MU_0 = 4e-10 * math.pi  # H/mm
EPSILON_0 = 1 / (MU_0 * LIGHT_SPEED**2)  # F/mm
ETA_0 = MU_0 * LIGHT_SPEED  # Ω


def wavenumber(frequency: Floats | float) -> Floats:
    """Free-space wavenumber, rad/mm."""
    return np.asarray(2 * np.pi * np.asarray(frequency, dtype=float) / LIGHT_SPEED)


def surface_resistance(frequency: Floats | float, conductivity: float) -> Floats:
    """Ω a square, of a conductor (S/m) many skin depths thick."""
    return np.asarray(np.sqrt(np.pi * np.asarray(frequency) * MU_0 * 1e3 / conductivity))
