"""glmnet as a peer, through glmnet.R."""
import subprocess
from pathlib import Path

import numpy as np
import scipy.sparse as sp

from peer import Fit, Fitted, Peer, by_columns
from problems import Regression

FAMILIES = {"squares": "gaussian", "logistic": "binomial", "poisson": "poisson"}


def prepare(problem: Regression, lead_in: int = 0) -> Fit:
    """Keeps one R process for all the fits. lead_in adds warm starts from gamma_max, as glmnet's manual advises."""
    if problem.ridge and (problem.gammas or problem.loss == "squares"):
        raise ValueError("glmnet's ridge converts only without gamma, and not for squares")
    A, weights = by_columns(problem.A), problem.gammas or (problem.ridge,)
    warm = np.geomspace(problem.gamma_max(), weights[0], lead_in, endpoint=False) if lead_in else np.empty(0)
    lambdas = np.concatenate([warm, weights]) / A.shape[0]
    vectors = {"shape": A.shape, "y": problem.b, "lambda": lambdas, "alpha": 0 if problem.ridge else 1,
               "intercept": problem.intercept, "lower": 0 if problem.nonnegative else -np.inf}
    vectors |= {"x": A.data, "i": A.indices, "p": A.indptr} if sp.issparse(A) else {"x": A.ravel(order="F")}
    if problem.folds is not None:
        vectors["folds"] = problem.folds + 1
    # The working folder is the trial's own.
    for name, vector in vectors.items():
        np.asarray(vector, dtype=float).tofile(f"{name}.f64")
    r = subprocess.Popen(["Rscript", str(Path(__file__).with_name("glmnet.R")), FAMILIES[problem.loss]],
                         stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)

    def reply() -> str:
        if not (r.stdout and (line := r.stdout.readline())):
            raise RuntimeError("R stopped")
        return line

    def fit(tolerance: float) -> Fitted:
        print(tolerance, file=r.stdin, flush=True)
        seconds = float(reply())
        rows = np.fromfile("solutions").reshape(-1, A.shape[1] + problem.intercept)
        if len(rows) < len(lambdas):
            raise RuntimeError(f"glmnet gave up after {len(rows)} of {len(lambdas)} solutions")
        return Fitted(rows[lead_in:].T, seconds)

    reply()  # R has loaded the problem.
    return fit


GLMNET = Peer("glmnet", prepare, ("r-glmnet",))
CV_GLMNET = Peer("cv.glmnet", prepare, ("r-glmnet",))
WARM_GLMNET = Peer("glmnet, warm starts", lambda problem: prepare(problem, lead_in=19), ("r-glmnet",))
