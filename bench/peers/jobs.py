"""The whole jobs. A new one is an entry here; a new kind of problem also needs a class in problems.py."""
from collections.abc import Callable
from typing import NamedTuple

from adelie_paths import ADELIE
from defaults import (
    CLARABEL,
    LASSO_CV,
    LBFGSB,
    LIBLINEAR_PATH,
    NNLS,
    OSQP,
    csv_lasso,
    ridge_glm,
)
from descent import GRPREG, NCVREG, SKGLM_GROUPS, SKGLM_MCP
from draw import Draw, lasso, path, ridge, tabulated
from glmnet import CV_GLMNET, GLMNET
from peer import Peer
from problems import Problem


class Job(NamedTuple):
    title: str
    make: Callable[[Draw], Problem]
    peers: list[Peer]  # The likely winner goes first, so that the others are stopped early.


JOBS = {
    "cv-wide": Job(
        "Lasso path with 10-fold CV, wide",
        lambda draw: draw.cross_validated(path(draw.glm(draw.dense(400, 6_000, 0.6), "squares", 0.005)), 10),
        [CV_GLMNET, LASSO_CV]),
    "cv-tall": Job(
        "Lasso path with 10-fold CV, tall",
        lambda draw: draw.cross_validated(path(draw.glm(draw.dense(30_000, 250, 0.7), "squares", 0.2), 0.001), 10),
        [LASSO_CV, CV_GLMNET]),
    "logistic-dense": Job(
        "Logistic path, dense",
        lambda draw: path(draw.glm(draw.dense(8_000, 600, 0.6), "logistic", 0.1)),
        [GLMNET, *ADELIE, LIBLINEAR_PATH]),
    "logistic-text": Job(
        "Logistic path, text",
        lambda draw: path(draw.glm(draw.text(15_000, 40_000, 90), "logistic", 0.05), 0.02),
        [GLMNET, *ADELIE, LIBLINEAR_PATH]),
    "poisson-dense": Job(
        "Poisson path, dense",
        lambda draw: path(draw.glm(draw.dense(12_000, 350, 0.6), "poisson", 0.1)),
        [GLMNET, *ADELIE]),
    "poisson-factors": Job(
        "Poisson path, one-hot factors",
        lambda draw: path(draw.glm(draw.factors(80_000, 4, 12, 30, 90, 350, 1_200), "poisson", 0.3), 0.001),
        [GLMNET, *ADELIE]),
    "poisson-offset": Job(
        "Poisson path with an offset",
        lambda draw: path(draw.claims(draw.dense(20_000, 250, 0.6), 0.2)),
        [GLMNET, *ADELIE]),
    "multinomial-dense": Job(
        "Multinomial path, dense",
        lambda draw: path(draw.multinomial(draw.dense(4_000, 200, 0.6), 5, 0.1)),
        [GLMNET]),
    "multinomial-text": Job(
        "Multinomial path, text",
        lambda draw: path(draw.multinomial(draw.text(4_000, 15_000, 90), 4, 0.05), 0.02),
        [GLMNET]),
    "cox": Job(
        "Cox path, with ties",
        lambda draw: path(draw.survival(draw.dense(5_000, 400, 0.6), 0.1)),
        [GLMNET, *ADELIE]),
    "group-lasso": Job(
        "Group-lasso path",
        lambda draw: path(draw.grouped(draw.dense(1_500, 3_000, 0.6), 0.05), 0.05),
        [*ADELIE, GRPREG, SKGLM_GROUPS]),
    "mcp": Job(
        "MCP path",
        lambda draw: path(draw.mcp(draw.dense(1_000, 5_000, 0.6), 0.01), 0.05),
        [NCVREG, SKGLM_MCP]),
    "ridge-dense": Job(
        "Ridge logistic, dense",
        lambda draw: ridge(draw.glm(draw.dense(40_000, 250, 0.8), "logistic", 1)),
        [*map(ridge_glm, ["lbfgs", "newton-cholesky", "newton-cg", "liblinear"]), GLMNET]),
    "ridge-text": Job(
        "Ridge logistic, text",
        lambda draw: ridge(draw.glm(draw.text(50_000, 80_000, 90), "logistic", 0.2)),
        [*map(ridge_glm, ["newton-cg", "lbfgs", "liblinear"]), GLMNET]),
    "ridge-factors": Job(
        "Ridge Poisson, one-hot factors",
        lambda draw: ridge(draw.glm(draw.factors(250_000, 4, 12, 30, 90, 350, 1_200), "poisson", 1)),
        [*map(ridge_glm, ["newton-cholesky", "lbfgs"]), GLMNET]),
    "csv-lasso": Job(
        "Lasso from a CSV file",
        lambda draw: lasso(tabulated(draw.glm(draw.dense(80_000, 80, 0.6), "squares", 0.25)), 0.01),
        [csv_lasso("pyarrow"), csv_lasso("c")]),
    "box-qp": Job(
        "Sparse box QP, a membrane between plates",
        lambda draw: draw.membrane(40_000),
        [CLARABEL, OSQP, LBFGSB]),
    "smoother": Job(
        "Non-negative banded smoother",
        lambda draw: draw.smoother(100_000, 1_000),
        [OSQP, CLARABEL, LBFGSB]),
    "nnls-batch": Job(
        "Batch of NNLS",
        lambda draw: draw.unmixing(160, 40, 8_000),
        [NNLS]),
}
