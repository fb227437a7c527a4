import math
import random

import numpy as np
import pytest

from gcpredict import DataError
from gcpredict.files.text import Upload
from gcpredict.retention import Compilation
from gcpredict.workflows.compile import compile_file


def compiled(rows, **options):
    return compile_file(Upload("runs.csv", f"run,compound,adjusted time\n{rows}".encode()), **options)


@pytest.mark.parametrize("reach", [2, 400], ids=["a chain of runs", "runs linked many ways"])
def test_the_solution_is_that_of_dense_least_squares(reach):
    chance, runs = random.Random(reach), 400
    pairs = [(run, compound) for run in range(runs) for compound in (run, run + 1, run + chance.randrange(reach))]
    pairs = list(dict.fromkeys((run, min(compound, runs)) for run, compound in pairs))
    logs = [compound / 100 + math.sin(run) + chance.gauss(0, 0.01) for run, compound in pairs]
    design = np.zeros((len(pairs), 2 * runs + 1))
    for row, (run, compound) in enumerate(pairs):
        design[row, [run, runs + compound]] = 1
    free = design[:, 1:]
    positions = np.linalg.solve(free.T @ free, free.T @ logs)[runs - 1 :]
    compilation = Compilation((run, f"x{n}", math.exp(log)) for (run, n), log in zip(pairs, logs, strict=True))
    found = [compilation.relative_retention(f"x{n}", "x0") for n in range(runs + 1)]
    assert found == pytest.approx(np.exp(positions - positions[0]), rel=1e-7)


def test_two_peaks_of_one_name_in_a_run_are_not_averaged():
    result = compiled("1,benzene,1\n1,xylene,3\n1,xylene,4\n2,benzene,2\n2,xylene,8.1\n")
    found = {each.compound: (round(each.relative_retention, 3), each.note.split("; ")[-1]) for each in result.compounds}
    assert found["xylene (run 1)"] == (3, "matches nothing")
    assert found["xylene (run 1)'"] == (4, "matches xylene (-1.2%)")
    assert found["xylene"][0] == 4.05
    assert "xylene (run 1)" in result.warnings[0]


def test_many_unknowns_get_short_names_and_the_nearest_matches():
    known = "".join(f"1,x{n},{10 + n / 100}\n" for n in range(100))
    result = compiled(known + "1,unknown,10.502\n" * 50)
    unknowns = [each for each in result.compounds if each.compound.startswith("unknown")]
    assert (len({each.compound for each in unknowns}), unknowns[-1].compound) == (50, "unknown (run 1) #50")
    assert "matches x50 (+0.0%), x51 (-0.1%), x49 (+0.1%)" in unknowns[0].note
    assert unknowns[0].note.endswith("and more")


def test_a_new_homologue_joins_the_ladder_and_the_known_compounds():
    compilation = Compilation([("1", "octane", 1), ("1", "nonane", 2), ("1", "unknown", 3.95)])
    assert (compilation.index("nonane"), compilation.identify(3.95, "octane")) == (pytest.approx(900), [])
    compilation.add_homologue("decane", 10, {"octane": 8, "nonane": 9})
    assert compilation.identify(3.95, "octane")[0].compound == "decane"
    assert compilation.index("unknown (run 1)") == pytest.approx(998.2, abs=0.1)


def test_a_bad_row_is_named_even_if_it_leaves_the_runs_unlinked():
    assert [(row.line, row.reason) for row in compiled("1,a,1\n1,b,\n").skipped] == [(3, "there is no time")]
    with pytest.raises(DataError, match=r"no shared compound.*line 3: 'x' is not a number"):
        compiled("1,a,1\n2,a,x\n2,b,3\n")


def test_total_times_are_warned_of_unless_the_dead_time_is_given():
    runs = Upload("runs.csv", b"run,compound,rt\n1,a,2\n1,b,4\n")
    assert "--dead-time" in compile_file(runs).warnings[0]
    result = compile_file(runs, dead_time=1)
    assert (result.warnings, result.compounds[1].relative_retention) == ((), pytest.approx(3))
