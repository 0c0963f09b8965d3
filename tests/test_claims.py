"""Each claim in docs/claims.md names a known kind of evidence and a test that exists."""

import ast
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
KINDS = {"published table", "exact result", "symmetry", "later data", "snapshot"}


def claims():
    """The rows of every table under a model's heading."""
    _, models = (ROOT / "docs/claims.md").read_text(encoding="utf-8").split("\n## ", 1)
    lines = [line for line in models.splitlines() if line.startswith("|")]
    rows = [[cell.strip() for cell in line.strip("| ").split("|")] for line in lines]
    return [row for row in rows if row != ["Claim", "Evidence", "Test"] and row[0].strip("-:")]


def test_the_inventory_is_not_empty():
    assert claims()


@pytest.mark.parametrize("row", claims(), ids=lambda row: row[0][:50])
def test_a_claim_has_a_known_kind_of_evidence_and_a_test_that_exists(row):
    _, evidence, test = row
    path, name = test.strip("`").split("::")
    module = ast.parse((ROOT / path).read_text(encoding="utf-8"))
    assert evidence in KINDS
    assert name.startswith("test_")
    assert name in [node.name for node in module.body if isinstance(node, ast.FunctionDef)]
