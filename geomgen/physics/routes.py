"""The S-parameters of a path, each port referred to its own strip."""

from collections.abc import Iterator
from functools import reduce
from itertools import groupby

import numpy as np

from geomgen.arrays import Complexes, Floats
from geomgen.physics import circuits, junctions, meanders, microstrip
from geomgen.physics.microstrip_steps import stepped_line
from geomgen.plans.board import Board
from geomgen.plans.junctions import Corner, Tee
from geomgen.plans.routes import LEFT, RIGHT, Branch, Fork, Path, Straight, Switch


def _strips(board: Board, strips: list[Straight], frequencies: Floats) -> Complexes:
    widths, lengths = [strip.width for strip in strips], [strip.length for strip in strips]
    if len(set(widths)) > 1:
        return stepped_line(board, widths, lengths, frequencies)
    through = np.exp(-microstrip.line(board, widths[0], frequencies).gamma * sum(lengths))
    return circuits.matrix(0, through, through, 0)


def _branch(board: Board, branch: Branch, frequencies: Floats) -> Complexes:
    stem = branch.path[0]
    assert isinstance(stem, Straight)
    tee = junctions.tee(board, Tee(stem.width, branch.width, branch.width), frequencies)
    return circuits.attached(tee, scattering(board, branch.path, frequencies), 0)


def _fork(board: Board, fork: Fork, frequencies: Floats) -> Complexes:
    s = junctions.tee(board, fork.tee, frequencies)
    for port, arm in enumerate((fork.left, fork.right), start=1):
        s = circuits.attached(s, scattering(board, arm, frequencies), port)
    return s


def switch_half(board: Board, switch: Switch, frequencies: Floats) -> Complexes:
    """One tee with its pads and diodes. Ports: the stem, the left path, the right path."""
    s, width = junctions.tee(board, switch.tee, frequencies), switch.tee.left
    pad = scattering(board, (Straight(width, switch.pad),), frequencies)
    for port, side in enumerate((LEFT, RIGHT), start=1):
        diode = junctions.diode(board, width, switch.diode, side == switch.on, frequencies)
        s = circuits.attached(s, circuits.attached(pad, diode), port)
    return s


def _switch(board: Board, switch: Switch, frequencies: Floats) -> Complexes:
    half = switch_half(board, switch, frequencies)
    arms = (scattering(board, arm, frequencies) for arm in (switch.left, switch.right))
    return circuits.linked(circuits.beside(half, half, *arms), [(1, 6), (7, 4), (2, 8), (9, 5)])


def _legs(path: Path) -> tuple[float, ...]:
    lengths = [0.0]
    for piece in path:
        if isinstance(piece, Corner):
            lengths.append(0.0)
        elif isinstance(piece, Straight):
            lengths[-1] += piece.length
    return tuple(lengths)


def _blocks(board: Board, path: Path, frequencies: Floats) -> Iterator[Complexes]:
    corners = tuple(piece for piece in path if isinstance(piece, Corner))
    if len(corners) > 1:
        yield meanders.coupling(board, _legs(path), corners, frequencies)
    for _, group in groupby(path, type):
        pieces = list(group)
        if strips := [piece for piece in pieces if isinstance(piece, Straight)]:
            yield _strips(board, strips, frequencies)
        for piece in pieces:
            if isinstance(piece, Corner):
                yield junctions.corner(board, piece, frequencies)
            elif isinstance(piece, Branch):
                yield _branch(board, piece, frequencies)
            elif isinstance(piece, Fork):
                yield _fork(board, piece, frequencies)
            elif isinstance(piece, Switch):
                yield _switch(board, piece, frequencies)
            elif not isinstance(piece, Straight):
                yield junctions.end(board, piece, frequencies)


def scattering(board: Board, path: Path, frequencies: Floats) -> Complexes:
    """A one-port if the path has an end, a three-port if it forks, and else a two-port."""
    return reduce(circuits.attached, _blocks(board, path, frequencies))


def delay_near(estimate: Floats | float, transmission: Complexes) -> Floats:
    """The phase delay, in degrees, with as many whole turns as `estimate` has."""
    return np.asarray(estimate - np.angle(transmission * np.exp(1j * np.radians(estimate)), True))


def electrical_length(board: Board, path: Path, frequency: float) -> float:
    """The delay, in degrees, of a path of one width, with or without corners."""
    assert isinstance(path[0], Straight)
    at, beta = np.array([frequency]), microstrip.line(board, path[0].width, frequency).gamma.imag
    estimate = float(np.degrees(beta * sum(_legs(path))))
    for corner in (piece for piece in path if isinstance(piece, Corner)):
        at_rest = np.degrees(beta * np.mean(junctions.corner_lengths(board, corner)))
        estimate += float(delay_near(at_rest, junctions.corner(board, corner, at)[0, 1, 0]))
    return float(delay_near(estimate, scattering(board, path, at)[0, 1, 0]))
