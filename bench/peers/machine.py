"""Describes the hardware and the peers."""
import importlib
import os
import platform
import re
from pathlib import Path

from peer import Peer, version_of


def hardware() -> str:
    details = Path("/proc/cpuinfo")
    model = re.search(r"^model name\s*: (.*)$", details.read_text(), re.MULTILINE) if details.exists() else None
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return f"{model[1] if model else platform.processor()}, {cores} cores, {platform.system()} on {platform.machine()}"


def versions(peers: list[Peer]) -> str:
    packages = ["numpy", "scipy", *sorted({package for peer in peers if not peer.missing() for package in peer.needs})]
    found = [f"{package.removeprefix('r-')} {version_of(package)}" for package in packages]
    if version_of("threadpoolctl"):
        pools = importlib.import_module("threadpoolctl").threadpool_info()
        found += sorted({f"{pool['internal_api']} {pool['version']} ({pool.get('architecture', 'default')} kernels)"
                         for pool in pools if pool["user_api"] == "blas"})
    return ", ".join(found)


def skipped(peers: list[Peer]) -> list[str]:
    """A line for each peer that is not installed."""
    return sorted({f"Skipped {peer.name}: {' and '.join(peer.missing())} not installed." for peer in peers if peer.missing()})
