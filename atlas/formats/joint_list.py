"""One joint to a line, as text or CSV: the names of its links, perhaps after `A:` or `gear:`."""

import re
from collections import Counter
from contextlib import suppress

from atlas.formats.grid import DASH, Row, blocks, clean
from atlas.formats.reading import (
    Reading,
    Unreadable,
    build_chain,
    doubts,
    from_plain_graph,
    misspellings,
)
from synth import KinatlasError, LimitError
from synth.errors import quoted
from synth.limits import MAX_PAIRS

_HIGHER = re.compile(r"(?i)higher([ _-]?pair)?|gear|cam|mesh|p2|высшая( пара)?|зацепление|кулачок")
_LOWER = re.compile(r"(?i)|[rp]|pin|revolute|slider|prismatic|lower([ _-]?pair)?|p1|низшая|шарнир")
_LINK_HEADING = re.compile(
    r"(?i)((first|second|third|other|1st|2nd|первое|второе) )?"
    r"(links?|body|node|from|to|source|target|звено|звенья|glied)[ _]?#?([0-9]|[a-dijа-в])?"
)
_KIND_HEADING = re.compile(r"(?i)((joint|pair) )?(type|kind)|тип( пары)?|вид")
_OTHER_HEADING = re.compile(
    r"(?i)(joint|pin|pair|edge)( (name|no\.?|id))?|name|id|no\.?|[#№]|шарнир|пара"
    r"|notes?|remarks?|comments?|description|примечание"
)
_NUMBERS = re.compile(rf"[0-9]+(?:(?:[ ,;]+| ?{DASH} ?)[0-9]+)+")
_DASHED = re.compile(rf"\w+(?:{DASH}\w+)+")


def read(rows: list[Row], *, literally: bool = False) -> Reading:
    """Read one chain, or several with empty lines between. `literally` makes each line a joint."""
    filled = [row for row in rows if row.cells]
    if literally:
        return _read_one(filled, literally=True)
    apart = _closed_blocks(rows)
    try:
        whole = _read_one(filled)
    except KinatlasError:
        if apart is None:
            raise
        return apart
    if apart is not None and whole.chains[0].W >= 0:
        raise Unreadable(
            f"This may be one chain, or {len(apart.chains)} with empty lines between. "
            "Say which with --from joints or --from joint-blocks."
        )
    return apart or whole


def read_blocks(rows: list[Row]) -> Reading:
    reading = Reading()
    for block in blocks(rows):
        reading.add(_read_one(block))
    return reading


def _closed_blocks(rows: list[Row]) -> Reading | None:
    """The blocks as chains of their own, if there are several and each is closed."""
    found = blocks(rows)
    joined = [row for block in found if len(block) > 2 for row in (*block, Row(0, []))]
    with suppress(KinatlasError):
        reading = read_blocks(joined) if len(found) > 1 else Reading()
        names = {name for chain in reading.chains for name in chain.names}
        short = [row for block in found if len(block) <= 2 for row in block]
        only_titles = not any(len(row.cells) > 1 and names.issuperset(row.cells) for row in short)
        if len(reading.chains) > 1 and only_titles and not any(c.code.n1 for c in reading.chains):
            return reading
    return None


def _read_one(rows: list[Row], *, literally: bool = False) -> Reading:
    if len(rows) > MAX_PAIRS + 100:
        raise LimitError(f"The list has {len(rows)} lines, past the limit of {MAX_PAIRS} pairs.")
    notes: list[str] = []
    rows, higher_lines = _without_labels(_one_joint_a_row(rows))
    if not literally:
        rows = _without_titles(rows, higher_lines, notes)
        rows = _with_one_spelling(_without_idle_columns(rows, higher_lines, notes), notes)
    joints = [_joint(row) for row in rows]
    if not joints:
        raise Unreadable("No joints were found. Give one joint to a line, such as `frame, crank`.")
    if len(joints) == 1 and not literally:
        cause = "There is only this line. If it is a joint and no heading, use --from joints."
        raise Unreadable(cause, joints[0].line)
    joints.sort(key=lambda row: row.line in higher_lines)
    pins = [row.cells for row in joints if row.line not in higher_lines]
    higher = [row.cells for row in joints[len(pins) :]]
    chain = build_chain(pins, higher, lines=[row.line for row in joints])
    return Reading([chain], notes + doubts(chain) + from_plain_graph(chain).notes)


def _joint(row: Row) -> Row:
    """A line that its neighbours' separator did not split may have one of its own."""
    cells = [
        str(int(c)) if c.isascii() and c.isdigit() and len(c) < 9 else c for c in row.cells if c
    ]
    for separator in ("[,;]", rf" {DASH} ", DASH, " "):
        if len(cells) == 1:
            cells = list(filter(None, map(clean, re.split(separator, cells[0]))))
    if len(cells) < 2:
        shown = quoted(" ".join(row.cells))
        raise Unreadable(f"A joint needs two links, and {shown} names only one.", row.line)
    return Row(row.line, cells)


