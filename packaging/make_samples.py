"""Writes the samples under resources/. The same seeds give the same files."""

import csv
import datetime
import math
import random
from pathlib import Path

import xlsxwriter

RESOURCES = Path(__file__).parents[1] / "resources"
CITY_LAT, CITY_LON = 52.09, 5.11
SIGNS = ["Amber", "Birch", "Canal", "Corner", "Garden", "Harbour", "Lantern", "Maple", "Mill", "Tower"]
TRADES = ["Bakery", "Books", "Café", "Deli", "Florist", "Grocer", "Hardware", "Pharmacy"]
ROADS = ["Abbey", "Beacon", "Castle", "Dock", "Ferry", "Quay", "Market", "Orchard", "School", "Station"]
WINDOWS = [("08:00", "10:00"), ("08:00", "12:00"), ("10:00", "13:00"), ("12:00", "16:00"), ("", ""), ("", "")]
NOTES = ["Ring at the side door", "Use the loading bay", "Leave at the counter", *[""] * 9]
RHYTHMS = [
    *[("any", "weekly")] * 4,
    *[("any", "2x per week")] * 2,
    ("any", "3x per week"),
    ("Mon;Thu", "2x per week"),
    ("Tue-Fri", "weekly"),
    ("by Wednesday", "weekly"),
]
WEEKLY_HOURS = ["08:00-11:00", "Mon-Thu 10:00-13:00; Fri 08:00-10:00", *[""] * 4]


def shops(chance: random.Random, count: int) -> list[tuple[str, float, float]]:
    """Made-up shops in a ring of districts around the centre."""
    names = chance.sample([f"{sign} {trade}" for sign in SIGNS for trade in TRADES], count)
    districts = [(0.0, 0.0), *((0.04 * math.sin(turn), 0.07 * math.cos(turn)) for turn in range(6))]
    return [
        (
            name,
            round(chance.gauss(CITY_LAT + north, 0.009), 5),
            round(chance.gauss(CITY_LON + east, 0.015), 5),
        )
        for name, (north, east) in zip(names, chance.choices(districts, k=count), strict=True)
    ]


def write_csv(path: Path, rows: list[list[object]]) -> None:
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows(rows)


def solomon(path: Path) -> None:
    chance, horizon, service = random.Random(1), 480, 10
    centres = [(chance.randint(12, 88), chance.randint(12, 88)) for _ in range(8)]
    points: dict[tuple[int, int], None] = {(50, 50): None}
    while len(points) <= 100:
        x, y = chance.choice(centres)
        spread = 5 if len(points) % 3 else 22
        point = round(chance.gauss(x, spread)), round(chance.gauss(y, spread))
        if min(point) >= 0 and max(point) <= 100:
            points[point] = None
    rows = [(0, 50, 50, 0, 0, horizon, 0)]
    for number, (x, y) in enumerate(list(points)[1:], 1):
        away, width = math.ceil(math.dist((x, y), (50, 50))), chance.choice([60, 120, 240])
        ready = chance.randint(away, horizon - away - service - width)
        rows.append((number, x, y, chance.randint(5, 30), ready, ready + width, service))
    header = "CUST NO.   XCOORD.   YCOORD.    DEMAND  READY TIME  DUE DATE  SERVICE TIME"
    lines = [
        "SAMPLE100",
        "",
        "VEHICLE",
        "NUMBER     CAPACITY",
        "  25         200",
        "",
        "CUSTOMER",
        header,
        "",
    ]
    lines += ["".join(f"{value:>10}" for value in row)[4:] for row in rows]
    path.write_text("\n".join(lines) + "\n", newline="\n")


def delivery_day(path: Path) -> None:
    chance = random.Random(2)
    header = ["id", "name", "type", "lat", "lon", "demand_kg", "ready", "due", "service", "notes"]
    rows: list[list[object]] = [[*header, "vehicles", "capacity_kg"]]
    rows.append([0, "Central depot", "depot", 52.098, 5.075, "", "07:30", "17:00", "", "", 6, 800])
    for number, (name, lat, lon) in enumerate(shops(chance, 60), 1):
        load, window, service = (
            chance.randrange(15, 110, 5),
            chance.choice(WINDOWS),
            chance.choice([5, 10, 15]),
        )
        rows.append([number, name, "", lat, lon, load, *window, service, chance.choice(NOTES), "", ""])
    write_csv(path, rows)


def week(path: Path) -> None:
    chance = random.Random(6)
    header = ["id", "name", "type", "lat", "lon", "demand_kg", "days", "visits", "window", "service"]
    rows: list[list[object]] = [[*header, "vehicles", "capacity_kg"]]
    rows.append([0, "Central depot", "depot", 52.098, 5.075, "", "", "", "08:00-14:00", "", 2, 700])
    for number, (name, lat, lon) in enumerate(shops(chance, 60), 1):
        load, window = chance.randrange(20, 90, 5), chance.choice(WEEKLY_HOURS)
        rows.append([number, name, "", lat, lon, load, *chance.choice(RHYTHMS), window, 15, "", ""])
    write_csv(path, rows)


