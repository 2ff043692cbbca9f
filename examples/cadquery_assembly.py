"""Stand a waveguide adapter on a plate of your own, in one CadQuery assembly."""

import cadquery as cq

import geomgen

spec = geomgen.WaveguideTransformer(
    guide_in="WR-90", guide_out="WR-75", band="10-12.4 GHz", max_vswr=1.1
)
adapter = geomgen.design(spec).shape  # in mm, with port 1 at its lowest z

floor = adapter.BoundingBox().zmin
plate = cq.Workplane("XY").workplane(offset=floor).rect(100, 100).extrude(-6)

assembly = cq.Assembly(name="feed")
assembly.add(plate, name="plate")
assembly.add(adapter, name="adapter")
assembly.export("feed.step")
