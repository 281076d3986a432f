"""Money, today's network and one list of sites, against recounts and brute force."""

import csv
import itertools
from pathlib import Path

import numpy as np
import pytest

NAMES = ["Ash", "Birch", "Cedar", "Dale", "Elm", "Fern", "Grove"]
STATUS = ["Must Stay", "existing.", "OPEN", "candidate", "new", "Excluded", "potential"]
EXISTS, STAYS, ALLOWED = {0, 1, 2}, {0}, [0, 1, 2, 3, 4, 6]
SITES = ("--sites", "sites.csv", "--site-status", "status", "--site-cost", "rent")
PRICES = ("--weight", "tons", "--handling-cost", "handling", "--closing-cost", "closing")
BY_PLACE = ("in.csv", *SITES, *PRICES, "--columns", "x,y", "--rate", "rate", "--circuity", 1.25)
COSTS = ("--costs", "routes.csv", "--cost", "km", "--freight", "price")
BY_TABLE = ("in.csv", *SITES, *PRICES, *COSTS)
both_ways = pytest.mark.parametrize("flags", [BY_PLACE, BY_TABLE], ids=["places", "table"])


def write(path, header, rows):
    with Path(path).open("w", newline="") as stream:
        csv.writer(stream).writerows([header.split(","), *rows])


def read(path):
    with Path(path).open(newline="") as stream:
        return list(csv.DictReader(stream))


class Company:
    """Its table of routes has the distances and prices that its places and rates imply."""

    def __init__(self, rng, count=24):
        self.points, self.places = rng.uniform(0, 100, (count, 2)), rng.uniform(0, 100, (7, 2))
        self.tons = rng.integers(1, 60, count).astype(float)
        self.rates = rng.uniform(0.1, 0.4, count)
        self.rent, self.handling = rng.uniform(300, 1500, 7), rng.uniform(0, 4, 7)
        self.closing = np.array([50, 200, 90, 0, 0, 0, 0.0])
        self.current = np.arange(count) % 3
        self.km = 1.25 * np.linalg.norm(self.points[:, None] - self.places, axis=2)
        self.prices = self.rates[:, None] * self.km
        self.save()

    def save(self, depots=None, status=STATUS, capacities=("",) * 7):
        customers = [f"c{i}" for i in range(len(self.tons))]
        depots = depots or [NAMES[j] for j in self.current]
        rows = zip(customers, *self.points.T, self.tons, self.rates, depots, strict=True)
        write("in.csv", "name,x,y,tons,rate,depot", rows)
        closing = [cost or "" for cost in self.closing]
        columns = NAMES, *self.places.T, status, self.rent, self.handling, closing, capacities
        write("sites.csv", "name,x,y,status,rent,handling,closing,room", zip(*columns, strict=True))
        routes = [
            (customers[i], NAMES[j], km, self.prices[i, j])
            for (i, j), km in np.ndenumerate(self.km)
        ]
        write("routes.csv", "customer,site,km,price", routes)

    def cheapest(self, used):
        used = np.array(sorted(used))
        return used[(self.prices + self.handling)[:, used].argmin(axis=1)]

    def recount(self, used, served=None):
        served = self.cheapest(used) if served is None else served
        closed = [j for j in range(7) if j not in used]
        return {
            "transport": self.tons @ self.prices[np.arange(len(served)), served],
            "handling": self.tons @ self.handling[served],
            "sites": self.rent[list(used)].sum() + self.closing[closed].sum(),
            "penalty": 0,
            "unserved": 0,
        }

    def best(self, sizes=range(1, 7), allowed=ALLOWED):
        sets = (set(some) for k in sizes for some in itertools.combinations(allowed, k))
        return min((s for s in sets if s >= STAYS), key=lambda s: sum(self.recount(s).values()))


@pytest.fixture
def company(command, rng):
    return Company(rng)


def indices(found):
    return {NAMES.index(name) for name in found["sites"]}


