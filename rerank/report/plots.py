"""Plain plots, as SVG."""

import math
from collections.abc import Mapping, Sequence
from html import escape
from itertools import cycle

_WIDTH, _HEIGHT, _LEFT, _RIGHT, _TOP, _BOTTOM = 560, 340, 60, 110, 20, 45
_ROW = 22
_DASHES = ("none", "7 3", "2 3", "9 3 2 3")
_DOTS = ('r="4.5" fill="#0b62c4"', 'r="4.5" fill="none" stroke="#333"', 'r="2" fill="#333"')


def line_plot(
    xs: Sequence[float], lines: Mapping[str, Sequence[float]], x_title: str, y_title: str
) -> str:
    x_ticks = _ticks(xs)
    y_ticks = _ticks([y for ys in lines.values() for y in ys if math.isfinite(y)] or [0])

    def x(value: float) -> float:
        width = _WIDTH - _LEFT - _RIGHT
        return round(_LEFT + width * (value - x_ticks[0]) / (x_ticks[-1] - x_ticks[0]), 1)

    def y(value: float) -> float:
        height = _HEIGHT - _TOP - _BOTTOM
        return round(_TOP + height * (y_ticks[-1] - value) / (y_ticks[-1] - y_ticks[0]), 1)

    parts = []
    for tick in y_ticks:
        parts.append(f'<path d="M{_LEFT} {y(tick)}H{_WIDTH - _RIGHT}" stroke="#ddd"/>')
        parts.append(_text(_LEFT - 6, y(tick) + 4, f"{tick:g}", "end"))
    parts += [_text(x(tick), _HEIGHT - _BOTTOM + 16, f"{tick:g}") for tick in x_ticks]
    parts.append(_text((_LEFT + _WIDTH - _RIGHT) / 2, _HEIGHT - 8, x_title))
    parts.append(f'<g transform="rotate(-90)">{_text((_BOTTOM - _HEIGHT) / 2, 16, y_title)}</g>')
    for index, ((name, ys), dashes) in enumerate(zip(lines.items(), cycle(_DASHES))):
        style = f'fill="none" stroke="#0b62c4" stroke-width="1.8" stroke-dasharray="{dashes}"'
        points = " ".join(f"{x(a)},{y(b)}" for a, b in zip(xs, ys, strict=True) if math.isfinite(b))
        left, top = _WIDTH - _RIGHT + 8, _TOP + 18 * index
        parts.append(f'<polyline points="{points}" {style}/><path d="M{left} {top}h24" {style}/>')
        parts.append(_text(left + 30, top + 4, name, "start"))
    return _framed(parts, _WIDTH, _HEIGHT)


def dot_plot(labels: Sequence[str], dots: Mapping[str, Sequence[float | None]], title: str) -> str:
    """Draw a row for each label, and a kind of dot for each series: filled, hollow, then small."""
    ticks = _ticks([x for xs in dots.values() for x in xs if x is not None] or [0])
    left, span = 20 + 7 * max(map(len, labels)), _WIDTH - _LEFT - _RIGHT
    bottom = _TOP + _ROW * len(labels)

    def x(value: float) -> float:
        return round(left + span * (value - ticks[0]) / (ticks[-1] - ticks[0]), 1)

    parts = [_text(left + span / 2, bottom + 36, title)]
    for tick in ticks:
        parts.append(f'<path d="M{x(tick)} {_TOP - 10}V{bottom}" stroke="#ddd"/>')
        parts.append(_text(x(tick), bottom + 16, f"{tick:g}"))
    tops = range(_TOP, bottom, _ROW)
    for label, top in zip(labels, tops, strict=True):
        parts.append(f'<path d="M{left} {top}h{span}" stroke="#eee"/>')
        parts.append(_text(left - 10, top + 4, label, "end"))
    for index, ((name, xs), style) in enumerate(zip(dots.items(), cycle(_DOTS))):
        points = [(x(value), top) for value, top in zip(xs, tops, strict=True) if value is not None]
        key = (left + span + 20, _TOP + 18 * index)
        points.append(key)
        parts += [f'<circle cx="{a}" cy="{b}" {style}/>' for a, b in points]
        parts.append(_text(key[0] + 10, key[1] + 4, name, "start"))
    return _framed(parts, left + span + _RIGHT, bottom + _BOTTOM)


def _text(left: float, top: float, content: str, anchor: str = "middle") -> str:
    return f'<text x="{left}" y="{top}" text-anchor="{anchor}">{escape(content)}</text>'


def _framed(parts: Sequence[str], width: int, height: int) -> str:
    frame = f'xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}"'
    paper = '<rect width="100%" height="100%" fill="white"/>'
    return "\n".join(
        [f'<svg {frame} font-family="sans-serif" font-size="12">', paper, *parts, "</svg>\n"]
    )


def _ticks(values: Sequence[float]) -> list[float]:
    """Return round numbers that enclose the values."""
    low, high = min(values), max(values)
    power = 10 ** math.floor(math.log10((high - low or 1) / 6))
    step = next(size * power for size in (1, 2, 5, 10) if (high - low) / (size * power) <= 6)
    first = math.floor(low / step)
    return [round(n * step, 12) for n in range(first, max(math.ceil(high / step), first + 1) + 1)]
