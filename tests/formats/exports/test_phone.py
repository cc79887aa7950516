"""The drivers' pages, as text and in a browser."""

import html
import json
import os
import re
import shutil
import subprocess
from dataclasses import replace
from html.parser import HTMLParser

import pytest

from routeswarm.model.data.plan import Plan, Route
from tests.day import broken_day_plan, day, day_plan
from tests.formats.exports.test_under_way import stranded
from tests.problems import with_stop

MARKUP = '"></script><img src=x onerror=alert(1)><!--'
CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")

# Works the page in a frame of a small phone's size, and reports in its own title.
HARNESS = """<iframe style="width: 320px; height: 640px; border: 0" src="plan.html"></iframe><script>
const frame = document.querySelector("iframe"), seen = [];
frame.onload = () => {
  const page = frame.contentDocument, all = selector => [...page.querySelectorAll(selector)];
  const shown = all("a").filter(link => link.offsetHeight);
  seen.push({
    ticks: all(".tick").map(tick => tick.checked),
    next: page.querySelector("section > ol .tick").id,
    progress: page.querySelector(".progress").textContent,
    apps: [...new Set(shown.filter(link => link.matches(".go")).map(link => link.host))],
    width: page.documentElement.scrollWidth,
    smallest: Math.min(...[...shown, ...all(".tick, label")].map(target => target.offsetHeight)),
  });
  document.title = JSON.stringify(seen);
  if (seen.length > 1) return;
  all(".tick")[0].click();
  page.querySelector("[for=waze]").click();
  frame.contentWindow.location.reload();
};
</script>"""


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(path.read_text("utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.text += "" if self.lasttag in ("script", "style") else data

    @property
    def ticks(self):
        return [attributes["id"] for _, attributes in self.tags if attributes.get("class") == "tick"]


def test_a_page_tells_the_day_in_order(export):
    page = Page(export(day_plan(), ".html"))
    told = ["Tue 3 Mar 2026", "1 stop is not served", "Load 90 kg", "No. 2, =1+1", "No. 1, Café", "10:00"]
    told += ["Calle Mayor 1", "09:00–10:00 or 14:00–15:00", "Deliver 60 kg", "side door", "Call", "Break"]
    told += ["Reload at North", "Finish at South", "ends at its last stop", "Piano shop", "straight-line"]
    assert re.search(".*".join(map(re.escape, told)), page.text, re.DOTALL)
    assert ("a", {"href": "tel:+34600000000"}) in page.tags
    assert "Broken rule: Van 1/2 lacks cold" in Page(export(broken_day_plan(), ".html")).text


def test_text_stays_text_and_nothing_is_loaded(export):
    texts = dict.fromkeys(["id", "name", "address", "notes"], MARKUP)
    problem = replace(with_stop(day(), 0, extra=(MARKUP,), **texts), name=MARKUP, extra_columns=(MARKUP,))
    van = replace(problem.vehicles[0], id=MARKUP, driver=MARKUP)
    page = Page(export(day_plan(replace(problem, vehicles=(van, *problem.vehicles[1:]))), ".html"))
    assert page.text.count(MARKUP) > 8
    assert [tag for tag, _ in page.tags if tag in ("img", "link", "iframe", "script")] == ["script"]
    assert not [name for _, attributes in page.tags for name in attributes if name.startswith(("on", "src"))]


def test_a_tick_follows_its_stop_into_a_newer_page_of_the_same_day_only(export):
    first, second = Page(export(Plan(day(), (Route(0, (0, 1)),)), ".html")).ticks
    turned = Plan(day(), (Route(0, (1, 0)),))
    assert Page(export(turned, ".html")).ticks == [second, first]
    assert not {first, second} & set(Page(export(turned, ".html", plan_date="2026-03-04")).ticks)


def test_a_page_that_is_sent_again_folds_the_finished_stops_away_without_a_script(export):
    page = export(stranded(), ".html", only_vehicle="Van 2").read_text("utf-8")
    over, ahead = page.split('<details class="over">')[1].split("</details>", 1)
    assert (over.count('class="tick"'), over.count('checked=""')) == (1, 1)
    assert (ahead.count('class="tick"'), ahead.count('checked=""')) == (2, 0)
    assert "Ticks may be lost when this page is closed." in page


@pytest.mark.skipif(not CHROMIUM, reason="Chromium is not installed")
@pytest.mark.parametrize("storage", [True, False])
def test_it_fits_a_phone_and_keeps_ticks_over_a_reload(export, tmp_path, storage):
    export(day_plan(with_stop(day(), 0, notes="unbroken" * 30)), ".html", only_vehicle="Van 1/2")
    (harness := tmp_path / "harness.html").write_text(HARNESS, "utf-8")
    flags = """--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking
        --disable-component-update --disable-sync --allow-file-access-from-files --hide-scrollbars
        --virtual-time-budget=3000 --dump-dom""".split()  # noqa: SIM905
    flags += ["--host-resolver-rules=MAP * ~NOTFOUND", f"--user-data-dir={tmp_path / 'profile'}"]
    flags += ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    flags += [] if storage else ["--disable-local-storage"]
    apart = os.environ | dict.fromkeys(["DBUS_SESSION_BUS_ADDRESS", "DBUS_SYSTEM_BUS_ADDRESS"], "disabled:")
    ran = subprocess.run(
        [CHROMIUM, *flags, harness.as_uri()],
        capture_output=True,
        text=True,
        timeout=120,
        env=apart,
        check=True,
    )
    before, after = json.loads(html.unescape(re.search("<title>(.*?)</title>", ran.stdout)[1]))
    first, second, _ = Page(tmp_path / "plan.html").ticks
    assert (before.pop("next"), after.pop("next")) == (first, second)
    fits = {"width": 320, "smallest": 44}
    assert before == fits | {"ticks": [False] * 3, "progress": "0 of 3 done", "apps": ["www.google.com"]}
    app = "waze.com" if storage else "www.google.com"
    assert after == fits | {"ticks": [True, False, False], "progress": "1 of 3 done", "apps": [app]}
