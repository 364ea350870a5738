"""The manual's examples run, its links lead somewhere, and it covers the whole interface."""

import re
import runpy
import subprocess
import sys
from pathlib import Path

import pytest

import relflow
import relflow.testing
from relflow import _hooks
from relflow._registry import installed_registry
from relflow._study.catalogue import catalogue

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
FILE_LINE = re.compile(r"# file: (\S+)\n")


def text_of(name):
    return (ROOT / "docs" / name).read_text("utf-8")


@pytest.mark.parametrize(
    "page", [page for page in PAGES if re.search("```(yaml|python)", page.read_text("utf-8"))], ids=lambda p: p.name
)
def test_examples_run(page, tmp_path, cli):
    script = []
    for number, (language, text) in enumerate(BLOCK.findall(page.read_text("utf-8"))):
        named = FILE_LINE.match(text)
        path = tmp_path / (named[1] if named else f"study_{number}.yaml")
        if named or language == "yaml":
            path.parent.mkdir(exist_ok=True)
            path.write_text(text[named.end() :] if named else text, "utf-8")
        if language == "yaml":
            done = cli("run", path)
            assert done.returncode == 0, f"{text}\n{done.stdout}\n{done.stderr}"
        elif language == "python" and not named:
            script.append(text)
    if script:
        (tmp_path / "examples.py").write_text("\n".join(script), "utf-8")
        done = subprocess.run([sys.executable, "-X", "utf8", "examples.py"], cwd=tmp_path, capture_output=True)
        assert done.returncode == 0, done.stderr.decode()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", BLOCK.sub("", page.read_text("utf-8"))):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text("utf-8")
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []


def test_the_option_reference_is_up_to_date():
    assert text_of("options.md") == runpy.run_path(str(ROOT / "docs" / "generate_options.py"))["page"](), "make docs"


def test_every_plugin_and_option_is_described():
    plugins = [plugin for kind in catalogue().values() for plugin in kind]
    assert [plugin["name"] for plugin in plugins if not plugin["summary"]] == []
    assert [
        (p["name"], key) for p in plugins for key, option in p["options"].items() if not option["description"]
    ] == []


def test_every_method_is_in_the_guide():
    guide = text_of("choosing-a-method.md")
    assert [name for name in installed_registry().entries["solvers"] if f"`{name}`" not in guide] == []


def test_every_hook_has_an_example():
    # The examples on that page are run above, so this gives each hook a test as well.
    hooks = [name for name in vars(_hooks) if name.startswith("relflow_")]
    assert len(hooks) == 5
    assert [hook for hook in hooks if f"def {hook}(" not in text_of("plugins.md")] == []


def test_every_public_name_is_documented():
    manual = text_of("python.md") + text_of("plugins.md")
    assert [
        name for name in [*relflow.__all__, *relflow.testing.__all__] if not re.search(f"`{name}[`(]", manual)
    ] == []
