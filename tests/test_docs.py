"""Every example in the README and the manual runs."""

import re
import runpy
from pathlib import Path

import pytest
from matplotlib import pyplot

import nx_wdnet as wd

ROOT = Path(__file__).parents[1]
PAGES = {
    page.name: blocks
    for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
    if (blocks := re.findall(r"```python\n(.*?)```", page.read_text(encoding="utf-8"), re.S))
}


@pytest.mark.parametrize("page", PAGES)
def test_pages(page):
    names = {}
    for code in PAGES[page]:
        exec(code, names)
        pyplot.close("all")
    assert "G" in names


@pytest.mark.parametrize(
    ("script", "expected"),
    [
        ("paper_example", r"MultiDiGraph with (\d+ nodes and \d+ edges.*)\nigraph: +\1\n"),
        ("rank_sectors", r"value added.*\n.*theta=0.5"),
        ("fit_messages", r"the best\npower-law aging(.|\n)*more steps: MultiDiGraph"),
        ("null_models", r"keep=strengths\n(.|\n)*assortativity"),
        ("fit_citations", r"the best\npower aging(.|\n)*reach the year 2025"),
    ],
)
def test_scripts(script, expected, capsys, monkeypatch):
    monkeypatch.setattr("sys.argv", [script])
    runpy.run_path(str(ROOT / "docs" / "examples" / f"{script}.py"))
    pyplot.close("all")
    assert re.search(expected, capsys.readouterr().out)


def test_the_reference_lists_every_public_name():
    listed = re.findall(r"auto(?:class|function):: (\w+)", (ROOT / "docs" / "api.md").read_text())
    assert sorted(listed) == sorted(wd.__all__)
