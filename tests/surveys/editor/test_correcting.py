"""A Severity after action, where the one before changes. FM1 and FM2 share theirs."""

import pytest

from surveys.common.editing import editing
from surveys.models import Agreement
from surveys.rounds.workflow import cells_of, open_round
from tests.site import command, notices, rating_key, save, snapshot_of, submit, term, type_in, url
from tests.surveys.editor.worksheets import cells, column, rated, worksheet


def paste(client, study, *lines):
    rows = ["ID,Failure mode,Effect,S,New S", *lines]
    return client.post(url("paste-rows", study), {"rows": "\n".join(rows).replace(",", "\t")}, follow=True)


def set_block(client, study, *block):
    edits = [dict(zip(("row", "column", "value"), cell, strict=True)) for cell in block]
    return command(client, study, "set", edits=edits)


def severities(study):
    return rated(study).replace("*", ""), rated(study, after_action=True).replace("*", "")


@pytest.fixture
def study(facilitator, plant):
    study = worksheet(plant, [], experts=[{"code": "E1", "name": "Ana"}])
    paste(facilitator, study, "FM1,Leak,Spill,7,7", "FM2,Leak,Spill,7,7", "FM3,Drop,Spill,5,5")
    assert column(study, "shares") == [{}, {"S": "FM1"}, {}]
    return study


@pytest.mark.parametrize(("blank", "accepted"), [("", True), (" ", False)])
def test_a_cleared_severity_leaves_no_copy_behind(facilitator, study, blank, accepted):
    if accepted:
        command(facilitator, study, "accept_imported")
    before = snapshot_of(study)
    token = type_in(facilitator, study, "FM2", "rating:S", blank).json()["undo"]
    assert column(study, "after_action") == [{}, {}, {"S": "5"}]
    assert severities(study) == ("- - 5", "- - 5" if accepted else "- - -")
    command(facilitator, study, "undo", token=token)
    assert snapshot_of(study) == before


@pytest.mark.parametrize("accepted", [True, False])
def test_a_pasted_result_wins_though_it_is_the_old_severity(facilitator, study, accepted):
    if accepted:
        command(facilitator, study, "accept_imported")
    page = paste(facilitator, study, "FM1,Leak,Spill,9,7", "FM3,Drop,Spill,8,")
    assert "warning" in notices(page)
    command(facilitator, study, "accept_imported")
    assert severities(study) == ("9 9 8", "7 7 8")


def test_a_pasted_row_that_says_unchanged_lets_the_others_follow(facilitator, study):
    paste(facilitator, study, "FM2,Leak,Spill,9,9")
    assert column(study, "after_action") == [{"S": "9"}, {"S": "9"}, {"S": "5"}]


def test_no_total_stands_beside_a_result_that_waits(facilitator, plant):
    study = worksheet(plant, [])
    rows = "ID,Failure mode,Effect,S,O,D,New S,New O\nA,Leak,Spill,8,5,6,8,3\nB,Leak,Spill,8,5,6,8,2"
    facilitator.post(url("paste-rows", study), {"rows": rows.replace(",", "\t")})
    for code, totals in (("A", ["144", ""]), ("B", ["144", "96"])):
        command(facilitator, study, "accept_imported", rows=[code])
        assert [text for text, *_ in cells(facilitator, study, "rpn_after")] == totals


def test_it_follows_when_sharing_changes_the_severity(facilitator, study):
    facilitator.post(url("shared-severity", study), {"source": "FM1"})
    command(facilitator, study, "accept_imported", rows=["FM3"])
    assert severities(study) == ("7 7 7", "7 7 7")
    type_in(facilitator, study, "FM3", "action:description", "New belt")
    command(facilitator, study, "unshare", rows=["FM3"], column="rating:S")
    assert severities(study) == ("7 7 5", "7 7 5")


def test_following_keeps_the_reason_and_does_not_overrule_an_open_survey(facilitator, study):
    type_in(facilitator, study, "FM1", "after:S", "7", reason="Same design")
    with editing(study, None):
        open_round(study, "reassessment", cells=cells_of(study, ["FM1"]))
    type_in(facilitator, study, "FM2", "rating:S", "9")
    assert Agreement.objects.get(reason="Same design").term == "9"
    save(study, {rating_key(study, "FM1", "S"): term(study, "S", "4")})
    submit(study)
    assert severities(study) == ("9 9 5", "4 4 -")


@pytest.mark.parametrize("first", [[], ["FM1"], ["FM2"]])
def test_rows_with_different_results_part_when_these_are_accepted(facilitator, study, first):
    paste(facilitator, study, "FM2,Leak,Spill,7,4")
    for rows in (first, []):
        command(facilitator, study, "accept_imported", rows=rows)
    assert severities(study) == ("7 7 5", "7 4 5")


def test_a_block_is_pasted_into_rows_that_share(facilitator, study):
    set_block(facilitator, study, ("FM1", "after:S", ""), ("FM2", "after:S", "4"))
    assert severities(study) == ("7 7 5", "4 4 -")
    command(facilitator, study, "share", rows=["FM1", "FM3"], column="rating:S")
    set_block(facilitator, study, ("FM3", "effect", "Fire"), ("FM3", "rating:S", "10"))
    assert rated(study) == "7* 7* 10*"
