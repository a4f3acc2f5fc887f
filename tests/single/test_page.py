"""fit.html, as text and in a browser."""

import html.parser
import json
import shutil

import numpy as np
import pytest

from edmbench.single import write_single
from tests.single.fits import MARKUP, exact, fit_of, record_of, scattered, with_errors

POINTS = scattered(len(MARKUP))


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    folder = tmp_path_factory.mktemp("page")
    info = with_errors(POINTS, [[0.24, 0], [0, 0.1]]) | {"findings": MARKUP[:2]}
    fit = fit_of(exact(POINTS, labels=MARKUP), POINTS, info, unit="m")
    write_single(record_of(fit), folder, fit.instance)
    return folder / "fit.html"


class Elements(html.parser.HTMLParser):
    def __init__(self):
        super().__init__()
        self.found = []

    def handle_starttag(self, tag, attributes):
        self.found.append({"tag": tag, "text": ""} | dict(attributes))

    def handle_data(self, text):
        if self.found:
            self.found[-1]["text"] += text


def test_the_page_holds_all_that_it_needs_and_no_markup_of_the_users(page):
    (elements := Elements()).feed(page.read_text("utf-8"))
    links = {element[key] for element in elements.found for key in ("src", "href") if key in element}
    assert links == {"#summary"}
    assert not {"b", "d"} & {element["tag"] for element in elements.found}
    data = json.loads(next(element["text"] for element in elements.found if element.get("id") == "data"))
    np.testing.assert_allclose(data["coordinates"], POINTS[[MARKUP.index(label) for label in data["labels"]]])


@pytest.fixture
def browser(tmp_path):
    webdriver = pytest.importorskip("selenium.webdriver")
    chromium, driver = shutil.which("chromium"), shutil.which("chromedriver")
    if not (chromium and driver):
        pytest.skip("needs chromium and chromedriver")
    options = webdriver.ChromeOptions()
    options.binary_location = chromium
    switches = "headless no-sandbox disable-gpu disable-quic no-first-run disable-background-networking"
    for switch in f"{switches} disable-component-update disable-sync window-size=1200,900".split():
        options.add_argument(f"--{switch}")
    options.add_argument(f"--user-data-dir={tmp_path}")
    options.set_capability("goog:loggingPrefs", {"browser": "SEVERE"})
    with webdriver.Chrome(options, webdriver.ChromeService(driver)) as opened:
        yield opened


def test_in_a_browser_the_map_shows_errors_turns_and_zooms(page, browser):
    from selenium.webdriver import ActionChains
    from selenium.webdriver.common.actions.wheel_input import ScrollOrigin
    from selenium.webdriver.support.ui import WebDriverWait

    def until(script):
        return WebDriverWait(browser, 60, 0.1).until(lambda _: browser.execute_script(f"return {script}"))

    browser.get(page.as_uri())
    until("document.body.dataset.drawn")
    assert sorted(until("[...map.querySelectorAll('.annotation')].map(a => a.textContent)")) == sorted(MARKUP)

    marker = browser.find_elements("css selector", "#map .point")[until("data.labels").index(MARKUP[0])]
    ActionChains(browser).move_to_element(marker).perform()
    hover = until("map.querySelector('.hovertext')?.textContent")
    assert hover.startswith(MARKUP[0])
    assert "standard error 0.13 m" in hover

    x, y = np.array(until("[map.data[1].x, map.data[1].y]"))
    browser.execute_script("element('turn').value = 90; element('turn').dispatchEvent(new Event('input'))")
    turned = np.array(until(f"map.data[1].x[0] != {x[0]} && [map.data[1].x, map.data[1].y]"))
    np.testing.assert_allclose(np.diff(turned), np.diff([-y, x]), atol=1e-9)

    width = "map.layout.xaxis.range[1] - map.layout.xaxis.range[0]"
    before, middle = until(width), ScrollOrigin.from_element(browser.find_element("id", "map"))
    ActionChains(browser).scroll_from_origin(middle, 0, -200).perform()
    assert until(f"{width} < {0.99 * before}")
    assert browser.get_log("browser") == []
