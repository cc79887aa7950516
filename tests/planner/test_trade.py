import threading
from dataclasses import replace

from routeswarm.model.data.fleet import Vehicle
from routeswarm.model.data.places import Depot, EarlierVisit, Position, Stop
from routeswarm.model.data.plan import Plan, Route
from routeswarm.model.data.problem import Problem
from routeswarm.model.under_way import news
from routeswarm.planner.document.open_plan import OpenPlan
from routeswarm.planner.firm import trade
from routeswarm.planner.solving import SOLVE
from routeswarm.solver.settings import Settings
from routeswarm.travel.straight import Plane


def test_the_price_is_against_a_plan_without_usual_drivers_and_only_for_the_same_day():
    stops = tuple(Stop(id=id, position=Position(x, 0)) for id, x in (("A", 10), ("B", 40)))
    problem = Problem(
        stops=stops,
        depots=(Depot(id="D", position=Position(0, 0)),),
        vehicles=(Vehicle(id="Red"), Vehicle(id="Blue")),
        travel=Plane(),
        earlier=(EarlierVisit("A", stops[0].position, "Red"), EarlierVisit("B", stops[1].position, "Blue")),
    )
    document, settings = OpenPlan(), Settings(iterations=2, threads=1, keep_drivers=True)
    document.open(problem, settings=settings)
    run = document.finish_solve(SOLVE.run(document.begin_solve(), settings))
    assert trade.is_worth_measuring(run)
    assert not trade.is_worth_measuring(replace(run, settings=Settings()))
    sent = replace(run.state, plan=news.gone_out(run.state.plan))
    assert not trade.is_worth_measuring(replace(run, state=sent))
    yardstick = trade.measure(run, None, threading.Event())

    def said(*routes):
        document.edit("Plan", Plan(document.problem, routes))
        return trade.trade_text(document.schedule, settings, yardstick)

    assert said(Route(0, (0,)), Route(1, (1,))) == "100% with their usual driver, 25.0% farther"
    assert said(Route(0, (0, 1))) == "50% with their usual driver, no extra distance"
    assert said(Route(0, (0,))) == "100% with their usual driver, 1 stop fewer served"
    document.change_stops({1: replace(stops[1], position=Position(50, 0))})
    assert said(Route(0, (0, 1))) == "100% with their usual driver"
