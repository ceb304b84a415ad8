"""The generated table, and the objective of a fit to it."""
import numpy as np
import pandas as pd

RIDGE = 1.0
NUMBERS = 8
LEVELS = {"region": 8, "product": 200, "shop": 10_000}


def generate(rows: int) -> pd.DataFrame:
    random = np.random.default_rng(0)
    numbers = random.normal(size=(rows, NUMBERS)).round(4)
    table = pd.DataFrame(numbers, columns=[f"x{j}" for j in range(NUMBERS)])
    target = numbers @ random.normal(size=NUMBERS) + random.normal(size=rows)
    for name, count in LEVELS.items():
        codes = random.integers(count, size=rows)
        table[name] = np.array([f"{name}_{code}" for code in range(count)])[codes]
        target += random.normal(size=count)[codes]
    return table.assign(y=target.round(4))


def objective(table: pd.DataFrame, coefficients: dict[str, float], intercept: float) -> float:
    residual = intercept - table.y
    for name in table.columns.drop("y"):
        residual += (f"{name}=" + table[name]).map(coefficients) if name in LEVELS else table[name] * coefficients[name]
    return float(np.square(residual.to_numpy()).sum() + RIDGE * np.square(list(coefficients.values())).sum()) / 2
