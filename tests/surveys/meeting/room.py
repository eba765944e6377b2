"""A meeting, as its presenter and its phones use it."""

from django.test import Client
from django.urls import reverse

from surveys.common.jobs.worker import run_waiting_jobs
from surveys.meeting.joining import room_code
from surveys.models import Meeting
from tests.site import fields_of, fresh, link_of, term, url

SCRIPT = {"Accept": "application/json"}


def worked_out(client, address):
    client.get(address)
    run_waiting_jobs()
    return client.get(address)


def cell_key(study, mode, factor):
    return f"{study.failure_modes.get(code=mode).pk}-{study.factors.get(code=factor).pk}"


class Room:
    def __init__(self, facilitator, study, cells=None):
        """With the proposed agenda, unless given these (row, factor) cells."""
        self.facilitator, self.study, last = facilitator, study, fresh(study).current_round
        if cells is None:
            fields = fields_of(worked_out(facilitator, url("meeting", study)))
        else:
            fields = {"after": last.number if last else 0, "cell": [cell_key(study, *each) for each in cells]}
        facilitator.post(url("meeting", study), fields)
        self.id = study.running_meeting.pk

    @property
    def meeting(self):
        return Meeting.objects.get(pk=self.id)

    def page(self, route="present"):
        return self.facilitator.get(url(route, self.study, self.id))

    def post(self, route, **fields):
        fields = {"seen": self.meeting.moves} | fields
        headers = {"X-Requested-With": "presenter"}
        return self.facilitator.post(url(route, self.study, self.id), fields, headers=headers)

    def does(self, move, **fields):
        """Whether it was carried out."""
        status = self.post("end-meeting" if move == "end" else "present", do=move, **fields).status_code
        assert status in (302, 400)
        return status == 302

    def do(self, *moves, **fields):
        for move in moves:
            assert self.does(move, **fields), move

    def agree(self, label, reason=""):
        self.do("agree", term=term(self.study, self.meeting.ballot.factor.code, label), reason=reason)

    def phone_of(self, expert):
        return link_of(self.study, expert).replace("/r/", "/m/")

    def knock(self, name, key="0" * 32):
        address = reverse("join-meeting", args=[room_code(self.meeting)])
        return Client().post(address, {"name": name, "key": key}).url

    def vote(self, phone, label, ballot=None, at=0):
        """`phone` is an expert's code, or a guest's address. None is "cannot judge"."""
        ballot = ballot or self.meeting.ballot
        sent = "-2" if label is None else term(self.study, ballot.factor.code, label)
        address = phone if phone.startswith("/") else self.phone_of(phone)
        return Client().post(
            f"{address}vote/", {"ballot": ballot.pk, "rating:": sent, "at": at}, headers=SCRIPT
        )

    def votes(self, **labels):
        for expert, label in labels.items():
            assert self.vote(expert, label).status_code == 200
