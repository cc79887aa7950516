"""Keeps the aim as the planner chose it, or else suited to the day, and mends reviewed plans."""

from collections.abc import Callable
from dataclasses import replace

from routeswarm.model.review import Remark
from routeswarm.planner.document.open_plan import OpenPlan
from routeswarm.solver.settings import Settings


class Aims:
    """The aim that the planner has chosen.

    To `Settings`, no objective means the commands' default. Here it means `Settings.suited_to`.
    """

    def __init__(self, document: OpenPlan, usual: Callable[[], Settings] = Settings) -> None:
        """`usual` gives the settings that hold while nothing is open."""
        self._document, self._usual = document, usual
        self._automatic: Settings | None = None  # the document's settings, while their objective is ours
        document.on("opened", self._opened)
        document.on("undo_changed", self._follow_problem)

    @property
    def stated(self) -> Settings:
        """The settings as the planner would give them."""
        settings, problem = self._document.settings, self._document.problem
        if self._is_automatic:
            return replace(settings, objective=None)
        if settings.suited_to(problem) != settings:  # a project that was planned by the commands' default
            return replace(settings, objective=settings.objective_for(problem))
        return settings

    def pick(self, settings: Settings) -> None:
        """Adopt a variation of the settings. An automatic objective stays so unless it was changed."""
        if settings.objective == self._document.settings.objective:
            settings = replace(settings, objective=self.stated.objective)
        self.adopt(settings)

    def mend(self, remark: Remark) -> bool:
        """Apply a remark's remedy if it needs no answer from the planner. Return whether to solve next."""
        document, settings = self._document, self.stated
        match remark.action:
            case "share the work":
                objective = None if settings.objective == "vehicles" else settings.objective
                self.adopt(replace(settings, objective=objective, use_all_vehicles=True))
            case "aim for time":
                self.adopt(replace(settings, objective="time"))
            case "leave late":
                document.replace_problem(
                    replace(document.problem, leave_at_shift_start=False), "Change rules"
                )
        return remark.action in ("share the work", "aim for time")

    @property
    def _is_automatic(self) -> bool:
        return self._automatic is not None and self._automatic.objective == self._document.settings.objective

    def adopt(self, settings: Settings) -> None:
        suited = settings.suited_to(self._document.problem)
        self._automatic = suited if settings.objective is None else None
        self._document.set_settings(suited)

    def _opened(self) -> None:
        document, self._automatic = self._document, None
        if not (document.path or document.plan.routes):
            self.adopt(document.settings if document.is_open else self._usual())

    def _follow_problem(self) -> None:
        """Suit an automatic objective to the edited problem, whose fleet may have been given costs."""
        if self._is_automatic and (self._document.undo_history.done or self._document.undo_history.undone):
            self.adopt(self.stated)
