"""Writes the files in `models/`. Run it through `scripts/python` after changing a model here.

A model's inputs are copies of its steps' own parameters, so their labels, help and options
cannot drift apart. Build on the oldest supported QGIS, whose files the newer ones all open.
"""

from __future__ import annotations

from pathlib import Path
from typing import Any, NamedTuple

from qgis.core import (
    QgsProcessingModelAlgorithm,
    QgsProcessingModelChildAlgorithm,
    QgsProcessingModelChildParameterSource,
    QgsProcessingModelOutput,
    QgsProcessingModelParameter,
    QgsProcessingParameterDefinition,
)
from qgis.PyQt.QtCore import QPointF

from designflood.headless import headless_qgis

Source = QgsProcessingModelChildParameterSource
_COLUMN, _ROW = 270, 100


class Ask(NamedTuple):
    """A step's parameter becomes an input of the model, under this name or else its own.

    It keeps its default: where a script omits an input, QGIS uses the step's and not the model's.
    """

    name: str = ""
    label: str = ""
    advanced: bool | None = None
    required: bool = False


class From(NamedTuple):
    """An output of an earlier step."""

    step: str
    output: str = "OUTPUT"


class Builder:
    """Adds steps to a model, one below the other, with their inputs to the left."""

    def __init__(self, name: str, purpose: str) -> None:
        self.model = QgsProcessingModelAlgorithm(name, "Models", "models")
        self._help = {"ALG_DESC": purpose}
        self._row = 0.0

    def step(self, algorithm_id: str, keep: str | dict[str, str], **inputs: Any) -> None:
        """With a label in `keep`, the step's main output is the model's ``<step>:<label>``.

        To keep other outputs, give their labels by name.
        """
        child = QgsProcessingModelChildAlgorithm(f"designflood:{algorithm_id}")
        child.setChildId(algorithm_id)
        child.setDescription(child.algorithm().displayName())
        top = self._row
        for name, value in inputs.items():
            definition = child.algorithm().parameterDefinition(name)
            values = value if isinstance(value, list) else [value]
            child.addParameterSources(name, [self._source(each, definition) for each in values])
        for definition in child.algorithm().parameterDefinitions():
            optional = definition.flags() & QgsProcessingParameterDefinition.Flag.FlagOptional
            if not (definition.name() in inputs or definition.isDestination() or optional):
                default = Source.fromStaticValue(definition.defaultValue())
                child.addParameterSources(definition.name(), [default])
        self._row = max(self._row, top + 1.4)
        # Staggered, so that links between distant steps pass beside those in between.
        column = 2.4 + 0.35 * len(self.model.childAlgorithms())
        child.setPosition(_at(column, top))
        outputs = {}
        for index, (name, label) in enumerate(
            ({"OUTPUT": keep} if isinstance(keep, str) else keep).items()
        ):
            if label:
                outputs[label] = QgsProcessingModelOutput(label, label)
                outputs[label].setChildId(algorithm_id)
                outputs[label].setChildOutputName(name)
                outputs[label].setPosition(_at(column + 1.3, top + 0.3 + 0.55 * index))
        child.setModelOutputs(outputs)
        self.model.addChildAlgorithm(child)

    def _source(self, value: Any, definition: QgsProcessingParameterDefinition) -> Any:
        if isinstance(value, From):
            return Source.fromChildOutput(*value)
        if not isinstance(value, Ask):
            return Source.fromStaticValue(value)
        name = value.name or definition.name()
        if self.model.parameterDefinition(name) is None:
            self._ask(name, value, definition.clone())
        return Source.fromModelParameter(name)

    def _ask(self, name: str, ask: Ask, definition: QgsProcessingParameterDefinition) -> None:
        flag = QgsProcessingParameterDefinition.Flag
        definition.setName(name)
        definition.setDescription(ask.label or definition.description())
        if ask.required:
            definition.setFlags(definition.flags() & ~flag.FlagOptional)
        if ask.advanced is not None:
            plain = definition.flags() & ~flag.FlagAdvanced
            definition.setFlags(plain | flag.FlagAdvanced if ask.advanced else plain)
        component = QgsProcessingModelParameter(name)
        component.setPosition(_at(0.6, self._row))
        self._row += 0.55
        self._help[name] = definition.help()
        self.model.addModelParameter(definition, component)

    def finished(self, first: list[str]) -> QgsProcessingModelAlgorithm:
        """The model, with these inputs at the top of its dialog."""
        names = [name for name in self._help if name not in (*first, "ALG_DESC")]
        self.model.setParameterOrder([*first, *names])
        self.model.setHelpContent(self._help)
        self.model.updateDestinationParameters()
        return self.model


