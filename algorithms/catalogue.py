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
from .frequency.clusterregions import ClusterRegions
from .frequency.regionalfrequency import RegionalFrequency
from .frequency.sitecharacteristics import SiteCharacteristics
from .frequency.testregions import RegionTesting
from .frequency.ungaugedsites import UngaugedSites
from .records.annualmaxima import AnnualMaxima
from .records.importrainfall import ImportRainfall
from .records.infillrainfall import InfillRainfall
from .records.partialseries import PartialSeries
from .records.sampledata import SampleData
from .storms.convertduration import ConvertDuration
from .storms.designraster import DesignRainfallRaster

ALGORITHMS: tuple[type[Algorithm], ...] = (
    SampleData,
    ImportRainfall,
    InfillRainfall,
    AnnualMaxima,
    PartialSeries,
    AtSiteFrequency,
    SiteCharacteristics,
    ClusterRegions,
    RegionTesting,
    RegionalFrequency,
    UngaugedSites,
    ConvertDuration,
    DesignRainfallRaster,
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
