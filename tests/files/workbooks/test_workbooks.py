import datetime
import io
import random

import pytest
from openpyxl.chart import BarChart, Reference
from openpyxl.comments import Comment
from openpyxl.styles import Font, PatternFill
from openpyxl.worksheet.table import Table

from gcpredict import DataError
from gcpredict.files.reading import open_table
from gcpredict.files.writing import Additions, Destination, Sheet, record_writer
from tests.conftest import CASES
from tests.files.books import SHEET, book_of, packed, parts_of, reloaded, saved, text_cells, with_rows

ALKANES = (["name", "smiles"], ["butane", "CCCC"], ["pentane", "CCCCC"])
VERDICTS = Additions(
    ["verdict"], fills={"verdict": {"rejected": "FFC7CE"}}, sheets=[Sheet("Sum/mary", [["peaks", "n"], ["all", 2]])]
)


def annotated(run, write, content, *flags):
    path = write("book.xlsx", content)
    outcome = run("batch", path, "-o", path, *flags)
    assert outcome.status == 0, outcome.err
    return path.read_bytes()


def with_verdicts(path, layout=""):
    stream = io.BytesIO()
    with open_table(str(path)) as table:
        table.layout = layout
        with record_writer(table, Destination(stream, "xlsx"), VERDICTS) as write:
            write(list(table.records), [["plausible"], ["rejected"]])
    return reloaded(stream.getvalue())


def cells_of(path):
    with open_table(str(path)) as table:
        return [table.header, *(record.cells for record in table.records)]


def test_every_other_part_of_a_workbook_is_copied_byte_for_byte(run, write):
    original = (CASES / "book.xlsx").read_bytes()
    result = annotated(run, write, original)
    before, after = parts_of(original), parts_of(result)
    assert list(after) == list(before)
    assert [name for name in before if before[name] != after[name]] == [SHEET]
    header, first, _ = reloaded(result).worksheets[0].values
    assert (header[:5], first[:4]) == (("name", "smiles", "area", "double", "ri_pred"), ("a", "CCO", 5, "=C2*2"))
    assert 400 < first[4] < 520


def test_a_title_formats_comments_and_a_chart_stay_where_they_were(run, write):
    book = book_of(["Standards of run 7"], [], ["name", "smiles", "area"], ["a", "CCCC", 5], [], ["b", "CCCCC", 7])
    sheet, chart = book.active, BarChart()
    sheet["C3"].font, sheet["A4"].comment = Font(bold=True), Comment("checked", "lab")
    for column in "DEFGHIJKL":
        sheet[f"{column}4"].fill = PatternFill("solid", fgColor="FFFF00")
    sheet.column_dimensions.group("C", "Z", hidden=True)
    chart.add_data(Reference(sheet, 3, 4, 3, 6))
    sheet.add_chart(chart, "A9")
    result = annotated(run, write, saved(book))
    sheet = reloaded(result).active
    assert [sheet[cell].value for cell in ("A1", "D3", "D4", "D5", "D6")] == [
        "Standards of run 7",
        "ri_pred",
        400,
        None,
        500,
    ]
    assert (sheet["D3"].font.b, sheet["A4"].comment.text, sheet["L4"].fill.fgColor.rgb) == (True, "checked", "00FFFF00")
    assert [(each.min, each.max) for each in sheet.column_dimensions.values() if each.hidden] == [(3, 3), (10, 26)]
    assert "xl/charts/chart1.xml" in parts_of(result)


def test_a_filter_and_an_excel_table_grow_to_hold_the_new_columns(run, write):
    filtered, tabled = book_of(*ALKANES), book_of(*ALKANES)
    filtered.active.auto_filter.ref = "A1:B3"
    tabled.active.add_table(Table(displayName="hits", ref="A1:B3"))
    sheet = reloaded(annotated(run, write, saved(filtered))).active
    assert sheet.auto_filter.ref == sheet.dimensions != "A1:B3"
    sheet = reloaded(annotated(run, write, saved(tabled))).active
    assert sheet.tables["hits"].ref == sheet.dimensions
    assert tuple(column.name for column in sheet.tables["hits"].tableColumns) == next(sheet.values)


