"""The morning's one dialog: who is off, and which orders to carry over."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from PySide6.QtWidgets import QWidget

from routeswarm.formats.firm.setups import Setup
from routeswarm.gui.widgets import forms
from routeswarm.gui.widgets.item_views import TickList
from routeswarm.gui.widgets.layouts import NO_MARGINS, vbox
from routeswarm.model.units import counted
from routeswarm.planner.firm.offers import Offer


class Roster(forms.Dialog):
    """Asks who works today and which orders to add. With no set-ups, it shows only the orders."""

    def __init__(
        self,
        parent: QWidget | None,
        setups: Sequence[Setup],
        offers_for: Callable[[Setup | None], Sequence[Offer]],
        is_week: bool = False,
    ) -> None:
        super().__init__(parent, "Today's drivers" if setups else "Today's orders", 400)
        self._when = "this week" if is_week else "today"
        if is_week:
            self.setWindowTitle("This week's drivers")
        self._setups, self._offers_for = setups, offers_for
        self._offers: Sequence[Offer] = ()
        names = {str(at): f"Set-up: {setup.name}" for at, setup in enumerate(setups)}
        self.chooser = forms.chooser(names | {"": "A new set-up…"}, "Set-up")
        self.list, self.status = TickList("Tick who is off"), forms.Note()
        self.orders, self.orders_status = TickList("Tick the orders to carry over"), forms.Note()
        self.ok = self.add_ok("&Plan the week" if is_week else "&Plan the day")
        drivers, self._carrying = QWidget(self), QWidget(self)
        for section, heading, *parts in (
            (
                drivers,
                "Who is off all week?" if is_week else "Who is off today?",
                self.list,
                self.status,
                self.chooser,
            ),
            (self._carrying, "Carry these orders over?", self.orders, self.orders_status),
        ):
            vbox(forms.heading(heading, 1.25), *parts, on=section, spacing=10, margins=NO_MARGINS)
        vbox(drivers, self._carrying, self.buttons, on=self, spacing=16, margins=(20, 18, 20, 14))
        drivers.setVisible(bool(setups))
        self.chooser.currentIndexChanged.connect(self._show_setup)
        self.list.itemChanged.connect(self._count)
        self.orders.itemChanged.connect(self._count)
        self._show_setup()

    @property
    def setup(self) -> Setup | None:
        """The chosen set-up with the ticked vehicles taken out, or None for a new one."""
        if self.chooser.currentIndex() == len(self._setups):
            return None
        setup = self._setups[self.chooser.currentIndex()]
        vehicles = tuple(
            replace(vehicle, available=not self.list.is_ticked(row))
            for row, vehicle in enumerate(setup.model.vehicles)
        )
        return replace(setup, model=replace(setup.model, vehicles=vehicles))

    @property
    def carried(self) -> list[Offer]:
        return [offer for row, offer in enumerate(self._offers) if self.orders.is_ticked(row)]

    def _show_setup(self) -> None:
        self.list.show_rows(
            (", ".join(filter(None, (vehicle.title, vehicle.days.text))), False)
            for setup in self._setups[self.chooser.currentIndex() :][:1]
            for vehicle in setup.model.vehicles
        )
        self._offers = self._offers_for(self.setup)
        self.orders.show_rows((offer.text, not offer.doubt) for offer in self._offers)
        self._carrying.setVisible(bool(self._offers))
        self._count()

    def _count(self) -> None:
        setup = self.setup
        working = sum(vehicle.available for vehicle in setup.model.vehicles) if setup else 0
        self.ok.setEnabled(bool(working) or not setup)
        self.status.setText(
            f"{counted(working, 'vehicle works', 'vehicles work')} {self._when}."
            if setup
            else "You will be asked for its depot and vehicles."
        )
        taken = len(self.carried)
        declined = len(self._offers) - taken
        said = [f"{counted(taken, 'order joins', 'orders join')} today's list, to go first."] * bool(taken)
        said += [f"{counted(declined, 'unticked order')} will not be offered tomorrow."] * bool(declined)
        self.orders_status.setText(" ".join(said))
