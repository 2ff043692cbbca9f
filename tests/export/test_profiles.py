"""The DXF profiles of flat pieces, read back by ezdxf."""

import io
import math
from types import SimpleNamespace

import cadquery as cq
import ezdxf
import pytest
from ezdxf.path import make_path
from shapely import Polygon

from geomgen.export.dxf import write_dxf
from geomgen.geometry.assembly import Assembly, Flat


def written(**plates):
    faces = {name: plate.extrude(1).faces("<Z").val() for name, plate in plates.items()}
    flats = tuple(Flat(name, face, 1.0) for name, face in faces.items())
    assembly = Assembly((), cq.Solid.makeBox(1, 1, 1), (), flats=flats)
    return write_dxf(SimpleNamespace(geometry=assembly, assembly=assembly))


def entities(data):
    drawing = ezdxf.read(io.StringIO(data.decode()))
    assert not drawing.audit().has_errors
    assert drawing.header["$INSUNITS"] == 4
    return list(drawing.modelspace())


def area(entity):
    return Polygon([point.vec2 for point in make_path(entity, segments=16).flattening(1e-5)]).area


def test_circles_and_arcs_are_exact():
    hole, slot = entities(
        written(shim=cq.Workplane().slot2D(30, 10).center(4, 1).circle(2))[".dxf"]
    )
    assert (hole.dxftype(), hole.dxf.radius, *hole.dxf.center) == ("CIRCLE", 2, 4, 1, 0)
    assert slot.closed
    assert sorted(abs(bulge) for (bulge,) in slot.get_points("b")) == [0, 0, 1, 1]
    assert area(slot) == pytest.approx(200 + 25 * math.pi, rel=1e-5)


def test_a_notch_bulges_inwards():
    card = cq.Workplane().lineTo(10, 0).lineTo(10, 4).threePointArc((8, 6), (10, 8)).lineTo(0, 8)
    (ring,) = entities(written(card=card.close())[".dxf"])
    assert area(ring) == pytest.approx(80 - 2 * math.pi, rel=1e-5)


def test_any_other_curve_is_followed_within_a_micron():
    (ring,) = entities(written(card=cq.Workplane().ellipse(12, 5))[".dxf"])
    assert area(ring) == pytest.approx(60 * math.pi, abs=55 * 1e-3)  # its perimeter is 55 mm


def test_each_flat_gets_a_file_of_its_own():
    assert written() == {}
    files = written(left=cq.Workplane().rect(2, 3), right=cq.Workplane().rect(4, 5))
    areas = {ending: area(entities(data)[0]) for ending, data in files.items()}
    assert areas == {".left.dxf": 6, ".right.dxf": 20}
