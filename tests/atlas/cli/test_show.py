from pathlib import Path

import pytest

from tests.support import DATA

CHAINS = DATA / "chains"


@pytest.mark.parametrize(
    ("file", "expected"),
    [
        ("watt.txt", {"name": "watt", "code": "[4.2]/[0]", "automorphisms": 4, "inversions": 2}),
        ("stephenson-adjacency.csv", {"name": "stephenson", "automorphisms": 4, "inversions": 3}),
        ("stephenson-spreadsheet.csv", {"name": "stephenson", "code": "[4.2]/[0]"}),
        ("jansen-incidence.csv", {"name": "jansen", "W": 1, "V": 3, "inversions": 8}),
        ("peaucellier.json", {"code": "[8.0.0]/[4.0]", "automorphisms": 8, "inversions": 2}),
        ("hidden-truss.txt", {"W": 1, "sound": False, "rigid_parts": [["1", "2", "3", "4", "9"]]}),
        ("ten-inversions.g6", {"automorphisms": 1, "inversions": 10}),
        ("cospectral-a.txt", {"automorphisms": 1, "links": 10}),
        ("cospectral-b.txt", {"automorphisms": 2, "links": 10}),
        ("four-cranks.txt", {"W": -1, "redundant_constraints": 1, "true_mobility": 0}),
        ("planetary.json", {"W": 1, "code": "[2.2]/[0]/p2=2", "name": "planetary"}),
        ("cylinder-six-bar.txt", {"name": "watt"}),
    ],
)
def test_sample_files(cli, file, expected):
    (record,) = cli("show --format json", CHAINS / file).records
    assert {key: record[key] for key in expected} == expected


def test_the_map_leads_from_the_users_names_to_the_record(cli):
    (record,) = cli("show --format json", CHAINS / "stephenson-spreadsheet.csv").records
    number = record["link_map"]
    assert sorted([number["стойка"], number["кривошип"]]) in record["joints"]
    assert sorted([number["стойка"], number["шатун"]]) not in record["joints"]


def test_known_names(cli):
    records = cli("show --format json Four-Bar fourbar double_butterfly").records
    assert [record["code"] for record in records] == ["[4]/[0]"] * 2 + ["[4.4.0]/[0.0]"]
    assert all(record["sound"] for record in records)


def test_standard_input_and_the_atlas(cli, small_atlas):
    assert cli("show - --format json", stdin=b"a b\nb c\nc d\nd a").records[0]["in_atlas"] is True
    assert cli("show five-bar --format json").records[0]["in_atlas"] is False


def test_a_bad_atlas_does_not_stop_show(cli):
    Path("atlas.db").write_text("not an atlas")
    assert cli("show watt --format json").records[0]["in_atlas"] is None


@pytest.mark.parametrize(
    ("source", "status", "cause"),
    [("wat", 2, "stephenson"), ("kav90-db", 2, "not the id"), ("gone.txt", 1, "cannot be read")],
)
def test_what_is_no_chain(cli, source, status, cause):
    result = cli("show", source)
    assert result.status == status and cause in result.err


def test_names_stay_text(cli):
    Path("odd.json").write_text('{"joints": [["=1+1", "\\u001b]0;x"], ["=1+1", "\\ud800"]]}')
    assert "\x1b" not in cli("show odd.json").out
    assert ",=" not in cli("show odd.json --format csv").out