def _at(column: float, row: float) -> QPointF:
    return QPointF(round(_COLUMN * column), round(60 + _ROW * row))


def flood_from_gauges() -> QgsProcessingModelAlgorithm:
    """The main job."""
    build = Builder(
        "Design flood from rain gauges",
        "From a rainfall file to peak flows by the Rational, SCS and unit hydrograph methods, with "
        "a report. Catchment characteristics come from the catchments' fields, or from the inputs "
        "here. A method that lacks one is left out, and the report says why. "
        'To try it, first run "Sample data (synthetic)".',
    )
    year = {"YEAR_START": Ask(), "MIN_COMPLETE": Ask()}
    build.step(
        "importrainfall",
        "",
        INPUT=Ask(required=True),
        STATIONS=Ask(required=True),
        MISSING_CODES=Ask(),
        DATE_ORDER=Ask(),
        **year,
    )
    gauges = From("importrainfall")
    build.step(
        "annualmaxima",
        "",
        GAUGES=gauges,
        DURATIONS=Ask(label="Durations of the annual maxima", advanced=True),
        **year,
    )
    build.step(
        "atsitefrequency",
        "Design rainfall at gauges",
        MAXIMA=From("annualmaxima"),
        SITES=gauges,
        RETURN_PERIODS=Ask(),
        DISTRIBUTION=Ask(),
        MIN_YEARS=Ask(advanced=True),
        SEED=Ask(),
    )
    fitted = From("atsitefrequency")
    build.step(
        "thiessenweights",
        "Thiessen weights",
        GAUGES=fitted,
        CATCHMENTS=Ask(),
    )
    # Before averaging, so that daily and sub-daily gauges meet on one basis.
    _convert(build, fitted)
    build.step(
        "catchmentrainfall",
        "",
        RAINFALL=From("convertduration"),
        CATCHMENTS=Ask(),
        WEIGHTS=From("thiessenweights"),
    )
    _floods(
        build,
        From("catchmentrainfall"),
        GAUGES=gauges,
        WEIGHTS=From("thiessenweights"),
        MAXIMA=From("annualmaxima"),
        GAUGE_RAINFALL=fitted,
    )
    return build.finished(["INPUT", "STATIONS", "CATCHMENTS"])


def flood_from_raster() -> QgsProcessingModelAlgorithm:
    """The same floods, where the design rainfall is already mapped."""
    build = Builder(
        "Design flood from a raster",
        "From a design raster to peak flows by the Rational, SCS and unit hydrograph methods, with "
        "a report. Catchment characteristics come from the catchments' fields, or from the inputs "
        "here. A method that lacks one is left out, and the report says why. "
        'Make the raster with "Design rainfall raster".',
    )
    build.step(
        "catchmentrainfall",
        "",
        RASTER=Ask(label="Design raster", required=True),
        CATCHMENTS=Ask(required=True),
        MAP_RASTER=Ask(),
    )
    _convert(build, From("catchmentrainfall"))
    _floods(build, From("convertduration"))
    return build.finished(["RASTER", "CATCHMENTS"])


def _convert(build: Builder, rainfall: From) -> None:
    build.step(
        "convertduration", "", RAINFALL=rainfall, RATIOS=Ask(), RATIO_TABLE=Ask(advanced=True)
    )


