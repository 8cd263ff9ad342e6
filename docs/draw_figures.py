"""Run the manual's examples, and save each picture under the name that its page gives it.

python docs/draw_figures.py [MESSAGES.csv]
"""

import re
import runpy
import sys
from pathlib import Path

from matplotlib import pyplot

import nx_wdnet as wd

DOCS = Path(__file__).parent


def save(path: Path) -> None:
    pyplot.savefig(path, dpi=90, bbox_inches="tight")
    pyplot.close()


for page in DOCS.glob("*.md"):
    names: dict[str, object] = {}
    blocks = re.findall(r"```python\n(.*?)```\n(?:\n!\[.*?\]\((.*?)\))?", page.read_text(), re.S)
    for code, picture in blocks:
        exec(code, names)
        if picture:
            save(DOCS / picture)

if len(sys.argv) == 2:
    wd.plotting.goodness_of_fit(runpy.run_path(str(DOCS / "examples/fit_messages.py"))["result"])
    save(DOCS / "figures/messages.png")
