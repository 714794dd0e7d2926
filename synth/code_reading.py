"""Reading a code in our spelling or the paper's, where single digits run together."""

import re
import unicodedata
from itertools import product

from synth.code import Code, branching, full_code, range_of, within_bounds
from synth.errors import RequestError, quoted
from synth.limits import MAX_MOBILITY

_LONGEST = 400
_SEPARATORS = r"\s.,·∙⋅•"
_LIST = rf"[0-9{_SEPARATORS}]+"
_CODE = re.compile(
    rf"(?:\[(?P<la>{_LIST})\]|(?P<bare_la>{_LIST}))\s*/\s*"
    rf"(?:\[(?P<mja>{_LIST})\]|(?P<bare_mja>{_LIST}))"
    r"(?P<extras>(?:\s*/\s*(?:n1|p2)\s*=\s*[0-9]+)*)"
)


def read_code(text: str, allow_fractionated: bool) -> Code:
    """Choose among the readings of `text` by the rule in docs/model.md."""
    plain = unicodedata.normalize("NFKC", text[: _LONGEST + 1]).strip().strip("'\"").lower()
    plain = re.sub(r"^(code|код)\s*[:=]?\s*", "", plain)
    readings = _readings(plain) if len(text) <= _LONGEST else []
    if not readings:
        raise RequestError(
            f"{quoted(text)} is not a code. Write it as '[4.2]/0', '[6.2.0]/[2.0]' or '[901]/2'."
        )
    plausible = _plausible(readings, allow_fractionated) or _plausible(readings, True)
    # What we print always reads back, also where W is above the notation's usual ten.
    printable = _plausible(readings, True, MAX_MOBILITY)
    exact = [code for code in printable if str(code) == plain]
    chosen = exact or plausible or readings[:1]
    if len(chosen) > 1:
        both = " or ".join(f"{code} ({range_of(code)})" for code in chosen)
        raise RequestError(f"{quoted(text)} can mean {both}. Give the one you want in full.")
    require_solution(chosen[0], text)
    return chosen[0]


def require_solution(code: Code, text: str) -> None:
    """Refuse a code that solves no integer model."""
    total = branching(code)
    if total % 2 or total < 0:
        raise RequestError(
            f"No chain has the code {quoted(text)}: n3 + 2 n4 + ... - n1 + V must be 2 (K - 1) "
            f"for some K >= 1, and here it is {total}. Check V and the counts of links."
        )


def _plausible(readings: list[Code], fractionated: bool, most_mobility: int = 10) -> list[Code]:
    """The tens belong to the notation, so that raising a limit cannot change a reading."""
    return [
        code
        for code in readings
        if branching(code) % 2 == 0
        and 0 <= code.W <= most_mobility
        and 1 <= code.K <= 10
        and range_of(code).max_multiple_joints >= code.V
        and within_bounds(code, fractionated)
    ]


def _readings(text: str) -> list[Code]:
    """Every reading, led by the one that takes each run of digits as a number."""
    match = _CODE.fullmatch(text)
    if not match:
        return []
    named = re.findall(r"(n1|p2)\s*=\s*([0-9]+)", match["extras"])
    extras = {name: int(value) for name, value in named}
    links = re.findall("[0-9]+", match["la"] or match["bare_la"])
    pins = re.findall("[0-9]+", match["mja"] or match["bare_mja"])
    if not links or not pins or len(extras) < len(named):
        return []
    if match["bare_mja"] and len(pins) == 1:
        found = [Code(la, None, int(pins[0]), **extras) for la in _lists(links)]
    else:
        found = [full_code(la, mja, **extras) for la, mja in product(_lists(links), _lists(pins))]
    return list(dict.fromkeys(found))


def _lists(runs: list[str]) -> list[tuple[int, ...]]:
    lists = [tuple(map(int, runs))]
    if len(runs) == 1:
        lists.append(tuple(map(int, runs[0])))
    elif len(runs) == 2 and len(runs[0]) == 2:
        lists.append((int(runs[0]), *map(int, runs[1])))
    return lists
