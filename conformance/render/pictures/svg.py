"""The few shapes that the pictures need."""

from dataclasses import dataclass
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
    return element("text", text, x=x, y=y + 4, text_anchor=anchor, fill=fill, **attributes) if text else ""


def box(x: float, y: float, width: float, height: float, fill: str, **attributes: str | float) -> str:
    return element("rect", "", x=x, y=y, width=width, height=height, fill=fill, **attributes)


@dataclass(frozen=True)
class Box:
    x: float
    y: float
    """Its centre."""
    width: float
    height: float

    @staticmethod
    def at(left: float, top: float, width: float, height: float) -> "Box":
        return Box(left + width / 2, top + height / 2, width, height)

    @property
    def left(self) -> float:
        return self.x - self.width / 2

    @property
    def top(self) -> float:
        return self.y - self.height / 2

    def grown(self, by: float) -> "Box":
        return Box(self.x, self.y, self.width + by, self.height + by)

    def covers(self, point: tuple[float, float]) -> bool:
        return 2 * abs(self.x - point[0]) < self.width and 2 * abs(self.y - point[1]) < self.height

    def overlaps(self, other: "Box") -> bool:
        return Box(self.x, self.y, self.width + other.width, self.height + other.height).covers((other.x, other.y))

    def holds(self, other: "Box") -> bool:
        return Box(self.x, self.y, self.width - other.width, self.height - other.height).covers((other.x, other.y))

    def drawn(self, fill: str, **attributes: str | float) -> str:
        return box(self.left, self.top, self.width, self.height, fill, **attributes)


def ticks(mtus: int) -> range:
    """The MTUs that an axis names."""
    return range(1, mtus + 1, max(1, mtus // 23 * 2))


def picture(height: float, shapes: list[str], width: int = WIDTH) -> str:
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height:.0f}" font-size="11" '
        f'font-family="DejaVu Sans Mono, Menlo, Consolas, monospace">{"".join(shapes)}</svg>'
    )
