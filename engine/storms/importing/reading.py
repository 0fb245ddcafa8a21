"""From files or sheets to the design rainfall of each place in them."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence
from pathlib import Path

from ...files.sheets import Sheet, read_lines, read_sheets
from ...files.sources import SPREADSHEETS, Source, sources
from ...messages import InputError, listing, tr
from ...progress import Progress, parts, unwatched
from ..depths import Basis, DesignDepth, duration_label
from ..durations import RatioTable, convert_durations
from . import wording
from .axes import read_axes
from .blocks import Block, Row, find_blocks, spaced_sheet
from .checks import Entry
from .labels import Part
from .options import Remarks, TableOptions
from .places import Where, row_places, title_name, titled_place
from .values import read_measure, read_values

#: A table of one place takes about 5 kB.
MOST_TABLE_BYTES = 50 << 20


class Tables:
    """Gathers entries by place. A place may span several blocks, sheets or files."""

    def __init__(self, options: TableOptions) -> None:
        self.options = options
        self.entries: dict[Where, list[Entry]] = defaultdict(list)
        #: By the name of each file.
        self.remarks: dict[str, Remarks] = defaultdict(Remarks)
        self.faults: list[tuple[str, InputError]] = []

    def add_files(self, path: Path, progress: Progress = unwatched) -> None:
        """A file, a folder or a ZIP. A file that cannot be read adds a fault, and nothing else."""
        files = sources(path)
        for file, own in zip(files, parts(progress, len(files))):
            try:
                self._add(file.name, _blocks_of(file, self.remarks[file.name], own), own)
            except InputError as error:
                self.faults.append((file.name, error))
                del self.remarks[file.name]

    def add_sheet(self, sheet: Sheet, progress: Progress = unwatched) -> None:
        """Rows from elsewhere, such as a layer."""
        self._add(sheet.name, find_blocks(sheet, progress), progress)

    def _add(self, name: str, blocks: Sequence[Block], progress: Progress) -> None:
        if not blocks:
            raise InputError(
                tr(
                    "It has no table of durations by return periods. Head the columns as in "
                    '"Duration, 2 yr, 5 yr", and start the rows as in "30 min".'
                )
            )
        remarks, found = self.remarks[name], []
        agency = wording.agency_of([text for block in blocks for text in block.own_texts])
        reached: dict[tuple[int, Where], Where] = {}
        for block, titled in zip(blocks, _block_places(name, blocks, agency, remarks)):
            progress(1)
            axes = read_axes(block, self.options, remarks)
            values = read_values(block, axes, remarks)
            if not values:
                continue
            measure = read_measure(block, values, self.options, remarks)
            # Rows that resume under the same header, after a note, are still of the place above.
            start = reached.get((block.header.line, titled), titled)
            places = {row.line: at for row, at in row_places(block, start, agency, remarks)}
            reached = {(block.header.line, titled): places[block.rows[-1].line]}
            for value in values:
                own = _basis(block, value.row), block.cell(value.row, "warning")
                entry = Entry(value, measure.millimetres(value), agency, measure.rate_h > 0, *own)
                found.append((places[value.row.line], entry))
            layout = tr("durations down") if axes.durations_down else tr("durations across")
            remarks.say(
                tr(
                    "{agency}: {measure}, {layout}.",
                    agency=agency.value,
                    measure=measure,
                    layout=tr("a row for each storm") if block.header.is_long else layout,
                )
            )
            _check_columns(block, remarks)
        if not found:
            raise InputError(tr("Its table has no values that can be used."))
        if agency is wording.Agency.NOAA and not wording.mentions(
            "date/time", blocks[-1].surroundings
        ):
            remarks.warn(tr('It lacks the closing line "Date/time", and may be cut short.'))
        for where, entry in found:
            self.entries[where].append(entry)

    def named(self) -> dict[Where, list[Entry]]:
        """The entries, with a number after each name that several places share."""
        counts, seen = Counter(where.name for where in self.entries), Counter[str]()
        named = {}
        for where, entries in self.entries.items():
            seen[where.name] += 1
            suffix = f" ({seen[where.name]})" if counts[where.name] > 1 else ""
            named[where._replace(name=where.name + suffix)] = entries
        return named


def for_floods(depths: Sequence[DesignDepth], ratios: RatioTable) -> list[DesignDepth]:
    """With a continuous twin for each fixed day, and storms shorter than the table's shortest."""
    own = sorted({depth.duration_h for depth in depths})
    shorter = [hours for hours in ratios.durations_h if hours < own[0]]
    return convert_durations(depths, [*shorter, *own], ratios)[0]


