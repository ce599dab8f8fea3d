"""Both pages in a real browser."""

import base64
import re

from tests.chromium import LAPTOP, PHONE

CROWDED = f"""
name = "<img src=x> {"W" * 180}"
description = "{"A long story. " * 200}"
baseline = "uniform-10"
markup_elasticity = 1
""" + "".join(
    f'[[measure]]\nname = "{each} {"A long name " * 15}"\nrate = 0.0{each}\n' for each in range(30)
)


def test_pages_open_offline_fit_a_phone_and_the_brief_prints_on_one_page(
    browser, cli, sample_db, tmp_path
):
    report, brief, scenario = (tmp_path / each for each in ("r.html", "b.html", "crowded.toml"))
    scenario.write_text(CROWDED)
    assert cli("report", "--out", report, "--db", sample_db).code == 0
    assert cli("scenario", scenario, "--report", brief, "--db", sample_db).code == 0
    page, requests, complaints = browser.new_page(offline=True), set(), []
    page.on("request", lambda request: requests.add(request.url))
    page.on("console", lambda message: complaints.append(message.text))
    for file in (report, brief):
        for width in (LAPTOP, PHONE):
            page.set_viewport_size({"width": width, "height": 800})
            page.goto(file.as_uri())
            page.evaluate("document.querySelectorAll('details').forEach(each => each.open = true)")
            assert page.evaluate("document.documentElement.scrollWidth") <= width
            assert "consumer prices by" in page.inner_text("h1")
            figures = page.eval_on_selector_all(
                "figure",
                """figures => figures.map(figure => {
                    const image = figure.querySelector('img')
                    return [figure.innerText, image?.currentSrc, image && image.width / image.naturalWidth]
                })""",
            )
            assert len(figures) >= 2
            for text, image, scale in figures:
                drawn = base64.b64decode(image.partition(",")[2]).decode() if image else text
                assert "SYNTHETIC DATA" in drawn
                assert not image or 0.9 < scale < 1.2, "its lettering would be out of size"
    assert "<img src=x>" in page.inner_text("h1")
    for paper in ("Letter", "A4"):
        assert len(re.findall(rb"/Type /Page\b", page.pdf(format=paper))) == 1
    assert {url for url in requests if not url.startswith("data:")} == {
        report.as_uri(),
        brief.as_uri(),
    }
    assert not complaints
