"""What the commands print: results to standard output, progress and warnings to standard error."""

import json
import sys
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import typer

_QUIET_SECONDS = 2.0


def as_json(value: Any) -> None:
    typer.echo(json.dumps(value, indent=2, allow_nan=False))


def warning(name: str, sentence: str) -> None:
    typer.echo(f"{typer.style('warning:', fg='yellow')} {name}: {sentence}", err=True)


def notices(name: str, record: Mapping[str, Any], with_misses: bool) -> None:
    for sentence in record["warnings"]:
        warning(name, sentence)
    for sentence in record["misses"] if with_misses else ():
        typer.echo(f"{name} misses its spec: {sentence}", err=True)


def columns(rows: Sequence[tuple[str, str]], indent: str = "  ") -> None:
    width = max((len(label) for label, _ in rows), default=0)
    for label, text in rows:
        typer.echo(f"{indent}{label:<{width}}  {text}".rstrip())


def _size(value: Any) -> str:
    if isinstance(value, list):
        return "  ".join(map(_size, value))
    return f"{value:.4f}" if isinstance(value, float) else str(value)


def summary(name: str, record: Mapping[str, Any], folder: Path | None = None) -> None:
    verdict, colour = ("meets", "green") if record["meets_spec"] else ("MISSES", "red")
    typer.secho(f"{name}: {record['kind']} {verdict} its spec", fg=colour, bold=True)
    for sentence in record["misses"]:
        typer.secho(f"  {sentence}", fg="red")
    typer.echo("Dimensions (mm)")
    columns([(key, _size(value)) for key, value in record["dimensions"].items()])
    typer.echo("Figures")
    columns([(key, f"{value:.5g}") for key, value in record["figures"].items()])
    if folder:
        typer.echo(f"Files in {folder}")
        typer.echo("  " + "  ".join(record["files"]))
    typer.echo()


@contextmanager
def progress(first: str) -> Iterator[Callable[[str], None]]:
    """Show each step of a long job: a spinner on a terminal, plain lines when piped."""
    if sys.stderr.isatty():
        from rich.console import Console
        from rich.text import Text

        with Console(stderr=True).status(Text(first)) as status:
            yield lambda step: status.update(Text(step))
        return
    latest, overdue = first, threading.Event()

    def report(step: str) -> None:
        nonlocal latest
        latest = step
        if overdue.is_set():
            typer.echo(f"{step}...", err=True)

    def start_reporting() -> None:
        overdue.set()
        report(latest)

    timer = threading.Timer(_QUIET_SECONDS, start_reporting)
    timer.start()
    try:
        yield report
    finally:
        timer.cancel()
