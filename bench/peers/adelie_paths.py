"""adelie as a peer for paths, at its defaults but that it fits every gamma.

Its multinomial penalty joins a feature's classes in a group, which is another problem than the one raced here.
"""
import importlib
import os
from types import ModuleType
from typing import Any

import numpy as np
import scipy.sparse as sp
from families import Cox
from peer import Fit, Peer, by_columns, clocked
from penalties import GroupLasso
from problems import Array, Regression


def loss_of(glm: ModuleType, problem: Regression) -> Any:
    if isinstance(problem, Cox):
        return glm.cox(np.full(len(problem.b), problem.b.min() - 1), problem.b, problem.events)
    if problem.loss == "logistic":
        return glm.binomial((problem.b + 1) / 2)
    return {"squares": glm.gaussian, "poisson": glm.poisson}[problem.loss](problem.b)


def prepare(problem: Regression, threads: int) -> Fit:
    adelie = importlib.import_module("adelie")
    A = by_columns(problem.A)
    matrix = (adelie.matrix.sparse if sp.issparse(A) else adelie.matrix.dense)(A, method="naive", n_threads=threads)
    settings: dict[str, Any] = {"lmda_path": np.array(problem.gammas) / len(problem.b), "intercept": problem.intercept, "offsets": problem.offset}
    if isinstance(problem, GroupLasso):
        settings["groups"] = np.cumsum(problem.sizes) - problem.sizes

    def solve(_: float) -> Array:
        state = adelie.grpnet(matrix, loss_of(adelie.glm, problem), n_threads=threads, early_exit=False, progress_bar=False, **settings)
        x = state.betas.toarray()
        return np.c_[x, state.intercepts] if problem.intercept else x

    return clocked(solve)


ADELIE = [
    Peer("adelie", lambda problem: prepare(problem, 1), ("adelie",)),
    Peer("adelie, all cores", lambda problem: prepare(problem, os.cpu_count() or 1), ("adelie",)),
]
