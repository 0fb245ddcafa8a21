"""The manual's walk-throughs: their code runs and prints what they show, and their names exist."""

import base64
import re
from pathlib import Path

import pytest
from qgis.core import QgsProcessingModelAlgorithm
from qgis.PyQt.QtCore import QPoint, QUrl

from support import ROOT, layer, rainfall, run

DOCS = ROOT / "docs"
#: Each walk-through with the model that it fills in.
WALK_THROUGHS = {
    "culvert": "Design flood from a rainfall table",
    "gauges-and-dem": "Design flood at an outlet",
    "arf-study": "Regional ARF study",
}
WITH_CODE = (*WALK_THROUGHS, "batch", "desktop", "model")
#: A block of Python, and what it prints if a block of text comes before the next.
EXAMPLE = re.compile(
    r"```python\n(.*?)```(?:[^`]*(?:`[^`\n]+`[^`]*)*```text\n(.*?)```)?", re.DOTALL
)


def page(name):
    return (DOCS / f"{name}.md").read_text("utf-8")


def table_rows(text, *header):
    """The cells of every table whose header starts so."""
    start = re.escape("| " + " | ".join(header) + " |")
    bodies = re.findall(rf"^{start}.*\n.*\n((?:\|.*\n)+)", text, re.MULTILINE)
    assert bodies
    lines = "".join(bodies).splitlines()
    return [[cell.strip() for cell in line.split("|")[1:-1]] for line in lines]


def quoted(cell):
    return re.findall(r"`([^`]+)`", cell)


def names(definitions):
    return {definition.name() for definition in definitions}


@pytest.fixture
def strict_processing(qgis_app, monkeypatch):
    """QGIS passes over a parameter that it does not know, so a stale example would still run."""
    import processing

    unchecked = processing.run

    def checked(algorithm, parameters, **options):
        known = qgis_app.processingRegistry().algorithmById(algorithm).parameterDefinitions()
        assert set(parameters) <= names(known)
        return unchecked(algorithm, parameters, **options)

    monkeypatch.setattr(processing, "run", checked)


@pytest.mark.parametrize("name", WITH_CODE)
def test_the_code_prints_what_the_page_shows(
    name, strict_processing, tmp_path, monkeypatch, capsys
):
    monkeypatch.chdir(tmp_path)
    text, console = page(name), {}
    examples = EXAMPLE.findall(text)
    assert len(examples) == text.count("```python") > 0
    assert sum(bool(shown) for _, shown in examples) == text.count("```text")
    try:
        for code, shown in examples:
            exec(code, console)
            printed = capsys.readouterr().out
            assert [line.rstrip() for line in printed.splitlines()] == shown.splitlines()
    finally:
        console.clear()
    files = re.findall(r'"(\w+\.(?:gpkg|html|csv|tif|txt))"', "".join(c for c, _ in examples))
    assert [file for file in files if not (tmp_path / file).stat().st_size] == []


@pytest.mark.parametrize(("name", "model"), WALK_THROUGHS.items())
def test_the_dialog_steps_are_those_of_the_code(name, model, provider):
    by_label = {d.description(): d for d in provider.algorithm(model).parameterDefinitions()}
    for label, value, *_ in table_rows(page(name), "Input", "Value"):
        definition = by_label[label]
        if definition.type() == "enum":
            value = str(definition.options().index(value))
        given = value + "," if value[0].isdigit() else ""
        assert f'"{definition.name()}": {given}' in page(name)


def test_every_model_is_listed_with_its_inputs_and_all_its_outputs(provider):
    models = {
        model.name(): model
        for model in provider.algorithms()
        if isinstance(model, QgsProcessingModelAlgorithm)
    }
    listed = {
        re.match(r"\[(.+)\]", link)[1]: cells for link, *cells in table_rows(page("model"), "Model")
    }
    assert set(listed) == set(models)
    shared = quoted(re.search(r"All four give.+?\n\n", page("model"), re.DOTALL)[0])
    for name, (inputs, own) in listed.items():
        outputs = quoted(own) + (shared if name.startswith("Design flood") else [])
        assert set(quoted(inputs)) <= names(models[name].parameterDefinitions())
        assert set(outputs) == names(models[name].destinationParameterDefinitions())


def test_what_is_read_off_a_chart_has_the_parameter_named(provider):
    for _, _, algorithms, taken in table_rows(page("choosing"), "Quantity"):
        for algorithm in quoted(algorithms):
            known = names(provider.algorithm(algorithm).parameterDefinitions())
            assert {name for name in quoted(taken) if name.isupper()} <= known


def test_a_chart_explains_its_marks_when_only_the_rainfall_is_out_of_range():
    storm = layer(rainfall({0.25: 32, 1: 60, 24: 100}, periods=(10, 100)))

    def seen(area_km2):
        areal = run("applyarf", RAINFALL=storm, AREA_KM2=area_km2, REGION=1).layer
        peaks = run("rational", RAINFALL=areal, AREA_KM2=area_km2, TC_H=1, RUNOFF_C=0.4).layer
        text = Path(run("floodreport", PEAKS=[peaks])["OUTPUT"]).read_text("utf-8")
        chart = base64.b64decode(re.search('base64,([^"]+)', text)[1]).decode()
        return "Filled marks can be in doubt" in text, "out of range" in chart

    assert seen(2.5) == (True, False)  # Pietersen's factor starts at 10 km².
    assert seen(20) == (False, True)  # The Rational method ends at 15 km².


def test_circles_leave_the_gauges_under_them_in_view(sample):
    circles = run("circularcatchments", GAUGES=sample.layer, MAX_CIRCLES=10).layer
    assert (circles.renderer().symbol().color().alpha(), circles.labelsEnabled()) == (0, False)


def test_the_help_window_follows_a_link_to_its_heading(qgis_app):
    from designflood.ui.desktop.manual import Manual

    manual = Manual(None)
    manual.show()
    manual.follow(QUrl("docs/choosing.md#by-country"))
    qgis_app.processEvents()
    assert manual.page.cursorForPosition(QPoint(30, 8)).block().text() == "By country"
    manual.close()
