from dataclasses import replace

from routeswarm.model.data.notices import Notice, OmittedOrder
from routeswarm.solver.run import solve
from routeswarm.solver.settings import Settings
from tests.problems import four_stops


def test_the_history_counts_omitted_orders_and_is_otherwise_the_same():
    order = OmittedOrder("7", "Bakery", 8, Notice.OTHER(clause="its weight is no number"))
    whole, lacking = (
        solve(replace(four_stops(), omitted=omitted), Settings(iterations=2, threads=1)).history
        for omitted in ((), (order,))
    )
    assert {sample.unserved for sample in lacking} == {1}
    assert [(each.best, each.mean) for each in lacking] == [(each.best, each.mean) for each in whole]
