"""``python -m designflood demo``: the main job, run from the command line."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Callable
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from .headless import headless_qgis

_AT_OUTLETS = "designflood:Design flood at an outlet"
_IN_POLYGONS = "designflood:Design flood from rain gauges"
_FITTING = ("designflood:importrainfall", "designflood:annualmaxima", "designflood:atsitefrequency")
_REPORT, _PEAKS = "floodreport:Report", "floodreport:Peaks"
_FILE_OPTIONS = ("rainfall", "stations", "dem", "outlets", "catchments")
_Runner = Callable[[str, "dict[str, Any]"], "dict[str, Any]"]


def main() -> int:
    """Run the command, and return its exit status."""
    arguments = _arguments()
    if find_spec("qgis") is None:
        print(
            f"{sys.executable} cannot import QGIS. Use QGIS's own Python, or a virtual environment "
            "made from it with --system-site-packages.",
            file=sys.stderr,
        )
        return 1
    with headless_qgis():
        return _demo(arguments)


def _arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="designflood")
    demo = parser.add_subparsers(required=True, dest="command").add_parser(
        "demo",
        description="Goes from rain gauges, a DEM and outlets to the peaks of every method, and "
        "writes the report. Without files it runs on a synthetic sample.",
    )
    demo.add_argument("--rainfall", help="a wide or long CSV table, or a folder of them")
    demo.add_argument("--stations", help="points, or a table with station, lon and lat")
    demo.add_argument("--dem", help="a raster of heights")
    demo.add_argument("--outlets", help="points, with their zones and runoff parameters as fields")
    demo.add_argument(
        "--catchments", help="in place of those two: polygons, with their characteristics as fields"
    )
    demo.add_argument("--output", type=Path, default="demo-output", help="default: %(default)s")
    demo.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="any other input of its steps, as in CURVE_NUMBER=75; may be repeated",
    )
    arguments = parser.parse_args()
    given = {name for name in _FILE_OPTIONS if getattr(arguments, name)}
    if given and given not in ({*_FILE_OPTIONS[:4]}, {*_FILE_OPTIONS[:2], "catchments"}):
        demo.error("give --rainfall and --stations, with --dem and --outlets or with --catchments")
    return arguments


def _demo(arguments: argparse.Namespace) -> int:
    import processing
    from qgis.core import QgsApplication, QgsProcessingException, QgsProcessingFeedback

    problems: list[str] = []

    class Log(QgsProcessingFeedback):
        def pushWarning(self, warning: str) -> None:
            problems.append(warning)

        def reportError(self, error: str, fatalError: bool = False) -> None:
            problems.append(error.strip())

    def run(name: str, given: dict[str, Any]) -> dict[str, Any]:
        taken = {key: settings[key] for key in inputs_of(name) if key in settings}
        return dict(processing.run(name, {**given, **taken}, feedback=Log()))

    def inputs_of(name: str) -> list[str]:
        return [p.name() for p in registry.algorithmById(name).parameterDefinitions()]

    registry, folder = QgsApplication.processingRegistry(), arguments.output.resolve()
    model = _IN_POLYGONS if arguments.catchments else _AT_OUTLETS
    steps = [model] if arguments.catchments else [*_FITTING, model]
    names = sorted({n for step in steps for n in inputs_of(step) if ":" not in n} - {"OUTPUT"})
    settings = dict(setting.partition("=")[::2] for setting in arguments.set)
    if unknown := [name for name in settings if name not in names]:
        print(f"There is no input {unknown[0]}. There are: {', '.join(names)}", file=sys.stderr)
        return 2

    outputs = {
        output.name(): str(folder / _file_name(output.name()))
        for output in registry.algorithmById(model).destinationParameterDefinitions()
    }
    try:
        folder.mkdir(parents=True, exist_ok=True)
        files = vars(arguments) if arguments.rainfall else _sample(folder)
        given = {"INPUT": files["rainfall"], "STATIONS": files["stations"]}
        if arguments.catchments:
            given["CATCHMENTS"] = arguments.catchments
        else:
            given = {
                **_fitted(run, given, folder),
                "DEM": files["dem"],
                "OUTLETS": files["outlets"],
            }
        run(model, {**given, **outputs})
    except (QgsProcessingException, OSError) as error:
        print(*dict.fromkeys([*problems[-3:], str(error).strip()]), sep="\n", file=sys.stderr)
        return 1
    _print_peaks(outputs[_PEAKS])
    for problem in dict.fromkeys(problems):
        print(f"Warning: {problem}")
    print(f"\nThe report is {outputs[_REPORT]}")
    return 0


def _file_name(output: str) -> str:
    words = output.partition(":")[2].lower().replace(" ", "_")
    shorter = {
        "design_rainfall_at_gauges": "gauge_rainfall",
        "areal_design_rainfall": "areal_rainfall",
    }
    return shorter.get(words, words) + (".html" if output == _REPORT else ".gpkg")


def _fitted(run: _Runner, files: dict[str, Any], folder: Path) -> dict[str, Any]:
    """The design rainfall at the gauges, and the maxima behind it."""
    importing, finding, fitting = _FITTING
    gauges = run(importing, {**files, "OUTPUT": "TEMPORARY_OUTPUT"})["OUTPUT"]
    maxima = run(finding, {"GAUGES": gauges, "OUTPUT": str(folder / "maxima.gpkg")})["OUTPUT"]
    given = {"MAXIMA": maxima, "SITES": gauges, "OUTPUT": str(folder / "gauge_rainfall.gpkg")}
    return {"RAINFALL": run(fitting, given)["OUTPUT"], "MAXIMA": maxima}


def _sample(folder: Path) -> dict[str, Any]:
    import processing

    print("Running on the synthetic sample.")
    names = {
        "RAINFALL_FILE": "rainfall.csv",
        "OUTPUT": "gauges.gpkg",
        "DEM": "dem.tif",
        "OUTLETS": "outlet.gpkg",
        "CATCHMENTS": "catchment.gpkg",
    }
    files = {output: str(folder / f"synthetic_{name}") for output, name in names.items()}
    processing.run("designflood:sampledata", files)
    return dict(zip(_FILE_OPTIONS, files.values()))


def _print_peaks(path: str) -> None:
    from qgis.core import QgsVectorLayer

    tables: dict[str, dict[str, dict[float, float]]] = {}
    layer = QgsVectorLayer(path)
    for row in layer.getFeatures():
        methods = tables.setdefault(row["catchment"], {})
        methods.setdefault(row["method"], {})[row["return_period"] or 0] = row["peak_m3s"]
    for catchment, methods in tables.items():
        curves = {method: peaks for method, peaks in methods.items() if 0 not in peaks}
        widths = [max(len(method), 8) for method in curves]
        print(f"\nPeak flow (m3/s) of catchment {catchment}")
        print(f"{'Years':>6}", *map(str.rjust, curves, widths), sep="  ")
        for period in sorted({period for peaks in curves.values() for period in peaks}):
            flows = (f"{own[period]:.1f}" if period in own else "-" for own in curves.values())
            print(f"{period:6g}", *map(str.rjust, flows, widths), sep="  ")
        for method in sorted(methods.keys() - curves.keys()):
            print(f"{method:>6}  {methods[method][0]:8.1f}")
    print()


if __name__ == "__main__":
    sys.exit(main())
