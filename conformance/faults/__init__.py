"""Seeded faults: calculators that are wrong the way real ones go wrong.

Each runs by its name, as in `dasec certify --calculator conformance.faults:equal_split`.
"""

from conformance.faults import areas, hubs, publishing, running, zone_constraints, zone_costs
from conformance.faults.fault import Fault

FAULTS: dict[str, Fault] = {
    name: fault
    for module in (zone_costs, zone_constraints, areas, hubs, publishing, running)
    for name, fault in vars(module).items()
    if isinstance(fault, Fault)
}


def __getattr__(name: str) -> Fault:
    if name not in FAULTS:
        raise AttributeError(f"no fault is called {name}; `dasec faults` lists them")
    return FAULTS[name]
