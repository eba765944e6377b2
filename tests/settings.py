import atexit
import os
import shutil
import sys
import tempfile

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # The tests run side by side already.
# The tests start many processes, and each would compile riskapp again.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
sys.dont_write_bytecode = False
# Tests never touch a real installation's data, and never send mail.
DATA = tempfile.mkdtemp(prefix="riskapp-tests-")
atexit.register(shutil.rmtree, DATA, ignore_errors=True)
os.environ["RISKAPP_DATA_DIR"] = DATA
for name in list(os.environ):
    if name.startswith(
        ("EMAIL_URL", "RISKAPP_URL", "RISKAPP_SECRET_KEY", "RISKAPP_MAIL", "RISKAPP_SSO", "RISKAPP_PASS")
    ):
        del os.environ[name]

from riskapp.settings import *  # noqa: E402, F403
from riskapp.settings import DATABASES, TEMPLATES  # noqa: E402
from tests.strict_templates import NoMissingAttribute  # noqa: E402

if DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    # A file, as in use: the live server's threads each need a connection of their own.
    DATABASES["default"] |= {"TEST": {"NAME": f"{DATA}/test.sqlite3"}, "CONN_MAX_AGE": 0}
    DATABASES["default"]["OPTIONS"]["init_command"] += "; PRAGMA synchronous=OFF"
else:
    DATABASES["default"]["TEST"] = {"NAME": f"test_riskapp_{os.getpid()}"}
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
WHITENOISE_AUTOREFRESH = True  # Or each new test client would list every static file.
TEMPLATES[0]["OPTIONS"]["string_if_invalid"] = NoMissingAttribute()
