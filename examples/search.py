"""From GWOSC files to a plotted limit, by a matched search from 20 to 100 Hz. Needs pandas and matplotlib.

    python3 examples/search.py H-H1_LOSC_4_V2-1126259446-32.hdf5 L-L1_LOSC_4_V2-1126259446-32.hdf5

LPSD_URL is the service, and LPSD_KEY its key if it needs one.
"""
import json
import os
import pathlib
import sys
import urllib.error
import urllib.parse
import urllib.request

import pandas as pd

from plot_limits import plot

URL = os.environ.get("LPSD_URL", "http://127.0.0.1:5080") + "/api/v1"


def call(route, body=None):
    """GET a route, or POST a body to it. Stop with the service's explanation if it refuses."""
    headers = {"Authorization": f"Bearer {os.environ.get('LPSD_KEY', '')}"}
    request = urllib.request.Request(f"{URL}/{route}", body, headers)
    try:
        with urllib.request.urlopen(request) as answer:
            return json.load(answer)
    except urllib.error.HTTPError as refusal:
        sys.exit(json.load(refusal)["detail"])
    except urllib.error.URLError as failure:
        sys.exit(f"No service answers at {URL}: {failure.reason}. Start it, or set LPSD_URL.")


def upload(path):
    with path.open("rb") as file:
        return call(f"datasets?name={urllib.parse.quote(path.name)}", file)["id"]


datasets = [upload(pathlib.Path(name)) for name in sys.argv[1:]] or sys.exit(__doc__)
search = {"datasets": datasets, "spectrum": {"fMin": 20, "fMax": 100}}
job = call("jobs/matched-search", json.dumps(search).encode())
while job["status"] in ("queued", "running"):
    job = call(f"jobs/{job['id']}?wait=60")
if job["status"] != "succeeded":
    sys.exit(job["error"] or "The job was cancelled.")

for warning in job["warnings"]:
    print("Warning:", warning)
for candidate in call(f"jobs/{job['id']}/candidates")["items"]:
    verdict = ", ".join(candidate["vetoes"]) or "survives"
    print(f"{candidate['frequency']:9.3f} Hz {candidate['significance']:6.1f} sigma  {verdict}")

plot(pd.DataFrame(call(f"jobs/{job['id']}/limits"), dtype=float), "limits.png")
