"""Hyetographs as text for SWMM and HEC-HMS. Each storm comes with the id of its place."""

from __future__ import annotations

import datetime
import re
import textwrap
import unicodedata
from collections.abc import Sequence
from itertools import zip_longest

from ..messages import tr
from ..progress import check_cancelled
from ..quantities import duration_text
from .hyetographs import Hyetograph

Storms = Sequence[tuple[str, Hyetograph]]

_START = datetime.datetime(2000, 1, 1)
# strftime would follow the user's locale.
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


def swmm_text(storms: Storms) -> str:
    """Two sections of an input file. SWMM stamps a block at its start."""
    units = tr("Depths are in mm: the model's flow units must be CMS, LPS or MLD.")
    gauges, series = ["[RAINGAGES]", *_comment(units)], ["[TIMESERIES]"]
    for name, (_, storm) in zip(_names(storms), storms):
        check_cancelled()
        gauges.append(f"{name} VOLUME {_clock(storm.step_h)} 1.0 TIMESERIES {name}")
        for remark in (f"{storm.method}, {storm.depth_mm:.1f} mm", *storm.warnings):
            series += _comment(remark)
        series += [
            f"{name} {_clock(start_h)} {depth_mm:.5f}"
            for start_h, depth_mm in zip(storm.edges_h.tolist(), (*storm.blocks_mm, 0))
        ]
    return "\n".join((*gauges, "", *series, ""))


def hms_text(storms: Storms) -> str:
    """A CSV table of storms that share one step. HEC-HMS stamps a block at its end."""
    step = datetime.timedelta(seconds=round(storms[0][1].step_h * 3600))
    rows = [["date", "time", *_names(storms)], [*_stamp(_START), *[""] * len(storms)]]
    blocks = zip_longest(*(storm.blocks_mm for _, storm in storms), fillvalue=0)
    for count, depths_mm in enumerate(blocks, 1):
        check_cancelled()
        rows.append([*_stamp(_START + count * step), *(f"{depth:.5f}" for depth in depths_mm)])
    return "".join(",".join(row) + "\n" for row in rows)


def _names(storms: Storms) -> list[str]:
    """Names that both programs take: plain letters, no spaces, and distinct whatever the case."""
    names: dict[str, str] = {}
    for place, storm in storms:
        plain = unicodedata.normalize("NFKD", place).encode("ascii", "ignore").decode()
        words = re.findall(r"[A-Za-z0-9]+", plain[:40])
        duration = duration_text(storm.duration_h).replace(" ", "")
        name = stem = "_".join((*words, f"T{storm.return_period:g}", duration))
        repeats = 1
        while name.lower() in names:
            repeats += 1
            name = f"{stem}_{repeats}"
        names[name.lower()] = name
    return list(names.values())


def _comment(text: str) -> list[str]:
    return [f";{line}" for line in textwrap.wrap(text, 99)]


def _clock(hours: float) -> str:
    minutes, seconds = divmod(round(hours * 3600), 60)
    return f"{minutes // 60}:{minutes % 60:02}" + (f":{seconds:02}" if seconds else "")


def _stamp(time: datetime.datetime) -> tuple[str, str]:
    date = f"{time.day:02}{_MONTHS[time.month - 1]}{time.year}"
    return date, time.time().isoformat("seconds" if time.second else "minutes")
