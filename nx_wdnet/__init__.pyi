from . import plotting as plotting
from .generators._resampled import Resampled as Resampled
from .generators.attachment._barabasi import barabasi_albert_graph as barabasi_albert_graph
from .generators.attachment._pa import PAModel as PAModel
from .generators.attachment._pa import pa_graph as pa_graph
from .generators.attachment._process import Scenario as Scenario
from .generators.walks._arw import arw_graph as arw_graph
from .generators.walks._fire import forest_fire_graph as forest_fire_graph
from .generators.walks._plain import random_walk_graph as random_walk_graph
from .generators.walks._relay import relay_linking_graph as relay_linking_graph
from .graph._array_graph import ArrayGraph as ArrayGraph
from .graph._read import as_array_graph as as_array_graph
from .inference._compare import compare_fits as compare_fits
from .inference.attachment._attachment import AttachmentFunction as AttachmentFunction
from .inference.attachment._attachment import attachment_function as attachment_function
from .inference.attachment._ba_result import BarabasiAlbertFit as BarabasiAlbertFit
from .inference.attachment._fit_ba import fit_barabasi_albert as fit_barabasi_albert
from .inference.attachment._fit_pa import fit_pa as fit_pa
from .inference.attachment._pa_result import PAFit as PAFit
from .inference.ensembles._goodness import goodness_of_fit as goodness_of_fit
from .inference.ensembles._result import GoodnessOfFit as GoodnessOfFit
from .inference.ensembles._simulate import simulate as simulate
from .inference.estimation._compare import FitComparison as FitComparison
from .inference.events._fit import fit_events as fit_events
from .inference.events._model import EventModel as EventModel
from .inference.events._result import EventFit as EventFit
from .inference.structure._compare import StructureComparison as StructureComparison
from .inference.structure._fit import fit_arw as fit_arw
from .inference.structure._fit import fit_structure as fit_structure
from .inference.structure._result import ARWFit as ARWFit
from .inference.structure._result import StructureFit as StructureFit
from .measures._assortativity import assortativity_profile as assortativity_profile
from .measures._assortativity import feature_assortativity as feature_assortativity
from .measures._assortativity import weighted_assortativity as weighted_assortativity
from .measures._backbone import backbone as backbone
from .measures._betweenness import (
    weighted_betweenness_centrality as weighted_betweenness_centrality,
)
from .measures._centrality import weighted_closeness_centrality as weighted_closeness_centrality
from .measures._centrality import weighted_degree_centrality as weighted_degree_centrality
from .measures._clustering import average_weighted_clustering as average_weighted_clustering
from .measures._clustering import weighted_clustering as weighted_clustering
from .measures._clustering import weighted_triangles as weighted_triangles
from .measures._nominal import local_assortativity as local_assortativity
from .measures._nominal import nominal_assortativity as nominal_assortativity
from .measures._reciprocity import weighted_reciprocity as weighted_reciprocity
from .measures._rich_club import weighted_rich_club as weighted_rich_club
from .measures._structure import structure_distance as structure_distance
from .measures._transitivity import weighted_transitivity as weighted_transitivity
from .measures.pagerank._measures import weighted_pagerank as weighted_pagerank
from .measures.pagerank._measures import xing_ghorbani_pagerank as xing_ghorbani_pagerank
from .nulls.assortativity._range import assortativity_range as assortativity_range
from .nulls.assortativity._result import Rewiring as Rewiring
from .nulls.assortativity._rewire import rewire_assortativity as rewire_assortativity
from .nulls.entropy._model import MaxEntropyModel as MaxEntropyModel
from .nulls.models._null_model import NullModel as NullModel

__version__: str
