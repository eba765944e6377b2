import math
from itertools import combinations, permutations

import pytest

from scoring.network import lay_out, simulate
from scoring.network.tables import network_calculation, network_tables
from tests.scoring.network.networks import INFLUENCES, RATINGS, entered, rated
from tests.studies import analysis_of, example, expected

STUDIES = {
    "entered": example("earth-dams"),
    "compared": rated({"influences": INFLUENCES, "cause_comparisons": {"C": [["A", "B", "3"]]}}),
    "endless": entered([["A", "B", 1], ["B", "A", 1]]),
    "singular": rated({"influences": [[*pair, "Low"] for pair in permutations(RATINGS, 2)]}),
    "no links": entered([]),
    "waiting": rated({}, network={}),
    "nobody": rated({}, network={"modes": []}),
    "unranked": entered([["A", "B", 0.5]], RATINGS | {"B": (None, 1, 1)}),
}


def fully_linked(size):
    ratings = {f"R{number}": (1 + number % 10, 5, 5) for number in range(size)}
    return analysis_of(entered([[*pair, 0.5 / size] for pair in permutations(ratings, 2)], ratings)).network


@pytest.mark.parametrize("name", STUDIES)
def test_every_state_of_a_network_can_be_shown(name):
    analysis = analysis_of(STUDIES[name])
    network = analysis.network
    assert bool(network.problem) == (network.figures is None)
    assert len(lay_out(network).nodes) == len(network.risks)
    for table in (network_tables(analysis, simulate(analysis)) | network_calculation(analysis)).values():
        assert table.shown()
        for cell in (cell for row in table.rows for cell in row):
            assert type(cell) in (str, int, type(None)) or (type(cell) is float and abs(cell) < 1e4)


def test_the_criticality_table_holds_the_recomputed_figures():
    table = network_tables(analysis_of(STUDIES["entered"]))["criticality"]
    first = dict(zip((column.heading.lower() for column in table.columns), table.rows[0], strict=True))
    assert (first["rank"], first["code"]) == (1, "R3")
    for figure in ("frequency", "consequence", "criticality"):
        assert first[figure] == pytest.approx(expected("earth-dams")["recomputed"]["network"]["R3"][figure])


def test_matrices_have_causes_as_rows():
    chances = network_calculation(analysis_of(entered([["A", "B", 0.5]])))["chances"]
    assert chances.rows[0] == ["A", 0, 0.5, 0, 0]


def test_a_study_without_the_stage_has_no_tables():
    analysis = analysis_of(rated({}))
    assert network_tables(analysis) == network_calculation(analysis) == {}


@pytest.mark.parametrize("size", [2, 3, 9, 12, 13, 18, 24])
def test_arrows_run_from_rim_to_rim_and_through_no_risk(size):
    diagram = lay_out(fully_linked(size), most_arrows=size * size)
    nodes = {node.code: node for node in diagram.nodes}
    for first, second in combinations(diagram.nodes, 2):
        assert math.dist(first.centre, second.centre) > first.radius + second.radius
    for arrow in diagram.arrows:
        cause, effect = nodes[arrow.link.cause], nodes[arrow.link.effect]
        assert math.dist(arrow.line[0], cause.centre) == pytest.approx(cause.radius, abs=0.01)
        assert math.dist(arrow.head[0], effect.centre) == pytest.approx(effect.radius, abs=0.01)
        for point in arrow.line:
            assert all(math.dist(point, node.centre) > node.radius - 0.001 for node in diagram.nodes)


def test_a_large_network_is_thinned_the_same_way_each_time_and_says_so():
    diagram = lay_out(fully_linked(40))
    assert "24 of 40 risks and 48 of 1,560 links" in diagram.note
    assert diagram == lay_out(fully_linked(40))


def test_an_endless_loop_is_marked():
    diagram = lay_out(analysis_of(STUDIES["endless"]).network)
    assert {node.code for node in diagram.nodes if node.in_loop} == {"A", "B"}
    assert all(arrow.in_loop for arrow in diagram.arrows)
