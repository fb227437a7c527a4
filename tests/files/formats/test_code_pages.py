import pytest

from gcpredict.files.reading import open_table
from gcpredict.files.text import Upload
from tests.conftest import CASES

NAMES = {
    "gbk": [
        "苯乙醇",
        "丁香酚",
        "α-蒎烯",
        "壬醛",
        "乙酸 己酯",
        "乙酸",
        "桉叶油醇",
        "2-甲基丁烷",
        "十六烷酸甲酯",
        "丁酮",
        "咖啡因",
    ],
    "big5": ["芳樟醇", "甲苯", "乙酸己酯", "檸檬烯", "2-甲基丁烷", "咖啡因", "α-松烯"],
    "shift_jis": ["トルエン", "リモネン", "酢酸ヘキシル", "α-ピネン", "安息香酸メチル", "ノナナール"],
    "euc_jp": ["トルエン", "酢酸ヘキシル"],
    "cp949": ["톨루엔", "리모넨", "아세트산 헥실", "벤젠", "노난알", "표준 용액", "에탄올", "카페인"],
    "cp1251": ["толуол", "Лимонен", "гексилацетат", "бензол", "н-декан", "ЭТАНОЛ", "уксусная кислота"],
    "cp866": ["бензол", "уксусная кислота"],
    "koi8-r": ["толуол", "уксусная кислота"],
    "cp1253": ["τολουόλιο", "Λιμονένιο", "οξικό οξύ", "αιθανόλη", "βενζόλιο", "β-pinene", "α-πινένιο"],
    "cp1252": [
        "pinène",
        "Essigsäure",
        "éthanol",
        "25 °C",
        "5 µg",
        "(±)-linalool",
        "ácido acético",
        "Größe",
        "à froid",
        "2–methyl",
        "“pure”",
        "solução",
        "ß-Myrcene",
        "Öl",
        "N°",
    ],
}


def names_in(content):
    with open_table(Upload("a.csv", content)) as table:
        return [record.cells[0] for record in table.records]


@pytest.mark.parametrize("encoding", NAMES)
def test_names_are_intact_together_and_one_at_a_time(encoding):
    for names in (NAMES[encoding], *([name] for name in NAMES[encoding])):
        assert names_in("".join(["name,smiles\n", *(f"{name},CC\n" for name in names)]).encode(encoding)) == names


def test_chinese_is_not_read_as_korean(run):
    outcome = run("batch", CASES / "names_gbk.csv")
    assert [row["名称"] for row in outcome.rows] == ["芳樟醇", "甲苯", "乙酸己酯"]
    assert "read as Chinese" in outcome.err


def test_nist_writes_greek_letters_as_dos_does():
    content = b"name\n\xe0-Pinene\n\xe1-Myrcene\n\xe7-Terpinene\n(\xf1)-\xeb-Cadinene\n"
    assert names_in(content) == ["α-Pinene", "β-Myrcene", "γ-Terpinene", "(±)-δ-Cadinene"]


def test_a_script_that_first_appears_late_in_a_file():
    content = ("name,smiles\n" + "ethane,CC\n" * 30_000 + "乙酸己酯,CC\n").encode("gbk")
    assert names_in(content)[-1] == "乙酸己酯"


def test_utf8_with_a_windows_byte_pasted_in():
    assert names_in("name\nα-pinene\nβ-pinene\n".encode() + b"limon\xe8ne\n") == ["α-pinene", "β-pinene", "limonène"]
