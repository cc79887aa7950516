"""Columns are judged by their values as well as their headers."""

import pytest

FLEET = {"vehicles": 1, "depot": "52,5"}


def ids(items):
    return [each.id for each in items]


@pytest.mark.parametrize("headers", ["type,category", "Kind,Role", "type,What"])
def test_the_type_is_the_column_that_tells_the_depot(read, headers):
    rows = "H,Large,depot,52,5\nA,Small,customer,52.1,5\nB,Large,customer,52.2,5\n"
    problem = read(f"id,{headers},lat,lon\n{rows}")
    assert (ids(problem.depots), ids(problem.stops)) == (["H"], ["A", "B"])


@pytest.mark.parametrize(
    "text",
    [
        "Order;MatrixID;x;y\n501;7;10;20\n502;8;14;26\n",
        "Code,Order No,x,y\nK,501,10,20\nK,502,14,26\n",
    ],
)
def test_the_id_is_the_column_that_tells_the_orders_apart(read, text):
    assert ids(read(text).stops) == ["501", "502"]


def test_names_are_found_under_any_header(read):
    problem = read(
        "Type,Apotheke,Long,Lat\nWarehouse,Hub,5,52\nSmall,Alder Mart,5,52.1\nSmall,Birch Mart,5,52.2\n"
    )
    assert [stop.label for stop in problem.stops] == ["Alder Mart", "Birch Mart"]


@pytest.mark.parametrize(
    "text",
    [
        "id,Foo,Bar\nA,172.6012,-43.5012\nB,172.6212,-43.5212\n",
        "id,Foo,Bar\nA,-43.5012,172.6012\nB,-43.5212,172.6212\n",
        "id,x,y\nA,-43.5012,172.6012\nB,-43.5212,172.6212\n",
        'id,Foo\nA,"172.6012, -43.5012"\nB,"172.6212, -43.5212"\n',
        'id,position\nA,"[-43.5012, 172.6012]"\nB,"[-43.5212, 172.6212]"\n',
    ],
)
def test_a_column_that_passes_90_is_the_longitude(look, text):
    found = look(text, vehicles=1, depot="-43.5,172.6")
    assert (found.problem.stops[0].position, found.questions) == ((172.6012, -43.5012), ())


@pytest.mark.parametrize(
    ("header", "yes", "no"), [("start", "TRUE", ""), ("Is origin", "1", "0"), ("Yard", "x", "")]
)
def test_a_lone_tick_under_a_word_for_the_start_marks_the_depot(read, header, yes, no):
    problem = read(f"id,lat,lon,{header}\nA,52.1,5,{no}\nB,52,5,{yes}\nC,52.2,5,{no}\n")
    assert ids(problem.depots) == ["B"]


def test_the_depot_may_be_given_by_a_rows_address(read):
    text = "address,lat,lon,kg\n1 Alder Way,52.1,5,3\n2 Birch Way,52,5,\n3 Cedar Way,52.2,5,4\n"
    for address, position, count in (("2 birch way", (5, 52), 2), ("1 Alder Way", (5, 52.1), 3)):
        problem = read(text, depot=address)
        assert (problem.depots[0].position, len(problem.stops)) == (position, count)


def test_a_depot_in_place_of_a_load_is_the_depot_on_every_day(files):
    text = "id,lat,lon,CUBE,DayOfWeek\n0,52,5,(Depot),(Depot)\n1,52.1,5,40,Mon\n2,52.2,5,25,Tue\n"
    (question,) = files.look(text, capacity=99).questions
    assert [choice.label[:3] for choice in question.choices] == ["The", "Mon", "Tue", "Pla"]
    problem = files.read(text, where="DayOfWeek=Tue")
    assert (ids(problem.depots), ids(problem.stops)) == (["0"], ["2"])


def test_depots_may_have_the_stops_headers(read):
    depots = "id,lat,lng,delivery_start,delivery_end\nYard,52,5,07:00,18:00\n"
    assert read("id,lat,lon\nA,52.1,5\n", depots=depots).depots[0].hours == (420, 1080)


def test_working_hours_beside_a_start_are_a_length(read):
    fleet = "id,Working hours,Start time\nV,09:00:00,06:00:00\n"
    (vehicle,) = read("id,lat,lon\nA,52.1,5\n", fleet=fleet, depot="52,5").vehicles
    assert (vehicle.shift_start, vehicle.max_duration) == (360, 540)


def test_a_weight_and_a_volume_are_both_read_despite_unknown_words(read):
    problem = read("id,lat,lon,Refuse weight (t),Refuse volume (cubic metres)\nA,52.1,5,0.5,6\n")
    assert (problem.units.load, problem.total_demand) == (("t", "m3"), (0.5, 6))


@pytest.mark.parametrize(
    "words",
    [
        ("CRITICA", "ALTA"),
        ("critical", "high"),
        ("1 - High", "3 - Low"),
        ("Low priority", "Very low"),
        ("Priority", "Standard"),
    ],
)
def test_priorities_keep_their_order(read, words):
    first, second = read("id,lat,lon,priority\nA,52.1,5,{}\nB,52.2,5,{}\n".format(*words)).stops
    assert first.priority > second.priority


def test_unknown_priorities_can_be_ranked(files):
    text = "id,lat,lon,priority\nA,52.1,5,Silver\nB,52.2,5,Gold\nC,52.3,5,high\n"
    assert [stop.priority for stop in files.answer(text, "stops.priority", "First Gold").stops] == [2, 3, 1]


@pytest.mark.parametrize(
    "headers",
    ["AantContainers,VolumePerContainer", "Boxes,Weight per box", "Bins,Bin volume", "Qty,Unit weight"],
)
def test_a_load_may_be_a_count_times_a_size(files, headers):
    text = f"id,x,y,Rhythm,{headers}\nA,1,2,2PWK,3,240\nB,3,4,1PWK,2,800\n"
    assert files.answer(text, "stops.load", "times", capacity=2000, depot="0,0").total_demand == (2320,)


def test_a_matrix_may_have_two_labels_for_each_place(read):
    stops = "No,Customer name,kg\nDC,Depot,0\n1,Alder,40\n2,Birch,25\n"
    body = "{},0,12,9\n{},12,0,5\n{},9,5,0\n"
    both = body.format("DC,Depot", "1,Alder", "2,Birch")
    for matrix in (
        f"No,Name,DC,1,2\n,,Depot,Alder,Birch\n{both}",
        f"No,Name,Depot,Alder,Birch\n{both}",
        f"No,Name,DC,1,2\n{both}",
        ",DC,1,2\n,Depot,Alder,Birch\n" + body.format("DC", "1", "2"),
    ):
        problem = read(stops, matrix=matrix, unit="matrix=km")
        assert problem.travel.distance.tolist() == [[0, 12, 9], [12, 0, 5], [9, 5, 0]]


def test_order_numbers_are_the_ids_and_shops_the_names(read):
    problem = read("Order,Shop,lat,lon\n501,Alder Mart,52.1,5\n502,Birch Mart,52.2,5\n")
    assert [(stop.id, stop.name) for stop in problem.stops] == [("501", "Alder Mart"), ("502", "Birch Mart")]
