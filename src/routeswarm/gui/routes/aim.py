"""What Solve aims for, shown with the totals and chosen there."""

from dataclasses import replace

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QAction, QActionGroup
from PySide6.QtWidgets import QMenu, QPushButton, QSizePolicy

from routeswarm.gui.document import Document
from routeswarm.solver.settings import Objective

OBJECTIVES: dict[Objective, str] = {
    "time": "Least working time",
    "distance": "Least distance",
    "vehicles": "Fewest vehicles",
    "cost": "Lowest cost",
}
SHARE_THE_WORK = "Share the work among all vehicles"


class AimButton(QPushButton):
    chosen = Signal(object)  # Settings

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setToolTip("What Solve aims for. Serving every stop always comes first.")
        menu, group = QMenu(self), QActionGroup(self)
        self.objectives: dict[Objective, QAction] = {}
        for objective, words in OBJECTIVES.items():
            action = self.objectives[objective] = group.addAction(menu.addAction(words))
            action.setCheckable(True)
            action.triggered.connect(lambda _=False, objective=objective: self._aim_for(objective))
        menu.addSeparator()
        self.sharing = menu.addAction(SHARE_THE_WORK)
        self.sharing.setCheckable(True)
        self.sharing.triggered.connect(self._share)
        self.keeping = menu.addAction("Keep drivers in their usual areas")
        self.keeping.setCheckable(True)
        self.keeping.triggered.connect(self._keep_drivers)
        self.setMenu(menu)
        for signal in (document.settings_changed, document.problem_changed, document.mode_changed):
            signal.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        settings, problem = self._document.settings, self._document.problem
        objective = settings.objective_for(problem)
        if objective == "cost" and not problem.has_costs:
            objective = "distance"
        sharing = ", shared" if settings.use_all_vehicles else ", balanced" * settings.balance
        areas = ", usual areas" * (settings.keep_drivers and bool(problem.earlier))
        self.setText(f"Aim: {OBJECTIVES[objective].lower()}{sharing}{areas}")
        self.keeping.setVisible(bool(problem.earlier) or settings.keep_drivers)
        self.keeping.setChecked(settings.keep_drivers)
        self.objectives[objective].setChecked(True)
        self.objectives["cost"].setEnabled(problem.has_costs)
        self.objectives["cost"].setText(
            OBJECTIVES["cost"] + " (the fleet has no costs)" * (not problem.has_costs)
        )
        self.sharing.setChecked(settings.use_all_vehicles)
        self.sharing.setEnabled(objective != "vehicles")
        self.setEnabled(self._document.mode != "solving")

    def _aim_for(self, objective: Objective) -> None:
        settings = self._document.settings
        use_all = settings.use_all_vehicles and objective != "vehicles"
        self.chosen.emit(replace(settings, objective=objective, use_all_vehicles=use_all))

    def _keep_drivers(self, keep: bool) -> None:
        self.chosen.emit(replace(self._document.settings, keep_drivers=keep))

    def _share(self, use_all: bool) -> None:
        self.chosen.emit(replace(self._document.settings, use_all_vehicles=use_all))
