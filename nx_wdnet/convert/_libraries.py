# TRANSITION
from ._adapter import Adapter
from ._choose import adapter_for
from ._edge_list import EdgeListAdapter
from ._edge_table import TableAdapter
from ._matrix import MatrixAdapter

Foreign = Adapter
foreign = adapter_for
EdgeList = EdgeListAdapter
Tabular = TableAdapter
Matrix = MatrixAdapter
