"""SVG elements as text. Everything that goes into one is escaped."""

from collections.abc import Iterable
from html import escape

INK, FAINT, RULE, LIMIT = "#1c2430", "#667080", "#e1e5ea", "#c62828"


def _attributes(values: dict[str, str | float]) -> str:
    texts = (value if isinstance(value, str) else f"{value:.1f}" for value in values.values())
    pairs = zip(values, texts, strict=True)
    return "".join(f' {name.replace("_", "-")}="{escape(text)}"' for name, text in pairs)


def element(tag: str, *children: str, **attributes: str | float) -> str:
    return f"<{tag}{_attributes(attributes)}>{''.join(children)}</{tag}>"


def text(words: str, x: float, y: float, anchor: str = "middle", **attributes: str | float) -> str:
    return element("text", escape(words), x=x, y=y, text_anchor=anchor, **attributes)


def line(x1: float, y1: float, x2: float, y2: float, stroke: str, **more: str | float) -> str:
    return element("line", x1=x1, y1=y1, x2=x2, y2=y2, stroke=stroke, **more)


def path_data(points: Iterable[Iterable[float]]) -> str:
    return "M" + " ".join(f"{x:.1f},{y:.1f}" for x, y in points)


def picture(width: float, height: float, label: str, children: Iterable[str]) -> str:
    return element(
        "svg",
        element("rect", width=width, height=height, fill="#fff"),
        *children,
        viewBox=f"0 0 {width:.0f} {height:.0f}",
        role="img",
        aria_label=label,
        font_family="system-ui, sans-serif",
        font_size="12",
        fill=INK,
        style=f"width:100%;max-width:{width:.0f}px",
    )