def test_a_formula_keeps_its_saved_value(run, write):
    rows = f"<row>{text_cells('smiles', 'twice')}</row><row>{text_cells('CCCC')}<c><f>2*4</f><v>8</v></c></row>"
    result = annotated(run, write, with_rows(rows))
    assert [reloaded(result, data_only=only).active["B2"].value for only in (True, False)] == [8, "=2*4"]


def test_a_formula_without_a_saved_value_is_not_read_as_blank(run, write):
    outcome = run("batch", CASES / "book.xlsx")
    assert outcome.rows[0]["double"] == "formula with no saved value: =C2*2"
    assert "2 of its formulas have no saved value, the first in D2" in outcome.err
    rows = f'<row>{text_cells("name", "smiles")}</row><row><c t="str"><f>""</f><v></v></c>{text_cells("CC")}</row>'
    assert cells_of(write("a.xlsx", with_rows(rows)))[1] == [None, "CC"]


def test_overwrite_fills_the_old_columns_but_spares_formulas(run, write):
    once = annotated(run, write, saved(book_of(["ri_pred", "smiles"], [1, "CCCC"])), "--overwrite")
    twice = reloaded(annotated(run, write, once, "--overwrite"))
    assert list(twice.active.values) == list(reloaded(once).active.values)
    assert (twice.active["A2"].value, twice.calculation.fullCalcOnLoad) == (400, True)
    path = write("b.xlsx", saved(book_of(["ri_pred", "smiles"], ["=1+1", "CCCC"])))
    assert "column ri_pred holds formulas" in run("batch", path, "-o", path, "--overwrite").err


@pytest.mark.parametrize("prefix", ["", "x"])
def test_cells_without_references_and_names_with_a_prefix(run, write, prefix):
    rows = f"<row>{text_cells('名称', 'smiles')}</row><row/><row>{text_cells('α &amp; β', 'CCCC')}</row>"
    sheet = reloaded(annotated(run, write, with_rows(rows, prefix=prefix))).active
    assert [cell.value for cell in sheet[3][:3]] == ["α & β", "CCCC", 400]


def test_a_long_sheet_with_a_late_remark_beside_it(run, write):
    book = book_of(["name", "smiles"], *([f"row {n}", "C" * (n % 9 + 2)] for n in range(1500)))
    book.active["C1400"] = "a remark"
    rows = list(reloaded(annotated(run, write, saved(book))).active.values)
    assert (rows[0][3], rows[1399][2]) == ("ri_pred", "a remark")
    assert [row[3] for row in rows[1:]] == [100 * (n % 9 + 2) for n in range(1500)]


def test_a_sheet_that_cannot_be_added_to_is_never_replaced_and_the_loss_is_told(run, write, tmp_path):
    book = book_of(["CCCC"], ["CCCCC"])
    book.create_sheet("notes")
    path = write("a.xlsx", saved(book))
    content = path.read_bytes()
    refused = run("batch", path, "-o", path)
    assert (refused.status, path.read_bytes()) == (2, content)
    assert "would lose its formatting, formulas, charts and pictures, and its sheets notes" in refused.err
    assert "and its sheets notes" in run("batch", path, "-o", tmp_path / "b.xlsx").err
    assert reloaded((tmp_path / "b.xlsx").read_bytes()).active["B3"].value == 500
    assert "would lose its format" in run("batch", path, "-o", path, "--format", "csv").err


def test_a_workbook_with_macros_does_not_become_an_xlsx_that_excel_rejects(run, write, tmp_path):
    parts = parts_of(saved(book_of(*ALKANES)))
    plain, macros = b"openxmlformats-officedocument.spreadsheetml.sheet.main", b"ms-excel.sheet.macroEnabled.main"
    parts["[Content_Types].xml"] = parts["[Content_Types].xml"].replace(plain, macros)
    assert "has macros" in run("batch", write("a.xlsm", packed(parts)), "-o", tmp_path / "b.xlsx").err
    assert plain in parts_of((tmp_path / "b.xlsx").read_bytes())["[Content_Types].xml"]


@pytest.mark.parametrize("name", ["a.csv", "a.xlsx"])
def test_fills_and_a_further_sheet(write, name):
    book = with_verdicts(write(name, saved(book_of(*ALKANES)) if name == "a.xlsx" else "name,smiles\na,C\nb,CC\n"))
    results, summary = book.worksheets
    assert [results[cell].fill.fgColor.rgb for cell in ("C2", "C3")] == ["00000000", "FFFFC7CE"]
    assert (summary.title, list(summary.values)) == ("Sum mary", [("peaks", "n"), ("all", 2)])
    assert (summary["A1"].font.b, summary.freeze_panes, summary.auto_filter.ref) == (True, "A2", "A1:B2")


