"""A catchment characteristic comes from its field, or from a parameter that overrides it.

The parameter may be data-defined, so one run serves one typed culvert or five hundred drawn ones.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from qgis.core import (
    QgsExpressionContext,
    QgsFeatureRequest,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterEnum,
    QgsProcessingParameterNumber,
    QgsProcessingParameterString,
    QgsProperty,
    QgsPropertyDefinition,
)

from ...engine.catchments.response import corrected_tc_h
from ...engine.messages import InputError, listing, tr
from ..parameters import Parameter, is_null
from ..run import Run
from .catchments import Catchment
from .reading import as_number, as_text

Value = TypeVar("Value")

# Not published limits: beyond them a wrong unit is likelier than the value.
_AREA_MISMATCH = 1.25
_STEEP_RIVER = 0.25


class Characteristic(Parameter[Value]):
    """Read it for one catchment with `of`, or with `needed` where it may not be absent."""

    def __init__(self, field: str, label: str, help: str, *, advanced: bool = False) -> None:
        overrides = tr('Overrides the field "{field}".', field=field)
        super().__init__(label, f"{help} {overrides}", advanced=advanced, optional=True)
        self.field, self.name = field, field.upper()

    def definition(self) -> QgsProcessingParameterDefinition:
        definition = super().definition()
        definition.setIsDynamic(True)
        definition.setDynamicLayerParameterName("CATCHMENTS")
        template = QgsPropertyDefinition.StandardPropertyTemplate.String
        definition.setDynamicPropertyDefinition(
            QgsPropertyDefinition(self.name, self.label, template)
        )
        return definition

    def convert(self, raw: Any) -> Value:
        """The value, from the content of a field or the result of an expression."""
        raise NotImplementedError

    def _typed(self, raw: Any) -> Value | None:
        return self.convert(raw)

    def overridden(self, catchment: Catchment) -> Value | None:
        """The parameter's value for this catchment, if it gives one."""
        if not self.is_given(catchment.run):
            return None
        raw = catchment.run.parameters[self.name]
        if isinstance(raw, QgsProperty):
            if raw.propertyType() != QgsProperty.Type.StaticProperty:
                return self._named(self.convert, _evaluated(raw, catchment, self.label))
            raw = raw.staticValue()
        return self._named(self._typed, raw)

    def of(self, catchment: Catchment) -> Value | None:
        """From the parameter, or else from the field."""
        value = self.overridden(catchment)
        if value is None and catchment.row:
            return self._named(self.convert, catchment.row.value(self.field))
        return value

    def needed(self, catchment: Catchment) -> Value:
        """The same, or an error that says where to give it."""
        value = self.of(catchment)
        if value is None:
            raise InputError(
                tr(
                    'It has no "{field}". Add that field, or set "{label}".',
                    field=self.field,
                    label=self.label,
                )
            )
        return value

    def _named(self, convert: Callable[[Any], Value | None], raw: Any) -> Value | None:
        try:
            return None if is_null(raw) else convert(raw)
        except InputError as error:
            raise InputError(f"{self.field}: {error}") from None

    def shown(self, run: Run) -> str:
        raw = run.parameters.get(self.name)
        if isinstance(raw, QgsProperty):
            return str(raw.asExpression())
        return "" if is_null(raw) else as_text(raw)


def _evaluated(rule: QgsProperty, catchment: Catchment, label: str) -> Any:
    context = QgsExpressionContext(catchment.run.context.expressionContext())
    if catchment.row:
        context.setFeature(catchment.row.feature)
        context.setFields(catchment.row.feature.fields())
    known = {name.lower() for name in (*context.fields().names(), QgsFeatureRequest.ALL_ATTRIBUTES)}
    if (
        not rule.prepare(context)
        or {name.lower() for name in rule.referencedFields(context)} - known
    ):
        raise InputError(
            tr('"{label}" cannot be evaluated: {rule}', label=label, rule=rule.asExpression())
        )
    return rule.value(context)[0]


class Measure(Characteristic[float]):
    """A number above 0, or from 0 with `or_zero`, up to `most`."""

    def __init__(
        self,
        field: str,
        label: str,
        help: str,
        most: float = math.inf,
        *,
        least: float = 0,
        or_zero: bool = False,
        advanced: bool = False,
    ) -> None:
        super().__init__(field, label, help, advanced=advanced)
        self.least, self.most, self.or_zero = least, most, or_zero

    def _define(self) -> QgsProcessingParameterDefinition:
        kind = QgsProcessingParameterNumber.Type.Double
        return QgsProcessingParameterNumber(self.name, self.label, kind, None, True, 0)

    def convert(self, raw: Any) -> float:
        value = as_number(raw)
        if not (self.least < value <= self.most or (self.or_zero and value == 0)):
            limits = tr("above {least:g}", least=self.least)
            if self.most < math.inf:
                limits = tr("{above} and at most {most:g}", above=limits, most=self.most)
            raise InputError(
                tr(
                    '{value:g} is impossible. "{label}" must be {limits}.',
                    value=value,
                    label=self.label,
                    limits=limits,
                )
            )
        return value


