"""The general QP solvers, as peers for constrained problems. A batch is set up once, and only its linear term changes."""
import importlib
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import scipy.sparse as sp
from constrained import Constrained, Rows, stacked
from peer import Fit, Peer, clocked
from problems import Array, BoxQP

UNLIMITED = 10**9


def quadratic_form(problem: Constrained) -> Callable[[], tuple[Array, Array]]:
    """Gives the Hessian's upper triangle, and a linear term in each row. Only a regression's products are left for the clock."""
    base = problem.base
    if isinstance(base, BoxQP):
        ready = sp.triu(base.Q, format="csc"), base.c[None]
        return lambda: ready
    A, targets = base.A, np.atleast_2d(base.b.T)
    return lambda: (sp.triu(A.T @ A, format="csc"), np.ascontiguousarray(-(targets @ A)))


def rows_and_bounds(problem: Constrained) -> Rows:
    if np.isinf(problem.bounds).all():
        return problem.rows()
    lower, upper = (np.full(problem.size, float(bound)) for bound in problem.bounds)
    return stacked([problem.rows(), Rows(sp.identity(problem.size), lower, upper)])


def normalised(rows: Rows) -> Rows:
    """Each row's largest entry becomes 1, since OSQP holds all rows to one tolerance."""
    scales = 1 / abs(rows.A).max(axis=1).toarray().ravel()
    return Rows((sp.diags(scales) @ rows.A).tocsc(), scales * rows.lower, scales * rows.upper)


def osqp(problem: Constrained, polishing: bool) -> Fit:
    module, form = importlib.import_module("osqp"), quadratic_form(problem)
    A, lower, upper = normalised(rows_and_bounds(problem))

    def solve(tolerance: float) -> Array:
        P, terms = form()
        solver = module.OSQP()
        solver.setup(P, terms[0], A, lower, upper, eps_abs=tolerance, eps_rel=tolerance, polishing=polishing,
                     warm_starting=True, max_iter=UNLIMITED, verbose=False)
        points = np.empty_like(terms)
        for k, q in enumerate(terms):
            if k:
                solver.update(q=q)
            points[k] = solver.solve(raise_error=False).x
        return points

    return clocked(solve)


def conic_form(rows: Rows) -> tuple[Array, Array, int]:
    """Ax + s = b, and how many of the first entries of s are zero. The others are non-negative."""
    A, lower, upper = rows
    equal = lower == upper
    capped, floored = np.isfinite(upper) & ~equal, np.isfinite(lower) & ~equal
    return (sp.vstack([A[equal], A[capped], -A[floored]], format="csc"),
            np.concatenate([upper[equal], upper[capped], -lower[floored]]), int(equal.sum()))


def clarabel_settings(tolerance: float) -> Any:
    settings = importlib.import_module("clarabel").DefaultSettings()
    settings.verbose, settings.max_iter = False, UNLIMITED
    settings.tol_gap_abs = settings.tol_gap_rel = settings.tol_feas = tolerance
    return settings


def clarabel(problem: Constrained) -> Fit:
    module, form = importlib.import_module("clarabel"), quadratic_form(problem)
    A, b, equalities = conic_form(rows_and_bounds(problem))
    cones = [module.ZeroConeT(equalities), module.NonnegativeConeT(len(b) - equalities)]

    def solve(tolerance: float) -> Array:
        P, terms = form()
        solver = module.DefaultSolver(P, terms[0], A, b, cones, clarabel_settings(tolerance))
        points = np.empty_like(terms)
        for k, q in enumerate(terms):
            if k:
                solver.update(q=q)
            points[k] = solver.solve().x
        return points

    return clocked(solve)


def tolerances(loosest: int) -> tuple[float, ...]:
    return tuple(10.0**-k for k in range(loosest, 16))


# Polishing can make a loose answer exact. Clarabel's tolerance bounds its gap, so a loose one only wastes a run.
QP_SOLVERS = [
    Peer("Clarabel", clarabel, ("clarabel",), tolerances(6)),
    Peer("OSQP, polished", partial(osqp, polishing=True), ("osqp",), tolerances(2)),
    Peer("OSQP", partial(osqp, polishing=False), ("osqp",), tolerances(2)),
]
