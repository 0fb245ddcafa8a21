"""Layers as users have them."""

import zipfile

import pytest
from qgis.core import QgsProcessingFeatureSourceDefinition, QgsProject, QgsVectorLayer

from designflood.algorithms.layers.history import read_history
from support import TEMPORARY, layer, rainfall, rows, run, write_wide

STORM = rainfall({0.25: 32, 1: 60, 24: 100})


def save(source, target, **options):
    return run("native:savefeatures", INPUT=source, OUTPUT=target, **options)["OUTPUT"]


def test_awkward_paths_and_the_second_layer_of_a_geopackage(tmp_path):
    folder = tmp_path / "my rain! Zoë"
    folder.mkdir()
    file, package = write_wide(folder / "rë n!.csv", {"A": [3] * 365}), folder / "stu dy!.gpkg"
    save(layer([{"other": 1}]), package, LAYER_NAME="first")
    run("importrainfall", INPUT=file, OUTPUT=f"ogr:dbname='{package}' table=\"gauges\" (geom)")
    result = run("annualmaxima", GAUGES=f"{package}|layername=gauges", OUTPUT=folder / "mä x.gpkg")
    assert [row["depth_mm"] for row in result.rows] == [3, 6, 9]
    assert rows(f"{package}|layername=first")[0]["other"] == 1
    steps = read_history(QgsVectorLayer(result.layer))
    assert [step.algorithm for step in steps] == ["importrainfall", "annualmaxima"]


def test_only_selected_gauges_are_read(sample):
    gauges = QgsProject.instance().addMapLayer(sample.layer.clone())
    gauges.selectByExpression("station in ('SYN002', 'SYN007')")
    result = run("annualmaxima", GAUGES=QgsProcessingFeatureSourceDefinition(gauges.id(), True))
    QgsProject.instance().removeMapLayer(gauges)
    assert {row["station"] for row in result.rows} == {"SYN002", "SYN007"}
    assert read_history(result.layer)[0].algorithm == "sampledata"


def test_a_native_algorithm_can_sit_between_two_of_ours(sample):
    clipped = run(
        "native:extractbyexpression", INPUT=sample.layer, EXPRESSION="$x > 29.8", OUTPUT=TEMPORARY
    )
    maxima = run("annualmaxima", GAUGES=clipped.layer).rows
    assert 0 < len({row["station"] for row in maxima}) == clipped.layer.featureCount() < 60


def test_a_shapefiles_cut_field_names_are_understood(sample, tmp_path):
    given = {"RAINFALL": layer(STORM), "VELD_ZONE": 4}
    cut = save(sample["CATCHMENTS"], tmp_path / "c.shp")
    (from_file,) = run("unithydrograph", CATCHMENTS=cut, **given).rows
    (whole,) = run("unithydrograph", CATCHMENTS=sample["CATCHMENTS"], **given).rows
    assert from_file["peak_m3s"] == pytest.approx(whole["peak_m3s"])


def test_tables_typed_in_a_south_african_spreadsheet(tmp_path):
    (tmp_path / "c.csv").write_text("Catchment;Area km2;TC_H;runoff_c\n007;1,5;1;0,4\n;;;\n")
    (tmp_path / "r.csv").write_text("Duration (h);Return period;Depth (mm)\n1;50;60,0\n")
    (row,) = run("rational", CATCHMENTS=tmp_path / "c.csv", RAINFALL=tmp_path / "r.csv").rows
    assert (row["catchment"], row["peak_m3s"]) == ("007", pytest.approx(10))


def test_a_name_like_a_formula_stays_text_in_a_spreadsheet_and_reads_back(tmp_path):
    table = layer(rainfall({24: 100}, station="=1+1"))
    as_csv = run("convertduration", RAINFALL=table, OUTPUT=tmp_path / "r.csv").layer
    assert (tmp_path / "r.csv").read_text().splitlines()[1].startswith("'=1+1,")
    assert run("convertduration", RAINFALL=as_csv).rows[0]["station"] == "=1+1"
    run("convertduration", RAINFALL=table, OUTPUT=tmp_path / "r.xlsx")
    with zipfile.ZipFile(tmp_path / "r.xlsx") as workbook:
        assert b"<f>" not in workbook.read("xl/worksheets/sheet1.xml")
        assert b"=1+1" in workbook.read("xl/sharedStrings.xml")