def mixed_fleet(path: Path) -> None:
    chance = random.Random(3)
    stops: list[list[object]] = [
        [
            "id",
            "name",
            "lat",
            "lon",
            "demand_kg",
            "demand_m3",
            "pickup_kg",
            "ready",
            "due",
            "service",
            "skills",
        ]
    ]
    for number, (name, lat, lon) in enumerate(shops(chance, 40), 101):
        weight, empties = chance.randrange(30, 220, 10), chance.choice(["", "", "", 20, 40])
        volume = round(weight * chance.uniform(0.003, 0.008), 1)
        skills = "chilled" if name.endswith(("Deli", "Grocer")) else ""
        stops.append([number, name, lat, lon, weight, volume, empties, *chance.choice(WINDOWS), 15, skills])
    depots: list[list[object]] = [
        ["id", "name", "lat", "lon", "ready", "due", "service"],
        ["West", "West depot", 52.105, 5.055, "07:00", "18:00", 15],
        ["East", "East depot", 52.075, 5.165, "07:00", "18:00", 15],
    ]
    columns = (
        "id count depot capacity_kg capacity_m3 shift_start shift_end fixed_cost cost_per_km cost_per_hour"
    )
    fleet: list[list[object]] = [
        [*columns.split(), "skills", "break_earliest", "break_latest", "break_duration", "reload"],
        ["Van", 3, "West", 900, 6, "07:30", "16:30", 40, 0.3, 25, "", "11:30", "13:30", 30, "yes"],
        [
            "Chilled van",
            2,
            "East",
            800,
            5,
            "07:30",
            "16:30",
            55,
            0.4,
            25,
            "chilled",
            "11:30",
            "13:30",
            30,
            "no",
        ],
        ["Lorry", 1, "East", 2200, 14, "07:00", "16:00", 90, 0.6, 30, "", "11:30", "13:30", 45, "no"],
    ]
    with xlsxwriter.Workbook(path) as book:
        book.set_properties({"created": datetime.datetime(2025, 1, 1)})
        bold = book.add_format({"bold": True})
        for name, rows in {"Stops": stops, "Depots": depots, "Fleet": fleet}.items():
            sheet = book.add_worksheet(name)
            for index, row in enumerate(rows):
                sheet.write_row(index, 0, row, None if index else bold)
            sheet.freeze_panes(1, 0)
            sheet.autofit()


def made_up_town(path: Path) -> list[str]:
    """Writes a grid of streets with a river and two bridges, out in the North Sea. Returns its addresses."""
    import osmium
    from osmium.osm.mutable import Node, Way

    def at(x: float, y: float) -> tuple[float, float]:
        return round(3 + 0.007 * x + 0.0006 * math.sin(y), 7), round(
            54.7 + 0.003 * (y + 0.1 * math.sin(x)), 7
        )

    across, up = [f"{sign} Street" for sign in SIGNS[:8]], [f"{name} Road" for name in ROADS]
    ways = [([(4.5, y / 2) for y in range(-1, 16)], {"waterway": "river"})]
    houses = {}
    for y, name in enumerate(across):
        spans = [range(10)] if y in (1, 5) else [range(5), range(5, 10)]
        kind = "secondary" if len(spans) == 1 else "residential"
        ways += [([(x, y) for x in span], {"highway": kind, "name": name}) for span in spans]
        for block in set(range(9)) - {4}:
            for step in range(1, 5):
                houses[block + step / 5, y + (0.1 if step % 2 else -0.1)] = name, str(10 * block + step)
    ways += [
        ([(x, y) for y in range(8)], {"highway": "residential", "name": name}) for x, name in enumerate(up)
    ]
    ids = {
        point: id
        for id, point in enumerate(dict.fromkeys([*(p for line, _ in ways for p in line), *houses]), 1)
    }
    header = osmium.io.Header()
    header.add_box(osmium.osm.Box(*at(-0.5, -0.5), *at(9.5, 7.5)))
    with osmium.SimpleWriter(path, header=header, overwrite=True) as writer:
        for point, id in ids.items():
            tags = dict(zip(("addr:street", "addr:housenumber"), houses.get(point, ()), strict=False))
            writer.add_node(Node(id=id, location=at(*point), tags=tags))
        for id, (line, tags) in enumerate(ways, 1):
            writer.add_way(Way(id=id, nodes=[ids[point] for point in line], tags=tags))
    return [f"{number} {street}" for street, number in houses.values()]


def address_day(path: Path, addresses: list[str]) -> None:
    """One street is misspelled, to show how doubts are settled."""
    chance = random.Random(4)
    depot, *chosen = chance.sample(addresses, 31)
    chosen[5] = chosen[5].replace("Birch", "Burch")
    rows: list[list[object]] = [
        [
            "name",
            "address",
            "type",
            "demand_kg",
            "ready",
            "due",
            "service",
            "notes",
            "vehicles",
            "capacity_kg",
        ],
        ["Depot", depot, "depot", "", "07:30", "17:00", "", "", 3, 700],
    ]
    for (name, _, _), address in zip(shops(chance, 30), chosen, strict=True):
        load, window = chance.randrange(15, 110, 5), chance.choice(WINDOWS)
        rows.append([name, address, "", load, *window, 10, chance.choice(NOTES), "", ""])
    write_csv(path, rows)


if __name__ == "__main__":
    (RESOURCES / "samples").mkdir(exist_ok=True)
    solomon(RESOURCES / "samples" / "solomon-100.txt")
    delivery_day(RESOURCES / "samples" / "delivery-day.csv")
    week(RESOURCES / "samples" / "week.csv")
    mixed_fleet(RESOURCES / "samples" / "mixed-fleet.xlsx")
    town = made_up_town(RESOURCES / "samples" / "made-up-town.osm.pbf")
    address_day(RESOURCES / "samples" / "addresses.csv", town)
