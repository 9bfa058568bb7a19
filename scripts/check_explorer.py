"""Fetch the explorer's page, its files and one answer from the evapsim that this Python has installed.

scripts/check_install.sh runs it outside the checkout, with a case file. It needs no browser.
"""

import json
import re
import signal
import subprocess
import sys
import urllib.request

DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def fetched(address: str, asked: dict | None = None) -> str:
    with DIRECT.open(address, asked and json.dumps(asked).encode(), timeout=600) as response:
        return response.read().decode()


def check(address: str) -> None:
    page = fetched(address)
    for name in re.findall(r'(?:src|href)="(\w+\.\w+)"', page) + re.findall(
        r'"\./(\w+\.js)"', fetched(address + "page.js")
    ):
        assert fetched(address + name), name
    controls = json.loads(page.partition('application/json">')[2].partition("</script>")[0])["controls"]
    # The others are those of tables that are switched off.
    design = {key: text for key, text in controls.items() if re.match(r"fluid|tube|tape|inlet|heating.heat_flux", key)}
    spans = [{"key": "tape.twist_ratio"}, {"key": "inlet.mass_flux"}]
    assert "verdict" in json.loads(fetched(address + "run", {"design": design}))
    assert "values" in json.loads(fetched(address + "map", {"design": design, "spans": spans}))


if __name__ == "__main__":
    command = [sys.executable, "-m", "evapsim", "explore", "--no-browser", sys.argv[1]]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as explorer:
        try:
            check(explorer.stdout.readline().strip())
        finally:
            explorer.send_signal(signal.SIGINT)
    sys.exit(explorer.returncode)
