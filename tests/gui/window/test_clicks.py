"""Counts the clicks of two mornings, from the empty window to the drivers' drafts.

Each press of a button counts. A file chooser counts two more: one on the file, and one on Open.
Typing does not count, nor does Tab between the entries of a form, nor dropping a file.
"""

from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtTest import QTest

from tests.tiny_map import write_map

MONDAY = "order,name,address,kg\n1,Bakery,12 Quay Street,40\n2,Deli,9 Mil Road,30\n3,Kiosk,7 East Road,10\n"
TUESDAY = "order,name,address,kg\n11,Deli,9 Mil Road,25\n12,Bakery,12 Quay St.,35\n"
WORKING_DAY = {
    "Drivers": "Ana; Ben",
    "Their emails": "ana@example.com; ben@example.com",
    "Capacity (kg)": "50",
    "Shift starts": "8:00",
    "Shift ends": "17:00",
    "Time at each stop": "5",
}


class Mouse:
    """Clicks only what can be seen and used, and counts."""

    def __init__(self, planner):
        self.planner, self.clicks, self.dialogs = planner, 0, []

    def click(self, button, *answers):
        assert (button.isVisible(), button.isEnabled()) == (True, True)
        self.clicks += 1 + 2 * sum(not callable(answer) for answer in answers)
        self.planner.answers[:0] = answers
        self.planner.click(button)

    def within(self, work):
        return lambda dialog: (self.dialogs.append(dialog.windowTitle()), work(dialog))


def type_with_tabs(form, depot, entries):
    QTest.keyClicks(form.focusWidget(), depot)
    for label, text in entries.items():
        for _ in range(20):
            if form.focusWidget().accessibleName() != label:
                QTest.keyClick(form.focusWidget(), Qt.Key.Key_Tab)
        QTest.keyClicks(form.focusWidget(), text)


def drop(window, path):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(path)])
    left, plain = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
    window.dropEvent(QDropEvent(QPointF(), Qt.DropAction.CopyAction, data, left, plain))


def test_the_first_morning_takes_eleven_clicks_and_the_next_two(planner, mailer, tmp_path):
    town, mouse = write_map(tmp_path / "town.osm.pbf"), Mouse(planner)
    for name, text in (("monday.csv", MONDAY), ("tuesday.csv", TUESDAY)):
        (tmp_path / name).write_text(text, "utf-8")

    def settle_the_doubt(dialog):
        mouse.click(dialog.picker.use_guess)
        mouse.click(dialog.finish)

    def describe_the_day(form):
        type_with_tabs(form, "1 Mill Road", WORKING_DAY)
        mouse.click(form.ok)
        assert not form.isVisible(), form.status.text()

    steps = (lambda dialog: mouse.click(dialog.use_file, town)), settle_the_doubt, describe_the_day
    mouse.click(planner.window.welcome.open_card, tmp_path / "monday.csv", *map(mouse.within, steps))
    planner.wait_for_plan()
    mouse.click(planner.window.toolbar.print_button, mouse.within(lambda d: mouse.click(d.send_button)))
    assert mouse.dialogs == ["Get the map", "Check addresses", "Your working day", "Print and send"]
    assert (mouse.clicks, planner.document.plan.unserved) == (11, ())
    assert sorted(draft.addresses for draft in mailer) == [("ana@example.com",), ("ben@example.com",)]

    window, mouse = planner.launch(), Mouse(planner)
    mailer.clear()
    planner.answers.append(mouse.within(lambda roster: mouse.click(roster.ok)))
    drop(window, tmp_path / "tuesday.csv")
    planner.qtbot.waitUntil(lambda: planner.document.is_open, timeout=60_000)
    planner.wait_for_plan()
    mouse.click(window.toolbar.send_button)
    assert (mouse.clicks, mouse.dialogs, len(mailer)) == (2, ["Today's drivers"], 2)

    mailer.clear()
    planner.document.remove_stops([0])
    mouse.click(window.toolbar.send_button)
    assert len(mailer) == 1  # only the driver whose route has changed
