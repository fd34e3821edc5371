#!/usr/bin/env python3
"""Write instances of an example, one file for each seed: FOLDER/0001.lp and so on."""

import argparse
import random
import textwrap
from collections.abc import Callable
from pathlib import Path


def puzzle(rng: random.Random, moves: int = 26) -> str:
    """A board scrambled by a random walk of the blank, so that a plan exists."""
    board = {(x, y): 4 * (x - 1) + y - 1 for x in range(1, 5) for y in range(1, 5)}
    blank = previous = (1, 1)
    for _ in range(moves):
        around = [(blank[0] + dx, blank[1] + dy) for dx, dy in ((1, 0), (-1, 0), (0, 1), (0, -1))]
        cell = rng.choice([c for c in around if c in board and c != previous])
        board[blank], board[cell] = board[cell], board[blank]
        previous, blank = blank, cell
    return f"maxtime({moves}).\n" + "".join(f"in0({x},{y},{a}).\n" for (x, y), a in board.items())


def channels(rng: random.Random, sites: int = 300) -> str:
    """One network with a planted assignment; each instance swaps a few pairs for random ones."""
    fixed = random.Random(7)
    planted = {v: fixed.randrange(5) for v in range(1, sites + 1)}
    pairs: set[tuple[int, int]] = set()
    while len(pairs) < sites * 6:
        u, v = sorted(fixed.sample(range(1, sites + 1), 2))
        if planted[u] != planted[v]:
            pairs.add((u, v))
    changes = sites // 20
    pairs -= set(rng.sample(sorted(pairs), changes))
    for _ in range(changes):
        u, v = sorted(rng.sample(range(1, sites + 1), 2))
        pairs.add((u, v))
    return f"site(1..{sites}).\nchannels(5).\n" + "".join(f"near({u},{v}).\n" for u, v in sorted(pairs))


def roster(rng: random.Random, days: int = 42) -> str:
    """One ward; each instance has other absences."""
    ward = (
        f"nurses(30). days({days}).\ncover(early,8,8). cover(late,7,7). cover(night,5,5).\n"
        f"hours({days * 5},{days * 16 // 3}). nights({days // 7},{days // 7 + 2}).\n"
    )
    return ward + "".join(f"away({rng.randint(1, 30)},{rng.randint(1, days)}).\n" for _ in range(days + 3))


def ward(rng: random.Random, nurses: int = 18) -> str:
    """Four weeks of one ward. Most wishes for a day off recur, and the absences change."""
    usual = random.Random(7)
    wishes = {(nurse, usual.randint(1, 28)) for nurse in range(1, nurses + 1) for _ in range(6)}
    wishes |= {(rng.randint(1, nurses), rng.randint(1, 28)) for _ in range(nurses // 2)}
    absences = {(rng.randint(1, nurses), rng.randint(1, 28)) for _ in range(nurses // 2)}
    cover = {"early": nurses * 5 // 18, "late": nurses * 4 // 18, "night": nurses * 3 // 18}
    rows = [
        [f"nurses({nurses}).", "days(28).", *(f"cover({shift},{count})." for shift, count in cover.items())],
        [f"away({nurse},{day})." for nurse, day in sorted(absences)],
        [f"wish({nurse},{day})." for nurse, day in sorted(wishes)],
    ]
    return "".join(textwrap.fill(" ".join(row), 120) + "\n" for row in rows)


def cables(rng: random.Random, towns: int = 14) -> str:
    """Towns in a square, with ten times as many hills."""
    places = range(1, 11 * towns + 1)
    facts = ["exchange(1).", f"town(1..{towns}).", f"hill({towns + 1}..{len(places)})."]
    facts += [f"at({place},{rng.randrange(100)},{rng.randrange(100)})." for place in places]
    return textwrap.fill(" ".join(facts), 120) + "\n"


FAMILIES: dict[str, Callable[..., str]] = {
    family.__name__: family for family in (puzzle, channels, roster, ward, cables)
}
# Fewer sites have too few pairs to choose from.
SMALLEST = {"puzzle": 1, "channels": 20, "roster": 7, "ward": 6, "cables": 2}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("family", choices=FAMILIES)
    parser.add_argument("folder", type=Path)
    parser.add_argument("first_seed", type=int)
    parser.add_argument("count", type=int)
    sizes = "moves (puzzle), sites (channels), days (roster), nurses (ward) or towns (cables)"
    parser.add_argument("size", type=int, nargs="?", help=sizes)
    arguments = parser.parse_args()
    size = [] if arguments.size is None else [arguments.size]
    if size and size[0] < SMALLEST[arguments.family]:
        parser.error(f"the size of {arguments.family} must be at least {SMALLEST[arguments.family]}")
    arguments.folder.mkdir(parents=True, exist_ok=True)
    for seed in range(arguments.first_seed, arguments.first_seed + arguments.count):
        text = FAMILIES[arguments.family](random.Random(seed), *size)
        (arguments.folder / f"{seed:04}.lp").write_text(text)


if __name__ == "__main__":
    main()
