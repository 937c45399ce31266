import re
import tomllib

import pytest
from helpers import ROOT
from test_promises import surface

import groundckt as g
from groundckt import limits

PAGES = {path: path.read_text(encoding="utf-8") for path in (ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")))}


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", PAGES[ROOT / "docs" / page], re.DOTALL)


def test_every_name_key_and_flag_is_in_the_manual():
    words = set(re.findall(r"[\w-]+", " ".join(PAGES.values())))
    wanted = {re.split(r"[.:(]", entry.rstrip(")"))[-1] for entry in surface() if "=" not in entry}
    assert not wanted - words - {"-h", "--help"}


def test_every_limit_is_stated():
    stated = PAGES[ROOT / "docs" / "limits.md"]
    for name in filter(str.isupper, dir(limits)):
        value = getattr(limits, name)
        assert (f"{value // 10**6} MB" if name.endswith("BYTES") else f" {value:,}") in stated


def test_links_lead_somewhere():
    for path, text in PAGES.items():
        for target, anchor in re.findall(r"\]\(([^)#]+)#?([^)]*)\)", text):
            found = (path.parent / target).resolve()
            assert found.exists()
            headings = re.findall(r"^#+ (.*)", PAGES.get(found, ""), re.MULTILINE)
            assert not anchor or anchor in [re.sub(r"[^\w -]", "", one).lower().replace(" ", "-") for one in headings]


def test_the_python_examples_run(capsys):
    exec("\n".join(blocks("python.md", "python")), {})
    assert float(capsys.readouterr().out.split()[0]) == pytest.approx(33.49, rel=0.01)  # Dwight's formula


def test_the_case_file_example_runs():
    case = g.Case(**tomllib.loads("\n".join(blocks("case-file.md", "toml"))))
    assert case.port_names == ["mast", "lead"]
    assert 1 < g.run_study(case, "rg")["resistance_ohm"] < 4
