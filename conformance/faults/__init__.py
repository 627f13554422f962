"""Seeded faults: calculators that are wrong the way real ones go wrong.

Each runs by its name, as in `dasec certify --calculator conformance.faults:equal_split`.
"""

from conformance.faults import (
    adapters,
    allowances,
    areas,
    combinations,
    hubs,
    publishing,
    running,
    thresholds,
    zone_constraints,
    zone_costs,
)
from conformance.faults.fault import Fault

MODULES = (
    zone_costs,
    zone_constraints,
    areas,
    hubs,
    publishing,
    running,
    combinations,
    thresholds,
    allowances,
    adapters,
)
FAULTS: dict[str, Fault] = {
    name: fault for module in MODULES for name, fault in vars(module).items() if isinstance(fault, Fault)
}


def __getattr__(name: str) -> Fault:
    if name not in FAULTS:
        raise AttributeError(f"no fault is called {name}; `dasec faults` lists them")
    return FAULTS[name]
