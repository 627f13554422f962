"""Exposure between CCPs, each beside its allowance."""

from collections.abc import Sequence

from conformance.record.model import Exposure
from conformance.render.document import Figure
from conformance.render.pictures import svg
from conformance.render.words import amount, one_line

MAX_BARS = 12
LEFT, PLOT, ROW = 270, 400, 24


def exposure_bars(largest_first: Sequence[Exposure]) -> Figure:
    shown = largest_first[:MAX_BARS]
    scale = PLOT / (max(max(abs(pair.exposure_eur), pair.allowance_eur) for pair in shown) or 1)
    bottom = ROW * len(shown)
    shapes = [svg.box(LEFT - 1, 0, 1, bottom, svg.FAINT)]
    for i, pair in enumerate(shown):
        y, size, allowance = ROW * i, abs(pair.exposure_eur) * scale, pair.allowance_eur * scale
        shapes += [
            svg.label(LEFT - 8, y + 11, f"{one_line(pair.ccp, 17)} → {one_line(pair.other_ccp, 17)}", "end"),
            svg.box(LEFT, y + 3, size, 10, svg.BLUE),
            svg.box(LEFT, y + 14, max(allowance, 1), 5, svg.FAINT),
            svg.label(LEFT + max(size, allowance) + 6, y + 10, amount(round(pair.exposure_eur, 2), "EUR")),
        ]
    shapes += [
        svg.box(LEFT, bottom + 11, 20, 10, svg.BLUE),
        svg.label(LEFT + 26, bottom + 16, "exposure"),
        svg.box(LEFT + 110, bottom + 14, 20, 4, svg.FAINT),
        svg.label(LEFT + 136, bottom + 16, "allowance for rounding"),
    ]
    which = f"The {len(shown)} largest exposures" if len(shown) < len(largest_first) else "Exposures"
    return Figure(svg.picture(bottom + 28, shapes), f"{which} of one CCP towards another, over the day.")
