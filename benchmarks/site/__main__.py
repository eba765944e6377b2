import subprocess
import sys

NAMES = ("workshop", "meeting", "saving", "picking", "worksheet", "results", "search", "limits", "backups")
sys.exit(max(subprocess.call([sys.executable, "-m", f"benchmarks.site.{name}"]) for name in NAMES))
