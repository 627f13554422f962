"""The evidence for an optimality verdict, as a JSON file that can be read without dasec."""

import json
from pathlib import Path
from typing import Any

import numpy as np

from conformance.judge.optimality.evidence import Evidence
from reference_solver.network import Floats, Network


def write_evidence(evidence: Evidence, network: Network, path: Path) -> None:
    """Arrays are by MTU first, and then by node, or by line and direction."""
    lines = [
        {"line": line, "from": network.nodes[sender], "to": network.nodes[receiver]}
        for line, (sender, receiver) in zip(network.lines, network.sender.tolist(), strict=True)
    ]
    content = {"nodes": network.nodes, "lines": lines} | {k: v for k, v in vars(evidence).items() if v is not None}
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(json.dumps(content, default=np.ndarray.tolist, separators=(",", ":")).encode("ascii"))


def read_evidence(path: Path) -> Evidence:
    content = json.loads(path.read_bytes())
    arrays: dict[str, Any] = {
        key: {name: _array(block) for name, block in values.items()} if isinstance(values, dict) else _array(values)
        for key, values in content.items()
        if key in vars(Evidence())
    }
    return Evidence(**arrays)


def _array(values: Any) -> Floats:
    return np.array(values, dtype=float)