def test_a_workbook_without_styles_gains_them(write):
    parts = parts_of(with_rows("".join(f"<row>{text_cells(*row)}</row>" for row in ALKANES)))
    del parts["xl/styles.xml"]
    assert with_verdicts(write("a.xlsx", packed(parts))).worksheets[0]["C3"].fill.fgColor.rgb == "FFFFC7CE"


def test_an_export_gets_a_new_workbook_and_is_never_replaced(write):
    day = datetime.datetime(2024, 5, 6, 7, 8)
    path = write("a.xlsx", saved(book_of(["A title"], [], ["name", "smiles", "day"], ["a", "C", day], ["b", "CC"])))
    sheet = with_verdicts(path, layout="vendor's export").worksheets[0]
    assert (sheet.title, sheet["A1"].value, sheet["C2"].value) == ("results", "name", day)
    with open_table(str(path)) as table:
        table.layout = "vendor's export"
        with pytest.raises(DataError, match="would lose the layout"), record_writer(table, Destination(path), VERDICTS):
            pass


def test_a_new_workbook_has_numbers_for_quantities_and_text_for_the_rest(run, write, tmp_path):
    path = write("a.csv", 'id,smiles,RT,remark\n007,CC,7.60,=1+1\n12,CCC,8," a\x01_x0041_<&\r\nb"\n')
    run("batch", path, "-o", tmp_path / "a.xlsx")
    sheet = reloaded((tmp_path / "a.xlsx").read_bytes()).active
    assert ([cell.value for cell in sheet[2][:4]], sheet["D2"].data_type) == (["007", "CC", 7.6, "=1+1"], "s")
    assert cells_of(tmp_path / "a.xlsx")[2][:4] == ["12", "CCC", 8, " a\x01_x0041_<&\r\nb"]


def test_values_are_read_as_openpyxl_reads_them(write):
    values = ["x", 3, 2.5e-7, True, datetime.datetime(2024, 5, 6), datetime.time(7, 8), datetime.timedelta(hours=30)]
    assert cells_of(write("a.xlsx", saved(book_of(["name", *"abcdef"], values))))[1] == values


def test_a_cover_sheet_is_passed_over_and_kept(run, write):
    book = book_of(["Results of the March campaign"], ["see the next sheet"])
    data = book.create_sheet("data")
    for row in ALKANES:
        data.append(row)
    cover, data = reloaded(annotated(run, write, saved(book))).worksheets
    assert (cover.dimensions, data["C2"].value) == ("A1:A2", 400)


def test_rich_text_is_joined_without_its_phonetic_guide(write):
    strings = "<si><t>name</t></si><si><r><t>α-</t></r><r><t>pinene</t></r><rPh><t>ピネン</t></rPh></si>"
    rows = '<row><c t="s"><v>0</v></c></row><row><c t="s"><v>1</v></c></row>'
    assert cells_of(write("a.xlsx", with_rows(rows, strings))) == [["name"], ["α-pinene"]]


def test_a_damaged_workbook_gives_a_result_or_a_message(write):
    book = book_of(*ALKANES)
    book.active.column_dimensions["A"].width = 20
    book.active.add_table(Table(displayName="hits", ref="A1:B3"))
    whole = saved(book)
    parts, chance, refused = parts_of(whole), random.Random(1), 0
    del parts["xl/theme/theme1.xml"]
    for trial in range(150):
        name = chance.choice([*parts, SHEET, SHEET])
        content = bytearray(parts[name] if trial % 4 else whole)
        content[chance.randrange(len(content))] = chance.choice(b'x9-"<\xff')
        path = write("a.xlsx", packed(parts | {name: bytes(content)}) if trial % 4 else bytes(content))
        try:
            with (
                open_table(str(path)) as table,
                record_writer(table, Destination(io.BytesIO(), "xlsx"), VERDICTS) as put,
            ):
                records = list(table.records)
                put(records, [["rejected"]] * len(records))
        except DataError:
            refused += 1
    assert 20 < refused < 150
