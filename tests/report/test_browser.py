"""Reports in real Chromium: on a desk, on a phone and on paper."""

import itertools
import re
import shutil

import pytest

import relflow
from relflow import Plot, Series
from reports import made_up, page_of

MARKUP = '</title></svg></pre><script>document.title="ran"</script><img src=x onerror=alert(1)> "荷载" γ &amp;'
LONG = "a_name_that_goes_on_" * 4 + "W" * 60
#: The width of A4 within the report's margins, in CSS pixels.
PAPER = 680
VIEWS = (("screen", 1280), ("screen", 700), ("screen", 340), ("print", PAPER))
#: What a bare Linux shows in place of Arial.
BROAD_FONT = "DejaVu Sans, sans-serif"
OVERFLOW = """() => {
  const wrong = [], page = document.documentElement, printing = matchMedia("print").matches;
  if (page.scrollWidth > page.clientWidth) wrong.push("the page");
  // On a screen, a wide table scrolls within its own box.
  for (const box of document.querySelectorAll(printing ? ".table, pre, dd, .box" : "pre, dd, .box, .figure"))
    if (box.scrollWidth > box.clientWidth + 1) wrong.push(box.textContent.slice(0, 60));
  for (const svg of document.querySelectorAll("svg")) {
    const paper = svg.getBoundingClientRect();
    const texts = [...svg.querySelectorAll("text")].map(text => [text.textContent, text.getBoundingClientRect()]);
    texts.forEach(([text, a], place) => {
      if (a.left < paper.left - 1 || a.right > paper.right + 1 || a.top < paper.top - 1 || a.bottom > paper.bottom + 1)
        wrong.push("cut off: " + text);
      for (const [other, b] of texts.slice(place + 1))
        if (a.left < b.right - 1 && b.left < a.right - 1 && a.top < b.bottom - 4 && b.top < a.bottom - 4)
          wrong.push(text + " overlaps " + other);
    });
  }
  return wrong;
}"""


@pytest.fixture(scope="module")
def chromium():
    """None if it is missing."""
    program = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
    if not program:
        yield None
        return
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program)
        yield browser
        browser.close()


@pytest.fixture
def show(chromium, needs):
    """Opens a report, checks it at each width, and gives its page."""
    needs("chromium", chromium is not None)
    tab, events = chromium.new_page(offline=True), []
    for event in ("request", "console", "pageerror"):
        tab.on(event, lambda what: events.append(getattr(what, "url", what)))

    def open_and_check(file):
        tab.goto(file.as_uri())
        for font, (media, width) in itertools.product((BROAD_FONT, ""), VIEWS):
            tab.locator("body, svg").evaluate_all("(all, font) => all.forEach(e => e.style.fontFamily = font)", font)
            tab.emulate_media(media=media)
            tab.set_viewport_size({"width": width, "height": 800})
            assert tab.evaluate(OVERFLOW) == [], (font, media, width)
        assert tab.locator("script, img, iframe, a, object").count() == 0
        assert events == [file.as_uri()]
        return tab

    yield open_and_check
    tab.close()


@pytest.mark.parametrize("name", ["rod", "first_order", "portal_frame"])
def test_workflows_read_and_print(show, workflow, tmp_path, name):
    results = workflow(name, jobs=1)
    tab = show(tmp_path / name / "report.html")
    assert tab.inner_text("h1") == results.study["title"]
    assert tab.locator("svg").count() == len(results.plots) > 2
    paper = re.findall(rb"/MediaBox \[0 0 (\d+)[\d.]* (\d+)", tab.pdf(prefer_css_page_size=True))
    assert 2 <= len(paper) <= 7
    assert all(abs(int(width) - 595) <= 1 and abs(int(height) - 842) <= 1 for width, height in paper)


def test_markup_in_a_study_stays_text(show, tmp_path):
    variables = {
        "抗力": {"dist": "normal", "mean": 5, "std": 1, "unit": MARKUP},
        "σ": {"dist": "normal", "mean": 1, "std": 1},
    }
    steps = [{"method": "form", "name": MARKUP}, {"method": "monte_carlo", "samples": 4000, "name": LONG}]
    relflow.run(
        {"title": MARKUP, "variables": variables, "limit_state": "抗力 - σ", "steps": steps}, out=tmp_path, jobs=1
    )
    tab = show(tmp_path / "report.html")
    assert tab.title() == tab.text_content("h1") == MARKUP
    assert MARKUP in tab.locator("td").all_text_contents()
    assert {"抗力", "σ"} <= set(tab.locator("svg text").all_text_contents())


def test_markup_and_excess_from_a_plugin_stay_text_and_fit(show, tmp_path):
    names = [MARKUP, LONG, "荷载" * 30, *(f"x{n}" for n in range(60))]
    shares = dict.fromkeys(names, -1.2345e-17)
    curves = [Series(name, [1e9, 1e9 + 1], [1e-300, 10.0**-n]) for n, name in enumerate(names[:9])]
    plots = [
        Plot(MARKUP + LONG, MARKUP, LONG, curves, log_y=True),
        Plot(LONG, "", MARKUP, [Series("", names, [1] * 63, "bars")]),
    ]
    details = {
        "summary": f"`{MARKUP}`",
        "importance": shares,
        "design_point": shares,
        LONG: dict.fromkeys(names[:12], shares),
    }
    cases = [{"case": name, LONG: -1.23456789e-11, **dict.fromkeys("abcdefghij", 123456.789)} for name in names[:3]]
    results = [
        made_up(LONG, 1e-12, (1e-13, 1e-11), details=details, plots=plots, case=case).doubting(MARKUP) for case in cases
    ]
    (tmp_path / "report.html").write_text(page_of(*results, target_pf=1e-3, text=MARKUP + LONG * 3), encoding="utf-8")
    tab = show(tmp_path / "report.html")
    assert tab.text_content(".warnings li") == MARKUP
    assert tab.text_content("pre") == MARKUP + LONG * 3
