"""The compose file's own commands, as plain processes: two web servers and two workers on one PostgreSQL."""

import os
import re
import socket
import subprocess
import sysconfig
from itertools import cycle

import pytest

from benchmarks.installation import PATIENCE, RISKAPP, free_port, wait_for
from benchmarks.visitor import Visitor
from tests.installations import ON_POSTGRESQL, OWNER, create_first_account, empty_installation
from tests.mail_server import mail_server
from tests.riskapp.compose import SECRETS, instructions, services

__test__ = ON_POSTGRESQL
pytestmark = pytest.mark.database
EXPERTS = 6


class Container:
    """What a real one has of its own, a port and /tmp, is all that differs from the compose file."""

    def __init__(self, site, service):
        self.site, self.service, self.port = site, service, free_port()
        self.scratch = site.folder / f"tmp-{self.port}"
        self.scratch.mkdir()
        image = dict(line.split("=", 1) for line in instructions("ENV"))
        self.variables = (
            image
            | service["environment"]
            | {
                "PATH": os.pathsep.join([sysconfig.get_path("scripts"), os.defpath]),
                "GUNICORN_CMD_ARGS": self.own(image["GUNICORN_CMD_ARGS"].replace("0.0.0.0", "127.0.0.1")),
                "DATABASE_URL": site.environment["DATABASE_URL"],
            }
        )

    def own(self, text):
        return text.replace(":8000", f":{self.port}").replace("/tmp/", f"{self.scratch}/")

    def start(self):
        program, *arguments = map(self.own, self.service["command"])
        program = RISKAPP if program == "riskapp" else [program]
        self.process = self.site.start(*program, *arguments, **self.variables)
        return self.process

    def healthy(self):
        command = list(map(self.own, self.service["healthcheck"]["test"][1:]))
        with_dead_proxy = self.variables | {"HTTP_PROXY": f"http://127.0.0.1:{free_port()}"}
        return subprocess.run(command, env=with_dead_proxy, capture_output=True).returncode == 0


@pytest.fixture
def inbox():
    with mail_server() as received:
        yield received


def test_two_web_servers_and_two_workers_act_as_one_site(tmp_path, inbox):
    found = services(
        SECRETS | {"EMAIL_URL": f"smtp://{inbox.place}", "RISKAPP_MAIL_FROM": OWNER, "WEB_CONCURRENCY": "1"}
    )
    with empty_installation(tmp_path) as site:
        prepared = Container(site, found["prepare"]).start()
        assert prepared.popen.wait(PATIENCE) == 0, prepared.output
        containers = [Container(site, found[name]) for name in ("web", "web", "worker", "worker")]
        assert not any(container.healthy() for container in containers)
        for container in containers:
            container.start()
        for container in containers:
            wait_for(container.healthy)

        with Visitor(containers[0].port) as one, Visitor(containers[1].port) as other:
            other.cookies = one.cookies
            create_first_account(one, prepared.output)
            invite_experts(cycle([other, one]))
            wait_for(lambda: len(inbox) >= EXPERTS)
            links = [re.search(r"/r/\w+/", mail.get_content())[0] for [mail] in inbox.values()]
            assert [visitor.get(links[0]).status for visitor in (one, other)] == [200, 200]
            assert one.get("/studies/1/results.json").json() == other.get("/studies/1/results.json").json()
            assert one.get("/static/common/riskapp.css").status == 200
            assert one.get(f"{links[0]}no/such/page/").status == 404
        with socket.create_connection(("127.0.0.1", containers[0].port)) as garbled:
            garbled.sendall(f"GET {links[0]}\r\n\r\n".encode())  # gunicorn itself logs this one.
            assert b"400" in garbled.recv(100)

        for container in containers:
            container.process.popen.terminate()
        assert [container.process.popen.wait(PATIENCE) for container in containers] == [0, 0, 0, 0]
        logs = "".join(container.process.output for container in containers)
    assert sum(inbox.counts().values()) == len(set(links)) == EXPERTS
    assert logs.count("/r/[secret]") == 2
    assert not any(link.split("/")[2] in logs for link in links)
    assert not (tmp_path / "data").exists()


def invite_experts(servers):
    steps = [
        ("/", {"name": "North plant"}),
        ("/plants/1/examples/chemical-plant/", {}),
        *(
            (
                "/studies/1/experts/",
                {"name": "Shift lead", "email": f"lead{number}@example.org", "language": "en"},
            )
            for number in range(EXPERTS)
        ),
        ("/studies/1/collect/invite/", {}),
    ]
    for path, fields in steps:
        assert next(servers).post_form(path, **fields).status == 302, path
