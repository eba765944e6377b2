"""Everything that can be configured comes from the environment; docs/deploying.md lists it."""

from datetime import timedelta
from importlib.util import find_spec
from pathlib import Path
from urllib.parse import urlsplit
from zoneinfo import ZoneInfo

import environ
from csp.constants import NONE, SELF
from django.core.exceptions import ImproperlyConfigured

from riskapp import environment
from riskapp.environment import whole_number
from surveys.domain.limits import PASTED_TEXT

env = environ.Env()

DEBUG = env.bool("RISKAPP_DEBUG", default=False)
SECRET_KEY = environment.secret_key()
DATABASES = {"default": environment.database()}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

# The address that people type. With https, riskapp expects a reverse proxy in front of it.
SITE_URL = environment.site_url()
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]"]
ALLOWED_HOSTS += environment.text("RISKAPP_ALLOWED_HOSTS").replace(",", " ").split()
if SITE_URL:
    ALLOWED_HOSTS.append(str(urlsplit(SITE_URL).hostname))
    CSRF_TRUSTED_ORIGINS = [SITE_URL]
if SITE_URL.startswith("https://"):
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
    SECURE_HSTS_SECONDS = whole_number("RISKAPP_HSTS_SECONDS", default=365 * 24 * 3600, least=0)
    # These ask for includeSubDomains and preload, which would bind other tools under the same name.
    SILENCED_SYSTEM_CHECKS = ["security.W005", "security.W021"]
# How many reverse proxies stand in front. It tells which address in X-Forwarded-For is the client's.
RISKAPP_PROXIES = whole_number("RISKAPP_PROXIES", default=int(SITE_URL.startswith("https://")), least=0)
LINK_REQUESTS_A_MINUTE = whole_number("RISKAPP_LINK_REQUESTS_A_MINUTE", default=1200, least=1)

CA_FILE = environment.ca_file()
EMAIL_HOSTNAME: str
EMAIL_TOKEN_ENDPOINT: str
EMAIL_CLIENT_ID: str
MAILS_A_MINUTE: int
vars().update(environment.mail())
EMAIL_TIMEOUT = 20

INSTALLED_APPS = [
    "riskapp",
    "riskapp.accounts",
    "riskapp.demo",
    "surveys",
    "scoring",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "axes",
    "bootstrap",
    "crispy_bootstrap5",
    "crispy_forms",
    "django_htmx",
    "django_tasks",
    "django_tasks_db",
    "ninja",  # So that the API's description is served from here, and not from a CDN.
]
MIDDLEWARE = [
    "riskapp.middleware.health_check",
    "django.middleware.security.SecurityMiddleware",
    "django.middleware.gzip.GZipMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "csp.middleware.CSPMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "riskapp.middleware.refuse_large_requests",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "surveys.common.once.OnceMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "axes.middleware.AxesMiddleware",
]
NINJA_PAGINATION_MAX_LIMIT = 5000
ROOT_URLCONF = "riskapp.urls"
WSGI_APPLICATION = "riskapp.wsgi.application"
TASKS = {"default": {"BACKEND": "django_tasks_db.DatabaseBackend"}}

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [environment.PAGE_FILES / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "builtins": [
                "django.templatetags.i18n",
                "django.templatetags.static",
                "crispy_forms.templatetags.crispy_forms_tags",
                "surveys.templatetags.form_tokens",
            ],
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "riskapp.accounts.views.ways_to_sign_in",
            ],
        },
    }
]
CRISPY_ALLOWED_TEMPLATE_PACKS = CRISPY_TEMPLATE_PACK = "bootstrap5"
MESSAGE_STORAGE = "django.contrib.messages.storage.session.SessionStorage"

AUTH_USER_MODEL = "accounts.User"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator", "OPTIONS": {"min_length": 10}},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
]
LOGIN_URL = LOGOUT_REDIRECT_URL = "sign-in"
LOGIN_REDIRECT_URL = "home"
PASSWORD_RESET_TIMEOUT = 24 * 3600

