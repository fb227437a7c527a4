"""Start the installed product's page, and fetch all that it needs to work."""

import json
import re
import subprocess
import sys
import urllib.request

fetch = urllib.request.build_opener(urllib.request.ProxyHandler({})).open
command = [sys.executable, "-m", "gcpredict", "serve", "--port", "0", "--no-browser"]
with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
    try:
        address = server.stdout.readline().strip()
        linked = re.findall(r'"/(static/[^"]+)"', fetch(address).read().decode())
        assert linked
        for path in [*linked, "examples/export.txt", "examples/alkanes.csv"]:
            assert fetch(address + path).read(), path
        headers = {"Content-Type": "application/json"}
        answer = json.load(fetch(urllib.request.Request(address + "api/predict", b'{"compound": "decane"}', headers)))
        assert {each["ri"] for each in answer["predictions"]} == {1000}
    finally:
        server.terminate()
assert server.returncode == 0, server.returncode
print("the page is served from the wheel")
