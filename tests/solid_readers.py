"""Reading written solids and meshes back, with none of geomgen's own code."""

import json
from itertools import combinations

import cadquery as cq
import numpy as np
import trimesh
from OCP.Bnd import Bnd_Box
from OCP.BRepBndLib import BRepBndLib
from OCP.IFSelect import IFSelect_RetDone
from OCP.STEPCAFControl import STEPCAFControl_Reader
from OCP.TCollection import TCollection_ExtendedString
from OCP.TDataStd import TDataStd_Name
from OCP.TDF import TDF_Label, TDF_LabelSequence
from OCP.TDocStd import TDocStd_Document
from OCP.XCAFDoc import XCAFDoc_DocumentTool, XCAFDoc_ShapeTool

import geomgen

MICRON = 1e-3


def _leaves(label, place):
    if not XCAFDoc_ShapeTool.IsAssembly_s(label):
        name = TDataStd_Name()
        label.FindAttribute(TDataStd_Name.GetID_s(), name)
        shape = cq.Shape.cast(XCAFDoc_ShapeTool.GetShape_s(label))
        yield name.Get().ToExtString(), shape.moved(place)
        return
    components = TDF_LabelSequence()
    XCAFDoc_ShapeTool.GetComponents_s(label, components)
    for index in range(1, components.Length() + 1):
        component, referred = components.Value(index), TDF_Label()
        XCAFDoc_ShapeTool.GetReferredShape_s(component, referred)
        yield from _leaves(
            referred, place * cq.Location(XCAFDoc_ShapeTool.GetLocation_s(component))
        )


def read_bodies(path):
    """The bodies of a STEP file, by name."""
    document = TDocStd_Document(TCollection_ExtendedString("XmlOcaf"))
    reader = STEPCAFControl_Reader()
    assert reader.ReadFile(str(path)) == IFSelect_RetDone
    assert reader.Transfer(document)
    roots = TDF_LabelSequence()
    XCAFDoc_DocumentTool.ShapeTool_s(document.Main()).GetFreeShapes(roots)
    found = [
        leaf
        for n in range(1, roots.Length() + 1)
        for leaf in _leaves(roots.Value(n), cq.Location())
    ]
    assert len(dict(found)) == len(found), "two bodies share a name"
    return dict(found)


def read_solid(path):
    """The one solid of a STEP file, such as NAME.air.step."""
    (solid,) = cq.importers.importStep(str(path)).val().Solids()
    return solid


def read_meshes(path):
    """The meshes of an STL or 3MF file, by name."""
    return dict(trimesh.load_scene(path).geometry)


class Written:
    """Builds a spec, a spec file or a design into `out`, and reads it back."""

    def __init__(self, spec, out, formats="step"):
        self._record = geomgen.build(spec, out, formats=formats)[-1]
        self.record = json.loads(self._record.read_text(encoding="utf-8"))
        self.dimensions = self.record["dimensions"]
        if self.path(".step").exists():
            self.bodies = read_bodies(self.path(".step"))
        if self.path(".air.step").exists():
            self.air = read_solid(self.path(".air.step"))

    def path(self, ending):
        return self._record.with_name(self._record.stem + ending)


def extent(shape):
    """[[xmin, ymin, zmin], [xmax, ymax, zmax]]."""
    box = shape.BoundingBox()
    return np.array([[box.xmin, box.ymin, box.zmin], [box.xmax, box.ymax, box.zmax]])


def size(shape):
    low, high = extent(shape)
    return high - low


def section(shape, at, axis="z"):
    """The faces in which a plane normal to an axis cuts a shape."""
    normal = np.eye(3)["xyz".index(axis)]
    side = 4 * np.abs(extent(shape)).max()
    return shape.intersect(cq.Face.makePlane(side, side, tuple(at * normal), tuple(normal)))


def planes(shape, axis="z"):
    """Where the flat faces normal to an axis lie along it, in rising order."""
    index = "xyz".index(axis)
    places = {
        round(face.Center().toTuple()[index], 6)
        for face in shape.Faces()
        if face.geomType() == "PLANE" and abs(face.normalAt().toTuple()[index]) > 1 - 1e-9
    }
    return sorted(places)


def circles(shape):
    """(x, y, z, diameter) of every circular edge, in rising order."""
    found = {
        tuple(np.round([*edge.arcCenter().toTuple(), 2 * edge.radius()], 6).tolist())
        for edge in shape.Edges()
        if edge.geomType() == "CIRCLE"
    }
    return sorted(found)


def _rough_extent(shape):
    box = Bnd_Box()
    BRepBndLib.Add_s(shape.wrapped, box, False)
    return np.reshape(box.Get(), (2, 3))


def common_volume(first, second):
    (low, high), (other_low, other_high) = _rough_extent(first), _rough_extent(second)
    if (np.minimum(high, other_high) - np.maximum(low, other_low) < 1e-6).any():
        return 0.0
    return sum(solid.Volume() for solid in first.intersect(second).Solids())


def overlaps(bodies):
    """The common volume of each pair of named bodies that has one."""
    volumes = {
        (first, second): common_volume(bodies[first], bodies[second])
        for first, second in combinations(bodies, 2)
    }
    return {pair: volume for pair, volume in volumes.items() if volume > 1e-6}
