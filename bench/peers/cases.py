"""The problems of the race at equal accuracy. Only the quantile regression has an intercept."""
from collections.abc import Callable

import numpy as np
import scipy.sparse as sp
from constrained import Constrained, Rows
from draw import Draw, lasso, path
from nonsmooth import Quantile, TotalVariation, Turnover
from problems import Array, BoxQP, Regression


def linear(draw: Draw, A: Array, support: float, nonnegative: bool = False) -> Regression:
    return Regression(A, draw.noisy(A @ draw.spikes(A.shape[1], support), 0.3), nonnegative=nonnegative)


def sources(draw: Draw, A: Array, support: float, noise: float) -> Regression:
    return Regression(A, draw.noisy(A @ np.abs(draw.spikes(A.shape[1], support)), noise), nonnegative=True)


def blur(side: int) -> Array:
    """A Gaussian blur of one pixel's width, for a square image."""
    offsets = np.arange(-2, 3)
    line = sp.diags(np.exp(-(offsets**2) / 2), offsets, shape=(side, side))
    return sp.kron(line, line, format="csr")


def classes(draw: Draw, rows: int, columns: int) -> Regression:
    scores = linear(draw, draw.scattered(rows, columns, 50, 3), 0.05)
    return Regression(scores.A, np.where(scores.b > np.median(scores.b), 1.0, -1.0), "logistic")


def portfolio(draw: Draw, assets: int, sectors: int) -> Constrained:
    """Long only. Yearly returns follow the market, a sector and 20 styles, plus noise of each asset's own."""
    random, assets = draw.random, draw.scaled(assets)
    members = (random.permutation(assets) % sectors == np.arange(sectors)[:, None]).astype(float)
    betas = random.normal(1, 0.3, assets)
    loadings = np.column_stack([0.16 * betas, 0.1 * members.T, random.normal(0, 0.03, (assets, 20))])
    covariance = loadings @ loadings.T + np.diag(random.uniform(0.15, 0.45, assets) ** 2)
    returns = 0.05 * betas + random.normal(0, 0.02, sectors) @ members + random.normal(0, 0.01, assets)
    risk_aversion, largest_weight = 4, max(0.02, 2 / assets)  # At a small --size, 2% each would leave no choice.
    limits = Rows(members, np.full(sectors, 0.5 / sectors), np.full(sectors, 1.5 / sectors))
    return Constrained(BoxQP(risk_aversion * covariance, -returns, 0, largest_weight), 1, limits)


def rising_concave(draw: Draw, points: int) -> Constrained:
    """A concave curve rises everywhere if its last step does, so one row says that.

    The rows are derivatives on the unit interval. As plain differences they are so small that Clarabel stalls short of meeting them.
    """
    points = draw.scaled(points)
    bends = sp.diags([-1.0, 2.0, -1.0], [0, 1, 2], shape=(points - 2, points)) * points**2
    last_step = sp.diags([-1.0, 1.0], [points - 2, points - 1], shape=(1, points)) * points
    shape = Rows(sp.vstack([bends, last_step], format="csr"), np.zeros(points - 1), np.full(points - 1, np.inf))
    b = draw.noisy(np.log1p(np.linspace(1, 20, points)), 0.2)
    return Constrained(Regression(sp.identity(points, format="csr"), b), constraints=shape)


def rebalancing(draw: Draw, assets: int, sectors: int, styles: int) -> Constrained:
    """Long only, under a model of yearly risk with the market, sectors and styles as factors.

    The holdings were optimal until news moved each forecast by about as much as a trade costs, which is 10 basis points.
    """
    random, assets = draw.random, draw.scaled(assets)
    members = random.permutation(assets)[:, None] % sectors == np.arange(sectors)
    loadings = np.column_stack([0.16 * random.normal(1, 0.3, assets), 0.1 * members, random.normal(0, 0.03, (assets, styles))])
    risk_aversion, cost = 10, 0.001
    factors, specific = risk_aversion**0.5 * loadings, risk_aversion * random.uniform(0.15, 0.45, assets) ** 2
    held = random.lognormal(0, 1, assets)
    held /= held.sum()
    returns = specific * held + factors @ (factors.T @ held) + random.normal(0, cost, assets)
    return Constrained(Turnover(sp.diags(specific, format="csr"), -returns, 0, factors=factors, held=held, gamma=cost), total=1)


