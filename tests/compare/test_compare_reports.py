"""Scores, CSV and plots, and the page in a real browser."""

import csv
import io
import os
import shutil
from xml.etree import ElementTree

import pytest

from diffy_svcomp.compare.page import page
from diffy_svcomp.compare.plots import cactus
from diffy_svcomp.compare.records import Status
from diffy_svcomp.compare.scores import Comparison

CHROMIUM_FLAGS = (
    *("--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking"),
    *("--disable-component-update", "--disable-sync", "--host-resolver-rules=MAP * ~NOTFOUND"),
)


def test_scores_are_the_competition_s(comparison):
    _, z3, cvc5 = comparison.score_table()
    assert z3[:8] == ("z3/auto", "3/4", "1", "2", "0", "1", "0", "3/5")
    assert cvc5[:8] == ("cvc5/auto", "1/4", "1", "0", "2", "0", "1", f"{2 - 32 - 16}/5")


def test_problems_are_flagged_in_printable_text(comparison):
    lines = comparison.as_text().split("\n")
    assert lines[3:6] == [
        "WRONG t9: cvc5/auto says true, expected false",
        "DISAGREEMENT t9: z3/auto says false, cvc5/auto says true",
        "WRONG =1+1: cvc5/auto says false, expected true",
    ]
    assert lines[6].startswith("CRASH ")
    assert all(line.isprintable() for line in lines)


def test_csv_holds_no_formula_and_keeps_negative_numbers(comparison):
    rows = list(csv.DictReader(io.StringIO(comparison.as_csv())))
    assert (rows[5]["task"], rows[5]["points"], rows[5]["status"]) == ("'=1+1", "-16", "false")
    assert not [row for row in rows if row["reason"].startswith(("\t", "@"))]


def test_the_cactus_plot_rises_with_a_point_for_each_solved_task(comparison):
    plot = ElementTree.fromstring(ElementTree.tostring(cactus(comparison)))
    z3, cvc5 = (
        [tuple(map(float, point.split(","))) for point in line.get("points").split()]
        for line in plot.iterfind(".//{*}polyline")
    )
    assert (len(z3), len(cvc5)) == (3, 1)
    assert z3 == sorted(z3) == sorted(z3, key=lambda point: -point[1])
    assert all(0 < x < float(plot.get("width")) and 0 < y < float(plot.get("height")) for x, y in z3 + cvc5)


@pytest.mark.parametrize("change", [{"status": Status.UNKNOWN}, {"seconds": 0.0}, {"seconds": 1.0}, {"seconds": 900.0}])
def test_plots_survive_results_without_a_spread(comparison, change):
    text = page(Comparison([record._replace(**change) for record in comparison.records], 900))
    assert text.count("<svg") == 2


@pytest.fixture
def browser(tmp_path, monkeypatch):
    webdriver = pytest.importorskip("selenium.webdriver", reason="selenium is not installed")
    chromium, driver = shutil.which("chromium") or shutil.which("google-chrome"), shutil.which("chromedriver")
    if not chromium or not driver:
        pytest.skip("chromium and chromedriver are not on PATH")
    monkeypatch.setenv("SE_OFFLINE", "true")
    options = webdriver.ChromeOptions()
    options.binary_location = chromium
    as_root = ["--no-sandbox"] if os.geteuid() == 0 else []
    for flag in (*CHROMIUM_FLAGS, *as_root, f"--user-data-dir={tmp_path / 'profile'}"):
        options.add_argument(flag)
    with webdriver.Chrome(options, webdriver.ChromeService(driver)) as opened:
        yield opened


def test_the_page_in_a_browser(comparison, browser, tmp_path):
    def select(selector):
        return browser.find_elements("css selector", selector)

    def column(number):
        return [cell.text for cell in select(f"#tasks td:nth-child({number})") if cell.is_displayed()]

    (tmp_path / "report.html").write_text(page(comparison), encoding="utf-8")
    browser.get((tmp_path / "report.html").as_uri())
    assert browser.title == "diffy-svcomp comparison"
    assert column(1)[3].startswith("</td><script>")
    assert not select("img")
    assert [plot.size["height"] > 200 for plot in select("svg")] == [True, True]
    assert (len(select("svg .task")), len(select("#problems li"))) == (4, 4)

    buttons = select("#tasks button")
    buttons[3].click()
    assert column(4) == ["0.10", "2.00", "9.50", "10.25"]
    buttons[3].click()
    assert column(4) == ["10.25", "9.50", "2.00", "0.10"]
    buttons[0].click()
    assert column(1)[2:] == ["t9", "t10"]
    select("#filter")[0].send_keys("Disagree")
    assert column(1) == ["t9"]

    assert browser.execute_script("return performance.getEntriesByType('resource')") == []
    assert browser.get_log("browser") == []