SIGN_ON = environment.sign_on_provider()
PASSWORDS_ARE_ON = environment.passwords_are_on(has_sign_on=bool(SIGN_ON))
if SIGN_ON:
    INSTALLED_APPS += [
        "allauth.account",
        "allauth.socialaccount",
        "allauth.socialaccount.providers.openid_connect",
    ]
    MIDDLEWARE.append("allauth.account.middleware.AccountMiddleware")
    SOCIALACCOUNT_PROVIDERS = {"openid_connect": {"APPS": [SIGN_ON]}}
    SOCIALACCOUNT_ADAPTER = "riskapp.accounts.openid.Adapter"
    SOCIALACCOUNT_REQUESTS_TIMEOUT = 15
    ACCOUNT_USER_MODEL_USERNAME_FIELD = None
    ACCOUNT_LOGIN_METHODS, ACCOUNT_SIGNUP_FIELDS = {"email"}, ["email*"]

AUTHENTICATION_BACKENDS = ["axes.backends.AxesStandaloneBackend", "django.contrib.auth.backends.ModelBackend"]
# By the pair, so that one person's mistakes do not lock out a whole plant behind one address.
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=15)
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_RESET_ON_SUCCESS = AXES_DISABLE_ACCESS_LOG = True
AXES_LOCKOUT_TEMPLATE = "accounts/locked_out.html"
AXES_USERNAME_FORM_FIELD = "username"
AXES_USERNAME_CALLABLE = "riskapp.accounts.views.attempted_address"
AXES_CLIENT_IP_CALLABLE = "surveys.common.rate_limit.client_address"
AXES_SENSITIVE_PARAMETERS = ["next", "csrfmiddlewaretoken"]  # `next` can be an invitation's link.

WORTH_ASKING_HOOK = "scoring.confidence.worth_asking"  # Orders the rows of a short survey.
# The worker calls each of these every so many seconds.
UPKEEP_HOOKS = {"surveys.actions.mail.mail_all_owners": 900, "surveys.search.index.catch_up_everywhere": 30}
# Each is called with (study, code, names) when someone is erased, while the study still has their name.
ERASURE_HOOKS = ["surveys.search.index.drop_index", "scoring.reports.erasure.forget_expert"]
# Takes a snapshot, and gives its worksheet ratings.
WORKSHEET_RATER = "scoring.analysis.worksheet.rate_study"

CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": [NONE],
        "script-src": [SELF],
        "connect-src": [SELF],
        "style-src": [SELF],  # `surveys.common.access.signed_in` adds inline styles, for charts.
        "img-src": [SELF, "data:"],
        "base-uri": [NONE],
        "form-action": [SELF],
        "frame-ancestors": [NONE],
    }
}
DATA_UPLOAD_MAX_MEMORY_SIZE = PASTED_TEXT.most
DATA_UPLOAD_MAX_NUMBER_FIELDS = 10_000  # 200 experts scored on 20 traits.

# Static files are served straight from the installed packages, so nothing has to be collected.
STATIC_URL = "/static/"
STATICFILES_DIRS: list[Path | tuple[str, Path]] = [environment.PAGE_FILES / "static"]
if (_plotly := find_spec("plotly")) and _plotly.origin:
    STATICFILES_DIRS.append(("plotly", Path(_plotly.origin).parent / "package_data"))
STORAGES = {"staticfiles": {"BACKEND": "riskapp.static_files.VersionedStorage"}}
WHITENOISE_USE_FINDERS = True
WHITENOISE_MAX_AGE = 365 * 24 * 3600

LANGUAGE_CODE = "en"
LANGUAGES = [("en", "English"), ("tr", "Türkçe"), ("fa", "فارسی")]
TIME_ZONE = env.str("RISKAPP_TIME_ZONE", default="UTC")
try:
    ZoneInfo(TIME_ZONE)
except (KeyError, ValueError, OSError):
    raise ImproperlyConfigured("RISKAPP_TIME_ZONE must name a time zone, such as Europe/Istanbul.") from None

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"()": "riskapp.logs.TokenFreeFormatter"}},
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {
        "django": {"handlers": [], "level": "WARNING"},
        # These come with handlers of their own, which would print tokens.
        "django.server": {"handlers": ["console"], "propagate": False},
        "gunicorn.access": {"handlers": ["console"], "propagate": False},
        "gunicorn.error": {"handlers": ["console"], "propagate": False},
        "riskapp": {"level": "INFO"},
        "surveys": {"level": "INFO"},
        "waitress.queue": {"level": "ERROR"},
    },
}
