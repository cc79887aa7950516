"""Days, frequencies and periods as people write them."""

import datetime

import pytest

from routeswarm.formats.tables.cells.days import period_text, to_days, to_period
from routeswarm.formats.tables.cells.frequency import to_day_count, to_frequency
from routeswarm.formats.tables.cells.week import to_week
from routeswarm.formats.tables.words.calendar import language_of
from routeswarm.model.data.days import period_of

MARCH = period_of(7, datetime.date(2026, 3, 2))  # from a Monday


def allowed(text, period=MARCH, **how):
    days = to_days(text, period, **how).days
    assert to_days(days.text, period).days == days
    return "".join(str(day.number) for day in period if days.allows(day))


# fmt: off
DAYS = {
    "14": ["Mon;Thu", "Mo/Do", "Mondays & Thursdays", "montags und donnerstags", "ma, do", "lunes y jueves",
        "L,J", "lundi et jeudi", "lunedì e giovedì", "segunda-feira e quinta-feira", "2ª, 5ª", "пн, чт",
        "pon., czw.", "Pazartesi ve Perşembe", "Senin dan Kamis", "T2, T5", "Thứ 2, 5", "周一、周四",
        "周一四", "月・木", "월,목", "MR", "1;4", "1001000", "X--X-", "2026-03-02;2026-03-05",
        "Mon 02.03.2026, Thu 05.03.2026", "Mon or Thu",
        "Mon 2 Mar, Thu 5 March"],
    "135": ["M-W-F", "Mo-Mi-Fr",
        "MWF", "M/W/F", "L,X,V", "月水金", "월수금", "Mon-Fri except Tue, Thu", "day 1;day 3;day 5"],
    "12345": ["Mon-Fri", "weekdays", "by Friday", "Mo–Fr", "de lunes a viernes", "du lundi au vendredi",
        "ma t/m vr", "bis Freitag", "до пятницы", "od pon do pt", "周一至周五", "月曜から金曜まで",
        "금요일까지", "Cuma'ya kadar", "before Saturday", "not weekends", "MTWTF", "2026-03-02..2026-03-06",
        "02/03/2026 - 06/03/2026", "by 6 Mar 2026", "Mon 2026-03-02 to Fri 2026-03-06", "any working day"],
    "34567": ["from Wed", "after Tuesday", "ab Mittwoch", "Wed onwards", "from 2026-03-04"],
    "167": ["Sat-Mon", "weekend, Monday"],
    "1234567": ["", "any", "Any day", "cualquier día", "egal", "n'importe quel jour", "любой день", "daily",
        "-"],
}
FREQUENCIES = {
    (2, 7): ["2x per week", "twice a week", "twice weekly", "2/week", "2 x wk", "2 days a week", "2x/Woche",
        "zweimal pro Woche", "2 keer per week", "2 veces por semana", "2 fois par semaine",
        "2 volte a settimana", "2x por semana", "2 раза в неделю", "2 razy w tygodniu", "haftada 2 kez",
        "2x seminggu", "2 lần/tuần", "每周2次", "週2回", "주 2회"],
    (1, 14): ["fortnightly", "every 2 weeks", "every other week", "2-weekly", "14-tägig", "alle 14 Tage",
        "quincenal", "cada 15 días", "tous les 15 jours", "om de week", "раз в 2 недели", "co 2 tygodnie",
        "2 haftada bir", "2 minggu sekali", "隔週", "2週間に1回", "격주", "每两周一次"],
    (1, 7): ["weekly", "once a week", "wöchentlich", "semanal", "毎週"],
    (1, 1): ["daily", "every day", "täglich", "diario", "매일"],
    (1, 3): ["every 3 days"],
    (2, 28): ["twice a month"],
    (3, 0): ["3", "3x", "3.0", "3 times"],
}
# fmt: on


@pytest.mark.parametrize("expected", DAYS)
def test_days(expected):
    assert {text: allowed(text) for text in DAYS[expected]} == dict.fromkeys(DAYS[expected], expected)


