import pytest
from django.core.exceptions import ImproperlyConfigured

from riskapp import environment


@pytest.mark.parametrize(
    ("read", "variable", "value"),
    [
        (environment.database, "DATABASE_URL", "postgres://riskapp:hush/hush@127.0.0.1/plant"),
        (environment.database, "DATABASE_URL", "postgres://riskapp:hush@127.0.0.1:port/plant"),
        (environment.database, "DATABASE_URL", "postgres://riskapp:hush@127.0.0.1"),
        (environment.mail, "EMAIL_URL", "smtp://riskapp:hush#hush@127.0.0.1"),
        (environment.mail, "EMAIL_URL", "smtp://"),
    ],
)
def test_an_address_that_cannot_be_read_is_refused_without_its_password(monkeypatch, read, variable, value):
    monkeypatch.setenv(variable, value)
    with pytest.raises(ImproperlyConfigured, match=f"{variable} must look like") as refused:
        read()
    assert "hush" not in str(refused.value)


@pytest.mark.parametrize(
    ("read", "variable", "value"),
    [
        (environment.secret_key, "RISKAPP_SECRET_KEY", ""),
        (environment.secret_key, "RISKAPP_SECRET_KEY", "change-me"),
        (environment.database, "DATABASE_URL", ""),
    ],
)
def test_a_stateless_process_makes_no_key_or_database_of_its_own(
    monkeypatch, tmp_path, read, variable, value
):
    monkeypatch.setenv("RISKAPP_DATA_DIR", str(tmp_path / "data"))
    monkeypatch.setenv("RISKAPP_STATELESS", "1")
    monkeypatch.setenv(variable, value)
    with pytest.raises(ImproperlyConfigured, match=f"{variable} must be set"):
        read()
    assert not (tmp_path / "data").exists()


@pytest.mark.parametrize(("scheme", "port"), [("smtp", 25), ("smtp+tls", 587), ("smtp+ssl", 465)])
def test_mail_takes_the_usual_port_and_an_encoded_password(monkeypatch, scheme, port):
    monkeypatch.setenv("EMAIL_URL", f"{scheme}://fmea%40example.org:a%2Fb@127.0.0.1")
    mail = environment.mail()
    found = (mail["EMAIL_PORT"], mail["EMAIL_HOST_USER"], mail["EMAIL_HOST_PASSWORD"])
    assert found == (port, "fmea@example.org", "a/b")


@pytest.mark.parametrize(
    ("read", "variables", "named"),
    [
        *(
            (environment.site_url, {"RISKAPP_URL": url}, "RISKAPP_URL")
            for url in ("https://example.org/fmea", "https://example.org?a", "fmea.example.org", "https://")
        ),
        (environment.mail, {"EMAIL_URL": "smtp://fmea:secret@127.0.0.1"}, "RISKAPP_MAIL_FROM"),
        (
            environment.mail,
            {"EMAIL_URL": "smtp://127.0.0.1", "RISKAPP_MAIL_FROM": "FMEA"},
            "RISKAPP_MAIL_FROM",
        ),
        (environment.mail, {"RISKAPP_MAIL_TOKEN_URL": "http://example.org/token"}, "https://"),
        (
            environment.mail,
            {"EMAIL_URL": "smtp://a@b.c:d@127.0.0.1", "RISKAPP_MAIL_CLIENT_ID": "e"},
            "TOKEN_URL",
        ),
        (environment.sign_on_provider, {"RISKAPP_SSO_URL": "https://example.org"}, "CLIENT_SECRET"),
        (lambda: environment.passwords_are_on(has_sign_on=False), {"RISKAPP_PASSWORDS": "off"}, "SSO_URL"),
        (environment.ca_file, {"RISKAPP_CA_FILE": __file__}, "PEM"),
    ],
)
def test_a_setting_that_could_not_work_is_refused_at_the_start(monkeypatch, read, variables, named):
    for name, value in variables.items():
        monkeypatch.setenv(name, value)
    with pytest.raises(ImproperlyConfigured, match=named):
        read()


@pytest.mark.parametrize(
    ("site", "name"),
    [("https://FMEA.example.org:8443/", "fmea.example.org"), ("http://[::1]:8000", "plant.example.org")],
)
def test_mail_greets_with_a_name_that_has_a_domain(monkeypatch, site, name):
    monkeypatch.setenv("RISKAPP_URL", site)
    monkeypatch.setenv("EMAIL_URL", "smtp://[::1]")
    monkeypatch.setenv("RISKAPP_MAIL_FROM", "FMEA <fmea@plant.example.org>")
    assert environment.mail()["EMAIL_HOSTNAME"] == name


def test_a_database_password_may_hold_brackets(monkeypatch):
    monkeypatch.setenv("DATABASE_URL", "postgres://riskapp:$a[b]%2F@127.0.0.1/plant")
    assert environment.database()["PASSWORD"] == "$a[b]/"