@both_ways
@pytest.mark.parametrize("seed", range(3))
def test_the_plan_and_its_saving_are_those_of_brute_force(command, flags, seed):
    company = Company(np.random.default_rng(seed))
    found = command.json("solve", *flags, "--current", "depot", "--all-sites", "all.csv")
    best = company.best()
    plan, today = company.recount(best), company.recount(EXISTS, company.current)
    assert indices(found) == best
    assert found["breakdown"] == pytest.approx(plan)
    assert found["today"]["breakdown"] == pytest.approx(today)
    served = company.cheapest(best)
    assert found["objective"] == pytest.approx(company.tons @ company.km[np.arange(24), served])
    assert [NAMES[j] for j in found["site_indices"][1:]] == found["sites"][1:]
    changes, moved = found["changes"], served != company.current
    assert changes["savings"] == pytest.approx({kind: today[kind] - plan[kind] for kind in plan})
    assert changes["saving"] == pytest.approx(sum(today.values()) - sum(plan.values()))
    assert set(changes["opened"]) == {NAMES[j] for j in best - EXISTS}
    assert set(changes["closed"]) == {NAMES[j] for j in EXISTS - best}
    assert changes["moved_lines"] == (np.flatnonzero(moved) + 2).tolist()
    assert changes["moved_weight"] == company.tons[moved].sum()
    assert changes["caveats"] == []
    fates = [["unused", "opens"], ["closes", "stays"]]
    expected = [fates[j in EXISTS][j in best] if j in ALLOWED else "excluded" for j in range(7)]
    assert [row["outcome"] for row in read("all.csv")] == expected


@both_ways
def test_a_sweep_has_the_saving_for_each_k(command, company, flags):
    flags = ("sweep", *flags, "--current", "depot", "-k", "2:4")
    today = sum(company.recount(EXISTS, company.current).values())
    totals = [sum(company.recount(company.best([k])).values()) for k in (2, 3, 4)]
    savings = [changes["saving"] for changes in command.json(*flags)["changes"]]
    assert savings == pytest.approx([today - total for total in totals])
    assert command(*flags) == 0
    assert all(f" {total:,.{int(max(totals) < 1e4)}f} " in command.out for total in totals)
    assert f"the total is {today:,.0f}" in command.out


def test_the_summary_has_the_cost_by_kind(command, company):
    assert command("solve", *BY_PLACE, "--current", "depot") == 0
    plan, today = company.recount(company.best()), company.recount(EXISTS, company.current)
    lines = [line.split() for line in command.out.splitlines()]
    for kind in ("transport", "handling", "sites"):
        costs = today[kind], plan[kind], today[kind] - plan[kind]
        assert [kind, *(f"{cost:,.0f}" for cost in costs)] in lines
    assert f"saves {sum(today.values()) - sum(plan.values()):,.0f} (" in command.out
    assert "closed" not in command.err


@both_ways
def test_the_files_of_a_solve_evaluate_to_its_figures(command, company, flags):
    company.save(capacities=[250, "", 200, 200, 200, 200, 200])
    flags = (*flags, "--capacity", "room")
    plan = command.json("solve", *flags, "--centers", "plan.csv", "--assignments", "served.csv")
    assert "an empty --capacity means no limit: Birch" in command.err
    found = command.json(
        "evaluate", "served.csv", *flags[1:], "--fixed", "plan.csv", "--current", "site"
    )
    assert (found["status"], found["violations"]) == ("evaluated", [])
    for key in ("sites", "loads", "capacities", "breakdown", "objective", "max_distances"):
        assert found[key] == pytest.approx(plan[key])


def test_free_centers_evaluate_to_their_figures(command, company):
    flags = ("--columns", "x,y", "--weight", "tons", "--rate", 0.2, "--capacity", 300)
    files = ("--centers", "plan.csv", "--assignments", "served.csv")
    plan = command.json("solve", "in.csv", *flags, "-k", 3, *files)
    found = command.json(
        "evaluate", "served.csv", *flags, "--fixed", "plan.csv", "--current", "center"
    )
    for key in ("loads", "breakdown", "mean_distances"):
        assert found[key] == pytest.approx(plan[key])


