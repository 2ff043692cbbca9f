"""The mirror planes of an assembly that hold the axis of every port."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from geomgen.arrays import Floats
from geomgen.geometry.assembly import Assembly, GuidePort
from geomgen.solvers.fem.guide.modes import Mode, axes_of

_CLOSE = 2e-6  # of the part's size


@dataclass(frozen=True)
class Mirror:
    axis: int  # of its normal
    place: float

    def is_magnetic(self, mode: Mode, port: GuidePort) -> bool:
        return mode.is_magnetic(int(abs(axes_of(port)[1][self.axis]) > 0.5))


def _signatures(shape: Any) -> Floats:
    """Of each face: its centre, its products of inertia as lengths, and its size."""
    from OCP.BRepGProp import BRepGProp
    from OCP.GProp import GProp_GProps

    rows = []
    for face in shape.Faces():
        mass = GProp_GProps()
        BRepGProp.SurfaceProperties_s(face.wrapped, mass, 1e-9)
        inertia, area = mass.MatrixOfInertia(), mass.Mass()
        spread = (sum(inertia.Value(n, n) for n in (1, 2, 3)) * area) ** 0.5
        products = [inertia.Value(*pair) / spread for pair in ((2, 3), (1, 3), (1, 2))]
        rows.append([*mass.CentreOfMass().Coord(), *products, area**0.5])
    return np.array(rows).reshape(-1, 7)


def _is_mirrored(signatures: Floats, mirror: Mirror, tolerance: float) -> bool:
    image = signatures.copy()
    image[:, mirror.axis] = 2 * mirror.place - image[:, mirror.axis]
    image[:, [3 + n for n in range(3) if n != mirror.axis]] *= -1
    return all(np.abs(signatures - row).max(axis=1).min() < tolerance for row in image)


def _suits(port: GuidePort, mirror: Mirror, tolerance: float) -> bool:
    if abs(port.centre[mirror.axis] - mirror.place) > tolerance:
        return False
    if port.shape == "coaxial":
        return abs(port.inward[mirror.axis]) < 1e-9
    return any(abs(axis[mirror.axis]) > 1 - 1e-12 for axis in axes_of(port))


def mirrors_of(assembly: Assembly, groups: list[list[Any]]) -> list[Mirror]:
    """`groups` are the shapes of each material, each of which must be its own mirror image."""
    tolerance = _CLOSE * assembly.air.BoundingBox().DiagonalLength
    planes = (Mirror(axis, assembly.ports[0].centre[axis]) for axis in range(3))
    found = [m for m in planes if all(_suits(port, m, tolerance) for port in assembly.ports)]
    for group in groups:
        if found and group:
            signatures = np.vstack([_signatures(shape) for shape in group])
            found = [mirror for mirror in found if _is_mirrored(signatures, mirror, tolerance)]
    return found
