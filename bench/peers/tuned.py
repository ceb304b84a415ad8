"""The peers of the race at equal accuracy. Each takes a tolerance, and has no limit on its iterations."""
import importlib
from functools import partial
from typing import Any

import numpy as np
import scipy.optimize
from constrained import Constrained
from defaults import NNLS
from general import QUANTILE_SOLVERS, TURNOVER_SOLVERS, variation_solvers
from glmnet import GLMNET, WARM_GLMNET
from nonsmooth import Quantile, TotalVariation, Turnover
from peer import Fit, Peer, by_columns, clocked
from problems import Array, Regression
from qp import QP_SOLVERS

LINEAR = "sklearn.linear_model"
UNLIMITED = 10**6
LARGEST_DENSE_COPY = 10**7


def lbfgsb(problem: Regression) -> Fit:
    A, transpose, origin = problem.A, problem.A.T, np.zeros(problem.A.shape[1])

    def evaluate(x: Array) -> tuple[float, Array]:
        residual = A @ x - problem.b
        return 0.5 * residual.dot(residual), transpose @ residual

    minimise = partial(scipy.optimize.minimize, evaluate, origin, method="L-BFGS-B", jac=True,
                       bounds=scipy.optimize.Bounds(origin, origin + np.inf))
    limits = {"gtol": 0, "maxiter": UNLIMITED, "maxfun": UNLIMITED}
    return clocked(lambda tolerance: minimise(options={"ftol": tolerance, **limits}).x)


def estimator(name: str, module: str, model: str, by_rows: bool = False, exact: bool = False, **settings: Any) -> Peer:
    """A peer with scikit-learn's interface."""

    def prepare(problem: Regression) -> Fit:
        build = partial(getattr(importlib.import_module(module), model), fit_intercept=False, max_iter=UNLIMITED, **settings)
        A = problem.A if by_rows else by_columns(problem.A)
        fit = clocked(lambda tolerance: (build() if exact else build(tol=tolerance)).fit(A, problem.b).coef_)
        if module == "skglm":
            fit(1e-3)  # Numba compiles at the first call.
        return fit

    needs = ("scikit-learn" if module == LINEAR else module,)
    return Peer(name, prepare, needs, (0.0,)) if exact else Peer(name, prepare, needs)


def estimators(problem: Regression) -> list[Peer]:
    """The estimators for a penalised fit. alpha weighs the penalty against a mean loss."""
    (rows, columns), gamma = problem.A.shape, problem.gammas[0]
    alpha = gamma / rows
    if problem.loss == "logistic":
        return [estimator("liblinear", LINEAR, "LogisticRegression", by_rows=True, l1_ratio=1, solver="liblinear",
                          C=1 / gamma, random_state=0),
                estimator("celer", "celer", "LogisticRegression", C=1 / gamma),
                estimator("skglm", "skglm", "SparseLogisticRegression", alpha=alpha)]
    return [estimator("scikit-learn Lasso", LINEAR, "Lasso", alpha=alpha, precompute=rows > columns, copy_X=False),
            estimator("scikit-learn LARS", LINEAR, "LassoLars", exact=True, alpha=alpha, fit_path=False),
            estimator("celer", "celer", "Lasso", alpha=alpha),
            estimator("skglm", "skglm", "Lasso", alpha=alpha)]


def peers_for(problem: Regression | Constrained) -> list[Peer]:
    """The peers that take the problem."""
    if isinstance(problem, Constrained):
        return TURNOVER_SOLVERS if isinstance(problem.base, Turnover) else QP_SOLVERS
    if isinstance(problem, TotalVariation):
        return variation_solvers(problem)
    if isinstance(problem, Quantile):
        return QUANTILE_SOLVERS
    if problem.is_batch:
        return [NNLS]
    if problem.is_path:
        return [GLMNET]
    if problem.gammas:
        return [*estimators(problem), GLMNET, WARM_GLMNET]
    exact = [NNLS] if np.prod(problem.A.shape) <= LARGEST_DENSE_COPY else []
    return [Peer("SciPy L-BFGS-B", lbfgsb), *exact, GLMNET]