@both_ways
def test_which_centers_are_evaluated(command, company, flags):
    assert command.json("evaluate", *flags)["breakdown"] == pytest.approx(company.recount(EXISTS))
    write("two.csv", "name,x,y", [(NAMES[j], *company.places[j]) for j in (4, 1)])
    found = command.json("evaluate", *flags, "--fixed", "two.csv")
    assert found["breakdown"] == pytest.approx(company.recount({0, 1, 4}))
    assert "not in --fixed, so they close: Cedar" in command.err
    plain = [flag for flag in flags if flag not in ("--site-status", "status")]
    assert command.json("evaluate", *plain)["breakdown"] == pytest.approx(company.recount(range(7)))
    assert "took every site" in command.err
    found = command.json("evaluate", *plain, "--current", "depot")
    assert found["breakdown"] == pytest.approx(company.recount(EXISTS, company.current))


@both_ways
def test_broken_limits_have_names_and_numbers(command, company, flags):
    company.save(capacities=[10, *[""] * 6])
    km = company.km[np.arange(24), company.current]
    reach = np.sort(km)[-3:-1].mean().round()
    flags = (*flags, "--current", "depot", "--capacity", "room", "--max-distance", reach)
    found = command.json("evaluate", *flags)["violations"]
    far = {v["line"] - 2: v["value"] for v in found if v["limit"] == "max_distance"}
    assert far == pytest.approx({i: km[i] for i in np.flatnonzero(km > reach)})
    assert len(found) == len(far) + 1
    assert command("evaluate", *flags) == 0
    load, worst = company.tons[company.current == 0].sum(), km.argmax()
    assert f"Ash has a load of {load:.0f}, above its capacity of 10\n" in command.out
    assert f"c{worst} is {km.max():.3g} from {NAMES[company.current[worst]]}," in command.out
    assert command("solve", *flags) == 0
    assert f"today breaks {len(found)} limits that the plan keeps, so" in command.out


@both_ways
def test_an_excluded_site_that_serves_today_pays_for_closing(command, company, flags):
    company.save(status=["keep", "excluded", *STATUS[2:]])
    found = command.json("solve", *flags, "--current", "depot", "--max-gap", 0)
    plan = company.recount(company.best(allowed=[0, 2, 3, 4, 6]))
    assert found["breakdown"] == pytest.approx(plan)
    assert found["lower_bound"] == pytest.approx(sum(plan.values()))
    assert found["today"]["breakdown"] == pytest.approx(company.recount(EXISTS, company.current))
    assert "Birch" in found["changes"]["closed"]


def test_a_candidate_pays_nothing_for_closing(command, company):
    expected = company.recount(company.best())
    company.closing[[3, 4, 6]] = 1e6
    company.save()
    assert command.json("solve", *BY_PLACE)["breakdown"] == pytest.approx(expected)
    assert "no closing cost for Dale, Elm, Grove" in command.err


@both_ways
def test_names_in_current(command, company, flags):
    depots = [NAMES[j] for j in company.current]
    company.save(["", " BIRCH", *depots[2:]])
    served = np.append(company.cheapest(EXISTS)[0], company.current[1:])
    flags = ("evaluate", *flags, "--current", "depot")
    assert command.json(*flags)["breakdown"] == pytest.approx(company.recount(EXISTS, served))
    assert "empty for 1 of the rows, which go to their cheapest center: c0" in command.err
    found = command.json(*flags, "--unserved-cost", 1000)
    assert (found["unserved_lines"], found["breakdown"]["unserved"]) == (
        [2],
        1000 * company.tons[0],
    )
    assert command("solve", *flags[1:], "--unserved-cost", 1000) == 0
    assert "of the weight and the plan 0%, so the saving is not like for like" in command.out
    company.save(["Oak", "Ash", "Yew", *depots[3:]])
    assert "'Oak' (line 2), 'Yew' (line 4); there are Ash, Birch" in command.error(*flags)


