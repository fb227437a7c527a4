"""ChemStation, NIST and AMDIS's components."""

import pytest

from tests.conftest import CASES
from tests.files.exports.reading import read


def hit_lines(name, figures):
    pieces = [name[start : start + 34] for start in range(0, len(name), 34)]
    lines = [f"{pieces[0]:34} {figures}", *pieces[1:]]
    return "".join(f"{' ' * 17}{line}".rstrip() + "\n" for line in lines)


HEADING = "Pk#     RT  Area%          Library/ID                 Ref#     CAS#   Qual\n" + "_" * 77 + "\n"
TOP = f"                    Library Search Report\n\n  Data File : run1.D   \n\n{HEADING}"
IN_MID_WORD = "Cyclohexene, 1-methyl-4-(1-methylethenyl)-, (R)-"
BEFORE_A_SPACE = "9,12-Octadecadienoic acid, (9Z,12) methyl ester"
AFTER_A_SPACE = "9,12-Octadecadienoic acid (9Z,12) methyl ester 2"
THREE_LINES = "Naphthalene, 1,2,3,4,4a,5,6,8a-octahydro-7-methyl-4-methylene-1-(1-methylethyl)-"
NAMES = [IN_MID_WORD, BEFORE_A_SPACE, AFTER_A_SPACE, THREE_LINES]
SEARCH = (
    f"{TOP}  1   7.600 60.00 C:\\Database\\LIB.L\n"
    + "".join(hit_lines(name, "115372 005989-27-5 94") for name in NAMES)
    + " \n  2   8.100  0.10 C:\\Database\\LIB.L\n                 No matches found\n \n"
    + "  3   9.080100.00 C:\\Database\\LIB.L\n"
    + hit_lines("PCB 153", " 20001 1000130-99-1 64")
    + "\nMETHOD.M Tue Dec 19 18:34:55 2006\n"
)


def test_wrapped_names_are_whole_again():
    table = read(SEARCH)
    assert [name for (name,) in table.by("name")] == [*NAMES, "", "PCB 153"]
    assert table.by("peak", "time", "hit")[3:] == [("1", "7.600", "4"), ("2", "8.100", ""), ("3", "9.080", "1")]
    assert table.by("cas", "score")[::5] == [("005989-27-5", "94"), ("", "64")]
    assert table.rows[-1]["Library Entry"] == "1000130-99-1"


def test_the_wrapped_isomer_4_is_no_time():
    table = read((CASES / "chemstation_hits.txt").read_bytes())
    assert table.by("time", "name")[1] == ("7.600", "Methyl-(prop-1-en-2-yl)cyclohexene, isomer 4")


def test_a_page_break_inside_a_name_and_a_second_report():
    broken = SEARCH.replace(f"{' ' * 17}thenyl", f"\nMETHOD.M Tue Dec 19    Page: 1\n\f{TOP}{' ' * 17}thenyl")
    table = read(broken + SEARCH.replace("run1", "run2"))
    assert [run for run, name in table.by("run", "name") if name == IN_MID_WORD] == ["run1.D", "run2.D"]


def test_a_search_that_was_cut_short():
    assert read(SEARCH[: SEARCH.index("153") + 2]).problems[-1] == "the file ends in the middle of this row"


AREAS = """\
  Data File : run1.D
  Signal     : TIC: run1.D\\data.ms

 peak  R.T. first  max last  PK   peak      corr.   corr.    % of
   #   min   scan scan scan  TY  height     area    % max.   total
 ---  ----- ----- ---- ---- ---  -------   -------  ------  -------
  1   7.600   500  510  520 rVB2  200000   6000000 100.00%  60.000%

  2   9.080 11248 11311 11362 PV 10   90000   4000000  66.67%  40.000%

                        Sum of corrected areas:    10000000
  Signal     : FID1A.ch

 peak  R.T. Start  End   PK   peak      corr.   corr.    % of
   #   min   min   min   TY  height     area    % max.   total
 ---  ----- ----- ----- ---  -------   -------  ------  -------
  1   7.610 7.550 7.700 BB       200      6000 100.00% 100.000%
"""
GC_AREAS = """\
Data File C:\\CHEM32\\1\\DATA\\RUN2.D
Signal 1: FID1 A,

Peak RetTime Type  Width     Area      Height     Area
  #   [min]        [min]   [pA*s]      [pA]         %
----|-------|----|-------|----------|----------|--------|
   1   7.600 BB    0.0857 1.95364e4  3417.83057 99.52651
   2   9.080 VB S  0.0700   92.94000   20.10000  0.47349

Totals :                  1.96293e4  3437.93057
"""


