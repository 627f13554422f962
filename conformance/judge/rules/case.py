"""What the rules look at: a session and a result."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from conformance.judge.optimality.evidence import Evidence, Prover
from conformance.judge.terms.arithmetic import Amount, sent
from conformance.judge.terms.rule import not_tested
from reference_solver.network import Floats, Level, sum_by
from reference_solver.provenance import Provenance
from reference_solver.result import Method, Result
from reference_solver.session import Session


@dataclass(frozen=True, eq=False)
class Case:
    session: Session
    result: Result
    prover: Prover
    measured_s: float | None = None
    """How long the calculator ran, if dasec ran it. None for a recorded result."""
    evidence: dict[Level, Evidence] = field(default_factory=dict)
    """What the optimality rules leave behind."""

    @property
    def method(self) -> Method:
        """A result without a method, and one from before the backup existed, is judged as default."""
        return "backup" if self.result.method == "backup" and self.session.backup_exists else "default"

    @property
    def imported(self) -> Provenance | None:
        """If the session was made from this very result. One on which dasec runs a calculator has none."""
        return self.session.provenance

    @cached_property
    def flows_mw(self) -> dict[Level, Floats]:
        """What was sent, for each level that the result has. A direction without a row is zero."""
        flows = {}
        for level in self.session.levels:
            if level in self.result.exchanges:
                sent_mw = self.result.exchanges[level].sent_mw
                flows[level] = np.where(np.isnan(sent_mw), 0.0, sent_mw)
            elif self._needs_no_rows(level):
                flows[level] = np.zeros_like(self.session.networks[level].loss)
        return flows

    def flow_mw(self, level: Level) -> Floats:
        """Ends the rule as not tested if that level is not there."""
        if level not in self.session.levels:
            raise not_tested("the session has no hubs")
        if level not in self.flows_mw:
            raise not_tested(f"the result has no exchanges between {level}s")
        return self.flows_mw[level]

    def flow(self, level: Level) -> Amount:
        """With what rounding could hide."""
        return sent(self.session, self.flow_mw(level))

    def _needs_no_rows(self, level: Level) -> bool:
        """Hub lines may leave zeros out, and so all their rows if nothing but rounding is to be carried."""
        network = self.session.networks[level]
        if level != "hub":
            return not (network.lines if level == "zone" else self.session.area_border_takes_part.any())
        roundings = 1 + 2 * sum_by(np.ones_like(network.loss), network.sender, len(network.nodes))
        idle = np.abs(network.net_position_mw) <= roundings * self.session.tolerance_mw
        areas = self.result.exchanges.get("area")
        crossing = areas is not None and (areas.sent_mw > 2 * self.session.tolerance_mw).any()
        return not network.lines or bool(idle.all() and not crossing)
