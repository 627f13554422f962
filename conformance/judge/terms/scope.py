"""A scope lists the articles or paragraphs that are judged. None leaves nothing out."""

from conformance.judge.terms.rule import paragraphs
from reference_solver.network import Level
from reference_solver.session import Session

Scope = tuple[str, ...] | None
ARTICLE_OF: dict[Level, str] = {"zone": "4", "area": "5", "hub": "6"}


def covers(scope: Scope, clause: str) -> bool:
    """`5.3` covers `5.3b`, and `4.1` does not cover `4.10`."""
    parts = paragraphs(clause)
    return scope is None or any(parts[: len(entry)] == entry for entry in map(paragraphs, scope))


def intersection(one: Scope, other: Scope) -> Scope:
    if one is None or other is None:
        return other if one is None else one
    return tuple(dict.fromkeys(entry for entry in (*one, *other) if covers(one, entry) and covers(other, entry)))


def levels_in_scope(session: Session) -> list[Level]:
    return [level for level in session.levels if intersection(session.scope, (ARTICLE_OF[level],))]