def _floods(build: Builder, rainfall: From, **reported: From) -> None:
    """From the catchments' point rainfall to the report, which also shows `reported`."""
    catchments = From("catchmentrainfall", "OUTPUT_CATCHMENTS")
    build.step(
        "applyarf",
        "Areal design rainfall",
        RAINFALL=rainfall,
        CATCHMENTS=catchments,
        METHOD=Ask("ARF_METHOD", "Areal reduction formula"),
        REGION=Ask("ARF_REGION"),
        ARR_REGION=Ask(advanced=True),
        EQUATION=Ask("ARF_EQUATION", "Or a fitted ARF equation", advanced=True),
    )
    flood = {
        "CATCHMENTS": catchments,
        "RAINFALL": From("applyarf"),
        "ALLOW_EMPTY": True,
        "LENGTH_KM": Ask(),
        "RIVER_SLOPE": Ask(),
    }
    build.step("rational", "Rational peaks", **flood, TC_H=Ask(), RUNOFF_C=Ask())
    build.step("scs", "SCS peaks", **flood, TC_H=Ask(), CURVE_NUMBER=Ask())
    build.step(
        "unithydrograph",
        "Unit hydrograph peaks",
        **flood,
        CENTROID_LENGTH_KM=Ask(),
        VELD_ZONE=Ask(),
        CURVE_NUMBER=Ask(),
        RUNOFF_FACTOR=Ask(advanced=True),
        RUNOFF_TABLE=Ask(advanced=True),
    )
    methods = ("rational", "scs", "unithydrograph")
    build.step(
        "floodreport",
        "Report",
        PEAKS=[From(method) for method in methods],
        HYDROGRAPHS=[From(method, "HYDROGRAPHS") for method in methods],
        CATCHMENTS=catchments,
        RAINFALL=From("applyarf"),
        **reported,
        TITLE=Ask(label="Title of the report", advanced=True),
    )


def regional_arf_study() -> QgsProcessingModelAlgorithm:
    """Pietersen's study, on any network."""
    build = Builder(
        "Regional ARF study",
        "From a layer of gauges to an equation for the areal reduction factor of each region, with "
        "a report: it places circular catchments, samples their factors and fits them. Give the "
        'equations to "Apply areal reduction".',
    )
    gauges = Ask(label="Gauges, with their records")
    shared = {"GAUGES": gauges, "MIN_GAUGES": Ask(), "SEED": Ask()}
    build.step(
        "circularcatchments",
        {"OUTPUT": "Circles", "REJECTED": "Rejected circles"},
        **shared,
        REGIONS=Ask(),
        LAND=Ask(),
        MIN_AREA=Ask(advanced=True),
        MAX_AREA=Ask(advanced=True),
        MAX_CIRCLES=Ask(),
        MAX_OVERLAP=Ask(),
    )
    build.step(
        "samplearf",
        "ARF samples",
        **shared,
        CATCHMENTS=From("circularcatchments"),
        DURATIONS=Ask(),
        RETURN_PERIODS=Ask(),
        MIN_YEARS=Ask(),
        GAPS=Ask(),
        YEAR_START=Ask(),
        MIN_COMPLETE=Ask(),
    )
    build.step(
        "fitarf",
        {"OUTPUT": "ARF equations", "REPORT": "Report"},
        SAMPLES=From("samplearf"),
        FORM=Ask(advanced=True),
        SEED=Ask(),
    )
    return build.finished(["GAUGES"])


MODELS = {
    "design_flood_from_rain_gauges.model3": flood_from_gauges,
    "design_flood_from_a_raster.model3": flood_from_raster,
    "regional_arf_study.model3": regional_arf_study,
}

if __name__ == "__main__":
    with headless_qgis():
        for file_name, build_model in MODELS.items():
            build_model().toFile(str(Path(__file__).parent.parent / "models" / file_name))
