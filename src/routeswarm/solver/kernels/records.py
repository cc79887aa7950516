"""The arrays that kernels work on.

A *site* is a place: the stops, then the depots, then `nowhere`, where open routes end. A *node* is
a link in a route: the stops (node = site), then a start and an end for every route, then a pool of
reloads. A route's number is its vehicle's; numbers below FIRST_ROUTE hold what is on no route.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from routeswarm.model.data.legs import Floats

Records = Any  # a np.recarray of one of the dtypes below
Nodes = NDArray[np.uint32]  # unsigned, which spares numba its test for negative indices
Ints = NDArray[np.int64]
RandomState = NDArray[np.uint64]

AWAY = 0  # just removed, or part of another thread's region
UNSERVED = 1
FIRST_ROUTE = 2

NO_DAY = 62  # a visit that is pinned to it stays unserved
NO_GAP = UNMATCHED = -1
NO_RELOAD, RELOAD_BEFORE, RELOAD_AFTER = 0, 1, 2  # beside a stop that is being inserted

RECENT_GAPS = 8  # places that a stop remembers

SLACK = 1e-7  # allowed on every limit; well inside the schedule check's tolerance


def _record(whole: str = "", real: str = "", whole_type: str = "u4") -> np.dtype[np.void]:
    fields = [(name, whole_type) for name in whole.split()] + [(name, "f8") for name in real.split()]
    return np.dtype(fields, align=True)


def records(count: int | tuple[int, int], dtype: np.dtype[np.void]) -> Records:
    return np.zeros(count, dtype).view(np.recarray)


# ready..due spans all windows; the first is ready..first_due, the next opens at second_ready. `demand` is of
# the first kind of load, and `worth` is what is lost by leaving the stop out.
SITE = _record(real="ready due service demand first_due second_ready release worth")

# What only pairs and the intricate rules need of a site. A stop that is in no pair is its own `partner`.
# `carried` is its pair's load, of the first kind. After `on_time` it is late; SITE's `due` is the latest that
# is allowed. It may follow ranks up to `highest_rank`, and only those from `lowest_rank` may follow it.
# Sites with one `door` share a set-up; `opens` and `closes` span the windows as given, without a margin.
# `favourite` is the route that it prefers above all, or AWAY.
# The times between its further windows are the `Timetable.closures` from `closure` up to `closure_end`.
TERMS = _record(
    "closure closure_end partner collects door favourite",
    "carried max_ride on_time setup opens closes lowest_rank highest_rank",
)

# Vehicles of one `kind` are interchangeable. `rate` is the cost per distance, `time_rate` per time,
# and `balance_rate` per square of the time worked beyond `fair_share`. It takes `slowness` times as long as
# the fastest, and `approach` is its way from home. `latest_end` includes an `end_grace` of overtime, and a
# minute of lateness or overtime costs `late_rate`. Its `Timetable.breaks` run from `first_break` up to
# `break_end`. If it has `many_breaks`, or one with several windows, its own three times show no break.
VEHICLE = _record(
    "kind depot end_site max_stops reload from_home first_break break_end many_breaks",
    "capacity earliest_start latest_end fixed rate time_rate balance_rate fair_share max_duration "
    "max_distance max_driving break_earliest break_latest break_duration "
    "slowness approach approach_time overtime end_grace late_rate",
)

# A break starts from `earliest` to `latest`, but not within its closures.
BREAK = _record("closure closure_end", "earliest latest duration")
CLOSURE = _record(real="start end")

# `leg` and `drive` lead to the next node. `departure` is the earliest and `latest_start` the latest
# that the route's windows allow. `trip_load` is kept only under detailed rules, and `aboard`, the least
# that is carried on to the next node, only where there are pairs.
VISIT = _record("previous next route site", "leg drive departure latest_start trip_load aboard")

# What `spans` keeps of a node, under detailed rules that are not intricate. Up to its departure: the driving
# and service `elapsed`, the latest that the route may `start_by`, and the earliest departure with the break
# taken. From its start of service: the earliest that leads to no waiting, and the latest that leaves time for
# the break.
SPAN = _record(real="elapsed start_by rested ready_from latest_unrested")

# A stop's neighbours in another plan, and the kind of its vehicle. The number of stops stands for the depot.
LINKS = _record("previous next kind")

# `room` is the capacity left, `opening` the fixed cost while the route is empty, and `busy` the time
# spent driving and serving. `duration` and the `idle` time in it are kept only under detailed rules.
# `driving` is kept only for a vehicle with a limit on it.
# `excess` weighs the lateness and overload that soft constraints have let in. `price` is the part of `cost`
# that is for preferences.
ROUTE = _record("stops", "room rate opening cost excess distance busy duration idle price driving")

# A corner of a route's outline, with the `next` one and the `weight` of the side to it; see `preferences`.
# At a route's start, `next` is any corner, and `weight` what the stop last `asked` about would add.
CORNER = _record("next asked", "weight")

NEIGHBOUR = np.dtype([("stop", "u4"), ("distance", "f4")], align=True)

# One visit of a route that is being timed in full; `drive` leads to it.
CALL = _record(real="drive ready first_due second_ready due service")

# The same visit under intricate rules. A delivery has its `pickup` call and `max_ride`; a pickup is `held`
# until that ride is short enough. `waited` adds up the waiting so far. Of the `Timetable.breaks`, those
# before the one numbered `rested` are over when the vehicle arrives.
FINE_CALL = _record("pickup closure closure_end rested", "max_ride grace held start waited")

# The best `time` at a call for some number of breaks taken, and how many of them came `before` its leg.
WAY = _record("before", "time")

# A place for a stop that passed the quick tests, with the least that it can cost.
OFFER = _record("after reload", "bound")

# The visits that one customer gets in a week, and the patterns of days open to them: two ranges in `Week`.
SERIES = _record("first_visit last_visit first_pattern last_pattern")

# A day's cheapest place for a visit, and the number of `gaps` that are listed for the day.
QUOTE = _record("gaps after", "cost")

# A route that the search passed through. `key` identifies its stops and kind of vehicle.
LOGGED_ROUTE = _record("key route first length", "cost price", whole_type="i8")

# One depth of the set partitioning search: its candidates, the row that it branches on, the column
# chosen for it, and the reduced cost spent down to here.
LEVEL = _record("count next row column", "spent", whole_type="i8")

# The two ends of a cut in a route, which are also a row and a column of a matching; see `pieces` and
# `matching`. A tail has `room` for the load of whatever comes before it.
HEAD = _record("stop kind first_arc last_arc mate done", "departure load depot_leg profit", whole_type="i8")
TAIL = _record("stop kind mate via settled", "latest room depot_leg price loss", whole_type="i8")
ARC = _record("column", "weight")
JOINT = _record("head tail", whole_type="i8")  # a stop's row and column

# The running totals of a workspace. `loss` is the worth of the unserved stops, and `strain` the
# change in their weight during this step. A unit of excess costs `penalty`, which is infinite unless
# constraints are soft; see `Tuning` for it and the two rates. `busy` is the driving and service of the
# route that was last priced under intricate rules. A `trusting` step goes by `spans` alone, and for the next
# `doubt` steps none does.
TALLY = _record(
    "routes seeds unserved removed moved touched cuts dirty next_reload heads tails stamp trusting doubt",
    "cost excess penalty per_minute per_load loss strain best_cost best_loss busy",
    whole_type="i8",
)


class Travel(NamedTuple):
    """Tables where they fit in memory; otherwise distances are worked out from `points`.

    Each class of vehicle has a table of its own, and a route's links are those of its vehicle's table.
    """

    outgoing: Floats  # [table + from, to] distance
    incoming: Floats  # [table + to, from]: the same, laid out for a scan around one stop
    times: Floats  # [table + from, to]; used only where pace is 0
    tables: Nodes  # [route]: the first row of its table; empty where all share one table
    points: Floats  # [site, xyz]
    tabled: bool
    pace: float  # time per distance
    grain: float  # distances are floor(distance / grain + nudge) grains; 0 for exact
    per_grain: float  # 1 / grain
    nudge: float
    diameter: float  # of the globe, detour included; 0 on a plane
    nowhere: int


class Chart(NamedTuple):
    """The stops on a plane, from left to right, with no three in a line. Empty unless overlap is priced."""

    ranks: Nodes  # [stop]
    x: Floats  # [rank]
    y: Floats


NO_CHART = Chart(np.zeros(0, np.uint32), np.zeros(0), np.zeros(0))


class Week(NamedTuple):
    """The days of a problem that has several. A stop that is in no series goes wherever it is `allowed`.

    A stop whose hours or loads differ by day has a *form* for each. Its rows of the instance hold the form of
    the day that it is on, so each thread then has its own copy of them. Form 0 asks the least of all.
    """

    days: Nodes  # [route]: from 1
    series_of: Nodes  # [stop]: from 1
    series: Records  # SERIES
    visits: Nodes  # stops
    patterns: Ints  # sets of days, as in `routes.days`; a series keeps within one of its own
    pins: Nodes  # [stop]: the day that a locked or frozen visit keeps, or 0
    varies: NDArray[np.bool_]  # [stop]; empty if none does
    form_of: Nodes  # [day]
    sites: Records  # SITE [form, site]
    terms: Records  # TERMS [form, site]
    demands: Floats  # [form, site, kind of load]
    pickups: Floats


_NO_NODES, _NO_LOADS = np.zeros(0, np.uint32), np.zeros((0, 0, 0))
NO_WEEK = Week(
    _NO_NODES, _NO_NODES, records(0, SERIES), _NO_NODES, np.zeros(0, np.int64), _NO_NODES,
    np.zeros(0, np.bool_), _NO_NODES, records((0, 0), SITE), records((0, 0), TERMS), _NO_LOADS, _NO_LOADS,
)  # fmt: skip


class Timetable(NamedTuple):
    breaks: Records  # BREAK, vehicle by vehicle
    closures: Records  # CLOSURE, of breaks and of sites


class Instance(NamedTuple):
    travel: Travel
    sites: Records  # SITE
    terms: Records  # TERMS, by site
    vehicles: Records  # VEHICLE, by route
    timetable: Timetable
    demands: Floats  # [site, kind of load]
    pickups: Floats  # [site, kind of load]: for the depot or, where the site collects, for its partner
    capacities: Floats  # [route, kind of load]
    allowed: NDArray[np.bool_]  # [stop, kind of vehicle]
    near: Records  # NEIGHBOUR [stop, rank]: itself, then the nearest stops
    leaders: Records  # the same, of the stops whose windows let them come just before it
    followers: Records  # and just after it
    sort_keys: Floats  # [order, stop]: the orders in which removed stops go back in
    stops: int
    timed: bool  # some window or shift can bind
    restricted: bool  # some vehicle may not serve some stop
    detailed: bool  # there are rules beyond one load and one window
    paired: bool  # some stops are pairs
    intricate: bool  # the detailed rules include some of those in `routes.intricate`
    has_setups: bool  # `terms` holds set-up times, which are then not in the table of times
    leave_late: bool
    last_release: float  # of any stop
    priced: bool = False  # the search pays for preferences, as the next four say
    prices: NDArray[np.float32] = np.zeros((0, 0), np.float32)  # [stop, kind of vehicle], in `price_unit`s
    price_unit: float = 0.0
    overlap_price: float = 0.0  # for each stop within a route's outline
    chart: Chart = NO_CHART
    weekly: bool = False  # it has several days
    week: Week = NO_WEEK


class Layout(NamedTuple):
    """A plan as doubly linked routes."""

    visits: Records  # VISIT, by node
    routes: Records  # ROUTE
    spans: Records  # SPAN, by node
    loads: Floats  # [route, kind of load]: from the depot; under detailed rules only
    outline: Records  # CORNER, by node


class Packed(NamedTuple):
    """A plan as it passes to and from Python: the routes of `Workspace.routes`, end to end."""

    visits: Ints  # stops, and RELOAD
    lengths: Ints
    costs: Floats
    prices: Floats  # the part of each cost that is for preferences


class RouteLog(NamedTuple):
    tours: Records  # LOGGED_ROUTE; the one after the last says where the next one's visits go
    visits: NDArray[np.int32]  # stops, and RELOAD
    filled: Ints  # one number: of tours


def route_log(tours: int, visits: int) -> RouteLog:
    return RouteLog(records(tours + 1, LOGGED_ROUTE), np.zeros(visits, np.int32), np.zeros(1, np.int64))


def recent_gaps(stops: int) -> Nodes:
    """Make each stop's list of its last places, latest first: 2n is after stop n, 2n + 1 before it."""
    return np.zeros((stops, RECENT_GAPS), np.uint32)


