"""Put a transformer into your own GDS library, and run a feed line up to it."""

import gdstk

import geomgen

spec = geomgen.MicrostripTransformer(
    z_in=50,
    z_out=20,
    band="8-12 GHz",
    max_vswr=1.2,
    substrate=geomgen.Substrate(material="Alumina 99.6%", height="10 mil"),
)
part = geomgen.design(spec)
cell = part.cell  # in µm, with port 1 on the origin

library = gdstk.Library()
chip = library.new_cell("chip")
half_width = part.dimensions["width_in"] * 1000 / 2
chip.add(gdstk.rectangle((0, -half_width), (3000, half_width), layer=1))
chip.add(gdstk.Reference(cell, origin=(3000, 0)))
library.add(cell)
library.write_gds("chip.gds")
