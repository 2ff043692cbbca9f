"""Correcting a design's sizes until a field solver agrees that it meets its spec."""

from dataclasses import replace

import numpy as np

from geomgen.designers.adjust import sizes_of
from geomgen.designers.mapping import excesses, mapped_step
from geomgen.errors import GeomgenError
from geomgen.solvers.fem import Progress
from geomgen.workflow.designing import Design
from geomgen.workflow.loading import naming
from geomgen.workflow.proofs import Proof, VerifiedDesign, prove
from geomgen.workflow.unmodelled import FieldModel, linearised

_MOST_SOLVES = 5
_FIRST_REACH = 0.2
# In units of a figure's scale, which is about its allowance.
_COMFORTABLE = -0.7
_WORTH_A_SOLVE = 0.2


def _worst(made: Design, proof: Proof) -> float:
    return float(excesses(made._solution.figures, proof.response).max())


def _search(made: Design, proof: Proof, progress: Progress) -> tuple[Design, Proof, int]:
    solution, reach, solves = made._solution, _FIRST_REACH, 1
    respond = solution.respond
    while solves < _MOST_SOLVES and (worst := _worst(made, proof)) > _COMFORTABLE:
        if isinstance(respond, FieldModel):
            if worst <= 0:
                break
            respond = linearised(solution, progress)
        progress(f"Tuning, before solve {solves + 1}")
        here = made._solution.dimensions
        sizes, expected = mapped_step(solution, respond, here, proof.response, reach)
        if sizes == here or (worst <= 0 and worst - expected < _WORTH_A_SOLVE):
            break
        solves += 1
        trial = Design(replace(solution, dimensions=sizes))
        try:
            tried = replace(proof, response=proof.again(trial._geometry))
        except GeomgenError:  # these sizes make no solid, or no mesh
            tried = proof
        keeps_rules = tried is not proof and len(trial._rule_misses) <= len(made._rule_misses)
        if keeps_rules and _worst(trial, tried) < worst:
            made, proof = trial, tried
        else:
            moved = sizes_of(sizes, solution.freedoms) / sizes_of(here, solution.freedoms)
            reach = float(np.abs(np.log(moved)).max()) / 3
    return made, proof, solves


def tune(made: Design, solver: str = "fem", progress: Progress | None = None) -> VerifiedDesign:
    """The best design that the solver saw, which may be the one given."""
    solution, progress = made._solution, progress or (lambda _: None)
    with naming(made.spec.source):
        proof, solves = prove(made, solver, "normal", progress), 1
        if not solution.freedoms:
            idle = "Nothing was tuned: no dimension is free."
        elif not any(figure.has_limit for figure in solution.figures):
            idle = "Nothing was tuned: the spec sets no limit."
        else:
            idle = ""
            made, proof, solves = _search(made, proof, progress)
    if idle:
        made = Design(replace(solution, warnings=(*solution.warnings, idle)))
    return VerifiedDesign(made, replace(proof, notes={"solves": solves}))
