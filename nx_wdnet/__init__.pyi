from .generators._barabasi import barabasi_albert_graph as barabasi_albert_graph
from .generators._pa import PAModel as PAModel
from .generators._pa import pa_graph as pa_graph
from .generators._process import Scenario as Scenario
from .graph._array_graph import ArrayGraph as ArrayGraph
from .graph._convert import as_array_graph as as_array_graph
from .measures._assortativity import assortativity_profile as assortativity_profile
from .measures._assortativity import feature_assortativity as feature_assortativity
from .measures._assortativity import weighted_assortativity as weighted_assortativity
from .measures._centrality import weighted_closeness_centrality as weighted_closeness_centrality
from .measures._centrality import weighted_degree_centrality as weighted_degree_centrality
from .measures._clustering import average_weighted_clustering as average_weighted_clustering
from .measures._clustering import weighted_clustering as weighted_clustering
from .measures._clustering import weighted_triangles as weighted_triangles
from .measures._nominal import local_assortativity as local_assortativity
from .measures._nominal import nominal_assortativity as nominal_assortativity
from .measures._pagerank import weighted_pagerank as weighted_pagerank
from .measures._pagerank import xing_ghorbani_pagerank as xing_ghorbani_pagerank
from .rewiring._range import assortativity_range as assortativity_range
from .rewiring._rewire import rewire_assortativity as rewire_assortativity
from .generators._arw import arw_graph as arw_graph
from .inference._fit_arw import ARWFit as ARWFit
from .inference._fit_arw import fit_arw as fit_arw
from .measures._structure import structure_distance as structure_distance

__version__: str
