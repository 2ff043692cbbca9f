"""A stepped impedance transformer in microstrip."""

from typing import ClassVar, Literal

import numpy as np

from geomgen.arrays import Complexes, Floats
from geomgen.designers.adjust import rounded
from geomgen.designers.microstrip import strips
from geomgen.designers.microstrip.strips import MicrostripSpec
from geomgen.designers.solution import Dimensions, Freedom, Solution, band_grid, sweep_around
from geomgen.designers.stepped import (
    Medium,
    TransformerSpec,
    length_freedoms,
    size_transformer,
    tem_angles,
)
from geomgen.errors import SpecError
from geomgen.physics import microstrip
from geomgen.physics.microstrip_steps import STEP_MODEL_ERROR, stepped_line
from geomgen.plans.board import Board, SteppedStrip
from geomgen.plans.figures import insertion_loss, match_figures
from geomgen.plans.response import Response
from geomgen.spec.base import Table
from geomgen.spec.fields import Impedance, Pin, Pins, key
from geomgen.spec.units import LENGTH, Quantity


class TransformerDimensions(Table):
    width_in: Pin = key("Width of the feed at port 1", None)
    width_out: Pin = key("Width of the feed at port 2", None)
    widths: Pins | None = key("Width of each section, from port 1", None)
    lengths: Pins | None = key("Length of each section", None)


class MicrostripTransformer(MicrostripSpec, TransformerSpec):
    """A stepped quarter-wave transformer between two microstrip lines."""

    kind: Literal["microstrip.transformer"] = "microstrip.transformer"
    z_in: Impedance | None = key("Impedance of the line at port 1", None)
    z_out: Impedance | None = key("Impedance of the line at port 2", None)
    dimensions: TransformerDimensions = key("Sizes to keep as given", TransformerDimensions())

    example: ClassVar = {
        "z_in": "25 ohm",
        "z_out": "50 ohm",
        "band": ["4 GHz", "8 GHz"],
        "max_vswr": 1.15,
        "substrate": {"material": "RO4350B", "height": "20 mil"},
    }


def _end(spec: MicrostripTransformer, board: Board, end: str) -> tuple[float, float]:
    """A feed's width and impedance. A pinned width decides both."""
    width, impedance = getattr(spec.dimensions, f"width_{end}"), getattr(spec, f"z_{end}")
    if width is None:
        if impedance is None:
            raise SpecError(
                f"z_{end}", "this key is missing", f"Give it, or pin dimensions.width_{end}"
            )
        return strips.width_of(board, spec.fabrication, impedance, f"z_{end}"), float(impedance)
    strips.check_widths(board, [width], f"dimensions.width_{end}")
    actual = strips.impedance_of(board, width)
    # A width pasted from a record keeps the round impedance that it was made for.
    return float(width), float(
        impedance if impedance and abs(actual / impedance - 1) < 1e-3 else actual
    )


def solve(spec: MicrostripTransformer) -> Solution:
    board = spec.substrate.board()
    strips.check_board(board, spec.edges[1], spec.band_key)
    strips.check_widths(board, spec.dimensions.widths or (), "dimensions.widths")
    (width_in, z_in), (width_out, z_out) = _end(spec, board, "in"), _end(spec, board, "out")
    feed = spec.feed_length or strips.feed_length_for(board, max(width_in, width_out))

    def plan(sizes: Dimensions) -> SteppedStrip:
        widths = (sizes["width_in"], *sizes["widths"], sizes["width_out"])
        return SteppedStrip(board, widths, (feed, *sizes["lengths"], feed))

    def scattering(sizes: Dimensions, frequencies: Floats) -> Complexes:
        strip = plan(sizes)
        return stepped_line(board, strip.widths, strip.lengths, frequencies)

    def textbook(shares: Floats) -> Dimensions:
        widths = microstrip.width_for(board, z_in * (z_out / z_in) ** shares)
        lengths = (
            strips.quarter_wave(board, width, float(np.mean(spec.edges))) for width in widths
        )
        return {
            "width_in": width_in,
            "width_out": width_out,
            "widths": tuple(map(rounded, widths)),
            "lengths": tuple(map(rounded, lengths)),
        }

    def freedoms(sizes: Dimensions) -> list[Freedom]:
        narrowest, widest = sorted((width_in, width_out))
        indices = range(len(sizes["widths"]))
        return [Freedom("widths", n, narrowest, widest) for n in indices] + length_freedoms(sizes)

    medium = Medium(
        ratio=z_out / z_in,
        angles=tem_angles(spec.edges),
        textbook=textbook,
        freedoms=freedoms,
        solver=lambda frequencies: lambda sizes: scattering(sizes, frequencies),
        model_error=STEP_MODEL_ERROR,
    )
    sizing = size_transformer(spec, spec.dimensions, medium)
    warnings = strips.line_warnings(spec.substrate, plan(sizing.dimensions).widths, spec.edges[1])
    warnings += [
        f"The pinned width_{end} is a line of {actual:.4g} ohm, not the {asked:g} ohm of z_{end}; "
        "the response is referred to the line as drawn."
        for end, asked, actual in (("in", spec.z_in, z_in), ("out", spec.z_out, z_out))
        if asked and abs(actual / asked - 1) > 0.02
    ]
    band = band_grid(spec.edges)
    return Solution(
        spec=spec.replace(feed_length=Quantity.of(feed, LENGTH)),
        dimensions=sizing.dimensions,
        plan=plan,
        respond=lambda sizes, f: Response(f, scattering(sizes, f), (z_in, z_out)),
        figures=(*match_figures(band, spec.vswr_limit), insertion_loss(band)),
        sweep=sweep_around(spec.edges),
        model="Hammerstad-Jensen lines with Kirschning-Jansen dispersion, loss and a step model",
        freedoms=sizing.freedoms,
        facts=sizing.facts,
        warnings=(*warnings, *sizing.warnings),
    )
