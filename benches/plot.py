"""Cost over time as SVG, with both axes logarithmic."""

import math
import sys

import runs

WIDTH, HEIGHT = 720, 300
LEFT, RIGHT, TOP, BOTTOM = 60, 520, 30, 260
COLOURS = ["#999999", "#e69f00", "#0072b2", "#009e73", "#cc79a7"]


def text(x: float, y: float, words: object, anchor: str = "middle", colour: str = "#333333") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" text-anchor="{anchor}" fill="{colour}">{words}</text>'


def ticks(low: float, high: float) -> list[float]:
    """Round numbers: four or more, and otherwise as few as can be."""
    for digits in ((1,), (1, 3), (1, 2, 5), (1, 1.5, 2, 3, 5, 7), [tenth / 10 for tenth in range(10, 100)]):
        found = [it for power in range(-1, 19) for digit in digits if low <= (it := digit * 10.0**power) <= high]
        if len(found) >= 4:
            break
    return found[:: max(1, len(found) // 5)]


def cost_over_time(title: str, curves: dict[str, runs.Run]) -> str:
    """Draws the costs of the highest priority."""
    points = {
        name: [(seconds, costs[0]) for seconds, (costs, _) in run.steps[1:] if costs] for name, run in curves.items()
    }
    seen = [cost for steps in points.values() for _, cost in steps]
    if not seen or min(seen) <= 0:
        sys.exit(f"{title} cannot be drawn: that takes costs above 0")
    low, high, limit = 0.8 * min(seen), 1.1 * max(seen), max(run.limit for run in curves.values())

    def x(seconds: float) -> float:
        share = math.log(max(seconds, runs.SHORTEST) / runs.SHORTEST) / math.log(limit / runs.SHORTEST)
        return LEFT + (RIGHT - LEFT) * min(share, 1)

    def y(cost: float) -> float:
        return BOTTOM - (BOTTOM - TOP) * math.log(cost / low) / math.log(high / low)

    parts = [
        f'<rect width="{WIDTH}" height="{HEIGHT}" fill="white"/>',
        text(LEFT, TOP - 12, f"Best cost so far: {title}", "start"),
    ]
    for cost in ticks(low, high):
        parts += [
            f'<path d="M{LEFT} {y(cost):.0f}H{RIGHT}" stroke="#e5e5e5"/>',
            text(LEFT - 6, y(cost) + 4, f"{cost:g}", "end"),
        ]
    parts += [text(x(seconds), BOTTOM + 20, f"{seconds:g} s") for seconds in ticks(runs.SHORTEST, limit)]
    for index, (name, steps) in enumerate(points.items()):
        colour, result = COLOURS[index % len(COLOURS)], "no answer"
        if steps:
            is_open = curves[name].steps[-1][1][1]
            corners = "".join(dict.fromkeys(f"H{x(seconds):.0f}V{y(cost):.0f}" for seconds, cost in steps))
            path = f"M{x(steps[0][0]):.0f} {y(steps[0][1]):.0f}{corners}{f'H{RIGHT}' * is_open}"
            parts.append(f'<path d="{path}" fill="none" stroke="{colour}" stroke-width="2"/>')
            result = f"{steps[-1][1]:g}{'' if is_open else ', proven'}"
        parts.append(text(RIGHT + 12, TOP + 20 * (index + 1), f"{name}: {result}", "start", colour))
    style = 'font-family="sans-serif" font-size="13"'
    header = f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {HEIGHT}" {style}>'
    return "\n".join([header, *parts, "</svg>", ""])
