import base64
import re
from html.parser import HTMLParser
from pathlib import Path

from support import TEMPORARY, box, layer, points, polygon, rainfall, refusal, run

STORM = rainfall({0.25: 32, 1: 60, 24: 100}, periods=(10, 100))


def report(**parameters):
    return Path(run("floodreport", **parameters)["OUTPUT"]).read_text("utf-8")


def tags(text):
    found = set()
    parser = HTMLParser()
    parser.handle_starttag = lambda tag, attributes: found.add(tag)
    parser.feed(text)
    return found


def test_names_like_markup_or_mathematics_stay_text():
    name = "<script>alert(1)</script> $\\bad$ =1+1"
    catchment = polygon(box(0, 0, 2, 1), catchment=name, tc_h=1, runoff_c=0.3, **{"<b>": "<i>"})
    gauges = points({name: (1, 1)}, name=name)
    floods = run("rational", RAINFALL=layer(STORM), CATCHMENTS=catchment, HYDROGRAPHS=TEMPORARY)
    own = layer([{"catchment": name, "method": name, "return_period": 10, "peak_m3s": 3}])
    text = report(
        PEAKS=[floods.layer, own],
        HYDROGRAPHS=[floods["HYDROGRAPHS"]],
        CATCHMENTS=catchment,
        GAUGES=gauges,
        WEIGHTS=run("thiessenweights", GAUGES=gauges, CATCHMENTS=catchment).layer,
        TITLE=name,
    )
    assert not tags(text) & {"script", "b", "i", "link"}
    assert "&lt;script&gt;alert(1)&lt;/script&gt; $\\bad$ =1+1" in text
    charts = [base64.b64decode(data).decode() for data in re.findall('base64,([^"]+)', text)]
    assert len(charts) == 3
    assert not any("script" in tags(chart) for chart in charts)


def test_peaks_alone_make_a_report_with_their_warnings_and_inputs():
    peaks = run(
        "rational", RAINFALL=layer(STORM), AREA_KM2=36, TC_H=0.5, RUNOFF_C=0.5, STORM_DURATIONS=1
    )
    text = report(PEAKS=[peaks.layer])
    for expected in ("Rational, 15 min", ">640<", "15 km² or less", "no areal reduction"):
        assert expected in text
    assert "<td>Runoff coefficient C</td><td>0.5</td>" in text


def test_catchments_beyond_the_limit_get_tables_only():
    peaks = layer([{"catchment": f"C{n}", "return_period": 10, "peak_m3s": n} for n in range(4)])
    text = report(PEAKS=[peaks], MAX_CHARTED=1)
    assert (text.count("<img"), text.count("<h2>Catchment C")) == (1, 4)
    assert "first 1 catchments only" in text


def test_two_runs_of_one_method_must_be_told_apart():
    peaks = [layer([{"method": "SCS", "return_period": 10, "peak_m3s": q}]) for q in (5, 6)]
    assert 'two peaks by "SCS"' in refusal("floodreport", PEAKS=peaks)


def test_scs_runs_with_other_options_and_supplied_bounds_stand_side_by_side():
    given = {"RAINFALL": layer(STORM), "AREA_KM2": 2, "TC_H": 1, "CURVE_NUMBER": 75}
    own = layer([{"return_period": 10, "peak_m3s": 5, "lower_m3s": 4, "upper_m3s": 7}])
    text = report(PEAKS=[run("scs", **given).layer, run("scs", STORM=7, **given).layer, own])
    assert "SCS-SA (NRCS type II)" in text
    assert "5.00<small>4.00\N{EN DASH}7.00<" in text


def test_a_gauges_own_warnings_are_listed():
    peaks = layer([{"return_period": 10, "peak_m3s": 5}])
    gauge = layer(rainfall({24: 80}, station="A", warning="The record is short."))
    assert "A: The record is short." in report(PEAKS=[peaks], GAUGE_RAINFALL=gauge)


def test_of_many_hydrographs_the_charted_ones_are_found_under_a_shortened_id():
    peaks = layer([{"catchment": f"0{n}", "return_period": 10, "peak_m3s": 5} for n in (7, 8)])
    flows = [
        {"catchment": n, "return_period": 10, "time_h": step, "flow_m3s": step % 7}
        for n in (7, 8)
        for step in range(5001)
    ]
    text = report(PEAKS=[peaks], HYDROGRAPHS=[layer(flows)], MAX_CHARTED=1)
    assert (text.count("<h3>Hydrographs"), text.count("<img")) == (1, 2)
