import pytest

from cilnoise.report.formatting import measured


@pytest.mark.parametrize(
    ("value", "error", "shown"),
    [
        ("1.50866", "0.00548", "1.5087 ± 0.0055"),
        ("0.00038969", "0.000049", "(3.90 ± 0.49)e-4"),
        ("1.52357693", "0.00000015", "1.5236"),
        ("135.0949", "0.0", "135.1"),
        ("", "", "–"),
    ],
)
def test_a_value_shows_the_digits_that_mean_something(value, error, shown):
    assert measured(value, error) == shown
