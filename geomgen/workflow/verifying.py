"""Putting a design through a field solver."""

from geomgen.solvers.fem import Effort, Progress
from geomgen.workflow.designing import Design
from geomgen.workflow.loading import naming
from geomgen.workflow.proofs import VerifiedDesign, prove, solver_named
from geomgen.workflow.tuning import tune as tune_design


def verify(
    made: Design, solver: str = "fem", effort: Effort = "normal", progress: Progress | None = None
) -> VerifiedDesign:
    with naming(made.spec.source):
        return VerifiedDesign(made, prove(made, solver, effort, progress or (lambda _: None)))


def proved(made: Design, tunes: bool, solver: str | None, progress: Progress) -> Design:
    """The design as a field solver judges it, after tuning if that is asked for."""

    def report(step: str) -> None:
        progress(f"{made._name}: {step}")

    name = solver_named(solver)
    return tune_design(made, name, report) if tunes else verify(made, name, progress=report)
