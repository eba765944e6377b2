import json
import re

import pytest
import yaml

from benchmarks.installation import CHECKOUT
from tests.riskapp.compose import COMPOSE, SECRETS, instructions, services


@pytest.mark.parametrize("missing", SECRETS)
def test_secrets_come_from_the_environment_and_have_no_default(missing):
    with pytest.raises(KeyError, match=missing):
        services({name: value for name, value in SECRETS.items() if name != missing})
    assert f"\n{missing}=\n" in (CHECKOUT / ".env.example").read_text()


def test_migrations_run_once_between_the_database_and_the_rest():
    found = services()
    assert found["prepare"]["depends_on"] == {"db": {"condition": "service_healthy"}}
    assert "restart" not in found["prepare"]
    for name in ("web", "worker"):
        assert found[name]["depends_on"] == {"prepare": {"condition": "service_completed_successfully"}}
    assert {name for name, service in found.items() if "healthcheck" in service} == {"db", "web", "worker"}


def test_only_the_database_keeps_anything_and_only_loopback_is_published():
    found = services()
    [volume] = yaml.safe_load(COMPOSE)["volumes"]
    assert found.pop("db")["volumes"] == [f"{volume}:/var/lib/postgresql/data"]
    assert all(service["read_only"] for service in found.values())
    writable = [(name, mount) for name in found for mount in found[name]["volumes"] if mount[-3:] != ":ro"]
    assert writable == [("prepare", "./backups:/backups")]
    assert [port for service in services().values() for port in service.get("ports", [])] == [
        "127.0.0.1:8000:8000"
    ]


def test_the_image_is_not_root_and_is_built_from_files_that_it_may_see():
    assert instructions("USER") == ["10001"]
    assert json.loads(instructions("CMD")[0]) == services()["web"]["command"]
    copied = {name for line in instructions("COPY") if "--from" not in line for name in line.split()[:-1]}
    assert copied == set(re.findall(r"^!(.*)$", (CHECKOUT / ".dockerignore").read_text(), re.MULTILINE))


def test_the_image_can_do_single_sign_on():
    assert "django-allauth==" in (CHECKOUT / "requirements.txt").read_text()


def test_every_variable_is_documented():
    source = COMPOSE + "".join(
        (CHECKOUT / "riskapp" / name).read_text() for name in ("settings.py", "environment.py")
    )
    variables = set(re.findall(r'(?:"|\$\{)(RISKAPP_\w+|\w+_URL|POSTGRES_\w+|WEB_\w+)[":]', source))
    documented = set(
        re.findall(r"^\| `([A-Z_]+)`", (CHECKOUT / "docs/deploying.md").read_text(), re.MULTILINE)
    )
    assert variables == documented
