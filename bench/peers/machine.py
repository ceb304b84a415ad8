"""Describes the hardware and the peers' versions."""
import importlib.metadata
import os
import platform
import re
from pathlib import Path

from solvers import glmnet_version, installed

DISTRIBUTIONS = {"numpy": "NumPy", "scipy": "SciPy", "sklearn": "scikit-learn", "celer": "celer", "skglm": "skglm"}


def hardware() -> str:
    details = Path("/proc/cpuinfo")
    model = re.search(r"^model name\s*: (.*)$", details.read_text(), re.MULTILINE) if details.exists() else None
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return f"{model[1] if model else platform.processor()}, {cores} cores, {platform.system()} on {platform.machine()}"


def versions() -> str:
    found = [f"{name} {importlib.metadata.version(name)}" for module, name in DISTRIBUTIONS.items() if installed(module)]
    if glmnet_version():
        found.append(f"glmnet {glmnet_version()}")
    if installed("threadpoolctl"):
        pools = importlib.import_module("threadpoolctl").threadpool_info()
        found += sorted({f"{pool['internal_api']} {pool['version']} ({pool.get('architecture', 'default')} kernels)"
                         for pool in pools if pool["user_api"] == "blas"})
    return ", ".join(found)
