import re

import pytest

from gcpredict import ConditionsError, fit, predict
from gcpredict.models.conditions import find_phase, known_phases


@pytest.mark.parametrize(
    ("phase", "names"),
    [
        ("DB-5", ["HP-5MS", "Rxi-5Sil MS", "hp- 5 ms", "CP-SIL 8 CB LOW BLEED/MS", "DB-5ms UI 30 m x 0.25 mm"]),
        ("DB-1", ["ZB-1", "db1", "CP-Sil 5 CB", "Rtx-1 ms", "OV-101"]),
        ("wax", ["Innowax", "Carbowax 20M", "carbowax 20 m", "VF-WAXms", "SupelcoWax-10"]),
        ("DB-17", ["DB-17MS", "HP-50+"]),
        ("OV-1701", ["ov1701", "DB-1701"]),
    ],
)
def test_aliases(phase, names):
    assert {find_phase(name).name for name in names} == {phase}


AS_PEOPLE_WRITE = {
    "DB-5": """Agilent J&W DB-5ms Ultra Inert; DB-5MS+DG; DB-5MS + 10m DuraGuard; DB-5.625; SH-Rxi-5Sil MS; SH-I-5MS
        Restek Rxi®-5Sil MS w/Integra-Guard; Thermo Scientific TraceGOLD TG-5SilMS with 5 m SafeGuard; DB-5Q; TRB-5MS
        Phenomenex Zebron ZB-5MSplus™; Agilent 19091S-433UI HP-5MS 5% Phenyl Methyl Silox; 30 m x 0.25 mm HP-5MS
        VF-5ms (30m×0.25mm×0.25µm) + 10 m EZ-Guard; InertCap 5MS/NP 0.25 mmI.D. x 30 m, df=0.25 um; ZB-5 / HP-5ms
        HP-5MS 30x0.25x0.25; Optima 5 MS Accent; (5%-phenyl)-methylpolysiloxane; DB5_30m; Rtx-5 Amine; DB-UI 8270D
        HP-5MS capillary column (30 m, 0.25 mm i.d., 0,25 μm film thickness)
        5 % diphenyl 95 % dimethyl polysiloxane""",
    "DB-1": "Supelco Equity-1; Agilent CP-Sil 5 CB; Rxi-1MS or equivalent; DB-1ht 15 m; 100% dimethylpolysiloxane",
    "wax": """SH-Rtx-Wax; Stabilwax-DA; Nukol; BP21; SGE BP20; CP-Wax 58; CP-Wax 58 FFAP CB; DB-FATWAX UI; TG-WaxMS A
        Agilent HP-INNOWax 60 m; ZB-WAXplus; SH-Stabilwax; Carbowax 20M 50 m; HP-20M (25 m x 0.2 mm); Mega-Wax MS
        Optima FFAPplus; DB-Wax (polyethylene glycol); Supelcowax 10, 30 m; HP 20M; PEG 20 M 30m; CP-Wax 52 CB""",
    "DB-XLB": "Agilent DB-XLB 30 m; ZB-XLB-HT Inferno; Rxi-XLB; VF-Xms",
    "Rtx-20": "SPB-20; Restek Rtx-20; 20 % diphenyl 80 % dimethyl polysiloxane",
    "DB-35": "DB-35ms UI; ZB-35HT; Rxi-35Sil MS; TG-35MS; SH-I-35Sil MS; (35%-phenyl)-methylpolysiloxane",
    "DB-17": "Restek Rxi-17Sil MS; DB-17ht; SGE BPX-50; Agilent HP-50+",
    "OV-1701": "Zebron ZB-1701P; Agilent VF-1701ms; CP-Sil 19 CB",
}
WITHOUT_DATA = """DB-624; Agilent DB-624 UI 30 m; Rxi-624Sil MS; Rtx-65; CP-Sil 13; DB-225; HP-88
    CP-Sil 88 for FAME; SP-2560; Rtx-200; DB-1301; DB-23; BPX70; SLB-IL111; HP-PLOT Q
    beta-DEX 120; Rtx-502.2; HT5"""


def each_name(names):
    return [name.strip() for name in names.replace("\n", ";").split(";")]


@pytest.mark.parametrize(
    ("phase", "name"), [(phase, name) for phase, names in AS_PEOPLE_WRITE.items() for name in each_name(names)]
)
def test_names_as_people_write_them(phase, name):
    assert find_phase(name).name == phase


@pytest.mark.parametrize("name", each_name(WITHOUT_DATA))
def test_a_real_column_without_data_is_pointed_to_fit(name):
    with pytest.raises(ConditionsError, match=r"this column is .* no data.*gcpredict fit") as refusal:
        find_phase(name)
    assert "did you mean" not in str(refusal.value)


def test_fit_takes_a_column_without_data(tmp_path):
    standards = [("C" * n + "O", 100.0 * n + 330) for n in range(3, 15)]
    fit(standards, "DB-624").save(tmp_path / "model.json")
    assert predict("CCCCCO", "db 624", model=tmp_path / "model.json").phase == "DB-624"


@pytest.mark.parametrize(
    ("name", "hint"),
    [
        ("Stabiliwax", "Stabilwax"),
        ("Agilent DB-Waxx", "DB-Wax"),
        ("Eqity-5 MS", "Equity-5"),
        ("DB-XLC", "DB-XLB"),
        ("DB-55", "DB-5"),
        ("DB-15", None),
        ("DB-170", None),
        ("CP-Sil 58", None),
        ("standard apolar", None),
        ("CPB-20", None),
    ],
)
def test_a_hint_mends_the_spelling_and_never_the_polarity(name, hint):
    with pytest.raises(ConditionsError) as refusal:
        find_phase(name)
    assert re.findall(r"did you mean (.*)\?", str(refusal.value)) == ([hint] if hint else [])


def test_no_alias_is_claimed_by_two_phases():
    assert all(find_phase(name) == phase for phase in known_phases() for name in (phase.name, *phase.aliases))


@pytest.mark.parametrize(
    "name",
    [
        "DB-624",
        "DB-25MS",
        "DB-15",
        "",
        "ms",
        "Agilent",
        "DB-5 + DB-17",
        "PDMS 20% phenyl",
        "phenyl methyl silicone",
        "DB-5 chiral",
    ],
)
def test_other_columns_are_not_guessed(name):
    with pytest.raises(ConditionsError, match="unknown phase"):
        find_phase(name)


def test_an_unknown_phase_gets_suggestions():
    with pytest.raises(ConditionsError, match="did you mean Innowax"):
        predict("CCO", "Inowax")


@pytest.mark.parametrize("temperature", [float("nan"), float("inf"), -273, 1000, "150", True])
def test_absurd_temperatures(temperature):
    with pytest.raises(ConditionsError, match="temperature"):
        predict("CCO", temperature=temperature)


@pytest.mark.parametrize(
    ("smiles", "phase", "model", "temperature"),
    [
        ("CC(C)CC", "OV-1", "cha1993", 150),
        ("CCOC(C)=O", "OV-1", "general", None),
        ("CC(C)CC", "DB-1", "general", None),
        ("Clc1ccccc1", "squalane", "cook1972", 130),
        ("CCCCO", "SE-30", "general", None),
    ],
)
def test_auto_chooses_by_phase_and_coverage(smiles, phase, model, temperature):
    made = predict(smiles, phase)
    assert (made.model, made.temperature_c) == (model, temperature)
