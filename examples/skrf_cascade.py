"""Cascade a transformer with a transistor's input in scikit-rf."""

import skrf

import geomgen

spec = geomgen.MicrostripTransformer(
    z_in=50,
    z_out=20,
    band="4-8 GHz",
    max_vswr=1.15,
    substrate=geomgen.Substrate(material="RO4350B", height="20 mil"),
)
transformer = geomgen.design(spec).network["4-8ghz"]  # port 1 is 50 ohm, port 2 is 20 ohm

medium = skrf.media.DefinedGammaZ0(transformer.frequency, z0=20)
gate = medium.inductor(0.03e-9) ** medium.resistor(20) ** medium.short()

matched = transformer**gate
print(f"VSWR at the 50 ohm port: {matched.s_vswr.max():.3f}")
