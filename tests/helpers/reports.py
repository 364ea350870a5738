"""Studies and made-up results for the tests of the report, and ways to read one."""

import html
import re
from statistics import NormalDist

from relflow import Result
from relflow._report.page import page

TIE = {
    "variables": {
        "R": {"dist": "normal", "mean": 100, "std": 8, "unit": "kN"},
        "S": {"dist": "normal", "mean": 70, "std": 6},
    },
    "limit_state": "R - S",
    "steps": ["form"],
}  # β = 30 / 10 = 3


def words(markup):
    """What a reader sees, with ordinary spaces."""
    text = re.sub(r"<style>.*?</style>|<wbr>", "", markup, flags=re.S)
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", text)).split())


def box(markup, name):
    """The tone and the words of the box `target` or `trust`."""
    tone, inner = re.search(rf'<div class="box (\w+)" id="{name}">(.*?)</div>', markup).groups()
    return tone, words(inner)


def headline(markup):
    return words(re.search(r'<p class="headline">(.*?)</p>', markup)[1])


def made_up(step, pf=None, interval=None, status="ok", **more):
    warnings = [] if status == "ok" else [f"{step} has a reason."]
    return Result(step=step, method=step, pf=pf, interval=interval, status=status, warnings=warnings, **more)


def page_of(*results, target_pf=None, **study):
    return page({"target_beta": target_pf and -NormalDist().inv_cdf(target_pf), **study}, results)