@pytest.mark.parametrize(
    "text", ["Monster", "Mon-", "Fri 3 pm", "2026-03-06..2026-03-02", "before Monday", "99", "or"]
)
def test_other_text_is_no_day(text):
    with pytest.raises(ValueError, match="not a day"):
        to_days(text)


def test_a_short_name_is_read_in_the_language_of_its_column():
    assert allowed("Ma", language=language_of(["Lu", "Ma", "Mi"])) == "2"
    assert allowed("Ma", language=language_of(["Ma", "Wo", "Vr"])) == "1"


def test_by_friday_is_the_first_friday_of_the_period():
    assert allowed("by Fri", to_period("Wed-Tue")) == "123"
    assert allowed("by Tue", to_period("Mon-Fri, 2 weeks")) == "12"


def test_alternatives_of_several_days_are_patterns():
    assert to_days("Mon+Thu or Tue+Fri", MARCH).patterns == ({1, 4}, {2, 5})
    assert not to_days("Mon, Tue or Fri", MARCH).patterns


@pytest.mark.parametrize("expected", FREQUENCIES)
def test_frequencies(expected):
    texts = FREQUENCIES[expected]
    assert {text: to_frequency(text) for text in texts} == dict.fromkeys(texts, expected)
    assert to_frequency(to_frequency(texts[0]).text) == expected


def test_a_header_gives_the_span_of_bare_numbers():
    assert [to_frequency(text, 7) for text in ("2", "0.5", "monthly")] == [(2, 7), (1, 14), (1, 28)]
    assert [to_day_count(text) for text in ("2", "3 days", "1 Woche")] == [2, 3, 7]


@pytest.mark.parametrize("text", ["often", "2x per day", "1.5", "-1", "2-3x per week", "every 0 days"])
def test_other_text_is_no_frequency(text):
    with pytest.raises(ValueError, match="visit"):
        to_frequency(text)


@pytest.mark.parametrize(
    ("text", "first", "numbers"),
    [
        ("Mon-Fri", "Mon", [1, 2, 3, 4, 5]),
        ("Mo,Mi,Fr", "Mon", [1, 3, 5]),
        ("Sat-Tue", "Sat", [1, 2, 3, 4]),
        ("thu", "Thu", [1]),
        ("Mon,Tue, 2 weeks", "Mon", [1, 2, 8, 9]),
        ("2026-03-03", "Tue 3 Mar", [1]),
        ("2026-03-06..2026-03-09", "Fri 6 Mar", [1, 2, 3, 4]),
        ("2026-03-06-2026-03-09", "Fri 6 Mar", [1, 2, 3, 4]),
        ("2026-03-06:2026-03-09", "Fri 6 Mar", [1, 2, 3, 4]),
        ("2026-03-06/2026-03-09", "Fri 6 Mar", [1, 2, 3, 4]),
        ("2026-03-06,2026-03-09", "Fri 6 Mar", [1, 4]),
        ("Mon-Fri 2026-03-01..2026-03-09", "Mon 2 Mar", [1, 2, 3, 4, 5, 8]),
        ("03/02/2026 to 03/04/2026", "Mon 2 Mar", [1, 2, 3]),
        ("1-3", "Day 1", [1, 2, 3]),
    ],
)
def test_periods(text, first, numbers):
    period = to_period(text)
    assert (period[0].label, [day.number for day in period]) == (first, numbers)
    assert to_period(period_text(period)) == period


@pytest.mark.parametrize(
    ("text", "why"), [("soon", "no days"), ("3", "no days"), ("2026-03-02..2026-04-06", "35 days")]
)
def test_a_period_is_refused_with_the_reason(text, why):
    with pytest.raises(ValueError, match=why):
        to_period(text)


@pytest.mark.parametrize(
    "text",
    ["周一至周五 9:00-17:00", "月～金 9:00～17:00", "평일 09:00~17:00", "Thứ 2 - Thứ 6: 9:00-17:00",
     "pon.-pt. 9:00-17:00", "Senin-Jumat 09:00-17:00", "Pzt-Cum 9:00-17:00"],
)  # fmt: skip
def test_hours_name_their_days_in_the_same_words(text):
    assert [bool(hours) for hours in to_week(text)] == [True] * 5 + [False] * 2