class Matching(NamedTuple):
    rows: Records  # HEAD
    columns: Records  # TAIL
    arcs: Records  # ARC, row by row
    heap: Records  # ARC: columns, by their loss
    reached: Nodes  # columns


def matching(rows: int, arcs: int) -> Matching:
    return Matching(
        records(rows, HEAD),
        records(rows, TAIL),
        records(arcs, ARC),
        records(arcs, ARC),
        np.zeros(rows + 1, np.uint32),
    )


class Workspace(NamedTuple):
    """One thread's memory. The lists are filled as far as their namesakes in the tally say."""

    now: Layout  # what the step is changing
    kept: Layout  # as it was before the step
    best: Layout
    tally: Records  # one TALLY
    random: RandomState
    routes: Nodes  # the routes being worked on, spare vehicles included
    seeds: Nodes  # stops around which a ruin may start
    unserved: Nodes
    removed: Nodes  # stops waiting to go back in
    moved: Nodes  # nodes that left or joined a route in this step
    touched: Nodes  # routes changed in this step
    cuts: Nodes  # the node before each removed string
    dirty: Nodes  # routes changed since the best plan
    is_dirty: NDArray[np.bool_]  # [route]
    movable: NDArray[np.bool_]  # [stop]
    pins: Nodes  # [stop]: the day that a visit keeps in this job, or 0
    siblings: Nodes  # visits of one series that wait to go back in
    quotes: Records  # QUOTE, by day
    day_gaps: Nodes  # [day, index]
    weights: Floats  # [stop]: how much the search minds leaving it out
    keys: Floats  # for sorting `removed`
    gaps: Nodes  # nodes after which a stop might go
    offers: Records  # OFFER
    calls: Records  # CALL
    fine_calls: Records  # FINE_CALL
    ways: Records  # WAY [call, breaks taken]
    stamps: Ints  # [stop]: where a walk along its route has met a pickup
    recent_gaps: Nodes  # see `recent_gaps`
    matching: Matching
    joints: Records  # JOINT, by stop
    seen: RouteLog
    marks: Ints  # random bits per stop, then per kind of vehicle, from which keys are made
    addresses: Ints  # see `jit.apart`


