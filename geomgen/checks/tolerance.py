"""Monte Carlo yield, and how much each size matters."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from geomgen.arrays import Complexes, Floats
from geomgen.checks.scatter import Scatter, scatter_of
from geomgen.designers.solution import Solution
from geomgen.errors import SpecError
from geomgen.plans.figures import Figure
from geomgen.plans.response import Response
from geomgen.spec.fabrication import Fabrication

_SIGMAS = 3  # a tolerance, in standard deviations; no sample lies beyond it
_SAMPLES, _SOLVED_SAMPLES = 1000, 200
_TRIALS = 6  # samples that a fit must reproduce before it is trusted
_FIT_ERROR = 0.05  # of the change in S that those samples bring
_NOISE = 1e-3  # of each S-parameter: what a new mesh does to a model that has one
_CRITICAL = 0.5  # of the largest sensitivity

Model = Callable[[Floats], Complexes]


def _chain_form(s: Complexes) -> Complexes:
    """A two-port's S over S21, with 1/S21 in its place: nearly linear in a resonator's size.

    It is its own inverse.
    """
    through = s[:, 1, 0]
    chain = s / through[:, None, None]
    chain[:, 1, 0] = 1 / through
    return chain


def _fit(exact: Model, count: int, trials: Floats) -> Model | None:
    """A quadratic in the causes that the model bears out at the trial samples, if there is one."""
    unit = np.eye(count)
    centre = exact(np.zeros(count))
    plus, minus = ([exact(sign * step) for step in unit] for sign in (1, -1))
    truths = np.array([exact(trial) for trial in trials])
    is_chain = centre.shape[1] == 2 and np.abs(centre[:, 1, 0]).min() > 1e-6
    form: Callable[[Complexes], Complexes] = _chain_form if is_chain else np.asarray
    base, ups, downs = form(centre), np.array([*map(form, plus)]), np.array([*map(form, minus)])
    terms = [*(ups - downs) / 2, *(ups + downs) / 2 - base]
    pairs = [(n, n) for n in range(count)]

    def model() -> Model:
        stacked, (first, second) = np.array(terms), np.array(pairs).T
        return lambda x: form(base + np.tensordot(np.append(x, x[first] * x[second]), stacked, 1))

    def holds(fitted: Model) -> bool:
        errors = np.abs(np.array([fitted(trial) for trial in trials]) - truths).max(axis=(0, 1))
        changes = np.abs(truths - centre).max(axis=(0, 1))
        noise = _NOISE * np.abs(centre).max(axis=0) + 1e-9
        return bool((errors <= _FIT_ERROR * changes + noise).all())

    if holds(fitted := model()):
        return fitted
    if count * (count - 1) / 2 > _SOLVED_SAMPLES:
        return None
    for first, second in zip(*np.triu_indices(count, 1), strict=True):
        terms.append(form(exact(unit[first] + unit[second])) - ups[first] - ups[second] + base)
        pairs.append((int(first), int(second)))
    return fitted if holds(fitted := model()) else None


class _Judge:
    def __init__(self, figures: Sequence[Figure], frequencies: Floats) -> None:
        self.figures, self.frequencies = figures, frequencies

    def __call__(self, s: Complexes) -> Floats:
        response = Response(self.frequencies, s)
        return np.array([figure.worst(response) for figure in self.figures])

    def passes(self, values: Floats) -> bool:
        return not any(f.miss(value) for f, value in zip(self.figures, values, strict=True))

    def by_name(self, values: Sequence[Any]) -> dict[str, Any]:
        return {figure.name: value for figure, value in zip(self.figures, values, strict=True)}


def _short(value: float) -> float:
    return float(f"{value:.4g}")


def _sensitivities(scatter: Scatter, judge: _Judge) -> tuple[dict[str, Any], list[str]]:
    """The larger change of each figure at either end of each tolerance, and the sizes that lead."""
    nominal = judge(scatter.respond(np.zeros(len(scatter.names))))
    changes = np.array(
        [
            [judge(scatter.respond(sign * step)) - nominal for sign in (1, -1)]
            for step in np.eye(len(scatter.names))
        ]
    )
    larger = np.abs(changes).max(axis=1)
    limited = [n for n, figure in enumerate(judge.figures) if figure.has_limit] or [0]
    weights = (larger / [figure.scale for figure in judge.figures])[:, limited].max(axis=1)
    order = np.argsort(-weights.round(9), kind="stable")
    critical = [
        scatter.names[n] for n in order if weights[n] >= max(_CRITICAL * weights.max(), 1e-9)
    ]
    table = [judge.by_name([_short(change) for change in row]) for row in larger]
    return dict(zip(scatter.names, table, strict=True)), critical


def _spread(figure: Figure, values: Floats) -> dict[str, float]:
    """The median, and the value that 95 % of the parts are no worse than."""
    if figure.has_limit:
        badness = figure.excess(values).reshape(-1, len(values)).max(axis=0)
    else:
        badness = -values if figure.higher_is_better else values
    worst = values[np.argsort(badness)[int(0.95 * (len(values) - 1))]]
    return {"median": float(f"{np.median(values):.5g}"), "worst_95": float(f"{worst:.5g}")}


def _study(solution: Solution, scatter: Scatter, rules: Fabrication, fit: bool) -> dict[str, Any]:
    judge = _Judge(solution.figures, solution.judged_frequencies)
    count, seed = len(scatter.causes), rules.seed or 0
    draws = np.random.default_rng(seed).standard_normal((rules.samples or _SAMPLES, count))
    draws = np.clip(draws / _SIGMAS, -1, 1)

    def exact(causes: Floats) -> Complexes:
        return scatter.respond(causes @ scatter.causes)

    fitted = _fit(exact, count, draws[:_TRIALS]) if fit else None
    if fitted is None:
        draws = draws[: rules.samples or _SOLVED_SAMPLES]
    values = np.array([judge((fitted or exact)(draw)) for draw in draws])
    has_limit = any(figure.has_limit for figure in judge.figures)
    sensitivities, critical = _sensitivities(scatter, judge)
    return {
        "yield": _short(float(np.mean([judge.passes(row) for row in values])))
        if has_limit
        else None,
        "samples": len(draws),
        "seed": seed,
        "distribution": f"normal, cut off at the tolerance, which is {_SIGMAS} standard deviations",
        "model": "a quadratic fit to the design's model" if fitted else "the design's model",
        "figures": judge.by_name([*map(_spread, judge.figures, values.T)]),
        "sensitivities": sensitivities,
        "critical": critical,
    }


def tolerance_study(
    solution: Solution, rules: Fabrication, *, fit: bool = True
) -> dict[str, Any] | None:
    """The record's `tolerance`; None when nothing varies. Without `fit`, each sample is solved."""
    try:
        scatter = scatter_of(solution, rules)
        return _study(solution, scatter, rules, fit) if scatter.names else None
    except (SpecError, ValueError) as error:
        reason = error.cause if isinstance(error, SpecError) else error
        raise SpecError(
            "fabrication.tolerance",
            f"a part at the end of its tolerances cannot be analysed ({reason})",
            "Give smaller tolerances, or 0 for no yield analysis",
        ) from None
