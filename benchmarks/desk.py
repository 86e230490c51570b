"""How long the desk's pages take, idle and while a bill run writes."""

import os
import random
import re
import statistics
import subprocess
import sys
import threading
import time

import httpx


def desk_latencies(city):
    city.run("user", "add", "bench", "--role", "dispute", output=city.folder / "user")
    password = (city.folder / "user").read_text().split()[-1]
    command = [sys.executable, "-m", "gasledger", "serve", "--port", "0"]
    with subprocess.Popen(
        command, env=os.environ | {"GASLEDGER_DB": city.db}, stderr=subprocess.PIPE, text=True
    ) as server:
        try:
            with httpx.Client(base_url=server.stderr.readline().split()[-1], timeout=60, trust_env=False) as client:
                token = re.search(r'name="csrf" value="([^"]+)"', client.get("/login").text)[1]
                client.post("/login", data={"csrf": token, "name": "bench", "password": password})
                rounds = iter(range(100))
                yield from _measure(client, city, "idle", lambda: next(rounds, None) is not None)
                city.run("import", "readings", city.next_readings())
                run = threading.Thread(target=city.run, args=("bill", "--through", f"{city.month}-28"))
                run.start()
                yield from _measure(client, city, "during a bill run", run.is_alive)
        finally:
            server.terminate()


def _measure(client, city, when, going_on):
    chooser, samples = random.Random(1), {"search": [], "account": [], "bill": []}
    while going_on() or len(samples["bill"]) < 20:
        n = chooser.randrange(city.contracts)
        paths = {
            "search": f"/search?q=顧客{n}",
            "account": f"/account?id=C{n:08d}&as_of={city.month}-28",
            "bill": f"/bill?id=C{n:08d}-0010",
        }
        for page, path in paths.items():
            started = time.perf_counter()
            client.get(path).raise_for_status()
            samples[page].append(1000 * (time.perf_counter() - started))
    return [(f"{page} {when}", statistics.quantiles(times, n=20)[-1]) for page, times in samples.items()]
