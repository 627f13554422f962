"""Which sessions a campaign has. Each depends on the seed and its own name alone, so any process can make it."""

import tomllib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np

from conformance import campaign
from conformance.errors import BadInput, Problem
from conformance.files.cases import find_cases
from conformance.files.session import read_session
from conformance.files.settings import parse_scope
from conformance.generate import generate
from conformance.generate.dice import SeededDice
from conformance.generate.small import ALPHAS, AMPLE_S, small_session
from conformance.judge.register import CASE_RULES
from conformance.judge.terms.scope import Scope, covers, intersection
from conformance.record.cases import Slot, slots
from conformance.record.model import Origin
from reference_solver.exactness import declared_exact
from reference_solver.session import Session

PACKAGE = Path(__file__).parents[1]
FIXTURES = PACKAGE / "fixtures" if (PACKAGE / "fixtures").is_dir() else PACKAGE.parent / "fixtures"
SMOKE = "4.4-triangle-linear-cost-60"
LEAST_ALPHA_BY_PRICE = 5e-7
"""Below this ratio, a solver with the usual tolerance of 1e-7 can lose the volume terms beside the exposure."""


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

    def _sources(self) -> Iterator[tuple[str, Origin, Callable[[], Session]]]:
        yield "smoke-test", "smoke", partial(_fixture, FIXTURES / SMOKE / "session")
        yield "full-size-day", "full-size", partial(_full_size, self.seed)  # Early, so that other jobs overlap it.
        for session in sorted(FIXTURES.glob("*/session"), key=lambda path: path.parent.name):
            if tomllib.loads(session.with_name("case.toml").read_text(encoding="utf-8")).get("campaign", True):
                yield session.parent.name, "fixture", partial(_fixture, session)
        for folder in self.cases:
            for name, parts in find_cases(folder, ["session"]).items():
                yield name, "recorded", partial(read_session, parts["session"])
        for number in range(1, self.examples + 1):
            yield f"generated-{number:03}", "generated", partial(_example, self.seed, number)

    def _stated(self, source: Callable[[], Session], origin: Origin) -> Session:
        """A recorded session is rounded itself, so it keeps a larger tolerance of its own."""
        session = source()
        tolerance_mw = max(self.tolerance_mw, session.tolerance_mw if origin == "recorded" else 0)
        return replace(session, tolerance_mw=tolerance_mw, scope=intersection(session.scope, self.scope))


def _fixture(folder: Path) -> Session:
    return declared_exact(read_session(folder))


def _full_size(seed: int) -> Session:
    return replace(generate(seed, "sdac"), time_limit_s=AMPLE_S)


def _example(seed: int, number: int) -> Session:
    session = small_session(SeededDice(f"{seed}/{number}"), f"Synthetic session {number} of seed {seed}")
    if session.alpha is None:
        return session
    least = max(session.alpha, LEAST_ALPHA_BY_PRICE * np.abs(session.price_eur_mwh).max())
    return replace(session, alpha=min((alpha for alpha in ALPHAS if alpha >= least), default=max(ALPHAS)))


def scope_from(articles: str | Sequence[str] | None) -> Scope:
    try:
        return None if articles is None else parse_scope(articles)
    except ValueError as error:
        raise BadInput(Problem("the scope", "", str(error))) from None
