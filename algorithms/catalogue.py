"""Every algorithm, in the order of the work."""

from .areal.applyarf import ApplyArf
from .areal.arealseries import ArealSeries
from .areal.catchmentrainfall import CatchmentRainfall
from .areal.circularcatchments import CircularCatchments
from .areal.fitarf import FitArf
from .areal.samplearf import SampleArf
from .areal.thiessenweights import ThiessenWeights
from .base import Algorithm
from .floods.floodreport import FloodReport
from .floods.rational import Rational
from .floods.scs import Scs
from .floods.unithydrograph import UnitHydrographFlood
from .frequency.atsitefrequency import AtSiteFrequency
from .records.annualmaxima import AnnualMaxima
from .records.importrainfall import ImportRainfall
from .records.infillrainfall import InfillRainfall
from .records.sampledata import SampleData
from .storms.convertduration import ConvertDuration

ALGORITHMS: tuple[type[Algorithm], ...] = (
    SampleData,
    ImportRainfall,
    InfillRainfall,
    AnnualMaxima,
    AtSiteFrequency,
    ConvertDuration,
    ThiessenWeights,
    CatchmentRainfall,
    ArealSeries,
    CircularCatchments,
    SampleArf,
    FitArf,
    ApplyArf,
    Rational,
    Scs,
    UnitHydrographFlood,
    FloodReport,
)
