"""Notched cards across a circular guide, and the polariser that holds one."""

import cadquery as cq
from shapely import Polygon

from geomgen.geometry.assembly import Assembly, Body, Flat
from geomgen.geometry.solid.flanges import flanged
from geomgen.geometry.solid.primitives import block, cut, flat_face, fused, prism, rod
from geomgen.geometry.solid.tapers import port_of
from geomgen.plans.cards import TIP_SHARE, Card, PolarizerPlan
from geomgen.plans.tapers import Bore


def turned(shape: cq.Shape, angle: float) -> cq.Shape:
    """The shape turned about the z axis, in degrees from x towards y."""
    return shape.rotate((0, 0, 0), (0, 0, 1), angle)


def _outline(card: Card, diameter: float, half_width: float) -> Polygon:
    tip, length = (1 - TIP_SHARE) * diameter / 2, card.length
    end = [(-half_width, 0.0), (-tip, 0.0), (0.0, card.notch), (tip, 0.0), (half_width, 0.0)]
    return Polygon([*end, *((-x, length - y) for x, y in end)])


def _laid(shape: cq.Shape, start: float) -> cq.Shape:
    """From the sheet's x and y to the guide's x and z."""
    return shape.rotate((0, 0, 0), (1, 0, 0), 90).translate((0, 0, start))


def card_flat(name: str, card: Card, diameter: float) -> Flat:
    outline = _outline(card, diameter, diameter / 2 + card.stock.seat)
    return Flat(name, flat_face(outline, 0), card.stock.thickness)


def card_solid(card: Card, diameter: float, start: float) -> cq.Shape:
    """The card along x, from z = `start`."""
    half = card.stock.thickness / 2
    outline = _outline(card, diameter, diameter / 2 + card.stock.seat)
    return _laid(prism(outline, (-half, half)), start)


def card_film(card: Card, diameter: float, start: float) -> cq.Shape:
    """The card's upper face, as far as it lies in the bore."""
    half = card.stock.thickness / 2
    outline = _outline(card, diameter, ((diameter / 2) ** 2 - half**2) ** 0.5)
    return _laid(flat_face(outline, -half), start)


def card_seat(card: Card, diameter: float, z: tuple[float, float]) -> cq.Shape:
    return block(diameter + 2 * card.stock.seat, card.stock.thickness, z)


def polarizer_assembly(plan: PolarizerPlan) -> Assembly:
    """The plate slides in from port 2. A sleeve follows it, and the mating flange holds that."""
    diameter, plate, housing = plan.diameter, plan.plate, plan.housing
    start, end, total = plan.feed, plan.feed + plate.length, 2 * plan.feed + plate.length
    bore = turned(rod(diameter, (0, total)), plan.angle)
    air = fused([bore, turned(card_seat(plate, diameter, (start, end)), plan.angle)])
    ports = tuple(
        port_of(Bore.circle(diameter), (0.0, 0.0, z), (0.0, 0.0, inward), field)
        for field in ((0.0, 1.0, 0.0), (1.0, 0.0, 0.0))
        for z, inward in ((0.0, 1.0), (total, -1.0))
    )
    corners = abs(complex(diameter + 2 * plate.stock.seat, plate.stock.thickness))
    sleeve = rod(round((2 * corners + diameter + 2 * housing.wall) / 3, 2), (end, total))
    ends = list(zip(ports[:2], housing.flanges, strict=True))
    barrel = flanged([rod(diameter + 2 * housing.wall, (0, total))], ends, [sleeve])
    bodies = (
        Body("barrel", cut(barrel, [air]), housing.metal),
        Body("retainer", cut(sleeve, [rod(diameter, (end, total))]), housing.metal),
        Body("plate", turned(card_solid(plate, diameter, start), plan.angle), plate.stock.material),
    )
    return Assembly(bodies, air, ports, housing.metal, flats=(card_flat("plate", plate, diameter),))
