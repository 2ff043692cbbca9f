"""A hollow or coaxial part: a field region in perfect metal."""

from __future__ import annotations

import sys
from dataclasses import dataclass
from typing import Any

import numpy as np

from geomgen.export.openems.standalone.grid import (
    CELLS_A_WAVELENGTH,
    PML_CELLS,
    Array,
    Axis,
    nearest,
)
from geomgen.export.openems.standalone.model import (
    EPSILON_0,
    LIGHT_SPEED,
    MU_0,
    Feed,
    Model,
    Setup,
)
from geomgen.export.openems.standalone.voxels import (
    Surface,
    area_density,
    boxes,
    filled,
    inside,
    swept_outwards,
)

Vector = tuple[float, float, float]

# The share of a cell that makes it metal. To a post or a coaxial line a staircase seems to lie at
# its outer corners; to the wave in a round guide it seems to lie behind its inner ones.
METAL_SHARE, METAL_SHARE_IF_ROUND = 0.72, 0.35


@dataclass
class Opening:
    """A port. Its guide goes on outwards, past two measuring planes and the source."""

    shape: str  # rectangular (a, b), circular (diameter, 0) or coaxial (outer, inner diameter)
    size: tuple[float, float]
    centre: Vector
    inward: Vector
    field: Vector  # the direction of E at the centre

    @property
    def axis(self) -> int:
        return int(np.abs(self.inward).argmax())

    def position(self, outside: float) -> float:
        return self.centre[self.axis] - outside * self.inward[self.axis]

    def box(self, position: float) -> list[list[float]]:
        """Two corners of a box round the guide's cross-section."""
        half = np.full(3, self.size[0] / 2)
        if self.shape == "rectangular":
            sides = np.column_stack([np.cross(self.inward, self.field), self.field])
            half = np.abs(sides) @ self.size / 2
        corners = np.array([self.centre - half, self.centre + half])
        corners[:, self.axis] = position
        return list(corners.tolist())

    def mode(self, is_magnetic: bool) -> list[str]:
        """The field's x, y and z components, as formulas for openEMS."""
        first, second = np.array(self.field), np.cross(self.inward, self.field)
        u, v = (
            f"({way[0]:.9f}*x{way[1]:+.9f}*y{way[2]:+.9f}*z{-float(way @ self.centre):+.9f})"
            for way in (first, second)
        )
        square, radius = f"({u}^2+{v}^2+1e-12)", self.size[0] / 2
        if self.shape == "rectangular":
            parts = f"cos({np.pi / self.size[0]:.9f}*{v})", "0"
        elif self.shape == "circular":
            phase = f"{1.84118 / radius:.9f}*sqrt{square}"
            turning = f"jn(2,{phase})/{square}*({square}<{radius**2:.9f})"
            steady = f"j0({phase})*({square}<{radius**2:.9f})"
            parts = f"{steady}+{turning}*({u}^2-{v}^2)", f"2*{turning}*{u}*{v}"
        else:
            between = f"({square}>{self.size[1] ** 2 / 4:.9f})*({square}<{radius**2:.9f})"
            parts = f"{u}/{square}*{between}", f"{v}/{square}*{between}"
        if is_magnetic:
            first, second = second, -first
        pairs = zip(first, second, strict=True)
        return [f"{a:.9f}*({parts[0]}){b:+.9f}*({parts[1]})" for a, b in pairs]


@dataclass
class Filling:
    """A dielectric or an absorber. Its loss is exact at mid-band: it becomes a conductivity."""

    name: str
    er: float
    loss_tangent: float
    mur: float
    magnetic_loss_tangent: float
    surface: Surface


@dataclass
class Film:
    """A resistive sheet. It is spread over the cells that it passes through."""

    name: str
    ohms_per_square: float
    surface: Surface


