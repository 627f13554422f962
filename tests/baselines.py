"""Variants of the independent calculator in benchmarks/, each following another reading."""

from functools import cache
from pathlib import Path

BASELINE = Path(__file__).parents[1] / "benchmarks/baseline.py"
EDITS = {
    "exposure-per-mtu": [("np.ones((1, mtus))", "sparse.eye_array(mtus)"), ("len(pairs)", "len(pairs) * mtus")],
    "no-regional-position": [("equalities.append((net, net @ reference.ravel()))", "pass")],
    "pairs-once": [("(pairs), 2.0)", "(pairs), 1.0)")],
    "exposure-without-losses": [("sink.zone].to_numpy() * (1 - loss)", "sink.zone].to_numpy()")],
    "unweighted-maximum": [
        ("np.full(loss.size + maximum.shape[1], alpha)", "np.full(loss.size, alpha), np.ones(maximum.shape[1])")
    ],
}
EDITS["euphemia-2024"] = EDITS["pairs-once"] + EDITS["exposure-without-losses"] + EDITS["unweighted-maximum"]
WRONG_PRICE = ("worth = (price.loc[sink.zone]", "worth = (price.loc[source.zone]")


@cache
def variant(*edits):
    source = BASELINE.read_text(encoding="utf-8")
    for old, new in edits:
        assert old in source
        source = source.replace(old, new)
    names = {"__name__": "baseline"}
    exec(source, names)
    return names["main"]
