"""The plans that went out, from which drivers' areas and carried orders come."""

from pathlib import Path

from PySide6.QtWidgets import QTreeWidget

from routeswarm.formats.exports.lines import date_text
from routeswarm.formats.firm.days import SentDay
from routeswarm.formats.firm.store import FirmStore
from routeswarm.formats.tables.findings import listed
from routeswarm.gui.firm.pages import Page
from routeswarm.gui.widgets.text import tooltip
from routeswarm.model.units import counted

_ABOUT = (
    "Plans that you printed, sent or exported. They show who usually serves each customer, "
    "and which orders to offer with the next list."
)


class DaysPage(Page):
    def __init__(self, store: FirmStore, folder: Path) -> None:
        super().__init__(store, folder, ["Date", "List", "Stops", "Drivers", "Not delivered"], _ABOUT)
        self._listed: list[SentDay] = []
        self.list.setSelectionMode(QTreeWidget.SelectionMode.ExtendedSelection)
        self.offer(
            {"&Delete…": lambda: self._delete([self._listed[row] for row in self.rows])},
            {"&Forget all…": lambda: self._delete(self.store.days())},
        )

    def reload(self) -> None:
        self._listed = self.store.days()[::-1]
        self.show_rows(list(map(_row, self._listed)))
        for row, day in enumerate(self._listed):
            if item := self.list.topLevelItem(row):
                item.setToolTip(4, tooltip("\n".join(each.stop.label for each in day.leftovers[:50])))

    def _delete(self, days: list[SentDay]) -> None:
        what = f"what was learned from {counted(len(days), 'plan')}"
        undelivered = ", and the orders that were not delivered" * any(day.leftovers for day in days)
        if days and self.confirm_deleting(what + undelivered):
            self.store.delete_days(day.id for day in days)


def _row(day: SentDay) -> list[str]:
    drivers = dict.fromkeys(call.driver.name or call.driver.vehicle for call in day.calls)
    left = [each.stop.label for each in day.leftovers]
    return [date_text(day.date), day.name, f"{len(day.calls):,}", listed(drivers), listed(left)]
