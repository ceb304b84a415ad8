"""The nonsmooth problems as linear or quadratic programmes, for the general solvers. Building one is not timed."""
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp
from constrained import Constrained, Rows, stacked
from nonsmooth import Quantile, TotalVariation, Turnover
from problems import Array


class Programme(NamedTuple):
    """Minimise vᵀPv/2 + qᵀv, subject to the rows and to lower ≤ v ≤ upper."""

    P: Array
    q: Array
    rows: Rows
    lower: Array
    upper: Array
    # Gives the problem's x from v and from y, the multipliers of the equality rows E. The Lagrangian has the term +yᵀEv.
    recover: Callable[[Array, Array], Array]

    def rows_and_bounds(self) -> Rows:
        bounded = np.isfinite(self.lower) | np.isfinite(self.upper)
        return stacked([self.rows, Rows(sp.identity(len(self.q), format="csr")[bounded], self.lower[bounded], self.upper[bounded])])


def equalities(A: Array, values: Array) -> Rows:
    return Rows(sp.csr_matrix(A), values, values)


def turnover_epigraph(problem: Constrained) -> Programme:
    """The variables are x, the sizes t ≥ |x − held| of the trades, and the exposures Fᵀx."""
    base = problem.base
    assert isinstance(base, Turnover)
    n, k = base.factors.shape
    identity = sp.identity(n)
    A = sp.bmat([[base.factors.T, None, -sp.identity(k)], [np.ones((1, n)), None, None],
                 [identity, -identity, None], [-identity, -identity, None]], format="csr")
    fixed = np.append(np.zeros(k), problem.total)
    rows = Rows(A, np.r_[fixed, np.full(2 * n, -np.inf)], np.r_[fixed, base.held, -base.held])
    return Programme(sp.diags(np.r_[base.Q.diagonal(), np.zeros(n), np.ones(k)]), np.r_[base.c, np.full(n, base.gamma), np.zeros(k)], rows,
                     np.r_[np.full(n, base.lower), np.full(n + k, -np.inf)], np.r_[np.full(n, base.upper), np.full(n + k, np.inf)],
                     lambda v, _: v[:n])


def turnover_trades(problem: Constrained) -> Programme:
    """The variables are the purchases, the sales and the change in the exposures.

    No optimum both buys and sells an asset, so the Hessian needs no term that joins the two.
    """
    base = problem.base
    assert isinstance(base, Turnover) and problem.total is not None
    F, held, specific = base.factors, base.held, base.Q.diagonal()
    n, k = F.shape
    slope = base.c + specific * held + F @ (F.T @ held)
    sums = np.vstack([F.T, np.ones(n)])
    rows = equalities(np.hstack([sums, -sums, -np.eye(k + 1, k)]), np.append(np.zeros(k), problem.total - held.sum()))
    return Programme(sp.diags(np.r_[specific, specific, np.ones(k)]), np.r_[base.gamma + slope, base.gamma - slope, np.zeros(k)], rows,
                     np.r_[np.zeros(2 * n), np.full(k, -np.inf)], np.r_[base.upper - held, held - base.lower, np.full(k, np.inf)],
                     lambda v, _: held + v[:n] - v[n:2 * n])


def variation_primal(problem: TotalVariation) -> Programme:
    """The variables are x and t ≥ |Dx|."""
    D, (m, n) = problem.D, problem.D.shape
    rows = Rows(sp.bmat([[D, -sp.identity(m)], [-D, -sp.identity(m)]], format="csr"), np.full(2 * m, -np.inf), np.zeros(2 * m))
    free = np.full(n + m, np.inf)
    return Programme(sp.diags(np.r_[np.ones(n), np.zeros(m)]), np.r_[-problem.b, np.full(m, problem.gammas[0])], rows, -free, free,
                     lambda v, _: v[:n])


def variation_dual(problem: TotalVariation) -> Programme:
    """Minimise ‖b − Dᵀu‖²/2 over |u| ≤ γ. Then x = b − Dᵀu."""
    D, b = problem.D, problem.b
    limit = np.full(D.shape[0], problem.gammas[0])
    return Programme(D @ D.T, -(D @ b), equalities(np.empty((0, len(limit))), np.empty(0)), -limit, limit, lambda u, _: b - D.T @ u)


def quantile_dual(problem: Quantile) -> Programme:
    """Maximise bᵀd over τ − 1 ≤ d ≤ τ, with d orthogonal to the columns and to 1. The multipliers are x and the intercept.

    It has a row for each coefficient, where the primal has one for each observation.
    """
    m, n = problem.A.shape
    rows = equalities(np.vstack([problem.A.T, np.ones(m)]), np.zeros(n + 1))
    return Programme(sp.csr_matrix((m, m)), -problem.b, rows, np.full(m, problem.level - 1), np.full(m, problem.level), lambda _, y: y)
