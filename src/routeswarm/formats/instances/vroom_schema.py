"""The part of VROOM's input that is read. Times are seconds, distances metres, points [lon, lat]."""

from typing import Annotated, Any

from msgspec import Meta, Struct

from routeswarm.formats.limits import MAX_NUMBER

Amount = Annotated[float, Meta(ge=0, le=MAX_NUMBER)]
Index = Annotated[int, Meta(ge=0, le=2**31)]
Coordinate = Annotated[float, Meta(ge=-MAX_NUMBER, le=MAX_NUMBER)]
Point = tuple[Coordinate, Coordinate]
Span = tuple[Amount, Amount]
Table = list[list[Amount]]


class Step(Struct):
    id: int | str = ""
    description: str | int | None = ""
    location: Point | None = None
    location_index: Index | None = None
    setup: Amount = 0
    service: Amount = 0
    setup_per_type: dict[str, Amount] = {}
    service_per_type: dict[str, Amount] = {}
    time_windows: tuple[Span, ...] = ()


class Job(Step, kw_only=True):
    id: int | str
    amount: tuple[Amount, ...] = ()  # the older name of delivery
    delivery: tuple[Amount, ...] = ()
    pickup: tuple[Amount, ...] = ()
    skills: tuple[int | str, ...] = ()
    priority: Amount = 0


class Shipment(Struct):
    pickup: Step
    delivery: Step
    amount: tuple[Amount, ...] = ()
    skills: tuple[int | str, ...] = ()
    priority: Amount = 0


class Break(Struct):
    id: int | str = 0
    description: str = ""
    time_windows: tuple[Span, ...] = ()
    service: Amount = 0


class Costs(Struct):
    fixed: Amount = 0
    per_hour: Amount = 3600  # of driving
    per_task_hour: Amount = 0  # of set-up and service
    per_km: Amount = 0


class Vehicle(Struct):
    id: int | str
    description: str | int | None = ""
    type: str = ""
    profile: str = "car"
    start: Point | None = None
    start_index: Index | None = None
    end: Point | None = None
    end_index: Index | None = None
    capacity: tuple[Amount, ...] = ()
    costs: Costs | None = None
    skills: tuple[int | str, ...] = ()
    time_window: Span | None = None
    breaks: tuple[Break, ...] = ()
    speed_factor: Annotated[float, Meta(ge=0.01, le=5)] = 1
    max_tasks: Index | None = None
    max_distance: Amount | None = None
    max_travel_time: Amount | None = None

    @property
    def starts_anywhere(self) -> bool:
        return self.start is None and self.start_index is None


class Matrices(Struct):
    durations: Table | None = None
    distances: Table | None = None


class File(Struct):
    vehicles: list[Vehicle]
    jobs: list[Any] = []  # each is checked alone as a Job, so that a bad one costs only itself
    shipments: list[Any] = []  # likewise, as a Shipment
    matrices: dict[str, Matrices] = {}  # by profile
    matrix: Table | None = None  # the older form of the durations