@dataclass
class Cavity(Model):
    ports: list[Opening]
    impedances: list[float] | None
    walls: list[tuple[int, float]]  # flat faces, by axis and position: each gets a mesh line
    details: list[tuple[int, float, float, float]]  # axis, from, to, and the cell size there
    fillings: list[Filling]
    films: list[Film]
    open_faces: list[Surface]  # where the field leaves for good
    air: Surface

    def build(self, csx: Any, frequencies: Array, fineness: float, driven: int) -> Setup:
        if any(abs(port.inward[port.axis]) < 1 - 1e-9 for port in self.ports):
            sys.exit("openEMS needs each port to face along x, y or z. Use finite elements.")
        losses = [body.loss_tangent + body.magnetic_loss_tangent for body in self.fillings]
        self.is_lossless = not (self.films or self.open_faces or any(losses))
        wavelength = LIGHT_SPEED / frequencies[-1]
        densest = max([1.0, *(body.er * body.mur for body in self.fillings)]) ** 0.5
        widest = max(port.size[0] for port in self.ports)
        spacing = min(wavelength / densest / 6, 2 * widest)
        # The part's own ends are plain guide, so the first plane can be near them.
        stations = {"inner": spacing / 3, "outer": 4 * spacing / 3}
        stations["source"] = stations["outer"] + min(widest, wavelength / 2) / 2
        lines, boundaries = self.mesh(wavelength / CELLS_A_WAVELENGTH, fineness, stations)
        self.add_materials(csx, lines, 2 * np.pi * float(frequencies.mean()))
        feeds = [
            self.add_port(csx, n, lines, stations, n == driven) for n in range(len(self.ports))
        ]
        return Setup(lines, boundaries, feeds, 1.5 * max(map(np.ptp, lines)) / LIGHT_SPEED)

    def mesh(
        self, coarsest: float, fineness: float, stations: dict[str, float]
    ) -> tuple[list[Array], list[str]]:
        corners = self.air.corners
        limits = np.array([corners.min(axis=(0, 1)), corners.max(axis=(0, 1))]).T
        axes = [Axis(min(coarsest, size / 4) / fineness) for size in np.ptp(limits, axis=1)]
        absorbing = [[False, False] for _ in axes]
        for n, low, high, cell in self.details:
            axes[n].refine(low, high, cell / fineness)
        for body in self.fillings:
            for axis, span in zip(axes, body.surface.corners.T, strict=True):
                cell = coarsest / (body.er * body.mur) ** 0.5
                axis.refine(span.min(), span.max(), cell / fineness)
        finest = min([coarsest, *(detail[3] for detail in self.details)]) / fineness
        for axis, outermost in zip(axes, limits.tolist(), strict=True):
            axis.fixed += outermost
        for n, position in self.walls:
            axes[n].fix(position, finest / 4)
        wanted = limits.copy()
        for face in self.open_faces:
            for n, side in np.ndindex(3, 2):
                span = face.corners[..., n]
                touches = np.abs(span - limits[n, side]).min() < 0.01 * np.ptp(limits[n])
                a, b, c = face.corners.transpose(1, 0, 2)
                if touches and np.abs(np.cross(b - a, c - a)[:, n]).max() > 1e-6:
                    wanted[n, side] += (2 * side - 1) * 3 * axes[n].coarsest
                    absorbing[n][side] = True
        for port in self.ports:
            n, side = port.axis, int(port.inward[port.axis] < 0)
            step = min(stations["outer"] / 5 / fineness, axes[n].coarsest)
            end = port.position(stations["source"] + 2 * step)
            axes[n].refine(port.position(0), end, step)
            wanted[n, side] = (max if side else min)(wanted[n, side], end)
            absorbing[n][side] = True
        lines = [axes[n].lines(wanted[n], absorbing[n]) for n in range(3)]
        return lines, [f"PML_{PML_CELLS}" if pml else "PEC" for ends in absorbing for pml in ends]

    def continued(self, cells: Array, lines: list[Array]) -> Array:
        """The cells, with the last layer of each port's guide repeated out to the boundary."""
        for port in self.ports:
            low, high = port.box(port.position(0))
            span = [
                slice(nearest(axis, start), nearest(axis, end))
                for axis, start, end in zip(lines, low, high, strict=True)
            ]
            plane, last = span[port.axis].start, list(span)
            forward = port.inward[port.axis] > 0
            last[port.axis] = slice(plane, plane + 1) if forward else slice(plane - 1, plane)
            span[port.axis] = slice(0, plane) if forward else slice(plane, None)
            cells[tuple(span)] = cells[tuple(last)]
        return cells

    def add_materials(self, csx: Any, lines: list[Array], omega: float) -> None:
        region = self.air.corners
        space = self.continued(filled(region, lines), lines)
        for face in self.open_faces:
            outside = swept_outwards(face.corners, region, sum(np.ptp(axis) for axis in lines))
            space = np.minimum(space + filled(outside, lines), 1)
        is_round = any(port.shape == "circular" for port in self.ports)
        is_metal = space < 1 - (METAL_SHARE_IF_ROUND if is_round else METAL_SHARE)
        metal = csx.AddMetal("metal")
        for low, high in boxes(is_metal, lines) + self.foils(lines):
            metal.AddBox(low, high, priority=10)

        # Each cell's er - 1, conductivity, mur - 1 and magnetic conductivity.
        media = np.zeros((*space.shape, 4))
        for body in self.fillings:
            share = self.continued(filled(body.surface.corners, lines), lines)
            if not share.any():
                sys.exit(f"The mesh misses the body {body.name}. Raise --fineness.")
            electric = omega * EPSILON_0 * body.er * body.loss_tangent
            magnetic = omega * MU_0 * body.mur * body.magnetic_loss_tangent
            share = np.minimum(share / np.maximum(space, 1e-9), 1)
            media += share[..., None] * [body.er - 1, electric, body.mur - 1, magnetic]
        for film in self.films:
            kappa = 1e3 * area_density(film.surface.corners, lines) / film.ohms_per_square
            steps = (
                np.log(np.maximum(kappa, 1e-9) / kappa.max()) / 0.05
            )  # few materials are quicker
            media[..., 1] += kappa.max() * np.exp(0.05 * steps.round()) * (steps > -60)
        used = ~is_metal & media.any(axis=3)
        kinds, numbers = np.unique(media[used], axis=0, return_inverse=True)
        kind_of = np.full(space.shape, -1)
        kind_of[used] = numbers.ravel()
        for n, (er, kappa, mur, sigma) in enumerate(kinds.tolist()):
            medium = csx.AddMaterial(
                f"medium_{n}", epsilon=1 + er, kappa=kappa, mue=1 + mur, sigma=sigma
            )
            for low, high in boxes(kind_of == n, lines):
                medium.AddBox(low, high, priority=1)

    def foils(self, lines: list[Array]) -> list[tuple[list[float], list[float]]]:
        """Flat boxes for metal so thin that both its faces share one mesh line."""
        found = []
        for n, position in self.walls:
            line = lines[n][nearest(lines[n], position)]
            if abs(line - position) > 1e-5:
                points = [(axis[1:] + axis[:-1]) / 2 for axis in lines]
                points[n] = (line + position) / 2 + np.array([-1, 0, 1]) * abs(line - position)
                before, within, after = np.split(inside(self.air.corners, points), 3, axis=n)
                flat = [*lines[:n], np.array([line, line]), *lines[n + 1 :]]
                found += boxes(before & after & ~within, flat)
        return found

    def add_port(
        self, csx: Any, number: int, lines: list[Array], stations: dict[str, float], is_driven: bool
    ) -> Feed:
        port = self.ports[number]
        along, distances = lines[port.axis], {}
        for name, wanted in stations.items():
            position = float(along[nearest(along, port.position(wanted))])
            distances[name] = abs(position - port.position(0))
            if name != "source":
                for quantity, kind in (("v", 10), ("i", 11)):
                    mode = port.mode(is_magnetic=quantity == "i")
                    probe = csx.AddProbe(f"{quantity}_{number}_{name}", kind, mode_function=mode)
                    probe.AddBox(*port.box(position))
            elif is_driven:
                source = csx.AddExcitation("source", exc_type=0, exc_val=1 - np.abs(port.inward))
                source.SetWeightFunction(port.mode(is_magnetic=False))
                source.AddBox(*port.box(position))
        return Feed(distances["outer"], distances["inner"])
