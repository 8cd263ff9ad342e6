import doctest
import shutil
from operator import attrgetter
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from matplotlib import pyplot
from processes import output_of, run_python

import nx_wdnet as wd


def test_importing_loads_nothing_heavy():
    code = "import sys, nx_wdnet; print({'numpy', 'networkx', 'igraph'} & set(sys.modules))"
    assert output_of(code) == "set()"


def test_an_unbuilt_checkout_says_what_to_do(tmp_path):
    compiled = shutil.ignore_patterns("*.so", "*.pyd", "__pycache__")
    shutil.copytree(Path(wd.__file__).parent, tmp_path / "nx_wdnet", ignore=compiled)
    result = run_python("import nx_wdnet", cwd=tmp_path, safe_path=False)
    assert "ImportError" in result.stderr
    assert "another directory" in result.stderr
    assert "pip install -e ." in result.stderr


@pytest.mark.parametrize("name", wd.__all__ + [f"plotting.{n}" for n in wd.plotting.__all__])
def test_the_examples_in_docstrings(name):
    runner = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE)
    names = {"wd": wd, "nx": nx, "np": np}
    for test in doctest.DocTestFinder().find(attrgetter(name)(wd), name, module=False, globs=names):
        runner.run(test)
    pyplot.close("all")
    assert runner.tries > 0
    assert runner.failures == 0