@pytest.mark.parametrize("encoding", ["ascii", "utf-16", "utf-16-le"])
def test_area_reports(encoding):
    assert read(AREAS.encode(encoding)).by("run", "peak", "time", "amount") == [
        ("run1.D", "1", "7.600", "6000000"),
        ("run1.D", "2", "9.080", "4000000"),
        ("run1.D (FID1A.ch)", "1", "7.610", "6000"),
    ]
    assert read(GC_AREAS.encode(encoding)).by("run", "time", "amount") == [
        ("RUN2.D", "7.600", "1.95364e4"),
        ("RUN2.D", "9.080", "92.94000"),
    ]


def test_results_csv_gives_its_search_or_else_its_peaks():
    peaks = (
        "[contents]\ncount=2\nName=,C:\\d\\run3.D\n1=,INT TIC: run3.D\\data.ms\n[INT TIC: run3.D\\data.ms]\n"
        'Header=,"Peak","R.T.","First","Max","Last","PK  TY","Height","Area","Pct Max","Pct Total"\n'
        '1=,  1,  7.600, 500, 510, 520,"BV 3", 2000, 60000,100.00, 60.000\n'
    )
    search = (
        '[PBM Apex]\nHeader=,"PK","RT","Area Pct","Library/ID","Ref","CAS","Qual"\n'
        '1=,  1,  7.6001, 60.0,"1,8-Cineole",101,"000470-82-6",96\n'
    )
    assert read(peaks, "RESULTS.CSV").by("run", "time", "amount") == [("run3.D", "7.600", "60000")]
    assert read(peaks + search, "RESULTS.CSV").by("time", "name", "cas") == [("7.6001", "1,8-Cineole", "000470-82-6")]


NIST = (
    b"Unknown: Scan 500 (7.600 min): run1.D     Compound in Library Factor = -120\r\n"
    b"Hit 1  : <<\xe0-Pinene>>;<<C10H16>>; MF: 900; RMF: 910; Prob: 70.00; CAS:80-56-8; Mw: 136; Lib: <<mainlib>>; "
    b"Id: 1; RI: 937.\r\n"
    b"Hit 2  : <<\xe7-Terpinene; Crithmene>>; <<C10H16>>; MF: 700; RMF: 720; Prob: 5.00; CAS: 99-85-4; Mw: 136; "
    b"Lib: <<my; lib>>; Id: 2; RI: 0.\r\n"
    b"Unknown: blank     Compound in Library Factor = N/A\r\n"
)


def test_nist():
    table = read(NIST, "SRCRESLT.TXT")
    assert table.by("peak", "time", "name", "cas", "library_ri") == [
        ("1", "7.600", "α-Pinene", "80-56-8", "937"),
        ("1", "7.600", "γ-Terpinene; Crithmene", "99-85-4", ""),
        ("2", "", "", "", ""),
    ]
    assert (table.headings["ri"], table.rows[1]["Lib"]) == (None, "my; lib")


@pytest.mark.parametrize(
    "title",
    ["+EI Scan (rt: 7.600 min) a.D", "Average of 7.580 to 7.620 min.: a.D", "oil#700 RT: 7.60 AV: 1 NL: 2E6"],
)
def test_nist_times_in_titles_and_a_figure_after_the_name(title):
    hit = "Hit 1  : <<Limonene>> (0.00); <<C10H16>>; MF: 900; CAS: 138-86-3; Id: 1."
    [(time, *cells)] = read(f"Unknown: {title}  Compound in Library Factor = N/A\n{hit}\n").by("time", "cas", "score")
    assert (float(time), cells) == (7.6, ["138-86-3", "900"])


@pytest.mark.parametrize("name", ["a.ELU", "a.FIN", "a.txt"])
def test_amdis_components(name):
    record = "NAME: |SC{0}|CN1|MP1-MODN:68(%90.0)|AM50|WD>18|RT{1}|IS70|XN80|RI{2}|OR{3}|NT0\n"
    record += "RE\n1 9 1\nNUM PEAKS: 1\n(68,999 )\n\n"
    figures = [(500, "7.6000", "1030.0", 1), (500, "7.6000", "1030.0", 2), (700, "9.0800", "1104.0", 1)]
    table = read("".join(record.format(*each) for each in figures), name)
    assert table.by("peak", "time", "ri", "amount") == [("1", "7.6000", "1030.0", "80")] * 2 + [
        ("2", "9.0800", "1104.0", "80")
    ]
    assert ("only the components" in table.notes) == name.endswith("FIN")
