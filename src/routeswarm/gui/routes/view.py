"""Totals, the routes with their schedules, and the stops left out."""

from functools import partial

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QWidget

from routeswarm.gui.document import Document
from routeswarm.gui.document.descriptions import (
    DOT,
    route_summary,
    stop_title,
    visit_details,
    visit_title,
)
from routeswarm.gui.editing.actions import EditActions
from routeswarm.gui.routes.totals import Totals
from routeswarm.gui.routes.tree import RouteRowsView
from routeswarm.gui.widgets.forms import plain_label
from routeswarm.gui.widgets.item_views import WhileShown
from routeswarm.gui.widgets.layouts import NO_MARGINS, Grow, vbox
from routeswarm.gui.widgets.text import styled, tooltip
from routeswarm.model.evaluation.schedule import BrokenRule
from routeswarm.model.units import counted

RULES_TOLD = 2
LONGEST_TOLD = 420  # characters, so that the list keeps its room


class RouteList(QWidget):
    def __init__(self, document: Document, actions: EditActions) -> None:
        super().__init__()
        self._document = document
        self.totals = Totals(document)
        self.view = RouteRowsView(document, actions)
        self.explanation = plain_label()  # the selection in full, which a row has no room for
        self.explanation.setContentsMargins(12, 8, 12, 8)
        self.explanation.setFont(styled(self.font(), 0.92))
        self.explanation.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        layout = vbox(self.totals, Grow(self.view), self.explanation, on=self, spacing=0, margins=NO_MARGINS)
        self.add_above = partial(layout.insertWidget, 1)  # between the totals and the routes
        self.setFocusProxy(self.view)
        self.setMinimumWidth(240)
        self._refresher = WhileShown(self, self._refresh)
        for signal in (document.plan_changed, document.selection_changed, document.mode_changed):
            signal.connect(self._refresher.request)
        self.view.rows.explained.connect(self._refresher.request)

    def sizeHint(self) -> QSize:
        return QSize(340, 500)

    def _refresh(self) -> None:
        text = self._explanation() if self._document.editable else ""
        self.explanation.setText(text if len(text) <= LONGEST_TOLD else text[:LONGEST_TOLD] + "…")
        self.explanation.setToolTip(tooltip(text) if len(text) > LONGEST_TOLD else "")
        self.explanation.setVisible(bool(text))

    def _explanation(self) -> str:
        document, (stops, vehicle) = self._document, self._document.selection
        problem = document.problem
        timed = document.schedule.route_of(vehicle)
        if len(stops) > 1:
            amounts = (problem.amounts(problem.stops[stop].demand) for stop in stops)
            total = tuple(map(sum, zip(*amounts, strict=True)))
            load = f", delivering {problem.units.loads_text(total)}" if any(total) else ""
            return f"{counted(len(stops), 'stop')} selected{load}"
        if timed is None:
            why = self.view.rows.reason_soon(*stops) if stops else None
            return f"{stop_title(problem, why.stop)}. {why.reason}" if why else ""
        if not stops:
            name = problem.vehicles[timed.route.vehicle].title
            return _with_rules(f"{name}: {route_summary(problem, timed)}", list(timed.broken))
        visit = next(visit for visit in timed.visits if visit.stop in stops)
        facts = DOT.join(visit_details(problem, visit))
        own = [rule for rule in timed.broken if rule.stop in stops]
        return _with_rules(f"{visit_title(problem, visit)}: {facts}", own or list(timed.broken))


def _with_rules(text: str, rules: list[BrokenRule]) -> str:
    lines = [text, *(f"⚠ {rule.message}." for rule in rules[:RULES_TOLD])]
    if len(rules) > RULES_TOLD:
        lines.append(f"and {counted(len(rules) - RULES_TOLD, 'more broken rule')}")
    return "\n".join(lines)
