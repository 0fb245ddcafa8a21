"""Outputs are whole or absent, and what they would replace survives a failure or a cancel."""

from itertools import count
from pathlib import Path

import pytest
from qgis.core import (
    QgsProcessingContext,
    QgsProcessingOutputLayerDefinition,
    QgsProject,
    QgsRemappingSinkDefinition,
    QgsVectorLayer,
)

import walk
from support import TEMPORARY, Log, box, layer, rainfall, refusal, rows, run

STORM = rainfall({0.25: 32, 1: 60, 24: 100})
CULVERT = {"AREA_KM2": 1, "TC_H": 1, "RUNOFF_C": 0.5}


def save(source, target):
    return run("native:savefeatures", INPUT=source, OUTPUT=target)["OUTPUT"]


def files_in(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def unwritable(folder):
    return f"ogr:dbname='{folder}/no/such.gpkg' table=\"flows\""


class CancelledWhileWriting(Log):
    """Cancels at one of the checks that follow the last report of progress."""

    def __init__(self, check):
        super().__init__()
        self.checks_left = check

    def isCanceled(self):
        self.checks_left -= self.progress() >= 99
        return self.checks_left < 0


def test_an_output_may_not_replace_an_input_or_another_output(tmp_path):
    source = tmp_path / "rain.gpkg"
    before = save(layer(STORM), source) and source.read_bytes()
    assert "Choose another file" in refusal("convertduration", RAINFALL=source, OUTPUT=source)
    assert source.read_bytes() == before
    twice = dict.fromkeys(("OUTPUT", "HYDROGRAPHS"), tmp_path / "q.gpkg")
    assert "Choose another file" in refusal("rational", RAINFALL=source, **twice)


@pytest.mark.parametrize(("source", "target"), [("a.shp", "a.dbf"), ("a.dbf", "a.shp")])
def test_an_output_may_not_replace_a_part_of_a_shapefile(tmp_path, source, target):
    catchment = {"catchment": "A", "k_region": 5.0, "wkt": box(29, -27, 29.2, -26.8)}
    save(layer([catchment], "Polygon"), tmp_path / "a.shp")
    before = files_in(tmp_path)
    given = {"CATCHMENTS": tmp_path / source, "OUTPUT": tmp_path / target}
    assert 'a.dbf is also "Catchments"' in refusal("regionalmaximumflood", **given)
    assert files_in(tmp_path) == before


def test_an_output_folder_that_does_not_exist_is_named(tmp_path):
    assert "does not exist" in refusal("sampledata", OUTPUT=tmp_path / "nowhere" / "g.gpkg")


def test_a_failed_run_leaves_an_earlier_output_as_it_was(tmp_path):
    target = tmp_path / "peaks.gpkg"
    target.write_bytes(b"earlier")
    refusal("rational", RAINFALL=layer(STORM), OUTPUT=target)
    assert target.read_bytes() == b"earlier"


def test_if_one_output_cannot_be_written_none_is_left(tmp_path):
    given = {"OUTPUT": tmp_path / "peaks.gpkg", "HYDROGRAPHS": unwritable(tmp_path)}
    refusal("rational", RAINFALL=layer(STORM), **CULVERT, **given)
    assert list(tmp_path.iterdir()) == []


def test_cancelling_part_way_writes_nothing(sample, tmp_path):
    log, reached = Log(), []
    log.progressChanged.connect(
        lambda percent: percent > 20 and (reached.append(percent), log.cancel())
    )
    result = run("annualmaxima", log, GAUGES=sample.layer, OUTPUT=tmp_path / "maxima.gpkg")
    assert (result, len(reached), list(tmp_path.iterdir())) == ({}, 1, [])


@pytest.mark.parametrize("name", ["rain", "rain.2020"])
def test_an_output_that_qgis_would_rename_to_an_input_is_refused(tmp_path, name):
    source = Path(save(layer(STORM), tmp_path / "saved.gpkg")).rename(tmp_path / f"{name}.gpkg")
    before = files_in(tmp_path)
    assert "Choose another" in refusal("convertduration", RAINFALL=source, OUTPUT=tmp_path / name)
    assert files_in(tmp_path) == before


def study_in(folder, suffix):
    return {
        "GAUGE_COUNT": 3,
        "YEARS": 2,
        "OUTPUT": folder / "gauges.gpkg",
        "CATCHMENTS": folder / f"catchment{suffix}",
        "DEM": folder / "dem.tif",
        "RAINFALL_FILE": folder / "rain.csv",
    }


@pytest.mark.parametrize("suffix", [".gpkg", ".shp", ".csv", ".geojson", ".gml", ".tab", ""])
def test_a_failure_to_write_leaves_the_folder_as_it_was(tmp_path, suffix):
    given = study_in(tmp_path, suffix)
    refusal("sampledata", OUTLETS=unwritable(tmp_path), **given)
    assert files_in(tmp_path) == {}
    run("sampledata", **given)
    before = files_in(tmp_path)
    refusal("sampledata", SEED=2, OUTLETS=unwritable(tmp_path), **given)
    assert files_in(tmp_path) == before


def test_a_cancel_at_any_point_of_the_writing_leaves_the_older_files(tmp_path):
    given = study_in(tmp_path, ".shp")
    run("sampledata", **given)
    before = files_in(tmp_path)
    for check in count():
        if run("sampledata", CancelledWhileWriting(check), SEED=2, **given):
            break
        assert files_in(tmp_path) == before
    after = files_in(tmp_path)
    assert check > 4
    assert after.keys() == before.keys()
    assert after["rain.csv"] != before["rain.csv"]


def test_a_cancelled_run_offers_no_layer_to_load():
    context = QgsProcessingContext()
    loaded = QgsProcessingOutputLayerDefinition(TEMPORARY, QgsProject.instance())
    given = {"RAINFALL": layer(STORM), **CULVERT, "OUTPUT": loaded}
    for check, layers in ((2, 0), (100, 1)):
        walk.algorithm("rational").run(given, context, CancelledWhileWriting(check))
        assert len(context.layersToLoadOnCompletion()) == layers


def test_a_layer_that_is_appended_to_keeps_its_rows(tmp_path):
    given = {"RAINFALL": layer(STORM), **CULVERT}
    target = run("rational", OUTPUT=tmp_path / "peaks.gpkg", **given).layer
    mapping = QgsRemappingSinkDefinition()
    mapping.setDestinationFields(QgsVectorLayer(target).fields())
    appended = QgsProcessingOutputLayerDefinition(target)
    appended.setRemappingDefinition(mapping)
    run("rational", OUTPUT=appended, **given)
    assert len(rows(target)) == 2
    refusal("rational", OUTPUT=appended, HYDROGRAPHS=unwritable(tmp_path), **given)
    assert rows(target)[0]["peak_m3s"] == pytest.approx(0.5 * 60 / 3.6)