def differences(points: int) -> Array:
    return sp.diags([-1.0, 1.0], [0, 1], shape=(points - 1, points), format="csr")


def denoising(b: Array, D: Array, gamma: float) -> TotalVariation:
    return TotalVariation(sp.identity(len(b), format="csr"), b, gammas=(gamma,), D=D)


def steps(draw: Draw, points: int, jumps: int) -> TotalVariation:
    """A piecewise-constant signal with Gaussian levels, under noise of half their spread."""
    points, jumps = draw.scaled(points), draw.scaled(jumps)
    pieces = np.searchsorted(np.sort(draw.random.choice(points, jumps, replace=False)), np.arange(points))
    return denoising(draw.noisy(draw.random.standard_normal(jumps + 1)[pieces], 0.5), differences(points), 5.0)


def patches(draw: Draw, side: int, discs: int) -> TotalVariation:
    """Overlapping discs, each of one grey from 0 to 1, under noise. D has the vertical differences, then the horizontal ones."""
    side = draw.scaled(side)
    down, across = np.indices((side, side)) / side
    image = np.zeros((side, side))
    for row, column, radius, grey in draw.random.uniform([0, 0, 0.03, 0], [1, 1, 0.2, 1], (discs, 4)):
        image[np.hypot(down - row, across - column) < radius] = grey
    line, identity = differences(side), sp.identity(side)
    D = sp.vstack([sp.kron(line, identity, format="csr"), sp.kron(identity, line, format="csr")], format="csr")
    return denoising(draw.noisy(image.ravel(), 0.3), D, 0.1)


def heavy_tailed(draw: Draw, A: Array, level: float) -> Quantile:
    """The noise is Student's t with 3 degrees of freedom, and its scale depends on a tenth of the columns."""
    noise = np.exp(0.5 * draw.score(A, 0.1)) * draw.random.standard_t(3, len(A))
    return Quantile(A, 2 + draw.score(A, 1) + noise, level=level)


CASES: dict[str, Callable[[Draw], Regression | Constrained]] = {
    "nnls-dense": lambda draw: linear(draw, draw.dense(3_000, 1_200, 0.6), 0.5, nonnegative=True),
    "nnls-sparse": lambda draw: sources(draw, draw.scattered(12_000, 6_000, 8, 2), 0.5, 0.05),
    "nnls-deblur": lambda draw: sources(draw, blur(draw.scaled(128)), 0.04, 0.02),
    "lasso-wide": lambda draw: lasso(linear(draw, draw.dense(1_000, 8_000, 0), 0.0075), 0.1),
    "lasso-correlated": lambda draw: lasso(linear(draw, draw.dense(600, 3_000, 0.9), 1 / 30), 0.02),
    "lasso-tall": lambda draw: lasso(linear(draw, draw.dense(15_000, 400, 0.9), 0.25), 0.002),
    "logistic-wide": lambda draw: lasso(classes(draw, 10_000, 40_000), 0.03),
    "logistic-tall": lambda draw: lasso(classes(draw, 30_000, 2_000), 0.01),
    "lasso-path": lambda draw: path(linear(draw, draw.dense(500, 2_500, 0.8), 0.024)),
    "nnls-batch": lambda draw: draw.unmixing(200, 60, 3_000),
    "shares-batch": lambda draw: Constrained(draw.unmixing(200, 60, 500), total=1),
    "portfolio": lambda draw: portfolio(draw, 2_000, 10),
    "shape-curve": lambda draw: rising_concave(draw, 10_000),
    "turnover": lambda draw: rebalancing(draw, 5_000, 10, 39),
    "variation-signal": lambda draw: steps(draw, 100_000, 200),
    "variation-image": lambda draw: patches(draw, 256, 40),
    "quantile": lambda draw: heavy_tailed(draw, draw.dense(50_000, 100, 0.5), 0.9),
}
