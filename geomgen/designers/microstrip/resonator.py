"""An LC resonator in series with a line."""

import math
from collections.abc import Callable
from typing import ClassVar, Literal, Self

import numpy as np
from pydantic import model_validator

from geomgen.arrays import Complexes, Floats
from geomgen.designers.adjust import rounded
from geomgen.designers.microstrip import lumped, patterns, strips
from geomgen.designers.microstrip.combs import CombDimensions, Combs
from geomgen.designers.microstrip.fitting import Trial, freedom_of, root
from geomgen.designers.microstrip.lumped import LumpedSpec, Mount, Tolerance
from geomgen.designers.solution import Dimensions, Solution
from geomgen.errors import SpecError
from geomgen.physics.planar.formulas import strip_inductance
from geomgen.plans.figures import insertion_loss
from geomgen.plans.lumped import Element
from geomgen.spec.fields import Capacitance, Inductance, Pin, key
from geomgen.spec.units import CAPACITANCE, FREQUENCY

# The usual reactance of each element, over the impedance of the inductor's strip.
_REACTANCE = {"series": 1.5, "parallel": 0.7}
_ASPECT = 0.7  # few, long fingers: here their inductance does no harm, and they solve sooner
_SHALLOW = 0.25  # |S| at a null
_NEAR = np.linspace(0.85, 1.15, 31)
_FAR = np.geomspace(0.1, 5, 120)


class ResonatorDimensions(CombDimensions):
    inductor_length: Pin = key(
        "Series: length of the narrow line; parallel: height of the loop above the combs", None
    )


class MicrostripResonator(LumpedSpec):
    """Interdigital capacitance with a strip as its inductor, in series with a line.

    A series resonator is a narrow line between two equal capacitors, and reflects least at
    `frequency`. A parallel one is a loop across one capacitor, and passes least there.
    """

    kind: Literal["microstrip.resonator"] = "microstrip.resonator"
    type: Literal["series", "parallel"] = key("How L and C are joined", "series")
    capacitance: Capacitance | None = key("Of one capacitor alone; chosen if left out", None)
    inductance: Inductance | None = key("Nominal, in place of capacitance, which follows", None)
    tolerance: Tolerance = key("Relative error allowed in the resonance", 0.015)
    dimensions: ResonatorDimensions = key("Sizes to keep as given", ResonatorDimensions())

    example: ClassVar = {
        "type": "series",
        "frequency": "5 GHz",
        "substrate": {"material": "RO4350B", "height": "20 mil"},
    }

    @model_validator(mode="after")
    def _has_one_value(self) -> Self:
        self.one_of("capacitance", "inductance")
        return self


def _null(kind: str) -> Callable[[Floats, Complexes], Floats]:
    """The first minimum of reflection, or of transmission, in GHz; else the nearer end."""

    def measure(frequencies: Floats, s: Complexes) -> Floats:
        power = np.abs(s[:, int(kind == "parallel"), 0]) ** 2
        dips = np.flatnonzero((power[1:-1] < power[:-2]) & (power[1:-1] <= power[2:]))
        if not len(dips):
            return np.array([frequencies[np.argmin(power)] / 1e9])
        near = slice(dips[0], dips[0] + 3)
        middle = frequencies[dips[0] + 1]
        curve, slope, _ = np.polyfit(frequencies[near] / middle - 1, power[near], 2)
        return np.array([middle * (1 - slope / (2 * curve)) / 1e9])

    return measure


def _plan(mount: Mount, kind: str, combs: Combs, sizes: Dimensions) -> Element:
    capacitor = combs.plan(sizes)
    width, length = sizes["finger_width"], sizes["inductor_length"]
    if kind == "series":
        line = patterns.narrow_line(width, length)
        pattern = patterns.in_series(capacitor.patches, line)
        pattern = patterns.in_series(pattern, patterns.turned_round(capacitor.patches))
    else:
        top = patterns.comb_width(sizes["fingers"], width, sizes["gap"]) / 2
        pattern = (*capacitor.patches, *patterns.arch(width, capacitor.length, top, length))
    return mount.element(pattern, capacitor.finest)


def _trial(spec: MicrostripResonator, mount: Mount, sizes: Dimensions, reactance: float) -> Trial:
    """The inductor's length: the textbook's, or that of a line with this reactance."""
    width, omega = sizes["finger_width"], 2 * math.pi * mount.frequency
    length = reactance / (omega * strip_inductance(mount.board, width))
    radian, is_corrected = mount.wavelength(width) / (2 * math.pi), spec.method == "corrected"
    least = sizes["gap"] + width
    if spec.type == "series":
        length = 2 * (radian * math.atan(length / radian) if is_corrected else length)
    else:
        across = patterns.comb_width(sizes["fingers"], width, sizes["gap"])
        if is_corrected:
            length = radian * math.asin(min(length / radian, 0.95)) - across
        length = (length - sizes["finger_length"]) / 2
        least += max(mount.width - across, 0) / 2
    most = radian * (math.pi if spec.type == "series" else 1.2)
    start = {**sizes, "inductor_length": rounded(max(length, least))}
    return Trial(start, "inductor_length", rounded(least), rounded(max(most, least)), 0.5)