class Choice(NamedTuple):
    """The best place found for a stop so far."""

    cost: float  # the penalty on its excess included
    after: int  # a node, or NO_GAP
    reload: int
    excess: float


class Tuning(NamedTuple):
    """How one epoch of annealing goes."""

    steps: int = 0
    temperature: float = 0.0  # at the first step
    cooling: float = 1.0  # the factor on it per step
    mean_removed: float = 12.0  # stops per ruin
    longest_string: float = 10.0
    split_rate: float = 0.5  # of strings that keep some stops in their middle
    split_growth: float = 0.98  # the chance of keeping one more
    blink_rate: float = 0.01  # of places passed over
    tail_rate: float = 0.3  # of steps that swap the tails of two routes
    spare_rate: float = 0.02  # of steps that hand a route's tail to a spare vehicle
    opening_rate: float = 0.02  # of steps whose first stop goes to a spare vehicle
    switch_rate: float = 0.0  # of steps that swap the vehicles of two routes
    one_day_rate: float = 0.0  # of a week's ruins that keep to the day of their seed
    series_rate: float = 0.0  # of its other ruins that take all of a customer's visits out together
    crossing_rate: float = 1.0  # of swaps and relinkings that may join routes of different days
    nearest: int = 2  # leaders and followers always tried
    neighbours: int = 64  # and in a wide search
    wide_rate: float = 1.0  # of stops that get one although a cheap place is known
    wide_above: float = 0.6  # times `long_leg`: a longer detour is not cheap
    long_leg: float = math.inf  # a distance that few legs between stops exceed
    lowest_rate: float = 1.0  # of any vehicle, per distance
    service_rate: float = 0.0  # the least that any vehicle is paid per time
    depot_routes: int = 8  # routes whose first and last legs a wide search tries
    relink_steps: float = 0.0  # between two relinkings, per stop of the routes concerned; 0 for none
    relink_arcs: int = 16  # per head, where routes are cut at every stop
    single_cuts: int = 4  # matchings per relinking in which each route is cut once
    cut_routes: int = 32  # in each of those
    note_below: float = 0.0  # the temperature under which improved routes are noted for the route pool
    penalty: float = math.inf  # per unit of excess, at the first step
    hardening: float = 1.0  # the factor on it per step
    mend_above: float = 20.0  # the penalty from which half of the ruins start on a broken route
    per_minute: float = 1.0  # the excess in a unit of lateness
    per_load: float = 1.0  # and of overload
    insistent: bool = False  # an unserved stop gains weight with every step
    most_chains: int = 1  # in a child of edge assembly
    most_ejected: int = 20  # stops that mending it may move
    child_steps: float = 8.0  # per changed link
    child_margin: float = 0.0  # by which it may cost more than its parent, at its first step