def test_namesakes_and_other_words_are_refused(command):
    write("in.csv", "name,x,y,depot", [("a", 0, 0, "Elm"), ("b", 4, 0, "Elm")])
    flags = ("evaluate", "in.csv", "--sites", "sites.csv", "--current", "depot")
    write(
        "sites.csv",
        "name,x,y,is,may",
        [("Elm", 0, 3, "new", "open"), ("Elm", 0, 0, "open", "soon")],
    )
    assert "several centers have the name 'Elm' (line 2)" in command.error(*flags)
    assert command.json(*flags, "--site-status", "is")["objective"] == 4
    assert "has 'soon' (line 3)" in command.error(*flags, "--site-status", "may")


def test_free_centers_against_those_that_exist(command):
    rows = [
        ("a", 0, 0, 5, "West"),
        ("b", 1, 0, 1, "Mid"),
        ("c", 20, 0, 4, "Mid"),
        ("d", 50, 0, 2, "Hub"),
    ]
    write("in.csv", "name,x,y,tons,depot", rows)
    write("old.csv", "name,x,y", [("West", 0, 0), ("Mid", 10, 0)])
    write("hub.csv", "name,x,y", [("Hub", 50, 3)])
    flags = (
        "in.csv",
        "--weight",
        "tons",
        "--existing",
        "old.csv",
        "--fixed",
        "hub.csv",
        "--rate",
        2,
    )
    changes = command.json("solve", *flags, "-k", 3, "--current", "depot")["changes"]
    assert changes["saving"] == pytest.approx(2 * (9 + 4 * 10 - 1))
    assert (changes["opened"], changes["closed"], changes["moved_weight"]) == (["c"], ["Mid"], 5)
    assert command.json("solve", *flags, "-k", 3)["changes"]["saving"] == pytest.approx(80)
    found = command.json("evaluate", *flags, "--current", "depot")
    assert found["penalized_objective"] == 2 * (9 + 40 + 6)


def test_rows_as_sites(command):
    rows = [
        ("a", 0, 1, "b", "new"),
        ("b", 1, 1, "b", "open"),
        ("c", 9, 5, "b", "excluded"),
        ("d", 7, 1, "b", ""),
    ]
    write("in.csv", "name,x,tons,depot,status", rows)
    flags = ("--sites", "points", "--weight", "tons", "--site-status", "status", "-k", 1)
    found = command.json("solve", "in.csv", *flags, "--current", "depot")
    assert (found["sites"], found["site_indices"]) == (["d"], [3])
    assert found["changes"]["saving"] == (1 + 40 + 6) - (7 + 6 + 10)
    assert "an empty status means a candidate: d" in command.err


def test_a_pair_without_a_route_is_a_broken_limit(command):
    write("in.csv", "name,depot", [("a", "North"), ("b", "North")])
    write(
        "routes.csv", "customer,site,km", [("a", "North", 1), ("a", "South", 5), ("b", "South", 2)]
    )
    flags = ("in.csv", "--costs", "routes.csv", "--current", "depot")
    (broken,) = command.json("evaluate", *flags, "--assignments", "served.csv")["violations"]
    assert broken["text"] == "b has no route from North"
    assert [row["site"] for row in read("served.csv")] == ["North", "North"]
    write("one.csv", "North", [])
    assert "give --fixed-no-header" in command.error("evaluate", *flags, "--fixed", "one.csv")
    assert command("solve", *flags, "-k", 1) == 0
    assert "b has no route from North" in command.out


