"""The user's own map of zones, such as veld zones, and where a catchment lies on it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping

from qgis.core import QgsProcessingParameterDefinition, QgsProcessingParameterField

from ....engine.messages import InputError, listing, tr
from ...parameters import Parameter
from ...run import Run
from ..regions import Regions, RegionsInput
from .catchment import Catchment

# Less than this is the slack of digitising, and rounds to 0 %.
_UNREMARKED = 0.005
_SLIVER = 1e-6


class _CodeField(Parameter[str]):
    """The field of a layer that names its zones, or "" for the usual one."""

    def __init__(self, layer: ZonesInput) -> None:
        super().__init__(
            tr("{layer}: field", layer=layer.label),
            tr("The field of those polygons that holds the code, if it has another name."),
            advanced=True,
            optional=True,
        )
        self.layer = layer

    def _define(self) -> QgsProcessingParameterDefinition:
        return QgsProcessingParameterField(
            self.name, self.label, parentLayerParameterName=self.layer.name
        )

    def read(self, run: Run) -> str:
        return str(run.algorithm.parameterAsString(run.parameters, self.name, run.context))


class ZonesInput(RegionsInput):
    """Optional polygons in any CRS, with a companion that picks the field of their codes."""

    def __init__(self, label: str, help: str, *name_fields: str) -> None:
        super().__init__(label, help, *name_fields, advanced=True)
        self.code_field = _CodeField(self)
        self.companions = (self.code_field,)
        self.read_first = bool(name_fields)

    @classmethod
    def of_field(cls, field: str, label: str, rule: str) -> ZonesInput:
        """The map of one characteristic. `rule` says what a catchment in several zones gets."""
        source = tr(
            'Your own map, in any CRS, with the field "{field}". It wins over the catchments\' '
            "field, but not over a value given here.",
            field=field,
        )
        zones = cls(tr("{label} from polygons", label=label), f"{source} {rule}", field)
        zones.name_after(field.upper())
        return zones

    def __set_name__(self, owner: type, name: str) -> None:
        self.name_after(name.removesuffix("_LAYER"))

    def name_after(self, name: str) -> None:
        """Become the companion of the parameter with this name."""
        self.name, self.code_field.name = f"{name}_LAYER", f"{name}_FIELD"

    def named_by(self, run: Run, *name_fields: str) -> Regions | None:
        picked = run[self.code_field].lower()
        return super().named_by(run, *([picked] if picked else name_fields))


def zone_shares(catchment: Catchment, zones: Regions, label: str) -> dict[str, float]:
    """Its share in each zone, largest first, adding up to 1. An outlet lies wholly in one."""
    found = _overlaps(catchment, zones, label)
    covered = sum(found.values())
    if not covered:
        raise InputError(
            tr(
                'It lies in none of the regions of "{label}". Extend them, or check both '
                "layers' CRS.",
                label=label,
            )
        )
    if covered < 1 - _UNREMARKED:
        catchment.doubt(
            tr('"{label}" covers only {share:.0f} % of it.', label=label, share=100 * covered)
        )
    spellings: dict[str, str] = {}
    shares: dict[str, float] = defaultdict(float)
    for code, share in found.items():
        if share > _SLIVER * covered:
            shares[spellings.setdefault(code.casefold(), code)] += share
    total = sum(shares.values())
    return {code: shares[code] / total for code in sorted(shares, key=lambda code: -shares[code])}


def _overlaps(catchment: Catchment, zones: Regions, label: str) -> dict[str, float]:
    if catchment.has_shape:
        return zones.shares(catchment.polygons)
    row = catchment.row
    if row and row.feature.hasGeometry() and row.feature.geometry().constGet().dimension() == 0:
        code = zones.at(row.table.degrees.lonlat(row.feature.geometry()))
        return {code: 1.0} if code else {}
    raise InputError(
        tr(
            'It has no polygon or point to look up in "{label}". Give it one, or clear that layer.',
            label=label,
        )
    )


def straddled(shares: Mapping[str, float]) -> str:
    """The zones with their shares, for a warning. Nothing where one has all but a sliver."""
    named = [f"{code} ({100 * s:.0f} %)" for code, s in shares.items() if s > _UNREMARKED]
    return listing(named) if len(named) > 1 else ""