def _usual_capacitance(spec: MicrostripResonator, mount: Mount) -> float:
    width = spec.dimensions.finger_width or spec.features(spec.fabrication.min_width)[0]
    reactance = _REACTANCE[spec.type] * strips.impedance_of(mount.board, width)
    return float(f"{1 / (2 * math.pi * mount.frequency * reactance):.3g}")


def _no_resonance(
    spec: MicrostripResonator, mount: Mount, capacitance: float, needs_more: bool
) -> SpecError:
    had, usual = (
        CAPACITANCE.show(float(f"{c:.3g}")) for c in (capacitance, _usual_capacitance(spec, mount))
    )
    chosen = not (spec.capacitance or spec.inductance)
    return SpecError(
        "inductance" if spec.inductance else "capacitance",
        f"with a capacitor of {had} no strip resonates at {FREQUENCY.show(mount.frequency)}",
        f"Give a {'larger' if needs_more else 'smaller'} capacitance"
        + f", such as {usual}" * (not chosen),
    )


def _capacitor(spec: MicrostripResonator, mount: Mount, combs: Combs) -> Dimensions:
    count = 2 if spec.type == "series" else 1
    partner = spec.inductance and count / ((2 * math.pi * mount.frequency) ** 2 * spec.inductance)
    try:
        return combs.size(spec.capacitance or partner or _usual_capacitance(spec, mount))[0]
    except SpecError as error:
        if spec.capacitance or error.key != "capacitance":
            raise
        cause = f"the capacitor that goes with it cannot be had: {error.cause}"
        blamed = "inductance" if spec.inductance else spec.band_key
        raise SpecError(blamed, cause, f"Give capacitance. {error.remedy}") from None


def solve(spec: MicrostripResonator) -> Solution:
    mount, pin, measure = Mount.of(spec), spec.dimensions.inductor_length, _null(spec.type)
    combs, target = Combs(spec, mount, spec.dimensions, _ASPECT), mount.frequency

    def plan(sizes: Dimensions) -> Element:
        return _plan(mount, spec.type, combs, sizes)

    def resonance(sizes: Dimensions) -> float:
        found = target
        for shares in (_FAR, _NEAR):
            grid = found * shares
            found = 1e9 * float(measure(grid, mount.scattering(plan(sizes), grid))[0])
        return found

    capacitor = _capacitor(spec, mount, combs)
    capacitance = mount.value_of("capacitance", combs.plan(capacitor))
    nominal = spec.capacitance if spec.method == "textbook" else None
    reactance = 1 / (2 * math.pi * target * abs(nominal or capacitance))
    trial = _trial(spec, mount, capacitor, reactance)
    dimensions = trial.sizes
    if pin:
        dimensions = {**capacitor, "inductor_length": float(pin)}
        if spec.type == "parallel" and pin <= capacitor["finger_width"]:
            raise SpecError(
                "dimensions.inductor_length",
                "the loop would touch the fingers",
                f"Give at least {trial.low:g} mm",
            )
    elif spec.method == "corrected":
        dimensions = root(lambda sizes: math.log(target / resonance(sizes)), trial)
    found = resonance(dimensions)
    depth = abs(
        mount.scattering(plan(dimensions), np.array([found]))[0, int(spec.type == "parallel"), 0]
    )
    if not pin and spec.method == "corrected":
        # A loop also passes least where it is a quarter wave long, but that is no resonance.
        is_false = spec.type == "parallel" and depth > _SHALLOW
        if is_false or abs(found / target - 1) > 5e-3:
            raise _no_resonance(spec, mount, capacitance, is_false or found > target)
    shallow = f"The null is only {-20 * math.log10(max(depth, 1e-9)):.1f} dB deep."
    # A part far from its target is judged where it does resonate.
    grid = _NEAR * (target if abs(found / target - 1) < 0.1 else float(f"{found:.3g}"))
    return lumped.solution_of(
        spec,
        mount,
        dimensions,
        plan,
        figures=(
            lumped.aimed("resonance", grid, measure, target / 1e9, spec.tolerance),
            insertion_loss(np.array([target])),
        ),
        warnings=[shallow] * bool(depth > _SHALLOW),
        freedoms=[] if pin else [freedom_of(trial, dimensions)],
        facts=lambda sizes: {
            "capacitance": mount.value_of("capacitance", combs.plan(sizes)) / 1e-12
        },
    )