@both_ways
def test_order_lines_are_summed(command, company, flags, rng):
    whole = command.json("solve", *flags, "--current", "depot")
    lines = []
    for row in read("in.csv"):
        tons, rate = float(row["tons"]), float(row["rate"])
        lines += [
            row | {"tons": tons / 4, "rate": rate * 2.5},
            row | {"tons": tons * 0.75, "rate": rate / 2},
        ]
    lines = [lines[i] for i in rng.permutation(len(lines))]
    write("in.csv", ",".join(lines[0]), [line.values() for line in lines])
    command("solve", *flags)
    assert "--sum-by" in command.err
    flags = ("solve", *flags, "--current", "depot", "--sum-by", "name")
    found = command.json(*flags, "--assignments", "served.csv")
    assert found["rows"] == 24
    assert found["breakdown"] == pytest.approx(whole["breakdown"])
    assert found["changes"]["moved_rows"] == whole["changes"]["moved_rows"]
    assert len(found["changes"]["moved_lines"]) == 2 * whole["changes"]["moved_rows"]
    served = company.cheapest(company.best())
    expected = [(line["name"], NAMES[served[int(line["name"][1:])]]) for line in lines]
    assert [(row["name"], row["site"]) for row in read("served.csv")] == expected

    lines[0]["depot"] = "Ash" if lines[0]["depot"] != "Ash" else "Birch"
    write("in.csv", ",".join(lines[0]), [line.values() for line in lines])
    assert command.json(*flags)["rows"] == 25
    assert f"differ in their --current: {lines[0]['name']} (lines 2, " in command.err


def test_summed_lines_are_split_together_and_namesakes_stay_apart(command):
    write("in.csv", "name,x,y", [("a", 0, 0), ("a", 9, 0), ("A", 0, 0), ("a", 0, 0), ("a", 0, 0)])
    write("sites.csv", "name,x,y", [("West", 0, 0), ("East", 9, 0)])
    flags = ("--sites", "sites.csv", "--capacity", 3, "--split", "--assignments", "served.csv")
    assert command.json("solve", "in.csv", *flags, "--sum-by", "name")["objective"] == 9
    assert "differ in their place: a (lines 2, 3)" in command.err
    rows = read("served.csv")
    assert len(rows) == 9
    assert sum(float(row["share"]) for row in rows if row["site"] == "West") == pytest.approx(3)
    assert (
        command("evaluate", "served.csv", *flags[:2], "--columns", "x,y", "--current", "site") == 0
    )
    assert "multiply the weights by the column 'share'" in command.err


def test_freight_from_the_sites_with_a_gap(command):
    routes = [("N", "a", 1, 9), ("N", "b", 2, ""), ("N", "c", 3, 1)]
    routes += [("S", "c", 1, 5), ("S", "b", 7, 4), ("S", "a", 8, 2)]
    write("routes.csv", "origin,destination,km,price", routes)
    flags = ("solve", *COSTS, "--points-are", "destinations", "-k", 2)
    found = command.json(*flags)
    assert (found["penalized_objective"], found["objective"]) == (2 + 4 + 1, 8 + 7 + 3)
    assert "cannot be used; the first is between N and b" in command.err
    found = command.json(*flags, "--max-distance", 7)
    assert (found["penalized_objective"], found["objective"]) == (9 + 4 + 1, 1 + 7 + 3)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (("solve", "in.csv", "-k", "3:8"), "`mwcore sweep -k 3:8`"),
        (("solve", "in.csv", "-k", "3,5"), "`mwcore sweep -k 3,5`"),
        (("evaluate", *BY_PLACE, "--max-unserved", "auto"), "auto needs --current"),
        (("evaluate", "in.csv"), "evaluate needs the centers"),
        (("solve", "in.csv", "--current", "depot"), "--current needs --sites or --fixed or"),
        (("solve", *BY_PLACE, "--existing", "sites.csv"), "--existing is for free centers"),
        (("solve", *BY_TABLE, "--rate", 1), "--freight takes the place of --rate"),
        (("solve", *BY_TABLE, "--freight", "toll"), "--freight: there is no column 'toll'"),
        (
            ("solve", *BY_PLACE, "--handling-costs", "room"),
            "line 2, column 8 ('room'): the cell is",
        ),
        (("solve", *BY_PLACE, "--fixed", "sites.csv"), "--site-status excludes the fixed Fern"),
    ],
)
def test_refusals(command, company, flags, message):
    assert message in command.error(*flags)
