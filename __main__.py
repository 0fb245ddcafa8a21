"""``python -m designflood demo``: the main model, run from the command line."""

from __future__ import annotations

import argparse
import sys
from pathlib import Path
from typing import Any

from .headless import headless_qgis

MODEL = "designflood:Design flood from rain gauges"
_FILES = {
    "atsitefrequency:Design rainfall at gauges": "gauge_rainfall.gpkg",
    "thiessenweights:Thiessen weights": "thiessen_weights.gpkg",
    "applyarf:Areal design rainfall": "areal_rainfall.gpkg",
    "rational:Rational peaks": "rational_peaks.gpkg",
    "scs:SCS peaks": "scs_peaks.gpkg",
    "unithydrograph:Unit hydrograph peaks": "unit_hydrograph_peaks.gpkg",
    "floodreport:Report": "report.html",
}


def main() -> int:
    """Run the command, and return its exit status."""
    arguments = _arguments()
    with headless_qgis():
        return _demo(arguments)


def _arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="designflood")
    demo = parser.add_subparsers(required=True, dest="command").add_parser(
        "demo",
        description='Runs the model "Design flood from rain gauges", prints the peaks and writes '
        "the report. Without files it runs on a synthetic sample.",
    )
    demo.add_argument("--rainfall", help="a wide or long CSV table, or a folder of them")
    demo.add_argument("--stations", help="points, or a table with station, lon and lat")
    demo.add_argument("--catchments", help="polygons, with their characteristics as fields")
    demo.add_argument("--output", type=Path, default="demo-output", help="default: %(default)s")
    demo.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="any other input of the model, as in CURVE_NUMBER=75; may be repeated",
    )
    arguments = parser.parse_args()
    files = (arguments.rainfall, arguments.stations, arguments.catchments)
    if any(files) and not all(files):
        demo.error("give --rainfall, --stations and --catchments together")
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

    model = QgsApplication.processingRegistry().algorithmById(MODEL)
    names = [p.name() for p in model.parameterDefinitions() if not p.isDestination()]
    settings = dict(setting.partition("=")[::2] for setting in arguments.set)
    if unknown := [name for name in settings if name not in names]:
        print(f"The model has no input {unknown[0]}. It has: {', '.join(names)}", file=sys.stderr)
        return 2

    folder = arguments.output.resolve()
    outputs = {output: str(folder / name) for output, name in _FILES.items()}
    try:
        folder.mkdir(parents=True, exist_ok=True)
        inputs = _own_files(arguments) if arguments.rainfall else _sample(folder)
        processing.run(MODEL, {**inputs, **settings, **outputs}, feedback=Log())
    except (QgsProcessingException, OSError) as error:
        print(*dict.fromkeys([*problems[-3:], str(error).strip()]), sep="\n", file=sys.stderr)
        return 1
    _print_peaks([path for path in outputs.values() if path.endswith("_peaks.gpkg")])
    for problem in dict.fromkeys(problems):
        print(f"Warning: {problem}")
    print(f"\nThe report is {outputs['floodreport:Report']}")
    return 0


def _own_files(arguments: argparse.Namespace) -> dict[str, Any]:
    return {
        "INPUT": arguments.rainfall,
        "STATIONS": arguments.stations,
        "CATCHMENTS": arguments.catchments,
    }


def _sample(folder: Path) -> dict[str, Any]:
    import processing

    print("Running on the synthetic sample.")
    files = {
        "OUTPUT": str(folder / "synthetic_gauges.gpkg"),
        "CATCHMENTS": str(folder / "synthetic_catchment.gpkg"),
        "RAINFALL_FILE": str(folder / "synthetic_rainfall.csv"),
    }
    processing.run("designflood:sampledata", files)
    return {
        "INPUT": files["RAINFALL_FILE"],
        "STATIONS": files["OUTPUT"],
        "CATCHMENTS": files["CATCHMENTS"],
    }


def _print_peaks(paths: list[str]) -> None:
    from qgis.core import QgsVectorLayer

    tables: dict[str, dict[str, dict[float, float]]] = {}
    for path in paths:
        layer = QgsVectorLayer(path)
        for row in layer.getFeatures():
            methods = tables.setdefault(row["catchment"], {})
            methods.setdefault(row["method"], {})[row["return_period"]] = row["peak_m3s"]
    for catchment, methods in tables.items():
        print(f"\nPeak flow (m3/s) of catchment {catchment}")
        print(f"{'Years':>6}", *(f"{method:>16}" for method in methods))
        for period in sorted({period for peaks in methods.values() for period in peaks}):
            flows = (
                f"{peaks[period]:.1f}" if period in peaks else "-" for peaks in methods.values()
            )
            print(f"{period:6g}", *(f"{flow:>16}" for flow in flows))
    print()


if __name__ == "__main__":
    sys.exit(main())