def overview(depths: Sequence[DesignDepth]) -> str:
    """One place's table, for the log."""
    spans = []
    for basis, word in ((Basis.CONTINUOUS, tr("continuous")), (Basis.FIXED, tr("fixed"))):
        if hours := sorted({depth.duration_h for depth in depths if depth.basis is basis}):
            ends = dict.fromkeys(duration_label(each, basis) for each in (hours[0], hours[-1]))
            spans.append(f"{word} {' - '.join(ends)}")
    return tr(
        "{count} depths, {bounded} with bounds; {spans}; {periods} years; largest {mm:.4g} mm.",
        count=len(depths),
        bounded=sum(bool(depth.lower_mm or depth.upper_mm) for depth in depths),
        spans=", ".join(spans),
        periods=listing((f"{t:g}" for t in sorted({d.return_period for d in depths})), 20),
        mm=max(depth.depth_mm for depth in depths),
    )


def _blocks_of(file: Source, remarks: Remarks, progress: Progress) -> list[Block]:
    if file.size > MOST_TABLE_BYTES:
        raise InputError(
            tr("It is over {most} MB. Import it in parts.", most=MOST_TABLE_BYTES >> 20)
        )
    try:
        sheets = read_sheets(file, progress)
    except InputError as error:
        raise InputError(tr("It gives no table. {reason}", reason=error)) from None
    found = [find_blocks(sheet, progress) for sheet in sheets]
    if not any(found) and file.suffix not in SPREADSHEETS:
        return find_blocks(spaced_sheet(file.name, read_lines(file, progress)), progress)
    if idle := [sheet.name for sheet, blocks in zip(sheets, found) if not blocks]:
        remarks.warn(tr("These sheets have no table: {names}.", names=listing(idle)))
    return [block for blocks in found for block in blocks]


def _block_places(
    name: str, blocks: Sequence[Block], agency: wording.Agency, remarks: Remarks
) -> list[Where]:
    """By each block's titles, or else its sheet or its file. Bounds follow their depths."""
    main = [block for block in blocks if block.part is Part.DEPTH]
    several_sheets = len({block.sheet.name for block in main}) > 1
    shapes = Counter(_shape(block) for block in main)
    places: dict[Block, Where] = {}
    before: Block | None = None
    for block in main:
        where = titled_place(block.titles, agency, remarks)
        if where is None and shapes[_shape(block)] > 1 and title_name(block):
            where = Where(title_name(block))
        if where is None and before and before.sheet is block.sheet:
            where = places[before]
        places[block] = where or Where(block.sheet.name if several_sheets else _stem(name))
        before = block
    current = next(iter(places.values()), Where(_stem(name)))
    return [current := places.get(block, current) for block in blocks]


def _shape(block: Block) -> tuple[object, ...]:
    """Blocks of one shape hold the same storms, so they must be of different places."""
    labels = frozenset(row.label for row in block.rows)
    titled = frozenset(wording.durations_titled(block.titles) if block.header.down is None else ())
    return block.sheet.name, tuple(block.header.values.values()), labels, titled


def _stem(name: str) -> str:
    return Path(name.removesuffix(".gz")).stem


def _basis(block: Block, row: Row) -> Basis | None:
    text = block.cell(row, "basis")
    try:
        return Basis(text.lower()) if text else None
    except ValueError:
        raise InputError(
            tr(
                'Line {line}: the basis "{text}" is not "fixed" or "continuous".',
                line=row.line,
                text=text,
            )
        ) from None


def _check_columns(block: Block, remarks: Remarks) -> None:
    if any(block.cell(row, "arf") for row in block.rows):
        raise InputError(
            tr('It has an "arf", so it is already areal. Give it to the flood methods as it is.')
        )
    if wording.mentions(r"\bareal\b", block.titles):
        remarks.warn(
            tr("Its title says areal, but it is read as point rainfall. Do not reduce it again.")
        )
    if unread := block.header.unread:
        tell = remarks.say if block.header.is_long else remarks.warn
        tell(tr("These columns are not read: {names}.", names=listing(unread)))
