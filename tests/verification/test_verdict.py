import pytest

from cilnoise import CilnoiseError
from cilnoise.verification.tables import verdict


def table_of(folder, verdicts):
    rows = "".join(f"a,b,c,{word}\n" for word in verdicts.split())
    (folder / "table.csv").write_text("case,observable,against,verdict\n" + rows)
    return folder / "table.csv"


def test_the_target_passes_if_the_engines_agree(tmp_path, capsys):
    verdict(table_of(tmp_path, "agrees"))
    assert "passed" in capsys.readouterr().out


@pytest.mark.parametrize("verdicts", ["agrees differs", "inconclusive"])
def test_the_target_fails_otherwise(tmp_path, verdicts):
    with pytest.raises(CilnoiseError, match="verification failed"):
        verdict(table_of(tmp_path, verdicts))
