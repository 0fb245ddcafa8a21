"""The loops over cells, each with a whole-array twin that gives the same answer without numba.

Rasters are flat arrays with a frame. A direction is an index into `offsets`, or one of the codes.
"""

from __future__ import annotations

import numpy as np

from ...arrays import Floats, Integers
from ...compiled import kernel
from ...progress import check_cancelled

#: A cell with no lower neighbour, and one that water leaves the DEM from or that is outside it.
FLAT, END = 8, 9
_DONE = 255


def _descend_arrays(
    heights: Floats,
    offsets: Integers,
    nearness: Floats,
    top: int,
    ties: bool,
    directions: Integers,
) -> None:
    width = int(offsets[3])
    start, stop = top * width, (top + len(nearness)) * width
    # The last row of the frame has no cell to its lower right, nor the first to its upper left.
    here, chosen = heights[start + 1 : stop - 1], directions[start + 1 : stop - 1]
    chosen[:] = np.where(np.isnan(here), END, FLAT)
    steepest = np.zeros(len(here), np.float32)
    for step, offset in enumerate(offsets.tolist()):
        slopes = here - heights[start + 1 + offset : stop - 1 + offset]
        slopes *= np.repeat(nearness[:, step], width)[1:-1]
        better = slopes > steepest
        if ties and offset < 0:
            better |= (slopes == 0) & (chosen == FLAT)
        chosen[better] = step
        np.fmax(steepest, slopes, out=steepest)


@kernel(_descend_arrays)
def descend(
    heights: Floats,
    offsets: Integers,
    nearness: Floats,
    top: int,
    ties: bool,
    directions: Integers,
) -> None:
    """Point each cell of a band of rows down its steepest slope. `nearness` is 1 / distance.

    With `ties`, a cell on a flat points to an earlier cell of it, so that a flat has few pits.
    """
    width = offsets[3]
    for row in range(len(nearness)):
        for cell in range((top + row) * width + 1, (top + row + 1) * width - 1):
            here, steepest = heights[cell], np.float32(0)
            chosen = FLAT if here == here else END
            for step in range(8):
                slope = (here - heights[cell + offsets[step]]) * nearness[row, step]
                if slope > steepest:
                    chosen, steepest = step, slope
                elif ties and slope == 0 and chosen == FLAT and offsets[step] < 0:
                    chosen = step
            directions[cell] = chosen


def _spread_arrays(
    directions: Integers, offsets: Integers, roots: Integers, labels: Integers
) -> None:
    while len(roots):
        check_cancelled()
        reached = []
        for step, offset in enumerate(offsets.tolist()):
            cells = roots - offset
            cells = cells[directions[cells] == step]
            cells = cells[labels[cells] == 0]
            labels[cells] = labels[cells + offset]
            reached.append(cells)
        roots = np.concatenate(reached)


@kernel(_spread_arrays)
def spread(directions: Integers, offsets: Integers, roots: Integers, labels: Integers) -> None:
    """Give the label of each root to the cells that drain to it, up to the next label."""
    waiting = [np.int64(root) for root in roots]
    while waiting:
        cell = waiting.pop()
        for step in range(8):
            above = cell - offsets[step]
            if directions[above] == step and labels[above] == 0:
                labels[above] = labels[cell]
                waiting.append(above)


def _gather_arrays(
    directions: Integers,
    offsets: Integers,
    strides: Integers,
    start: int,
    stop: int,
    inflows: Integers,
    counts: Integers,
    farthest: Integers,
) -> None:
    ready = start + np.flatnonzero(inflows[start:stop] == 0)
    while len(ready):
        inflows[ready] = _DONE
        steps, reached = directions[ready], [ready[:0]]
        # Cells that flow the same way have different cells below them.
        for step in set(steps.tolist()) - {END} if len(ready) < 64 else range(8):
            cells = ready[steps == step]
            below = cells + offsets[step]
            counts[below] += counts[cells]
            longer = farthest[cells] + strides[cells // offsets[3], step]
            farthest[below] = np.maximum(farthest[below], longer)
            inflows[below] -= 1
            reached.append(below[inflows[below] == 0])
        ready = np.concatenate(reached)


@kernel(_gather_arrays)
def gather(
    directions: Integers,
    offsets: Integers,
    strides: Integers,
    start: int,
    stop: int,
    inflows: Integers,
    counts: Integers,
    farthest: Integers,
) -> None:
    """Run down from the sources in a range of cells, until a cell awaits another of its inflows.

    `counts` are summed. `farthest` grows by the `strides` of each row, and keeps the greatest.
    """
    width = np.uint32(offsets[3])
    for source in range(start, stop):
        cell = source
        while inflows[cell] == 0:
            inflows[cell] = _DONE
            step = directions[cell]
            if step == END:
                break
            below = cell + offsets[step]
            counts[below] += counts[cell]
            longer = farthest[cell] + strides[np.uint32(cell) // width, step]
            farthest[below] = max(farthest[below], longer)
            inflows[below] -= 1
            cell = below


@kernel()
def follow(directions: Integers, offsets: Integers, source: int, outlet: int) -> Integers:
    """The cells from a source down to an outlet that it drains to."""
    cells = [np.int64(source)]
    while cells[-1] != outlet:
        cells.append(cells[-1] + offsets[directions[cells[-1]]])
    return np.array(cells)


@kernel()
def encircle(
    directions: Integers, offsets: Integers, labels: Integers, first: int, last: int, outlet: int
) -> Floats:
    """The (column, row) corners of the cells with labels from `first` to `last`.

    Two cells that meet at a corner are joined only if one flows into the other. Flow paths never
    cross, so the ring has no holes. It passes such a corner a little aside, and so is valid.
    """
    width = int(offsets[3])
    while first <= labels[outlet - width] <= last:
        outlet -= width
    # Clockwise, by heading (east, south, west, north). `cell` lies to the right of the edge.
    ahead = (1, width, -1, -width)
    cell, heading, corners = outlet, 0, []
    while True:
        front = cell + ahead[heading]
        across = front + ahead[(heading + 3) % 4]
        open_front, open_across = first <= labels[front] <= last, first <= labels[across] <= last
        if open_front and not open_across:
            cell = front
        else:
            # From the cell's middle to the corner at the end of its edge, in half cells.
            dx, dy = (1, 1, -1, -1)[heading], (-1, 1, 1, -1)[heading]
            x, y = cell % width + 0.5 + dx / 2, cell // width + 0.5 + dy / 2
            left = open_across
            if open_across and not open_front:
                down, up = directions[cell], directions[across]
                left = (down < FLAT and cell + offsets[down] == across) or (
                    up < FLAT and across + offsets[up] == cell
                )
                x += 0.001 * (dy if left else -dx)
                y += 0.001 * (-dx if left else -dy)
            corners.append(x)
            corners.append(y)
            cell, heading = (across, (heading + 3) % 4) if left else (cell, (heading + 1) % 4)
        if cell == outlet and heading == 0:
            return np.array(corners).reshape(-1, 2)