class Category(Characteristic[Value]):
    """One of several zones. Option 0 defers to the field, so option n can be zone n."""

    def __init__(
        self,
        field: str,
        label: str,
        help: str,
        choices: Mapping[str, Value],
        *,
        advanced: bool = False,
    ) -> None:
        """Each label of `choices` starts with the code that the field holds: "5A: ..."."""
        super().__init__(field, label, help, advanced=advanced)
        self.choices = choices
        self._by_code = {name.partition(":")[0].upper(): value for name, value in choices.items()}

    def _define(self) -> QgsProcessingParameterDefinition:
        options = [tr('From the field "{field}"', field=self.field), *self.choices]
        return QgsProcessingParameterEnum(self.name, self.label, options, False, 0)

    def definition(self) -> QgsProcessingParameterDefinition:
        definition = super().definition()
        definition.setFlags(
            definition.flags() & ~QgsProcessingParameterDefinition.Flag.FlagOptional
        )
        return definition

    def convert(self, raw: Any) -> Value:
        code = as_text(raw).upper()
        if code not in self._by_code:
            raise InputError(
                tr('"{code}" is not one of {codes}.', code=code, codes=listing(self._by_code))
            )
        return self._by_code[code]

    def _typed(self, raw: Any) -> Value | None:
        return [None, *self.choices.values()][int(raw)]

    def shown(self, run: Run) -> str:
        text = super().shown(run)
        return ["", *self.choices][int(text)] if text.isdigit() else text


class Listed(Characteristic[Value]):
    """Typed text, such as the shares of four classes."""

    def __init__(self, field: str, label: str, help: str, parse: Callable[[str], Value]) -> None:
        super().__init__(field, label, help, advanced=True)
        self.parse = parse

    def _define(self) -> QgsProcessingParameterDefinition:
        return QgsProcessingParameterString(self.name, self.label)

    def convert(self, raw: Any) -> Value:
        return self.parse(as_text(raw))


AREA_KM2 = Measure(
    "area_km2",
    tr("Area (km²)"),
    tr("The area that drains to the outlet. Without it, the polygon is measured."),
    advanced=True,
)
LENGTH_KM = Measure(
    "length_km", tr("Longest watercourse (km)"), tr("From the outlet to the divide."), 7000
)
CENTROID_LENGTH_KM = Measure(
    "centroid_length_km",
    tr("Length to the centroid (km)"),
    tr("Along the main watercourse, from the outlet to the point opposite the centroid."),
)
RIVER_SLOPE = Measure(
    "river_slope",
    tr("River slope (m/m)"),
    tr("The mean slope of the longest watercourse, by Taylor-Schwarz. 1 % is 0.01."),
    1,
)
CATCHMENT_SLOPE = Measure(
    "catchment_slope",
    tr("Catchment slope (m/m)"),
    tr("The mean slope of the land. 8 % is 0.08."),
    1,
    advanced=True,
)
TC_H = Measure(
    "tc_h",
    tr("Time of concentration (h)"),
    tr("Without it, tc comes from the watercourse's length and slope, with Kovacs' correction."),
    advanced=True,
)
MAP_MM = Measure(
    "map_mm",
    tr("Mean annual precipitation (mm)"),
    tr('"Catchment rainfall" works it out from the gauges.'),
    advanced=True,
)
CURVE_NUMBER = Measure(
    "curve_number",
    tr("Curve number"),
    tr("Read it from the SANRAL Drainage Manual, Table 3E.3, or for NRCS from TR-55, Table 2-2."),
    100,
    least=1,
)


def area_km2(catchment: Catchment) -> float:
    """The given area, or else the polygon's."""
    if not catchment.has_shape:
        return AREA_KM2.needed(catchment)
    given, drawn = AREA_KM2.of(catchment), catchment.outline.area_km2
    if given and not 1 / _AREA_MISMATCH < given / drawn < _AREA_MISMATCH:
        mismatch = tr(
            "The area is given as {given:.4g} km², but the polygon covers {drawn:.4g} km².",
            given=given,
            drawn=drawn,
        )
        catchment.doubts[mismatch] = None
    return given or drawn


def river_slope(catchment: Catchment) -> float:
    """The slope in m/m, with a doubt where it looks like a percentage."""
    slope = RIVER_SLOPE.needed(catchment)
    if slope > _STEEP_RIVER:
        steep = tr("The river slope is {slope:g} m/m. Is it a percentage?", slope=slope)
        catchment.doubts[steep] = None
    return slope


def tc_h(catchment: Catchment) -> float:
    """The given time of concentration, or else that of DWS (2023), section 2.7."""
    if given := TC_H.of(catchment):
        return given
    if LENGTH_KM.of(catchment) is None or RIVER_SLOPE.of(catchment) is None:
        raise InputError(
            tr(
                'It has no "tc_h", nor both "length_km" and "river_slope" to work it out from. '
                "Add the fields, or set their parameters."
            )
        )
    return corrected_tc_h(LENGTH_KM.needed(catchment), river_slope(catchment), area_km2(catchment))
