from django.test import Client

from riskapp.accounts.models import User
from riskapp.accounts.views import welcome_path
from riskapp.demo import story
from riskapp.demo.loading import load_demo
from scoring.analysis import analyse, results_document
from surveys.models import Action, Meeting, Rating, Study, Vote
from surveys.questionnaire.plan import current_plan
from surveys.storage.storing import store_snapshot
from tests.site import PASSWORD, fresh, rating_key, save, snapshot_of, submit, term, url
from tests.surveys.meeting.room import Room


def test_the_demo_tells_the_whole_story_and_can_be_tried_in_any_order(db):
    demo, newcomer = load_demo(), Client()
    account = {"name": "Owner", "email": "owner@example.org", "password": PASSWORD}
    assert newcomer.post(welcome_path(), account).url == url("modes", demo)
    assert url("try-phone", demo) in newcomer.get(url("modes", demo)).text

    snapshot, held = snapshot_of(demo), demo.meetings.get()
    analysis = analyse(snapshot)
    assert [(each.purpose, len(each.responses)) for each in snapshot.rounds] == [
        (purpose, 6) for purpose in ("rating", "meeting", "reassessment")
    ]
    assert len(results_document(analysis)["factor_scores"]) == len(snapshot.failure_modes) == 40
    assert not any(each.email for each in snapshot.experts)
    assert [bool(each.reason) for each in held.round.agreements.all()] == [True] * 7
    assert round((held.ended_at - held.started_at).total_seconds() / 60) == 45
    assert held.shortlist_before[0] == held.shortlist_after[0] == ["FM22", 1]
    sheet = analysis.worksheet
    fixed = sheet.rows["FM22"]
    assert list(sheet.initial.labels(fixed)) == ["10", "5", "8"]
    assert max(map(int, sheet.today.labels(fixed)[1:])) <= 4
    actions = list(held.actions.all())
    assert {each.status for each in actions} == set(Action.Status.values)
    for state in ("overdue", "proposed_due", "awaits_verification", "verified_on"):
        assert any(getattr(each, state) for each in actions), state

    def press(route, study=demo):
        return newcomer.post(url(route, study), follow=True).request["PATH_INFO"]

    for _again in range(2):
        link = press("try-phone")
        assert link.startswith("/r/") and press("try-phone") == link
        study, visitor = fresh(demo), demo.experts.last()
        assert len(current_plan(study.pk, study.version).of_expert(visitor.pk).rows) == 4
        save(demo, {rating_key(demo, "FM1", "O"): term(demo, "O", "9")}, visitor.code)
        submit(demo, visitor.code)
        assert Rating.objects.get(response__round=study.current_round).term == "9"

        presenter, meeting = press("try-meeting"), demo.running_meeting
        assert presenter == press("try-meeting") == url("present", demo, meeting.pk)
        assert press("try-phone").startswith("/m/")
        for seen, move in enumerate(["reveal", "vote-again", "park", "ask"], start=1):
            newcomer.post(presenter, {"do": move, "seen": seen})
        assert [ballot.votes.count() for ballot in meeting.ballots.all()] == [6, 6, 6]
        newcomer.post(url("end-meeting", demo, meeting.pk), {"seen": 5})
    assert demo.experts.count() == len(story.PANEL) + 1

    # A real study is left alone, even one that was made from the demo's file.
    real = store_snapshot(snapshot, demo.plant, User.objects.get())
    press("try-phone", real), press("try-meeting", real)
    assert snapshot_of(real) == snapshot and not Meeting.objects.filter(study=real)
    assert url("try-phone", real) not in newcomer.get(url("modes", real)).text
    Study.objects.update(is_demo=False)
    room = Room(newcomer, demo, [("FM1", "O")])
    room.do("ask")
    assert not Vote.objects.filter(ballot=room.meeting.ballot)
