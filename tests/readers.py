"""Written artwork, read back into shapely by libraries that did not write it. Lengths are mm."""

from collections import defaultdict
from dataclasses import dataclass
from functools import reduce

import shapely

GDS_LAYERS = {1: "COPPER", 2: "VIA", 3: "BRIDGE", 10: "OUTLINE", 20: "PORT"}


@dataclass(frozen=True)
class Artwork:
    """Layers go by their DXF names in both formats."""

    rings: dict  # by layer, the polygons as the file holds them
    layers: dict  # by layer, the area that they cover
    labels: dict  # the (x, y) of each text, such as "P1"

    def __getitem__(self, layer):
        return self.layers.get(layer, shapely.Polygon())

    @property
    def copper(self):
        return self["COPPER"]

    @property
    def conductors(self):
        """The separate pieces of copper, from left to right."""
        return sorted(shapely.get_parts(self.copper), key=lambda piece: piece.bounds)


def read_gds(path):
    import klayout.db

    library = klayout.db.Layout()
    library.read(str(path))
    cell = library.top_cell()
    cell.flatten(True)
    rings, labels = defaultdict(list), {}
    for index in library.layer_indexes():
        layer = GDS_LAYERS[library.get_info(index).layer]
        for shape in cell.shapes(index).each():
            if shape.is_text():
                labels[shape.text_string] = (shape.dtext.x / 1e3, shape.dtext.y / 1e3)
            else:
                hull = shape.dpolygon.each_point_hull()
                rings[layer].append(shapely.Polygon([(p.x / 1e3, p.y / 1e3) for p in hull]))
    areas = {layer: shapely.union_all(found).simplify(1e-9) for layer, found in rings.items()}
    return Artwork(dict(rings), areas, labels)


def read_dxf(path):
    """Fails unless the file passes ezdxf's audit and holds only closed rings, circles and text."""
    import ezdxf

    drawing = ezdxf.readfile(path)
    audit = drawing.audit()
    assert not audit.errors and not audit.fixes
    rings, labels = defaultdict(list), {}
    for entity in drawing.modelspace():
        if entity.dxftype() == "TEXT":
            labels[entity.dxf.text] = (entity.dxf.insert.x, entity.dxf.insert.y)
        elif entity.dxftype() == "CIRCLE":
            centre = shapely.Point(entity.dxf.center.x, entity.dxf.center.y)
            rings[entity.dxf.layer].append(centre.buffer(entity.dxf.radius, quad_segs=16))
        else:
            assert entity.dxftype() == "LWPOLYLINE" and entity.closed
            rings[entity.dxf.layer].append(shapely.Polygon(entity.get_points("xy")))
    # A ring inside another is a hole.
    areas = {layer: reduce(shapely.symmetric_difference, found) for layer, found in rings.items()}
    return Artwork(dict(rings), areas, labels)


def crossings(shape, *, x=None, y=None):
    """The (start, end) of each stretch of `shape` along the line at this x, or this y, in order."""
    far = 1e6
    ends, axis = ([(x, -far), (x, far)], 1) if y is None else ([(-far, y), (far, y)], 0)
    cut = shapely.get_parts(shape.intersection(shapely.LineString(ends)))
    joined = shapely.line_merge(shapely.MultiLineString([part for part in cut if part.length]))
    return sorted((part.bounds[axis], part.bounds[axis + 2]) for part in shapely.get_parts(joined))


def same_shape(one, other, tolerance=1e-3):
    """Whether each lies within `tolerance` of the other."""
    if one.is_empty or other.is_empty:
        return one.is_empty and other.is_empty
    return one.buffer(tolerance).covers(other) and other.buffer(tolerance).covers(one)
