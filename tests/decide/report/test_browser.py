"""The page in headless Chromium. All data is generated."""

import shutil

import pytest

# Plan 1 digs A; plan 2, A and B; plan 3, all three.
RISKS = {"A": [(0.02, 1e-4)], "B": [(0.005, 1e-5)], "C": [(0.001, 1e-6)]}
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]

pytestmark = pytest.mark.long


@pytest.fixture(scope="module")
def browser():
    api = pytest.importorskip("playwright.sync_api", reason="needs Playwright")
    path = shutil.which("chromium") or shutil.which("chromium-browser")
    if path is None:
        pytest.skip("needs chromium on PATH")
    with api.sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=QUIET)
        yield browser
        browser.close()


@pytest.fixture
def opened(browser):
    """Open a report offline. It must raise no error and ask for no other file."""
    problems = []

    def open_report(folder, **options):
        address = (folder / "report.html").as_uri()
        page = browser.new_page(offline=True, **options)
        page.on("pageerror", lambda error: problems.append(error))
        page.on("request", lambda request: request.url == address or problems.append(request.url))
        page.goto(address)
        return page

    yield open_report
    for context in browser.contexts:
        context.close()
    assert problems == []


def chosen(page):
    return page.locator("#explorer tbody td").all_text_contents()


def test_a_click_or_a_key_shows_a_plan(given, written, opened):
    page = opened(written(given(RISKS)))
    assert chosen(page) == ["Year 0 (at once)", "1", "1,100", "no limit", "A"]
    page.locator("#plans-max_burst use").nth(2).click()
    assert chosen(page) == ["Year 0 (at once)", "3", "3,100", "no limit", "A, B, C"]
    page.locator("#explorer select").press("ArrowUp")
    assert chosen(page) == ["Year 0 (at once)", "2", "2,100", "no limit", "A, B"]
    assert "worst leak 1 in 1,000, worst burst 1 in 1 million" in page.inner_text("#explorer")


def test_a_front_of_expected_failures_can_be_explored(given, written, opened):
    page = opened(written(given(RISKS, objectives=["cost", "expected_failures"])))
    page.locator("#plans-expected_failures use").nth(1).click()
    assert chosen(page)[-1] == "A, B"


def test_print_and_a_page_without_scripts_show_only_the_recommended_plan(given, written, opened):
    folder = written(given(RISKS))
    printed = opened(folder)
    printed.select_option("#explorer select", "3")
    printed.emulate_media(media="print")
    for page in (printed, opened(folder, java_script_enabled=False)):
        assert page.is_hidden("#explorer")
        assert page.locator("#digs tbody th").all_inner_texts() == ["A"]


def test_a_narrow_screen_does_not_scroll_sideways(listed, written, opened):
    base = listed()
    folder = written(base, base.vary("Poor", repair={"budget": 1}))
    page = opened(folder, viewport={"width": 360, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") == 360


def test_tables_fit_the_printed_page(listed, written, opened):
    study = listed(currency="CAD", repair={"joint_cost": 12_500_000, "budget": 25_000_000})
    page = opened(written(study), viewport={"width": 688, "height": 1000})  # A4 less its margins
    page.emulate_media(media="print")
    assert page.evaluate("document.documentElement.scrollWidth") == 688


def test_names_stay_text(given, written, opened):
    name = r"</script><i>$\x$ & 管"
    base = given({name: RISKS["A"], "B": RISKS["B"]}, top=f"title = '{name}'\ncurrency = '$<i>$'")
    page = opened(written(base, base.vary(name)))
    assert page.locator("i").count() == 0
    assert page.title() == page.inner_text("h1") == page.inner_text("#digs tbody th") == name
    assert chosen(page)[-1] == name
    assert name in page.locator("#scenarios svg text").all_text_contents()
