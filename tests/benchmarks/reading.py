"""How long 10,000 rows take to open, each in a fresh process: python tests/benchmarks/reading.py"""

import csv
import random
import subprocess
import sys
import tempfile
from pathlib import Path

import xlsxwriter

ROWS = 10_000
TARGET_SECONDS = 2.0
HEADERS = ["Order ID", "Customer", "Address", "Latitude", "Longitude", "Weight (kg)", "Volume (m3)"]
HEADERS += ["Time window start", "Time window end", "Service (min)", "Skills", "Phone"]
TIMED = """
import sys, time
from routeswarm.formats.read import read_problem
wall, cpu = time.perf_counter(), time.process_time()
stops = len(read_problem(sys.argv[1]).stops)
print(stops, time.perf_counter() - wall, time.process_time() - cpu)
"""


def row(number, dice):
    opens = dice.randrange(6 * 60, 14 * 60)
    window = [f"{minute // 60}:{minute % 60:02}" for minute in (opens, opens + 180)]
    position = [round(dice.uniform(low, low + 0.5), 6) for low in (52, 5)]
    loads = [round(dice.uniform(1, 500), 1), round(dice.uniform(0, 2), 3)]
    who = [f"A{number}", f"Café {number}", f"{number} Mill Lane"]
    return [
        *who,
        *position,
        *loads,
        *window,
        dice.randrange(3, 30),
        dice.choice(["", "cold"]),
        f"06-{number}",
    ]


def write_files(folder):
    dice = random.Random(1)
    rows = [HEADERS, *(row(number, dice) for number in range(ROWS))]
    with (folder / "commas.csv").open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows(rows)
    with (folder / "semicolons.csv").open("w", newline="", encoding="cp1252") as file:
        csv.writer(file, delimiter=";").writerows(
            [str(cell).replace(".", ",") for cell in cells] for cells in rows
        )
    with xlsxwriter.Workbook(folder / "book.xlsx") as book:
        sheet = book.add_worksheet()
        for number, cells in enumerate(rows):
            sheet.write_row(number, 0, cells)
    return sorted(folder.iterdir())


def main():
    slow = False
    with tempfile.TemporaryDirectory() as folder:
        for path in write_files(Path(folder)):
            stops, wall, cpu = map(
                float, subprocess.check_output([sys.executable, "-c", TIMED, path]).split()
            )
            print(f"{path.name:16}{stops:8,.0f} stops {wall:6.2f} s ({cpu:.2f} s of CPU)")
            slow |= wall > TARGET_SECONDS or stops != ROWS
    return int(slow)


if __name__ == "__main__":
    sys.exit(main())