def _one_joint_a_row(rows: list[Row]) -> list[Row]:
    """Split `0-1 1-2 2-3` into joints, and lines of numbers at every separator."""
    found = []
    for line, cells in rows:
        words = [word for cell in cells for word in cell.split()]
        numeric = all(_NUMBERS.fullmatch(word) for word in words)
        if len(words) > 1 and (numeric or len(rows) == 1) and all(map(_DASHED.fullmatch, words)):
            found += [Row(line, re.split(DASH, word)) for word in words]
        elif any(map(_NUMBERS.fullmatch, cells)) and _NUMBERS.fullmatch(" ".join(words)):
            found.append(Row(line, re.findall("[0-9]+", " ".join(words))))
        else:
            found.append(Row(line, cells))
    return found


def _without_labels(rows: list[Row]) -> tuple[list[Row], set[int]]:
    """Drop a `label:` in front of a joint. Return too the lines that it makes higher pairs."""
    found, higher_lines = [], set()
    for line, cells in rows:
        label, colon, first = cells[0].partition(":")
        if colon and _HIGHER.fullmatch(label.strip()):
            higher_lines.add(line)
        is_label = colon and not any(cells[0] in other.cells[1:] for other in rows[:50])
        kept = [*filter(None, [clean(first)]), *cells[1:]] if is_label else cells
        found += [Row(line, kept)] if kept else []
    return found, higher_lines


def _without_titles(rows: list[Row], higher_lines: set[int], notes: list[str]) -> list[Row]:
    """Leading lines are titles or headings while their words name no link further down."""
    later = Counter(cell.casefold() for row in rows for cell in row.cells)
    for place, (line, cells) in enumerate(rows[:-1]):
        later.subtract(cell.casefold() for cell in cells)
        words = [cell for cell in cells if cell and not cell.isdigit()]
        unseen = [word for word in words if not later[word.casefold()]]
        headings = (_LINK_HEADING, _KIND_HEADING, _OTHER_HEADING)
        is_heading = all(any(kind.fullmatch(cell) for kind in headings) for cell in cells if cell)
        if is_heading and len(words) > 1 and _is_no_joint(words, rows[place + 1 :]):
            notes.append(f"Line {line} is taken for a heading.")
            return _by_headings(cells, rows[place + 1 :], higher_lines)
        if not words or len(unseen) < len(words):
            if len(unseen) > 1 and not _names_its_joint(rows[place:]):
                raise Unreadable(
                    "This line may be a title or a joint. Start a title with #, "
                    "or use --from joints if it is a joint.",
                    line,
                )
            return rows[place:]
        if len(words) < len(cells) and _names_its_joint(rows[place:]):
            return rows[place:]
        notes.append(f"Line {line} is taken for a title. If it is a joint, use --from joints.")
    return rows[-1:]


def _is_no_joint(words: list[str], below: list[Row]) -> bool:
    """Words like `link 1, link 2` are a joint only if just these links are used again."""
    return len(set(words)) == 1 or not {cell for row in below for cell in row.cells} >= set(words)


def _by_headings(headings: list[str], rows: list[Row], higher_lines: set[int]) -> list[Row]:
    def is_link(column: int) -> bool:
        heading = headings[column] if column < len(headings) else ""
        return not _KIND_HEADING.fullmatch(heading) and not _OTHER_HEADING.fullmatch(heading)

    if not any(map(_LINK_HEADING.fullmatch, headings)):
        return rows
    for line, cells in rows:
        for heading, cell in zip(headings, cells, strict=False):
            if _KIND_HEADING.fullmatch(heading) and _HIGHER.fullmatch(cell):
                higher_lines.add(line)
            elif _KIND_HEADING.fullmatch(heading) and not _LOWER.fullmatch(cell):
                raise Unreadable(f"The kind {quoted(cell)} is unknown. Write pin or higher.", line)
    return [Row(line, [c for at, c in enumerate(cells) if is_link(at)]) for line, cells in rows]


def _names_its_joint(rows: list[Row]) -> bool:
    """Whether each line starts with a name of its own, which cannot be a link's."""
    seen = Counter(cell for row in rows for cell in row.cells)
    return len(rows) > 2 and all(len(cells) > 2 and seen[cells[0]] == 1 for _, cells in rows)


def _without_idle_columns(rows: list[Row], higher_lines: set[int], notes: list[str]) -> list[Row]:
    """Drop a first column of joint names, and a last one of kinds or of one repeated remark."""
    if _names_its_joint(rows):
        notes.append("The first column is taken for names of joints. If not, use --from joints.")
        rows = [Row(line, cells[1:]) for line, cells in rows]
    if len(rows) < 3 or any(len([*filter(None, cells)]) < 3 for _, cells in rows):
        return rows
    last = [cells[-1] for _, cells in rows]
    are_kinds = all(_HIGHER.fullmatch(cell) or _LOWER.fullmatch(cell) for cell in last)
    if not are_kinds and (len(set(last[1:])) > 1 or last[-1].isdigit()):
        return rows
    notes.append("The last column is not taken for links. If it holds links, use --from joints.")
    higher_lines.update(line for line, cells in rows if _HIGHER.fullmatch(cells[-1]))
    return [Row(line, cells[:-1]) for line, cells in rows]


def _with_one_spelling(rows: list[Row], notes: list[str]) -> list[Row]:
    slips = misspellings([row.cells for row in rows])
    for slip, meant in slips.items():
        notes.append(f"{quoted(slip)} is taken for {quoted(meant)}. If not, use --from joints.")
    return [Row(line, [slips.get(cell, cell) for cell in cells]) for line, cells in rows]
