"""S-matrices of corners, tees and ends at their origins, each port referred to its own strip.

An arm's excess inductance moves its reference plane. What capacitance is then left is small,
which keeps these circuits true to higher frequencies than a star of L and C would be.
"""

import numpy as np

from geomgen.arrays import Complexes, Floats
from geomgen.physics import circuits, microstrip
from geomgen.physics.constants import ETA_0, LIGHT_SPEED
from geomgen.physics.junction_fields import excess, gap_lengths
from geomgen.plans.board import Board
from geomgen.plans.junctions import Corner, Ground, OpenEnd, Tee
from geomgen.plans.routes import Diode


def _node(couplings: Floats, susceptance: Floats, angles: Complexes) -> Complexes:
    """Lines in parallel, each behind γ·length = `angles`. A coupling is n·√Y."""
    total = (couplings**2).sum(axis=0) + 1j * susceptance
    delay = np.exp(-angles).T
    s = 2 * couplings.T[:, :, None] * couplings.T[:, None] / total[:, None, None]
    return np.asarray((s - np.eye(len(couplings))) * delay[:, :, None] * delay[:, None])


def corner_lengths(board: Board, corner: Corner) -> tuple[float, float]:
    """The strip whose inductance, and that whose capacitance, the corner adds. Equal is matched."""
    angle = abs(corner.angle)
    if not corner.radius:
        added = excess(board, Corner(corner.width, angle, corner.miter))
        return sum(added.inductances), added.capacitance
    # The feeds of a half circle would couple without end, so a long arc is taken in two.
    parts = 2 if angle > 90 else 1
    part = Corner(corner.width, angle / parts, radius=corner.radius)
    added, rest = excess(board, part), 2 * (parts * part.reach - corner.reach)
    return parts * sum(added.inductances) + rest, parts * added.capacitance + rest


def corner(board: Board, shape: Corner, frequencies: Floats) -> Complexes:
    line = microstrip.line(board, shape.width, frequencies)
    inductive, capacitive = corner_lengths(board, shape)
    # What is left over lies all along an arc, and so reflects less as the arc grows.
    arc = shape.radius * 2 * shape.half_turn
    left_over = line.gamma.imag * (capacitive - inductive)
    susceptance = left_over * np.sinc(line.gamma.imag * arc / np.pi)
    angle = (line.gamma * inductive + 0.5j * (left_over - susceptance)) / 2
    return _node(np.ones((2, len(frequencies))), susceptance, np.array([angle, angle]))


def plate_cutoff(board: Board, width: float) -> float:
    """Where the parallel-plate line that stands for the strip is half a wave wide."""
    return float(LIGHT_SPEED * microstrip.static(board, width)[0] / (2 * ETA_0 * board.height))


def tee(board: Board, shape: Tee, frequencies: Floats) -> Complexes:
    """Ports: the stem, the left arm, the right arm."""
    widths = np.array([shape.stem, shape.left, shape.right])
    lines = microstrip.line(board, widths[:, None], frequencies)
    added = excess(board, shape)
    shifts = np.array(added.inductances)[:, None] * np.ones_like(frequencies)
    per_length = lines.gamma.imag / lines.impedance
    susceptance = added.capacitance * per_length[0] - (shifts * per_length).sum(axis=0)
    couplings = lines.impedance**-0.5
    return _node(couplings, susceptance, lines.gamma * shifts)


def stem_reactance(board: Board, shape: Tee, frequency: Floats) -> float:
    """The stem's reflection, turned so that an ideal node's is real: positive if inductive."""
    s = tee(board, shape, frequency)[0]
    return float((s[0, 0] * np.exp(-1j * np.angle(s[1, 0] * s[2, 0]) / 2)).imag)


def end(board: Board, shape: OpenEnd | Ground, frequencies: Floats) -> Complexes:
    gamma, added = microstrip.line(board, shape.width, frequencies).gamma, excess(board, shape)
    if isinstance(shape, OpenEnd):
        return np.exp(-2 * gamma * added.capacitance)[:, None, None]
    return -np.exp(-2 * gamma * added.inductances[0])[:, None, None]


def diode(board: Board, width: float, part: Diode, on: bool, frequencies: Floats) -> Complexes:
    """Between the edges of its gap. A conducting diode is a piece of the strip, and a resistor."""
    line = microstrip.line(board, width, frequencies)
    if on:
        half = circuits.line(1.0, line.gamma * part.gap / 2)
        middle = circuits.series(part.on_resistance / line.impedance)
    else:
        across, down = gap_lengths(board, width, part.gap)
        half = circuits.shunt(1j * line.gamma.imag * down)
        own = 2 * np.pi * frequencies * part.off_capacitance * line.impedance
        middle = circuits.series(1 / (1e-12 + 1j * (line.gamma.imag * across + own)))
    return circuits.scattering(half @ middle @ half, 1.0, 1.0)
