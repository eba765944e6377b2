import threading
from concurrent.futures import ThreadPoolExecutor

from django.db import connection

from surveys.models import Role
from tests.site import fields_of, notices, url


def member(client):
    return client.user.memberships.get()


def give(owner, plant, client, role, **more):
    return owner.post(url("change-role", plant, member(client).pk), {"role": role, **more}, follow=True)


def test_a_new_role_applies_at_once(owner, viewer, plant, study):
    give(owner, plant, viewer, Role.FACILITATOR)
    assert viewer.get(url("experts", study)).status_code == 200
    assert "name" in fields_of(viewer.get("/"))  # The form for a new plant.
    give(owner, plant, viewer, Role.VIEWER)
    assert viewer.get(url("experts", study)).status_code == 403
    assert "name" not in fields_of(viewer.get("/"))


def test_someone_removed_loses_the_plant_and_stays_in_the_history(owner, facilitator, plant, study):
    facilitator.post(url("close-study", study))
    owner.post(url("remove-member", plant, member(facilitator).pk))
    assert facilitator.get(url("results", study)).status_code == 404
    assert owner.get(url("history", study)).context["lines"][0].change.user == facilitator.user


def test_the_last_owner_can_neither_step_down_nor_leave(owner, facilitator, plant):
    assert notices(give(owner, plant, owner, Role.VIEWER)) == ["error"]
    assert notices(owner.post(url("remove-member", plant, member(owner).pk), follow=True)) == ["error"]
    assert member(owner).owns


def test_an_owner_can_hand_over_and_step_down(owner, facilitator, plant):
    give(owner, plant, facilitator, Role.OWNER)
    assert give(owner, plant, owner, Role.VIEWER).status_code == 200
    assert [member(owner).role, member(facilitator).role] == [Role.VIEWER, Role.OWNER]


def test_of_two_owners_who_leave_at_once_one_stays(transactional_db, owner, facilitator, plant):
    plant.memberships.update(role=Role.OWNER)
    together = threading.Barrier(2)

    def leave(client):
        path = url("remove-member", plant, member(client).pk)
        together.wait()
        client.post(path)
        connection.close()

    with ThreadPoolExecutor(2) as pool:
        list(pool.map(leave, [owner, facilitator]))
    assert plant.memberships.get().owns


def test_a_role_that_changed_meanwhile_is_not_overwritten(owner, viewer, plant):
    seen = fields_of(owner.get(url("team", plant)))["seen"]  # The last row's, which is the viewer's.
    give(owner, plant, viewer, Role.OWNER, seen=seen)
    assert "error" not in notices(give(owner, plant, viewer, Role.OWNER, seen=seen))
    assert notices(give(owner, plant, viewer, Role.FACILITATOR, seen=seen)) == ["error"]
    assert member(viewer).owns


def test_an_unknown_role_is_refused(owner, viewer, plant):
    assert notices(give(owner, plant, viewer, "7")) == ["error"]
    assert member(viewer).role == Role.VIEWER
