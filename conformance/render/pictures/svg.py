"""The few shapes that the pictures need."""

from html import escape

WIDTH = 800
INK, SOFT, FAINT, LINE = "#1c2430", "#566070", "#9aa3b0", "#d5dae1"
RED, AMBER, BLUE, GREEN = "#9c1f1f", "#7a5200", "#1d4f91", "#7fb398"
CHARACTER = 6.7
"""The width of one. The font is monospaced, so labels can be placed without measuring them."""


def element(tag: str, content: str = "", **attributes: str | float) -> str:
    pairs = (
        f'{name.replace("_", "-")}="{escape(value) if isinstance(value, str) else f"{value:.1f}".removesuffix(".0")}"'
        for name, value in attributes.items()
    )
    return f"<{tag} {' '.join(pairs)}>{escape(content)}</{tag}>"


def label(x: float, y: float, text: str, anchor: str = "start", fill: str = INK, **attributes: str | float) -> str:
    """Centred on `y`."""
    return element("text", text, x=x, y=y + 4, text_anchor=anchor, fill=fill, **attributes)


def box(x: float, y: float, width: float, height: float, fill: str, **attributes: str | float) -> str:
    return element("rect", "", x=x, y=y, width=width, height=height, fill=fill, **attributes)


def picture(height: float, shapes: list[str], width: int = WIDTH) -> str:
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height:.0f}" font-size="11" '
        f'font-family="DejaVu Sans Mono, Menlo, Consolas, monospace">{"".join(shapes)}</svg>'
    )
