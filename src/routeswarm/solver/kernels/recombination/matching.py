"""The matching of greatest weight in a sparse bipartite graph, by shortest augmenting paths.

Rows join one at a time. Each column has a price and each row a profit, such that no row would rather have
another column at its price. A new row may push others along a chain, which ends at a free column or
with a row that goes without; Dijkstra's search finds the chain that loses least.
"""

import math

import numpy as np

from routeswarm.solver.kernels.jit import entry, inline, kernel
from routeswarm.solver.kernels.recombination.heap import pop, push
from routeswarm.solver.kernels.records import UNMATCHED, Matching

_STRIDE = 7919  # a prime: neighbouring rows compete, so taking them in turn would make long chains


@inline
def _search(graph: Matching, row: int) -> tuple[float, int, int, int]:
    """Find the augmenting chain from `row` that loses the least weight.

    Return that loss, the chain's last row, that row's new column, and how many columns were reached.
    """
    rows, columns, heap = graph.rows, graph.columns, graph.heap
    least, last_row, last_column = 0.0, row, UNMATCHED
    reached, size, pushed, lost = 0, 0, row, 0.0
    while pushed != UNMATCHED:
        for arc in graph.arcs[rows[pushed].first_arc : rows[pushed].last_arc]:
            column = columns[arc.column]
            loss = lost + column.price - arc.weight
            if loss < min(least, column.loss) - 1e-9 and not column.settled:
                graph.reached[reached] = arc.column
                reached += column.loss == math.inf
                column.loss, column.via = loss, pushed
                if column.mate == UNMATCHED:
                    least, last_row, last_column = loss, pushed, int(np.int64(arc.column))
                    continue
                size = push(heap, size, arc.column, loss)
                if loss + rows[column.mate].profit < least:
                    least, last_row, last_column = loss + rows[column.mate].profit, column.mate, UNMATCHED
        pushed = UNMATCHED
        while size and pushed == UNMATCHED and heap[0].weight < least:
            column = columns[heap[0].column]
            if not column.settled:
                column.settled, pushed, lost = True, column.mate, column.loss + rows[column.mate].profit
            size = pop(heap, size)
    return least, last_row, last_column, reached


@inline
def _add_row(graph: Matching, row: int) -> None:
    rows, columns = graph.rows, graph.columns
    least, moving, taken, reached = _search(graph, row)
    for index in graph.reached[:reached]:
        column = columns[index]
        if column.settled:
            column.price += least - column.loss
            rows[column.mate].profit -= least - column.loss
        column.loss, column.settled = math.inf, False
    rows[row].profit, rows[row].mate = -least, UNMATCHED
    while moving != UNMATCHED:
        freed, rows[moving].mate = rows[moving].mate, taken
        if taken != UNMATCHED:
            columns[taken].mate = moving
        moving, taken = UNMATCHED if freed == UNMATCHED else columns[freed].via, freed


@kernel
def match(graph: Matching, rows: int, columns: int) -> None:
    """Find the heaviest matching of the first `rows` rows and `columns` columns, and set their mates."""
    for column in graph.columns[:columns]:
        column.mate, column.price, column.loss, column.settled = UNMATCHED, 0.0, math.inf, False
    stride = _STRIDE if rows % _STRIDE else 1
    for turn in range(rows):
        _add_row(graph, turn * stride % rows)


@entry
def match_all(graph: Matching) -> None:
    """Find the heaviest matching of the whole graph, for callers in Python."""
    match(graph, len(graph.rows), len(graph.columns))
