"""Runs the command line in this process."""

import signal
import sys
from types import SimpleNamespace

import pytest

from geomgen.cli.main import main


@pytest.fixture
def run(capsys, monkeypatch, tmp_path):
    """Runs `geomgen ARGUMENTS` in an empty folder, and gives its status and its two streams."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(signal, "signal", lambda *_: None)

    def call(*arguments):
        monkeypatch.setattr(sys, "argv", ["geomgen", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            main()
        out, err = capsys.readouterr()
        return SimpleNamespace(status=stop.value.code or 0, out=out, err=err)

    return call


@pytest.fixture
def write_spec(tmp_path):
    """Writes a microstrip transformer's spec, with some lines changed or (for None) left out."""

    def write(name="part", **changes):
        keys = {
            "kind": '"microstrip.transformer"',
            "z_in": '"25 ohm"',
            "z_out": '"50 ohm"',
            "band": '["8 GHz", "12 GHz"]',
            "max_vswr": "1.2",
            "substrate": '{ er = 9.6, height = "0.635 mm" }',
        } | changes
        path = tmp_path / f"{name}.toml"
        path.parent.mkdir(exist_ok=True)
        lines = (f"{key} = {value}\n" for key, value in keys.items() if value is not None)
        path.write_text("".join(lines), encoding="utf-8")
        return path

    return write
