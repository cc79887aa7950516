"""From the model to the stored form."""

from routeswarm.formats.project import schema
from routeswarm.formats.project.lookup import LOOKED_UP, stored_lookup
from routeswarm.formats.project.notices import stored_omitted, stored_warning
from routeswarm.formats.project.records import DEPOTS, STOPS, VEHICLES, record_of
from routeswarm.formats.project.travel import stored_travel
from routeswarm.formats.project.under_way import stored_begun, stored_under_way, stored_visit
from routeswarm.model.data.plan import Plan


def stored_plan(plan: Plan) -> schema.Plan:
    return schema.Plan(
        routes=tuple(
            record_of(route, schema.Route, visits=tuple(map(stored_visit, route.visits)))
            for route in plan.routes
        ),
        locked_stops=tuple(sorted(plan.locked_stops)),
        locked_routes=tuple(sorted(plan.locked_routes)),
    )


def stored_problem(plan: Plan, keeps_drivers: bool) -> schema.Problem:
    """Return the plan's problem in its stored form. The plan's road geometry goes with the travel tables.

    Earlier visits are stored only for a plan that keeps drivers, so that earlier releases open the others.
    """
    problem = plan.problem
    warnings = tuple(map(stored_warning, problem.warnings))
    return record_of(
        problem,
        schema.Problem,
        units=record_of(problem.units, schema.Units),
        csv_style=record_of(problem.csv_style, schema.CsvStyle),
        under_way=stored_under_way(problem.under_way) if problem.under_way else None,
        begun=tuple(stored_begun(day.number, begun) for day, begun in sorted(problem.begun.items())),
        earlier=problem.earlier if keeps_drivers else (),
        warnings=(*warnings, LOOKED_UP) if problem.lookup.done else warnings,
        lookup=stored_lookup(problem),
        omitted=stored_omitted(problem.omitted, warnings),
        depots=tuple(map(DEPOTS.stored, problem.depots)),
        vehicles=tuple(map(VEHICLES.stored, problem.vehicles)),
        stops=tuple(map(STOPS.stored, problem.stops)),
        travel=stored_travel(plan),
    )
