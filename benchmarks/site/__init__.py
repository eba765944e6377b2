"""Benchmarks of the running site, each on SQLite and on a PostgreSQL server of its own.

`python -m benchmarks.site` runs them all, and `python -m benchmarks.site.NAME` one. They need Linux.

The figures that docs/performance.md leaves out, on SQLite and PostgreSQL:

- Saving a new answer: 1.3× and 1.7× a bare view.
- A meeting's poll with no news: at most 0.9× and 1.2× a bare view with one SELECT (target 2×).
- From the database to stored results at 2,000 × 50: 2.1× and 1.8× fetching the ratings (target 3×).
- The slowest refusal past a limit: 1.8× and 1.7× accepting the largest study for an upload, and 0.5× for a
  form (target 3×).
- The workshop with crashes kills web and worker twice, and PostgreSQL once. Seven 5xx were retried there.
"""

import os
import secrets

import django

FOLDER = "BENCHMARK_FOLDER"  # Set in the process that measures on one database.

if FOLDER not in os.environ:  # This process only starts those, and must not reach a real site's data.
    os.environ.update(DATABASE_URL="sqlite://:memory:", RISKAPP_SECRET_KEY=secrets.token_urlsafe(50))
os.environ["DJANGO_SETTINGS_MODULE"] = "riskapp.settings"
django.setup()
