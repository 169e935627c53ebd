"""Choose the settings to record, since a few sliders have millions of them.

A *grid* has every combination of some positions of each control, the named ones among them. If
the budget leaves it coarse, fine *tracks* are added: one control in many positions, with the
others at named ones. That is where a reader who follows the text will be dragging.
"""

import itertools
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from .positions import Axis

State = tuple[int, ...]  # for each axis, the number of a position

_FINE = 37  # positions that make a slider feel continuous
_FINE_ENOUGH = 25
_TRACKS_SHARE = 0.55
_MOST_CHANGES = 3


class Plan(NamedTuple):
    """The states to record, and how many positions of each axis make a whole track along it."""

    states: list[State]
    track_lengths: list[int]


def _main(axes: Sequence[Axis]) -> int:
    return next((k for k, axis in enumerate(axes) if axis.kind in ("slider", "steps")), 0)


def _in_order(axis: Axis, count: int) -> list[int]:
    return sorted(range(count), key=lambda position: axis.places[position])


def _fine_count(axis: Axis, slider_count: int) -> int:
    return min(len(axis.values), max(axis.least, slider_count if axis.kind == "slider" else 10**6))


def _smallest_grid(axes: Sequence[Axis], budget: int) -> list[int]:
    """Leave the last controls out if there are too many. Their stops are not given up."""
    counts = [min(axis.least, len(axis.values)) for axis in axes]
    for k in reversed(range(len(axes))):
        if math.prod(counts) > budget:
            counts[k] = axes[k].named if axes[k].kind in ("slider", "steps") else 1
    return counts


def _grid_counts(axes: Sequence[Axis], budget: int, room: int) -> list[int]:
    """Give the axes more positions by turns, for as long as the grid fits in `room`."""
    counts = _smallest_grid(axes, budget)
    main = _main(axes)
    for detail in range(1, 200):
        for k, axis in enumerate(axes):
            by_kind = {"point": detail**2, "steps": 4 * detail}
            wanted = by_kind.get(axis.kind, 2 * detail if k == main else detail)
            wanted = min(wanted, len(axis.values))
            if wanted > counts[k] and math.prod(counts) // counts[k] * wanted <= room:
                counts[k] = wanted
    return counts


def _grid(axes: Sequence[Axis], counts: Sequence[int]) -> Iterator[State]:
    """Yield the first axis fastest, because neighbouring scenes pack well."""
    positions = [_in_order(axis, count) for axis, count in zip(axes, counts, strict=True)]
    for backwards in itertools.product(*reversed(positions)):
        yield backwards[::-1]


def _track_starts(axes: Sequence[Axis]) -> list[tuple[float, int, State]]:
    """Return each track's remoteness from the opening picture, its axis, and a state on it."""
    starts = []
    for along in range(len(axes)):
        others = [k for k in range(len(axes)) if k != along]
        for count in range(_MOST_CHANGES + 1):
            for changed in itertools.combinations(others, count):
                remoteness = sum(1.5 if axes[k].kind == "seed" else 1 for k in changed)
                remoteness += 0 if along == _main(axes) else 0.6
                choices = [range(1, a.named) if k in changed else [0] for k, a in enumerate(axes)]
                starts += [(remoteness, along, state) for state in itertools.product(*choices)]
    return sorted(starts)


def _tracks(axes: Sequence[Axis], counts: Sequence[int], room: float) -> dict[State, None]:
    states: dict[State, None] = {}
    for _, along, start in _track_starts(axes):
        is_opening = not any(start)
        if is_opening or len(states) + counts[along] <= room:
            for position in _in_order(axes[along], counts[along]):
                states[(*start[:along], position, *start[along + 1 :])] = None
    return states


def plan(axes: Sequence[Axis], budget: int) -> Plan:
    """Return about `budget` states, or fewer if that is all there are."""
    counts = _grid_counts(axes, budget, room=budget)
    if all(n >= _fine_count(axis, _FINE_ENOUGH) for axis, n in zip(axes, counts, strict=True)):
        return Plan(list(_grid(axes, counts)), counts)

    slider_count = min(_FINE, budget // (2 * len(axes)))
    fine = [_fine_count(axis, slider_count) for axis in axes]
    # A slow drawing function may leave no room even for every step, or for a fine grid of points.
    fine = [min(n, max(axis.least, budget // 3)) for axis, n in zip(axes, fine, strict=True)]
    states = _tracks(axes, fine, _TRACKS_SHARE * budget)
    # The grid shares about a quarter of the tracks' states.
    counts = _grid_counts(axes, budget, room=budget - len(states) * 3 // 4)
    states |= dict.fromkeys(_grid(axes, counts))
    lengths = [
        min(count, on_track) if count >= axis.least else on_track
        for axis, count, on_track in zip(axes, counts, fine, strict=True)
    ]
    return Plan(list(states), lengths)
