import io
import sys

from gcpredict.cli.console import prepare_streams, say

TEXT = "α-pinene − β-pinene ± 3 ─"


class Terminal(io.TextIOWrapper):
    def isatty(self):
        return True


def written(monkeypatch, stream, text=TEXT):
    monkeypatch.setattr(sys, "stdout", stream)
    prepare_streams()
    print(text, end="", flush=True)
    return stream.buffer.getvalue()


def test_a_terminal_with_a_code_page_gets_greek_spelt_out(monkeypatch):
    assert written(monkeypatch, Terminal(io.BytesIO(), "cp1252")) == b"alpha-pinene - beta-pinene \xb1 3 ?"
    assert written(monkeypatch, Terminal(io.BytesIO(), "ascii"), "Δ3 ± Kováts") == b"delta3 +/- Kovats"


def test_a_redirected_stream_gets_utf_8_whatever_the_locale(monkeypatch):
    assert written(monkeypatch, io.TextIOWrapper(io.BytesIO(), "cp1252")) == TEXT.encode()
    assert written(monkeypatch, io.TextIOWrapper(io.BytesIO(), "cp1252"), "name\udce9") == b"name?"


def test_a_closed_stream_is_no_failure(monkeypatch, capsys):
    monkeypatch.setattr(sys, "stdout", None)
    prepare_streams()
    say("note", "still said")
    sys.stdout.close()
    assert capsys.readouterr().err == "note: still said\n"
