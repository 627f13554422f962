"""What an import says that it derived."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from reference_solver.session import Session


def derived(sessions: Sequence[Session]) -> Iterator[str]:
    """A line for each kind of thing, over all the days."""
    lines: dict[str, dict[str, None]] = defaultdict(dict)
    for session in sessions:
        provenance = session.provenance
        assert provenance
        steps = f"{'means' if provenance.means else 'steps'} of {session.mtu_minutes} minutes"
        things = {
            "Source": [f"{provenance.source} in {steps}, with a tolerance of {session.tolerance_mw:g} MW"],
            "Left out, for lack of data": provenance.left_out,
            "Net positions summed from the exchanges": _zones(session, provenance.summed),
            "Net positions summed in some MTUs, where they have a gap": [hole.zone for hole in provenance.holes],
            "Prices missing in some or all MTUs, where zeros stand in": _zones(session, provenance.unpriced),
            "Cost coefficients fitted or made up, and not the TSOs' own": provenance.fitted,
        }
        for heading, names in things.items():
            lines[heading] |= dict.fromkeys(names)
        for given in provenance.given:
            lines[f"Taken as given{' in some MTUs' if given.mtus else ''}, since {given.reason}"][given.border] = None
    return (f"{heading}: {', '.join(names)}" for heading, names in lines.items() if names)


def _zones(session: Session, ids: Sequence[str]) -> Sequence[str]:
    return ["all zones"] if len(ids) == len(session.zones) else ids
