"""Open ends and steps in width."""

from collections.abc import Sequence

import numpy as np

from geomgen.arrays import Complexes, Floats
from geomgen.physics import circuits, microstrip
from geomgen.plans.board import Board

# An estimate, in |S11|: the model is within 0.016 of HFSS on a published step.
STEP_MODEL_ERROR = 0.02


def open_end(board: Board, width: Floats | float) -> Floats:
    """The length that the fringing field adds to an open end (Hammerstad and Bekkadal)."""
    u = np.asarray(width) / board.height
    eeff = microstrip.static(board, width)[1]
    return np.asarray(
        0.412 * board.height * (eeff + 0.3) * (u + 0.264) / ((eeff - 0.258) * (u + 0.8))
    )


def stepped_line(
    board: Board, widths: Sequence[float], lengths: Sequence[float], frequencies: Floats
) -> Complexes:
    """S-parameters of strips joined end to end, referred to the first and the last of them.

    The shoulders of a step act as part of an open end, and lengthen its wider side.
    """
    width = np.array(widths)
    fringe = open_end(board, width)
    length = np.array(lengths, dtype=float)
    length[:-1] += fringe[:-1] * np.maximum(1 - width[1:] / width[:-1], 0)
    length[1:] += fringe[1:] * np.maximum(1 - width[:-1] / width[1:], 0)
    lines = microstrip.line(board, width[:, None], frequencies)
    chain = circuits.cascade(circuits.line(lines.impedance, lines.gamma * length[:, None]))
    return circuits.scattering(chain, lines.impedance[0], lines.impedance[-1])
