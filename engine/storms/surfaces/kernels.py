"""Finding and weighing each cell's neighbours. Cells in a row mostly have the same ones."""

from __future__ import annotations

import numpy as np

from ...arrays import Floats, Integers
from ...compiled import kernel

_SPARE_FOR_TIES = 8


def _nearest_by_tree(points: Floats, spots: Floats, count: int) -> tuple[Floats, Integers]:
    from scipy.spatial import cKDTree

    ranks = list(range(1, min(count + _SPARE_FOR_TIES, len(spots)) + 1))
    found = np.sort(cKDTree(spots).query(points, ranks)[1], axis=1)
    squares = (spots[found, 0] - points[:, :1]) ** 2 + (spots[found, 1] - points[:, 1:]) ** 2
    order = squares.argsort(axis=1, kind="stable")[:, :count]
    return np.sqrt(np.take_along_axis(squares, order, 1)), np.take_along_axis(found, order, 1)


@kernel(_nearest_by_tree)
def nearest(points: Floats, spots: Floats, count: int) -> tuple[Floats, Integers]:
    """The distances and numbers of each point's nearest spots. Of two as near, the first wins."""
    distances, found = np.empty((len(points), count)), np.empty((len(points), count), np.int64)
    every, squares, listed = np.empty(len(spots)), np.empty(len(spots)), np.arange(len(spots))
    anchor_x, anchor_y, leash, size = 0.0, 0.0, -1.0, 0
    for index in range(len(points)):
        x, y = points[index, 0], points[index, 1]
        if (x - anchor_x) ** 2 + (y - anchor_y) ** 2 > leash:
            # Within a quarter of the radius of here, no neighbour is beyond 1.5 radii.
            for spot in range(len(spots)):
                every[spot] = (spots[spot, 0] - x) ** 2 + (spots[spot, 1] - y) ** 2
            squares[:count] = np.inf
            for square in every:
                if square < squares[count - 1]:
                    rank = count - 1
                    while rank and squares[rank - 1] > square:
                        squares[rank] = squares[rank - 1]
                        rank -= 1
                    squares[rank] = square
            anchor_x, anchor_y, leash, size = x, y, squares[count - 1] / 16, 0
            for spot in range(len(spots)):
                if every[spot] <= 36.001 * leash:
                    listed[size] = spot
                    size += 1
        for place in range(size):  # An insertion sort: the last point's order is nearly right.
            spot, rank = listed[place], place
            square = (spots[spot, 0] - x) ** 2 + (spots[spot, 1] - y) ** 2
            while rank and (
                squares[rank - 1] > square
                or (squares[rank - 1] == square and listed[rank - 1] > spot)
            ):
                squares[rank], listed[rank] = squares[rank - 1], listed[rank - 1]
                rank -= 1
            squares[rank], listed[rank] = square, spot
        for rank in range(count):
            distances[index, rank], found[index, rank] = np.sqrt(squares[rank]), listed[rank]
    return distances, found


def _weights_by_set(sides: Floats, spots: Integers, between: Floats) -> tuple[Floats, Floats]:
    order, count = spots.argsort(axis=1), spots.shape[1]
    ordered = np.take_along_axis(spots, order, 1)
    keys = ordered.view(f"V{ordered[0].nbytes}").ravel()
    _, firsts, member = np.unique(keys, return_index=True, return_inverse=True)
    systems = np.ones((len(firsts), count + 1, count + 1))
    systems[:, :count, :count] = between[ordered[firsts, :, None], ordered[firsts, None]]
    systems[:, count, count] = 0
    right = np.column_stack((np.take_along_axis(sides, order, 1), np.ones(len(spots))))
    solved = np.einsum("nij,nj->ni", np.linalg.inv(systems)[member], right)
    weights = np.empty_like(sides)
    np.put_along_axis(weights, order, solved[:, :count], 1)
    return weights, np.einsum("ni,ni->n", solved, right)


@kernel(_weights_by_set)
def kriging_weights(sides: Floats, spots: Integers, between: Floats) -> tuple[Floats, Floats]:
    """Ordinary kriging's weights, and the variance that they explain.

    `sides` holds each point's covariances with its `spots`, and `between` those among all spots.
    Where one neighbour replaces another, the inverted matrix is updated and not made anew.
    """
    count = spots.shape[1]
    weights, explained = np.empty_like(sides), np.empty(len(spots))
    slots, held, seen = np.full(len(between), -1), np.full(count, -1), np.full(count, -1)
    inverse, side, solved = np.zeros((count, count)), np.zeros(count), np.zeros(count)
    unit, updates = np.zeros(count), 0
    for index in range(len(spots)):
        kept = 0
        for spot in spots[index]:
            if slots[spot] >= 0:
                seen[slots[spot]] = index
                kept += 1
        if kept < count:
            updates += count - kept
            afresh = updates > 2 * count  # Before rounding errors can gather.
            if afresh:
                inverse[:], updates = 0.0, 0
            for slot in range(count):
                if held[slot] >= 0 and (afresh or seen[slot] != index):
                    slots[held[slot]], held[slot] = -1, -1
                    if not afresh:
                        for row in range(count):
                            solved[row] = inverse[slot, row]
                        for row in range(count):
                            factor = solved[row] / solved[slot]
                            for column in range(count):
                                inverse[row, column] -= factor * solved[column]
                        inverse[slot], inverse[:, slot] = 0.0, 0.0
            slot = 0
            for spot in spots[index]:
                if slots[spot] < 0:
                    while held[slot] >= 0:
                        slot += 1
                    solved[:] = 0.0
                    for row in range(count):
                        side[row] = between[spot, held[row]] if held[row] >= 0 else 0.0
                    for row in range(count):
                        factor = side[row]
                        for column in range(count):
                            solved[column] += factor * inverse[row, column]
                    rest = between[spot, spot]
                    for row in range(count):
                        rest -= side[row] * solved[row]
                    solved[slot], slots[spot], held[slot] = -1.0, slot, spot
                    for row in range(count):
                        factor = solved[row] / rest
                        for column in range(count):
                            inverse[row, column] += factor * solved[column]
            unit[:] = 0.0
            for row in range(count):
                for column in range(count):
                    unit[column] += inverse[row, column]
        # Solved as a change from "all on the first spot", since the covariances themselves are
        # so alike that their products with the inverse would cancel.
        solved[:], first = 0.0, spots[index, 0]
        for rank in range(count):
            row = slots[spots[index, rank]]
            factor = sides[index, rank] - between[first, spots[index, rank]]
            for column in range(count):
                solved[column] += factor * inverse[row, column]
        multiplier = solved.sum() / unit.sum()
        total = multiplier
        for rank in range(count):
            slot = slots[spots[index, rank]]
            weights[index, rank] = (rank == 0) + solved[slot] - multiplier * unit[slot]
            total += weights[index, rank] * sides[index, rank]
        explained[index] = total
    return weights, explained
