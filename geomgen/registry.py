"""The table of kinds. It holds names, not imports, so that a kind loads only when it is used."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from importlib import import_module
from typing import TYPE_CHECKING, Any, NamedTuple

from geomgen.errors import SpecError
from geomgen.names import fold, match, suggest

if TYPE_CHECKING:
    from geomgen.spec.base import Spec


class Kind(NamedTuple):
    """A kind. The module geomgen.designers.<name> holds its spec class and its `solve`."""

    name: str
    class_name: str
    shape: str  # "module:function" under geomgen.geometry, from its plan to its geometry

    @property
    def is_planar(self) -> bool:
        return self.shape.startswith("planar.")

    def spec_class(self) -> type[Spec]:
        found: type[Spec] = _load(f"designers.{self.name}:{self.class_name}")
        return found

    def designer(self) -> Callable[[Any], Any]:
        found: Callable[[Any], Any] = _load(f"designers.{self.name}:solve")
        return found

    def shaper(self) -> Callable[[Any], Any]:
        found: Callable[[Any], Any] = _load(f"geometry.{self.shape}")
        return found


KINDS = (
    Kind("coax.transformer", "CoaxTransformer", "solid.coax:coax_assembly"),
    Kind("microstrip.bend", "MicrostripBend", "planar.routes:route_layout"),
    Kind("microstrip.chain", "MicrostripChain", "planar.chain:chain_layout"),
    Kind("microstrip.gap_capacitor", "MicrostripGapCapacitor", "planar.lumped:element_layout"),
    Kind("microstrip.inductor", "MicrostripInductor", "planar.lumped:element_layout"),
    Kind(
        "microstrip.interdigital_capacitor",
        "MicrostripInterdigitalCapacitor",
        "planar.lumped:element_layout",
    ),
    Kind("microstrip.line", "MicrostripLine", "planar.routes:route_layout"),
    Kind("microstrip.lowpass", "MicrostripLowpass", "planar.stepped:stepped_layout"),
    Kind("microstrip.match", "MicrostripMatch", "planar.routes:route_layout"),
    Kind("microstrip.phase_shifter", "MicrostripPhaseShifter", "planar.routes:route_layout"),
    Kind("microstrip.resonator", "MicrostripResonator", "planar.lumped:element_layout"),
    Kind("microstrip.stub", "MicrostripStub", "planar.routes:route_layout"),
    Kind("microstrip.taper", "MicrostripTaper", "planar.stepped:stepped_layout"),
    Kind("microstrip.tee", "MicrostripTee", "planar.routes:route_layout"),
    Kind("microstrip.transformer", "MicrostripTransformer", "planar.stepped:stepped_layout"),
    Kind("waveguide.choke_flange", "WaveguideChokeFlange", "solid.chokes:joint_assembly"),
    Kind("waveguide.choke_piston", "WaveguideChokePiston", "solid.chokes:piston_assembly"),
    Kind(
        "waveguide.cutoff_attenuator", "WaveguideCutoffAttenuator", "solid.cutoff:cutoff_assembly"
    ),
    Kind("waveguide.door_choke", "WaveguideDoorChoke", "solid.chokes:door_assembly"),
    Kind("waveguide.filter", "WaveguideFilter", "solid.stack:stack_assembly"),
    Kind("waveguide.iris", "WaveguideIris", "solid.obstacles:obstacle_assembly"),
    Kind("waveguide.load", "WaveguideLoad", "solid.inserts:load_assembly"),
    Kind("waveguide.match", "WaveguideMatch", "solid.obstacles:obstacle_assembly"),
    Kind("waveguide.orthomode", "WaveguideOrthomode", "solid.duplexers:duplexer_assembly"),
    Kind("waveguide.phase_shifter", "WaveguidePhaseShifter", "solid.inserts:slab_assembly"),
    Kind(
        "waveguide.polarization_separator",
        "WaveguidePolarizationSeparator",
        "solid.duplexers:duplexer_assembly",
    ),
    Kind("waveguide.polarizer", "WaveguidePolarizer", "solid.cards:polarizer_assembly"),
    Kind("waveguide.post", "WaveguidePost", "solid.obstacles:obstacle_assembly"),
    Kind(
        "waveguide.rotary_attenuator", "WaveguideRotaryAttenuator", "solid.rotary:rotary_assembly"
    ),
    Kind("waveguide.straight", "WaveguideStraight", "solid.stack:stack_assembly"),
    Kind("waveguide.taper", "WaveguideTaper", "solid.tapers:taper_assembly"),
    Kind("waveguide.transformer", "WaveguideTransformer", "solid.stack:stack_assembly"),
    Kind("waveguide.tuner", "WaveguideTuner", "solid.obstacles:obstacle_assembly"),
    Kind("waveguide.vane_attenuator", "WaveguideVaneAttenuator", "solid.inserts:vane_assembly"),
    Kind("waveguide.window", "WaveguideWindow", "solid.obstacles:obstacle_assembly"),
)


def _load(path: str) -> Any:
    module, name = path.split(":")
    return getattr(import_module(f"geomgen.{module}"), name)


def kind_named(name: str) -> Kind:
    by_name = {kind.name: kind for kind in KINDS}
    known = match(name, by_name)
    if known is None:
        raise SpecError("kind", f'"{name}" is not a kind of part', suggest(name, by_name))
    return by_name[known]


def spec_from(table: Mapping[str, Any]) -> Spec:
    """The spec that a table of keys describes."""
    names = [value for name, value in table.items() if fold(name) == "kind"]
    if not names:
        raise SpecError("kind", "this key is missing", "Add one; `geomgen kinds` lists them")
    return kind_named(str(names[0])).spec_class()(**table)
