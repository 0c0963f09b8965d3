"""Doses and people are not the same count."""

import pytest

import vaxdash


@pytest.mark.parametrize("course", [1, 2, 3])
def test_the_doses_needed_are_a_whole_course_for_each_person(course):
    needed = vaxdash.doses_needed(vaxdash.Scenario(jurisdiction="us-dc", doses_per_person=course), 0.3).dropna()
    assert len(needed) > 3
    assert needed["people"].min() > 1000
    assert needed["doses"].tolist() == [course * people for people in needed["people"]]
