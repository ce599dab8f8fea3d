"""Opens the dashboard in a browser, and compares what each chart is sent with the marts.

A browser is needed because it is the page that turns a chart's settings into its query.
"""

import re
import shutil
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from urllib.parse import quote

import prison
from playwright.sync_api import Error, Page, ViewportSize, sync_playwright

from dashboard.bundle import SCENARIO_FILTER, SLUG, choice_of
from dashboard.catalog import Catalog, DashboardError, connect
from dashboard.charts import Chart
from dashboard.comparing import difference
from dashboard.server import USER, Server

_PATIENCE_MS = 180_000
_WINDOW = ViewportSize(width=1440, height=4000)  # a chart out of view is not loaded
_NO_OTHER_HOST = [
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    "--no-proxy-server",
    "--disable-background-networking",
    "--disable-component-update",
]


def chromium() -> str:
    for name in ("chromium", "chromium-browser", "google-chrome"):
        if path := shutil.which(name):
            return path
    raise DashboardError("The check needs Chromium or Chrome on the PATH.")


def check(server: Server, browser: str, catalog: Catalog, db: Path, pictures: Path | None) -> None:
    faults = []
    try:
        with sync_playwright() as playwright, connect(db) as connection:
            launched = playwright.chromium.launch(executable_path=browser, args=_NO_OTHER_HOST)
            page = launched.new_page(viewport=_WINDOW, base_url=server.origin)
            page.set_default_timeout(_PATIENCE_MS)
            _sign_in(page, server)
            for number, scenario in enumerate(catalog.scenarios, 1):
                shown = _shown(page, server, catalog, scenario)
                found = [
                    f"{scenario}, {chart.title}: {fault}"
                    for chart in catalog.charts
                    if (fault := difference(connection, chart, scenario, shown[chart.title]))
                ]
                print(f"{scenario}: {len(shown) - len(found)} of {len(shown)} charts agree.")
                faults += found
                if pictures:
                    page.wait_for_timeout(3000)  # for the bars to grow
                    page.screenshot(path=pictures / f"{number}.png")
            if server.uri.startswith("duckdb"):
                if _reads_files(page):
                    faults.append("SQL Lab can read the server's files.")
                else:
                    print("SQL Lab is refused a file outside the warehouse.")
    except Error as error:
        raise DashboardError(f"The browser gave up: {error.message}") from None
    if faults:
        raise DashboardError("\n".join(["The check failed.", *faults]))
    print("Every chart agrees with the marts.")


def _sign_in(page: Page, server: Server) -> None:
    """Without opening the page, whose own requests would race this one for the cookie."""
    [token] = re.findall(r'id="csrf_token"\s+value="(.+?)"', page.request.get("/login/").text())
    form: dict[str, Any] = {"username": USER, "password": server.password, "csrf_token": token}
    page.request.post("/login/", form=form)
    if not page.request.get("/api/v1/me/").ok:
        raise DashboardError("Superset refused its own password.")


def _shown(page: Page, server: Server, catalog: Catalog, scenario: str) -> dict[str, Any]:
    """The rows that each chart is sent, by its title. The first scenario is left to the default."""
    charts = page.request.get(f"/api/v1/dashboard/{SLUG}/charts").json()["result"]
    titles = {each["id"]: each["slice_name"] for each in charts}
    answers = {}

    def keep(response: Any) -> None:
        asked = response.request.post_data_json if "/chart/data" in response.url else {}
        if number := asked.get("form_data", {}).get("slice_id"):  # a filter has none
            answers[titles[number]] = response

    address = server.page
    if scenario != catalog.first_scenario:
        state = {SCENARIO_FILTER: {"id": SCENARIO_FILTER, **choice_of(scenario)}}
        address += f"?native_filters={quote(prison.dumps(state))}"
    page.goto("about:blank")
    page.on("response", keep)
    page.goto(address)
    for _ in range(_PATIENCE_MS // 500):
        if len(answers) < len(catalog.charts):
            page.wait_for_timeout(500)
    page.remove_listener("response", keep)
    return {chart.title: _rows(chart, answers.get(chart.title)) for chart in catalog.charts}


def _rows(chart: Chart, response: Any) -> Any:
    if response is None or not response.ok:
        reason = response.text() if response else "it asked for no data"
        raise DashboardError(f"The chart {chart.title!r} failed: {reason}")
    return response.json()["result"][0]["data"]


def _reads_files(page: Page) -> bool:
    """Whether SQL Lab gives back the text of a file that is written for the purpose."""
    token = page.request.get("/api/v1/security/csrf_token/").json()["result"]
    [database] = page.request.get("/api/v1/database/").json()["ids"]

    def answer(sql: str) -> str:
        return page.request.post(
            "/api/v1/sqllab/execute/",
            data={"database_id": database, "sql": sql, "runAsync": False},
            headers={"X-CSRFToken": token},
        ).text()

    if "HARMLESS" not in (said := answer("select upper('harmless')")):
        raise DashboardError(f"SQL Lab does not work: {said}")
    with TemporaryDirectory() as folder:
        path = Path(folder, "trial.txt")
        path.write_text("HARMLESS")
        return "HARMLESS" in answer(f"select content from read_text('{path}')")
