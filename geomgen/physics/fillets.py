"""A milled stack as uniform sections, for mode matching."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from geomgen.plans.fillets import Corner, milled_corners, parting_of
from geomgen.plans.guide import GuideStack, Section

# Where the treads of a staircase end, in shares of the fillet's run. Each keeps the arc's area.
_TREADS = (0.25, 0.7)
_KAPPA = 1.0


def _narrowed(section: Section, axis: str, depths: dict[int, float], length: float) -> Section:
    loss, shift = sum(depths.values()), -sum(wall * depth for wall, depth in depths.items()) / 2
    if axis == "x":
        return replace(section, height=section.height - loss, y=section.y + shift, length=length)
    return replace(section, width=section.width - loss, x=section.x + shift, length=length)


def _staircase(section: Section, corners: Sequence[Corner], axis: str) -> list[Section]:
    """The fillets at the foot of a step, from the step inwards."""
    run = max((corner.step.run for corner in corners), default=0.0)
    if not run:
        return []
    treads = []
    for start, stop in pairwise([0.0, *(share * run for share in _TREADS)]):
        beyond = run if stop == _TREADS[-1] * run else stop
        depths = {
            c.wall: min((c.step.area(start) - c.step.area(beyond)) / (stop - start), c.step.rise)
            for c in corners
        }
        treads.append(_narrowed(section, axis, depths, stop - start))
    return treads


def _end(section: Section, corners: Sequence[Corner], axis: str) -> list[Section]:
    """What stands for the fillets at one end of a section, from that end inwards."""
    treads = _staircase(section, corners, axis)
    if axis != "x" or not corners or not corners[0].shoulders:
        return treads
    first = treads[0] if treads else section
    depth = _KAPPA * sum(c.full.area() - c.step.area() for c in corners) / section.height
    low, high = corners[0].shared
    if depth < 1e-6:
        return treads
    depth = min(depth, first.length / 2)
    skin = replace(first, width=high - low, x=(low + high) / 2, length=depth)
    return [skin, replace(first, length=first.length - depth), *treads[1:]] if treads else [skin]


def _joined(sections: Sequence[Section]) -> list[Section]:
    joined = [sections[0]]
    for section in sections[1:]:
        last = joined[-1]
        sizes = (getattr(last, n) - getattr(section, n) for n in ("width", "height", "x", "y"))
        if last.filling == section.filling and all(abs(size) < 1e-9 for size in sizes):
            joined[-1] = replace(last, length=last.length + section.length)
        else:
            joined.append(section)
    return joined


def equivalent_sections(stack: GuideStack) -> Sequence[Section]:
    """Sections that scatter as the stack does with its fillets, and are as long in all."""
    parting, every = parting_of(stack), milled_corners(stack)
    if parting is None or not any(every):
        return stack.sections
    sections = []
    for section, corners in zip(stack.sections, every, strict=True):
        before, after = (
            _end(section, [corner for corner in corners if corner.end == end], parting.axis)
            for end in (-1, 1)
        )
        rest = section.length - sum(piece.length for piece in (*before, *after))
        sections += [*before, replace(section, length=rest), *reversed(after)]
    return _joined(sections)
