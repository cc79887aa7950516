"""The prices that steer the search without being costs: for a stop's vehicle, and for overlap.

A route's *outline* is the convex hull of its stops, kept as an anticlockwise ring of corners. The route pays
for every stop within it. Its own stops add the same sum to every plan, so what varies is the overlap.
The stops within an outline are those below its upper sides less those below its lower sides, so a
new corner is priced from the sides that it changes.
"""

from routeswarm.solver.kernels.jit import apart, inline, kernel
from routeswarm.solver.kernels.records import NO_GAP, Chart, Instance, Records, Workspace
from routeswarm.solver.kernels.routes.links import end_of, start_of


@kernel
def _side_weight(chart: Chart, corner: int, following: int) -> float:
    """Return a side's part in the count of stops within its outline. An upper side counts a corner too."""
    one, other = int(chart.ranks[corner]), int(chart.ranks[following])
    left, right = min(one, other), max(one, other)
    x, y = chart.x[left], chart.y[left]
    width, rise = chart.x[right] - x, chart.y[right] - y
    xs, ys, below = chart.x[left + 1 : right], chart.y[left + 1 : right], 0
    for index in range(len(xs)):
        below += (ys[index] - y) * width < (xs[index] - x) * rise
    return float(below + 1 if one > other else -below)


@inline
def _faces(chart: Chart, corner: int, following: int, stop: int) -> bool:
    """Return whether the stop lies outside the side between two corners."""
    one, other, own = chart.ranks[corner], chart.ranks[following], chart.ranks[stop]
    x, y = chart.x[one], chart.y[one]
    return bool((chart.x[other] - x) * (chart.y[own] - y) <= (chart.y[other] - y) * (chart.x[own] - x))


@kernel
def _facing_sides(chart: Chart, outline: Records, first: int, stop: int) -> tuple[int, int, float]:
    """Return the corners between which the sides face the stop, and the weight of those sides.

    The first corner is NO_GAP if the stop lies within the outline.
    """
    begins, ends, weight = NO_GAP, first, 0.0
    was_facing, corner = _faces(chart, first, outline[first].next, stop), first
    if outline[first].next == first:
        return first, first, 0.0
    while True:
        corner = int(outline[corner].next)
        facing = _faces(chart, corner, outline[corner].next, stop)
        if facing:
            weight += outline[corner].weight
        if facing != was_facing:
            begins, ends = (corner, ends) if facing else (begins, corner)
        was_facing = facing
        if corner == first:
            return begins, ends, weight


@kernel
def _take_in(instance: Instance, outline: Records, start: int, stop: int) -> int:
    """Widen the outline of the route at `start` to a stop. Return the corner before it, if it is one."""
    begins = ends = stop
    if outline[start].next != start:
        begins, ends, _ = _facing_sides(instance.chart, outline, int(outline[start].next), stop)
    if begins != NO_GAP:
        outline[begins].next = outline[start].next = stop
        outline[stop].next = ends
    return begins


@inline
def _weigh(chart: Chart, outline: Records, corner: int) -> float:
    outline[corner].weight = _side_weight(chart, corner, int(outline[corner].next))
    return float(outline[corner].weight)


@apart
def newly_enclosed(instance: Instance, work: Workspace, stop: int, route: int) -> float:
    """Return how many more stops the route's outline would hold with this one. The last answer is kept."""
    chart, outline = instance.chart, work.now.outline
    own = outline[start_of(instance, route)]
    if own.next == start_of(instance, route):
        return 1.0
    if own.asked != stop:
        begins, ends, weight = _facing_sides(chart, outline, int(own.next), stop)
        own.asked, own.weight = stop, 0.0
        if begins != NO_GAP:
            own.weight = _side_weight(chart, begins, stop) + _side_weight(chart, stop, ends) - weight
    return float(own.weight)


@inline
def added_price(instance: Instance, work: Workspace, stop: int, route: int) -> float:
    """Return what the stop would add to the route's price."""
    price = instance.price_unit * instance.prices[stop, instance.vehicles[route].kind]
    if instance.overlap_price:
        price += instance.overlap_price * newly_enclosed(instance, work, stop, route)
    return float(price)


@apart
def add_price(instance: Instance, work: Workspace, stop: int, route: int) -> None:
    """Bring the route's price and outline up to date with a stop that has joined it."""
    outline, start = work.now.outline, start_of(instance, route)
    work.now.routes[route].price += added_price(instance, work, stop, route)
    if instance.overlap_price:
        outline[start].asked = start
        before = _take_in(instance, outline, start, stop)
        if before != NO_GAP:
            _weigh(instance.chart, outline, before)
            _weigh(instance.chart, outline, stop)


@apart
def route_price(instance: Instance, work: Workspace, route: int) -> float:
    """Draw the route's outline afresh, and return its price."""
    visits, outline, start = work.now.visits, work.now.outline, start_of(instance, route)
    outline[start].next = outline[start].asked = start
    node, strength, enclosed = int(visits[start].next), 0.0, 0.0
    while node != end_of(instance, route):
        if node < instance.stops:
            strength += instance.prices[node, instance.vehicles[route].kind]
            if instance.overlap_price:
                _take_in(instance, outline, start, node)
        node = int(visits[node].next)
    corner = first = int(outline[start].next)
    while first != start:
        enclosed += _weigh(instance.chart, outline, corner) + (corner == first)
        corner = int(outline[corner].next)
        if corner == first:
            break
    return float(instance.price_unit * strength + instance.overlap_price * enclosed)
