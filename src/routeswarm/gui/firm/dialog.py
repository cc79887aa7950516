"""Shows all that the window remembers of the firm."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QTabWidget, QWidget

from routeswarm.formats.firm.setups import Setup
from routeswarm.formats.firm.store import FirmStore
from routeswarm.gui.firm.customers_page import CustomersPage
from routeswarm.gui.firm.days_page import DaysPage
from routeswarm.gui.firm.setups_page import SetupsPage
from routeswarm.gui.widgets import forms
from routeswarm.gui.widgets.layouts import vbox
from routeswarm.model.data.problem import Problem


class FirmDialog(forms.Dialog):
    """The dialog for what the firm remembers. Each change is stored at once."""

    def __init__(
        self,
        parent: QWidget,
        store: FirmStore,
        folder: Path,
        problem: Problem,
        today: Callable[[], Setup] | None,
    ) -> None:
        super().__init__(parent, "Set-ups and customers", cancels=False)
        self.resize(980, 540)
        self.tabs = QTabWidget()
        self.setups, self.customers = SetupsPage(store, folder, today), CustomersPage(store, folder, problem)
        self.tabs.addTab(self.setups, "&Set-ups")
        self.tabs.addTab(self.customers, "Customer &book")
        self.days = DaysPage(store, folder)
        self.tabs.setTabVisible(self.tabs.addTab(self.days, "Earlier da&ys"), bool(self.days.rows))
        vbox(self.tabs, self.buttons, on=self)
