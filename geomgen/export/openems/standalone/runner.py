"""Running openEMS once for each port, and turning its probes into S-parameters."""

from __future__ import annotations

import argparse
import os
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from geomgen.export.openems.standalone.grid import Array

LIGHT_SPEED = 299_792_458e3  # mm/s
EPSILON_0, MU_0 = 8.8541878e-12, 1.25663706e-6  # per metre, as openEMS takes them
END_ENERGY = 1e-5  # of its peak
POWER_TOLERANCE = 0.05


@dataclass
class Feed:
    """Two planes on a port's line, at which voltage and current are recorded."""

    outer: float  # distances outside the port's own plane, mm
    inner: float


@dataclass
class Setup:
    lines: list[Array]  # in x, y and z
    boundaries: list[str]  # at lowest x, highest x, lowest y and so on
    feeds: list[Feed]


class Model:
    """What a run needs of a part."""

    impedances: list[float] | None  # that label the Touchstone file; None for hollow guides
    is_lossless = False

    def build(self, csx: Any, frequencies: Array, fineness: float, driven: int) -> Setup:
        """Add the materials, a source at one port, and probes named like v_0_outer or i_1_inner."""
        raise NotImplementedError


@contextmanager
def logged(log: Path) -> Iterator[None]:
    """Send what openEMS prints to a file, and undo its change of directory."""
    folder, streams = Path.cwd(), {1: os.dup(1), 2: os.dup(2)}
    with log.open("w") as file:
        for stream in streams:
            os.dup2(file.fileno(), stream)
        try:
            yield
        finally:
            os.chdir(folder)
            for stream, saved in streams.items():
                os.dup2(saved, stream)
                os.close(saved)


def drive(model: Model, frequencies: Array, port: int, folder: Path, options: Any) -> Setup:
    """Send a pulse into one port, and let it die away."""
    try:
        from CSXCAD import ContinuousStructure  # type: ignore[import-not-found]
        from openEMS import openEMS  # type: ignore[import-not-found]
    except ImportError:
        sys.exit(
            f"{sys.executable} has no openEMS. On Debian or Ubuntu, install the packages "
            "openems and python3-openems, and run this script with /usr/bin/python3."
        )
    csx = ContinuousStructure()
    setup = model.build(csx, frequencies, options.fineness, port)
    csx.GetGrid().SetDeltaUnit(1e-3)
    for name, lines in zip("xyz", setup.lines, strict=True):
        csx.GetGrid().SetLines(name, lines.tolist())

    # A hollow guide rings at its cutoffs, so its pulse is kept narrow.
    centre, span = float(frequencies[0] + frequencies[-1]) / 2, float(np.ptp(frequencies))
    half_width = max(span / 2, centre * (0.6 if model.impedances else 0.15))
    ringing = max(100 / centre, 25 / max(span, centre / 100))
    fdtd = openEMS(NrTS=10**9, EndCriteria=END_ENERGY, OverSampling=8)
    fdtd.SetMaxTime(3 / half_width + options.patience * ringing)
    fdtd.SetGaussExcite(centre, half_width)
    fdtd.SetBoundaryCond(setup.boundaries)
    fdtd.SetCSX(csx)
    cells = " x ".join(str(len(lines) - 1) for lines in setup.lines)
    print(f"Driving port {port + 1} of {len(setup.feeds)}, on {cells} cells", flush=True)
    folder.mkdir(parents=True, exist_ok=True)
    csx.Write2XML(str(folder / "model.xml"))
    with logged(folder / "openems.log"):
        fdtd.Run(str(folder), numThreads=options.threads)
    for line in (folder / "openems.log").read_text(errors="replace").splitlines():
        if "Unused primitive" in line:
            sys.exit(f"The mesh misses a piece of the model. Raise --fineness. ({line.strip()})")
    return setup


def spectrum(folder: Path, probe: str, frequencies: Array) -> Array:
    """The mean spectrum of the probes whose names start with `probe`."""
    spectra = []
    for path in sorted(folder.glob(probe + "*")):
        time, signal = np.loadtxt(path, comments="%", usecols=(0, 1)).T
        # Fading out the end keeps any ringing at one frequency from spoiling the others.
        fade = np.sin(np.pi / 2 * np.minimum(10 * (1 - time / time[-1]), 1)) ** 2
        spectra.append([np.exp(-2j * np.pi * f * time) @ (signal * fade) for f in frequencies])
    return np.asarray(np.mean(spectra, axis=0))


