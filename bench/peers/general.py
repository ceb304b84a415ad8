"""Clarabel, OSQP and HiGHS, as peers for the problems that need a reformulation. The clock covers a solver's own set-up."""
import importlib
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import scipy.sparse as sp
from nonsmooth import TotalVariation
from peer import Fit, Peer, clocked
from problems import Array
from qp import UNLIMITED, clarabel_settings, conic_form, tolerances
from reformulations import (
    Programme,
    quantile_dual,
    turnover_epigraph,
    turnover_trades,
    variation_dual,
    variation_primal,
)


def clarabel(programme: Programme, factorisation: str) -> Fit:
    module, P = importlib.import_module("clarabel"), sp.triu(programme.P, format="csc")
    A, b, equalities = conic_form(programme.rows_and_bounds())
    cones = [module.ZeroConeT(equalities), module.NonnegativeConeT(len(b) - equalities)]

    def solve(tolerance: float) -> Array:
        settings = clarabel_settings(tolerance)
        settings.direct_solve_method = factorisation
        solution = module.DefaultSolver(P, programme.q, A, b, cones, settings).solve()
        return programme.recover(np.array(solution.x), np.array(solution.z[:equalities]))

    return clocked(solve)


def osqp(programme: Programme, polishing: bool) -> Fit:
    module, P = importlib.import_module("osqp"), sp.triu(programme.P, format="csc")
    rows, lower, upper = programme.rows_and_bounds()
    A = rows.tocsc()

    def solve(tolerance: float) -> Array:
        solver = module.OSQP()
        solver.setup(P, programme.q, A, lower, upper, eps_abs=tolerance, eps_rel=tolerance, polishing=polishing,
                     max_iter=UNLIMITED, verbose=False)
        solution = solver.solve(raise_error=False)
        return programme.recover(solution.x, solution.y[lower == upper])

    return clocked(solve)


def highs_model(programme: Programme) -> Any:
    model, (rows, lower, upper) = importlib.import_module("highspy").HighsModel(), programme.rows
    lp, A, P = model.lp_, rows.tocsc(), sp.tril(programme.P, format="csc")
    lp.num_row_, lp.num_col_ = A.shape
    lp.col_cost_, lp.col_lower_, lp.col_upper_ = programme.q, programme.lower, programme.upper
    lp.row_lower_, lp.row_upper_ = lower, upper
    lp.a_matrix_.start_, lp.a_matrix_.index_, lp.a_matrix_.value_ = A.indptr, A.indices, A.data
    if P.nnz:
        hessian = model.hessian_
        hessian.dim_, hessian.start_, hessian.index_, hessian.value_ = P.shape[0], P.indptr, P.indices, P.data
    return model


def highs(programme: Programme, **options: Any) -> Fit:
    module, model = importlib.import_module("highspy"), highs_model(programme)
    equal = programme.rows.lower == programme.rows.upper

    def solve(tolerance: float) -> Array:
        solver = module.Highs()
        accuracy = {f"{name}_tolerance": tolerance for name in ["primal_feasibility", "dual_feasibility", "ipm_optimality"]}
        for name, value in [("output_flag", False), *accuracy.items(), *options.items()]:
            if solver.setOptionValue(name, value) != module.HighsStatus.kOk:
                raise ValueError(f"HiGHS refuses {name} = {value}")
        solver.passModel(model)
        solver.run()
        solution = solver.getSolution()
        return programme.recover(np.array(solution.col_value), -np.array(solution.row_dual)[equal])

    return clocked(solve)


def on(form: str, reformulate: Callable[[Any], Programme], *solvers: Peer) -> list[Peer]:
    """Makes peers for a problem out of peers for its programme."""

    def prepare(solver: Peer, problem: Any) -> Fit:
        return solver.prepare(reformulate(problem))

    return [Peer(f"{solver.name}, {form}", partial(prepare, solver), solver.needs, solver.tolerances) for solver in solvers]


# The simplex and active-set methods end on an exact solution, so their tolerance matters little and falls in long steps.
# HiGHS refuses a feasibility tolerance below 1e-10. Its presolve only costs time on a dense programme.
GAPS, THRESHOLDS = tuple(10.0**-k for k in range(4, 11)), (1e-4, 1e-7, 1e-10)
HIGHS_LP = [
    Peer("HiGHS dual simplex", partial(highs, solver="simplex", presolve="off"), ("highspy",), THRESHOLDS),
    Peer("HiGHS interior point", partial(highs, solver="ipm", presolve="off", run_crossover="off"), ("highspy",), GAPS),
]
# Its default regularisation can move the objective by more than 1e-8.
HIGHS_QP = Peer("HiGHS active set", partial(highs, qp_regularization_value=0.0), ("highspy",), THRESHOLDS)
CLARABEL = Peer("Clarabel", partial(clarabel, factorisation="qdldl"), ("clarabel",), tolerances(5))
CLARABEL_FAER = Peer("Clarabel with faer", partial(clarabel, factorisation="faer"), ("clarabel",), tolerances(5))
OSQP = [
    Peer("OSQP, polished", partial(osqp, polishing=True), ("osqp",), tolerances(2)),
    Peer("OSQP", partial(osqp, polishing=False), ("osqp",), tolerances(2)),
]

# The likely winner goes first, so that the others are stopped early.
TURNOVER_SOLVERS = [*on("epigraph", turnover_epigraph, *OSQP, CLARABEL, CLARABEL_FAER, HIGHS_QP),
                    *on("trades", turnover_trades, CLARABEL, *OSQP, HIGHS_QP)]
QUANTILE_SOLVERS = on("dual", quantile_dual, *HIGHS_LP, CLARABEL, CLARABEL_FAER, *OSQP)


def variation_solvers(problem: TotalVariation) -> list[Peer]:
    """The dual is the likely winner where it has fewer variables than x has entries, as on a chain."""
    forms = [("primal", variation_primal), ("dual", variation_dual)]
    likely, other = forms[::-1] if problem.D.shape[0] < problem.D.shape[1] else forms
    return [*on(*likely, CLARABEL, CLARABEL_FAER, *OSQP, HIGHS_QP), *on(*other, CLARABEL, *OSQP, HIGHS_QP)]
