from .generators._barabasi import barabasi_albert_graph as barabasi_albert_graph
from .generators._pa import PAModel as PAModel
from .generators._pa import pa_graph as pa_graph
from .generators._process import Scenario as Scenario
from .graph._array_graph import ArrayGraph as ArrayGraph
from .graph._convert import as_array_graph as as_array_graph

__version__: str