def waves(runs: list[Path], port: int, feed: Feed, frequencies: Array, trusted: Array) -> Array:
    """The waves into and out of a port, shaped (2, frequency, run).

    The feed's own impedance and phase are measured, at the `trusted` frequencies, from the change
    of voltage and current between its two planes. So the mesh's errors in them cancel.
    """

    def recorded(quantity: str, at: Array) -> tuple[Array, Array]:
        outer, inner = (
            np.array([spectrum(run, f"{quantity}_{port}_{plane}", at) for run in runs]).T
            for plane in ("outer", "inner")
        )
        return outer + inner, outer - inner

    def slope(y: Array, x: Array) -> Array:
        return np.asarray((y * x.conj()).sum(axis=1) / (np.abs(x) ** 2).sum(axis=1)).imag

    (voltage, voltage_drop), (current, current_drop) = (recorded(q, trusted) for q in "vi")
    series, shunt = slope(voltage_drop, current), slope(current_drop, voltage)
    # The sign makes up for the sense in which the current was probed.
    impedance = (np.sign(series) * np.sqrt(np.abs(series / shunt)))[:, None]
    half_angle = (np.arctan(np.sqrt(np.abs(series * shunt))) * frequencies / trusted)[:, None]
    voltage, current = (recorded(q, frequencies)[0] for q in "vi")
    delay = np.exp(-1j * half_angle * (feed.outer + feed.inner) / (feed.outer - feed.inner))
    both = [(voltage + impedance * current) * delay, (voltage - impedance * current) / delay]
    return np.asarray(both / (np.sqrt(np.abs(impedance)) * np.cos(half_angle)))


def scattering(model: Model, frequencies: Array, folder: Path, options: Any) -> Array:
    """S-parameters shaped (frequency, port, port), each port referred to its own line."""
    runs = [folder / "port_1"]
    feeds = drive(model, frequencies, 0, runs[0], options).feeds
    for port in range(1, len(feeds)):
        runs.append(folder / f"port_{port + 1}")
        drive(model, frequencies, port, runs[port], options)
    for port, run in enumerate(runs):
        signal = np.abs(np.loadtxt(run / f"v_{port}_inner", comments="%", usecols=1))
        if signal[-len(signal) // 20 :].max() > 0.01 * signal.max():
            print(f"Warning: port {port + 1} still rang when its run ended. Raise --patience.")
    # A line's constants are lost in the noise near 0 Hz, where they no longer change.
    trusted = np.maximum(frequencies, frequencies[-1] / 4 if model.impedances else 0)
    found = [waves(runs, port, feed, frequencies, trusted) for port, feed in enumerate(feeds)]
    incoming, outgoing = np.stack(found, axis=2)
    # With every port driven in turn, what the absorbers reflect drops out.
    s = outgoing @ np.linalg.inv(incoming)
    # Voltage times current is not quite the power; reciprocity removes that error of scale.
    return np.asarray(s * np.sqrt(np.abs(s.transpose(0, 2, 1)) / np.maximum(np.abs(s), 1e-30)))


def check_power(s: Array, is_lossless: bool) -> None:
    power = (np.abs(s) ** 2).sum(axis=1)
    print(f"Power out over power in: {power.min():.3f} to {power.max():.3f}")
    if not power.max() < 1 + POWER_TOLERANCE:
        sys.exit("More power came out than went in. Raise --fineness or --patience.")
    if is_lossless and power.min() < 1 - POWER_TOLERANCE:
        print("Warning: a lossless part lost power, to a higher mode or in too short a run.")


def write_touchstone(path: Path, frequencies: Array, s: Array, impedances: list[float]) -> None:
    ports, version_2 = len(impedances), len(set(impedances)) > 1
    lines = ["! Solved by openEMS. Each port is referred to its own line or guide."]
    lines += ["[Version] 2.0"] * version_2 + [f"# GHz S RI R {impedances[0]:g}"]
    if version_2:
        lines += [f"[Number of Ports] {ports}"] + ["[Two-Port Data Order] 21_12"] * (ports == 2)
        lines += [f"[Number of Frequencies] {len(frequencies)}"]
        lines += ["[Reference] " + " ".join(f"{z:g}" for z in impedances), "[Network Data]"]
    for frequency, matrix in zip(frequencies, s, strict=True):
        rows = [matrix.T.ravel()] if ports == 2 else matrix
        text = "\n  ".join(" ".join(f"{v.real: .6f} {v.imag: .6f}" for v in row) for row in rows)
        lines.append(f"{frequency / 1e9:.12f} {text}")
    path.write_text("\n".join(lines + ["[End]"] * version_2) + "\n")


def main(model: Model, frequencies: Array) -> None:
    parser = argparse.ArgumentParser(description="Solve this part in openEMS.")
    parser.add_argument("--fineness", type=float, default=1.0, help="2 halves every cell")
    parser.add_argument("--patience", type=float, default=1.0, help="2 doubles the longest run")
    parser.add_argument("--threads", type=int, default=0, help="0 uses every core")
    parser.add_argument("--keep", type=Path, help="a folder for the logs, probes and model.xml")
    options = parser.parse_args()
    if not (options.fineness > 0 and options.patience > 0):
        parser.error("--fineness and --patience must be above 0")
    with tempfile.TemporaryDirectory() as scratch:
        s = scattering(model, frequencies, (options.keep or Path(scratch)).resolve(), options)
    check_power(s, model.is_lossless)
    path = Path(__file__).with_suffix(f".s{s.shape[1]}p")
    write_touchstone(path, frequencies, s, model.impedances or [50.0] * s.shape[1])
    print(f"Wrote {path}")
