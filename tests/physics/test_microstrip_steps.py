"""Steps in width, against HFSS and openEMS."""

import numpy as np
import pytest
import skrf

from geomgen.physics.microstrip_steps import stepped_line
from geomgen.plans.board import Board
from geomgen.plans.materials import Dielectric, Metal

COPPER = Metal("copper", 5.8e7)
ALUMINA = Board(Dielectric("alumina", 9.6), 0.8)


@pytest.mark.parametrize(
    ("widths", "lengths", "band"),
    [
        ((2.024,), (2.788,), (8.11, 10.02)),
        ((2.024,), (2.44,), (9.11, 11.27)),
        ((2.9, 1.31), (2.74, 2.85), (6.74, 11.87)),
    ],
)
def test_the_bands_that_openems_gives(widths, lengths, band):
    frequencies = np.linspace(5e9, 14e9, 901)
    s = stepped_line(ALUMINA, (4.22, *widths, 0.8), (4, *lengths, 4), frequencies)
    matched = frequencies[np.abs(s[:, 0, 0]) <= 0.2 / 2.2]
    assert matched[[0, -1]] / 1e9 == pytest.approx(band, rel=0.02)


def test_a_step_agrees_with_hfss_to_150_ghz(shared_file):
    hfss = skrf.Network(shared_file("outside/hfss_impedance_transition.s2p"))
    board = Board(Dielectric("film", 3.2, 0.002), 0.0473, 0.0126, COPPER)
    ours = stepped_line(board, (0.094, 0.2086), (0.1, 0.1), hfss.f)
    assert np.abs(ours - hfss.s).max() < 0.025


@pytest.mark.parametrize("seed", range(8))
def test_any_stepped_line_is_passive_reciprocal_mirrored_and_scalable(seed):
    random = np.random.default_rng(seed)
    er, height = random.uniform(1, 13), random.uniform(0.1, 1.5)
    widths, lengths = height * np.exp(random.uniform(-2, 2, 6)), height * random.uniform(1, 9, 6)
    frequencies = np.linspace(0, 10e9 / height, 30)
    board = Board(Dielectric("board", er), height, 0.02 * height)
    s = stepped_line(board, widths, lengths, frequencies)
    assert np.linalg.svd(s, compute_uv=False).max() <= 1 + 1e-9
    assert s[:, 0, 1] == pytest.approx(s[:, 1, 0])
    mirrored = stepped_line(board, widths[::-1], lengths[::-1], frequencies)
    assert mirrored[:, ::-1, ::-1] == pytest.approx(s, abs=1e-9)
    thrice = Board(board.dielectric, 3 * height, 0.06 * height)
    assert stepped_line(thrice, 3 * widths, 3 * lengths, frequencies / 3) == pytest.approx(s)
