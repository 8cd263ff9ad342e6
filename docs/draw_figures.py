"""Draw the pictures of the README and the manual, and save them in figures/.

    python docs/draw_figures.py [FOLDER]

A picture that follows an example in the manual is drawn by running that example. The pictures of
real networks are drawn only with a folder that has their files. The tutorials draw their own when
the manual is built.
"""

import contextlib
import re
import runpy
import sys
from pathlib import Path

import networkx as nx
from matplotlib import pyplot
from scipy import stats

import nx_wdnet as wd

DOCS = Path(__file__).resolve().parent
FIGURES = DOCS / "figures"
ON_DATA = {  # Each script, with the files that it reads.
    "fit_messages": ["messages-edges"],
    "fit_citations": ["ussc-edges", "ussc-nodes"],
    "null_models": ["usairports-edges"],
}


def save(path: Path) -> None:
    pyplot.savefig(path, dpi=90, bbox_inches="tight")
    pyplot.close()


def draw_overview() -> None:
    """Draw the README's picture, which shows the library's three uses."""
    _, (growing, fitting, testing) = pyplot.subplots(1, 3, figsize=(12, 3.9), layout="constrained")

    model = wd.PAModel(alpha=0.35, beta=0.3, gamma=0.35, weights=stats.gamma(2), beta_loops=False)
    wd.plotting.draw(model.generate(18, seed=2), ax=growing)
    growing.set_title("Grow a network")

    G = wd.pa_graph(10_000, alpha=0.2, beta=0.6, gamma=0.2, target_preference="ins + 2", seed=1)
    wd.plotting.attachment_function(wd.attachment_function(G), {"fit": wd.fit_pa(G)}, ax=fitting)
    fitting.set_title("Fit the rule by which one grew")

    novel = nx.les_miserables_graph()
    wd.plotting.rich_club(novel, wd.NullModel(novel, keep="weights"), seed=1, ax=testing)
    testing.set_title("Test a pattern against chance")

    save(FIGURES / "overview.png")


def draw_pages() -> None:
    example_and_picture = re.compile(r"```python\n(.*?)```\n(?:\n!\[.*?\]\((.*?)\))?", re.S)
    for page in DOCS.glob("*.md"):
        names: dict[str, object] = {}
        for code, picture in example_and_picture.findall(page.read_text(encoding="utf-8")):
            exec(code, names)
            if picture:
                save(DOCS / picture)
            pyplot.close("all")


def draw_real_networks(folder: Path) -> None:
    for script, files in ON_DATA.items():
        sys.argv[1:] = [str(folder / f"{file}.csv.gz") for file in files]
        with contextlib.chdir(FIGURES):  # A script saves its figure in the current folder.
            runpy.run_path(str(DOCS / "examples" / f"{script}.py"))
        pyplot.close("all")


if __name__ == "__main__":
    draw_overview()
    draw_pages()
    if len(sys.argv) == 2:
        draw_real_networks(Path(sys.argv[1]).resolve())
