import pytest


@pytest.mark.parametrize(
    "words",
    [
        ["CCO", "--temperature", "100", "--temperature", "120"],
        ["batch", "a.csv", "-o", "b.csv", "--output", "c.csv"],
        ["rank", "a.csv", "--phase", "wax", "--phase", "DB-5"],
        ["index", "a.csv", "--ladder", "b.csv", "--sheet", "1", "--sheet", "2"],
        ["deadtime", "--marker", "1", "--marker", "2", "6"],
        ["serve", "--port", "-1", "--port", "-2"],
    ],
)
def test_a_flag_that_takes_one_value_is_refused_twice(run, words):
    status, out, err = run(*words)
    assert (status, out) == (2, "") and "given twice" in err


def test_the_same_value_twice_is_no_conflict(run):
    assert run("CCO", "--temperature", "100", "--temperature", "100.0") == run("CCO", "--temperature", "100")


@pytest.mark.parametrize(
    "words",
    [
        ["batch", "a.csv", "--role", "name=A", "--role", "NAME=B"],
        ["batch", "a.csv", "--column", "A", "--role", "structure=B"],
        ["compile", "a.csv", "--homologue", "ethanol=2", "--homologue", "ethanol=3"],
    ],
)
def test_one_name_cannot_have_two_values(run, words):
    status, _, err = run(*words)
    assert status == 2 and "is given two" in err
