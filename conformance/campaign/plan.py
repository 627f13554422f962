"""Which sessions a campaign has. Each depends on the seed and its own name alone, so any process can make it."""

import tomllib
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from conformance import campaign
from conformance.campaign.robustness import robustness_cases
from conformance.campaign.sessions import Maker, coverage_cases, edge_cases, example, full_size_day, large_days, made
from conformance.errors import BadInput, Problem
from conformance.files.cases import find_cases
from conformance.files.session import read_session
from conformance.files.settings import parse_scope
from conformance.judge.register import CASE_RULES
from conformance.judge.rules.robustness import asking, missing_flows
from conformance.judge.terms.scope import Scope, covers, intersection
from conformance.record.cases import Slot, slots
from conformance.record.model import Origin
from reference_solver.exactness import declared_exact
from reference_solver.session import Session

PACKAGE = Path(__file__).parents[1]
FIXTURES = PACKAGE / "fixtures" if (PACKAGE / "fixtures").is_dir() else PACKAGE.parent / "fixtures"
SMOKE = "4.4-triangle-linear-cost-60"
Source = tuple[str, Origin, Callable[[], Session]]


@dataclass(frozen=True)
class Trial:
    slot: Slot
    session: Callable[[], Session]


@dataclass(frozen=True)
class Plan:
    cases: Sequence[Path] = ()
    examples: int = campaign.EXAMPLES
    seed: int = campaign.SEED
    tolerance_mw: float = campaign.TOLERANCE_MW
    scope: Scope = None
    robustness: bool = False

    def __post_init__(self) -> None:
        if not 0.01 <= self.tolerance_mw <= 1:
            raise BadInput(Problem("the tolerance", "", f"is {self.tolerance_mw:g} MW, but must be from 0.01 to 1"))
        for entry in self.scope or ():
            if not any(covers((entry,), rule.id) for rule in CASE_RULES):
                raise BadInput(Problem("the scope", "", f"no rule is about {entry}. `dasec rules` lists them"))
        if not intersection(self.scope, ("4", "5", "6")):
            raise BadInput(Problem("the scope", "", "has no part of Articles 4, 5 and 6, so nothing is calculated"))

    def trials(self) -> list[Trial]:
        """The smoke test comes first."""
        sources = list(self._sources())
        places = slots((name, origin) for name, origin, _ in sources)
        return [
            Trial(slot, partial(self._stated, source, slot.origin))
            for slot, (_, _, source) in zip(places, sources, strict=True)
        ]

    def _sources(self) -> Iterator[Source]:
        yield "smoke-test", "smoke", partial(_fixture, FIXTURES / SMOKE / "session")
        yield "full-size-day", "full-size", partial(full_size_day, self.seed)  # Early, so that other jobs overlap it.
        for session in sorted(FIXTURES.glob("*/session"), key=lambda path: path.parent.name):
            if tomllib.loads(session.with_name("case.toml").read_text(encoding="utf-8")).get("campaign", True):
                yield session.parent.name, "fixture", partial(_fixture, session)
        yield from self._made("coverage", edge_cases())
        yield from self._made("coverage", coverage_cases(self.seed))
        yield from self._made("full-size", large_days())
        for folder in self.cases:
            for name, parts in find_cases(folder, ["session"]).items():
                yield name, "recorded", partial(read_session, parts["session"])
        for number in range(1, self.examples + 1):
            yield f"generated-{number:03}", "generated", partial(example, self.seed, number)
        if self.robustness:
            cases = robustness_cases(self.scope, self.tolerance_mw)
            yield from self._made("robustness", ((f"robustness-{name}", maker) for name, maker in cases))
            yield "robustness-without-any-flows", "robustness", _without_any_flows

    def _made(self, origin: Origin, makers: Iterable[tuple[str, Maker]]) -> Iterator[Source]:
        return ((name, origin, partial(made, maker, self.seed, name)) for name, maker in makers)

    def _stated(self, source: Callable[[], Session], origin: Origin) -> Session:
        """A recorded session is rounded itself, so it keeps a larger tolerance of its own."""
        session = source()
        tolerance_mw = max(self.tolerance_mw, session.tolerance_mw if origin == "recorded" else 0)
        return replace(session, tolerance_mw=tolerance_mw, scope=intersection(session.scope, self.scope))


def _fixture(folder: Path) -> Session:
    return declared_exact(read_session(folder))


def _without_any_flows() -> Session:
    return asking(missing_flows.id, _fixture(FIXTURES / "4.3-price-difference-without-clearing-flows" / "session"))


def scope_from(articles: str | Sequence[str] | None) -> Scope:
    try:
        return None if articles is None else parse_scope(articles)
    except ValueError as error:
        raise BadInput(Problem("the scope", "", str(error))) from None
