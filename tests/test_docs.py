"""Every example in the README and the manual runs. The tutorials run when the manual is built."""

import ast
import re
import runpy
import sys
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
SCRIPTS = [*sorted(ROOT.glob("docs/examples/*.py")), *sorted(ROOT.glob("docs/tutorials/*.py"))]
ALWAYS_INSTALLED = {"igraph", "networkx", "numpy", "nx_wdnet", "scipy", *sys.stdlib_module_names}


def optional_imports(script):
    """The names, as pip knows them, of what a script imports beyond the required packages."""
    modules = set()
    for node in ast.walk(ast.parse(script.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            modules.update(alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            modules.add(node.module)
    packages = {module.partition(".")[0] for module in modules}
    return {package.replace("_", "-") for package in packages - ALWAYS_INSTALLED}


@pytest.mark.parametrize("page", PAGES)
def test_pages(page):
    names = {}
    for code in PAGES[page]:
        exec(code, names)
        pyplot.close("all")
    assert "G" in names


@pytest.mark.parametrize(
    ("script", "expected", "figures"),
    [
        ("paper_example", r"MultiDiGraph with (\d+ nodes and \d+ edges.*)\nigraph: +\1\n", []),
        ("rank_sectors", r"value added.*\n.*theta=0.5", []),
        (
            "fit_messages",
            r"the best\npower-law aging(.|\n)*more steps: MultiDiGraph",
            ["messages.png"],
        ),
        ("null_models", r"keep='strengths'\n(.|\n)*assortativity", ["nulls.png"]),
        (
            "fit_citations",
            r"the best\nshifted_power aging(.|\n)*reach the year 2025",
            ["citations.png"],
        ),
    ],
)
def test_scripts(script, expected, figures, *, capsys, monkeypatch, tmp_path):
    monkeypatch.setattr("sys.argv", [script])
    monkeypatch.chdir(tmp_path)
    runpy.run_path(str(ROOT / "docs" / "examples" / f"{script}.py"))
    pyplot.close("all")
    assert re.search(expected, capsys.readouterr().out)
    assert [path.name for path in tmp_path.iterdir()] == figures


@pytest.mark.parametrize("script", SCRIPTS, ids=lambda script: script.stem)
def test_a_script_declares_what_it_imports(script):
    docstring = ast.get_docstring(ast.parse(script.read_text(encoding="utf-8")))
    _, _, declared = docstring.partition("It needs")
    assert optional_imports(script) <= set(re.findall(r"[\w-]+", declared))


def test_the_first_example_needs_no_extra():
    assert optional_imports(ROOT / "docs" / "examples" / "paper_example.py") == set()


def test_the_reference_lists_every_public_name():
    listed = re.findall(r"auto(?:class|function):: (\w+)", (ROOT / "docs" / "api.md").read_text())
    assert sorted(listed) == sorted(wd.__all__)
