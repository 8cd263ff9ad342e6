"""Run the manual's examples, and save each picture under the name that its page gives it.

python docs/draw_figures.py [FOLDER]

The pictures of real networks are drawn only with a folder that has their files.
"""

import re
import runpy
import sys
from pathlib import Path

from matplotlib import pyplot

DOCS = Path(__file__).parent
ON_DATA = {  # picture: script and files
    "messages": ("fit_messages", "messages-edges"),
    "citations": ("fit_citations", "ussc-edges", "ussc-nodes"),
    "nulls": ("null_models", "usairports-edges"),
}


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
    folder = Path(sys.argv[1])
    for name, (script, *files) in ON_DATA.items():
        sys.argv[1:] = [str(folder / f"{file}.csv.gz") for file in files]
        runpy.run_path(str(DOCS / "examples" / f"{script}.py"))
        save(DOCS / "figures" / f"{name}.png")
