"""A table's fingerprint follows every way of importing, or the table would go stale."""

import pytest

from transforms import fingerprint


@pytest.fixture
def notices(tmp_path, monkeypatch):
    """Whether a model with this source changes its fingerprint when `file` is edited."""
    monkeypatch.setattr(fingerprint, "_ROOT", tmp_path)
    model = tmp_path / "analytics" / "models" / "model.py"
    model.parent.mkdir(parents=True)

    def current():
        fingerprint._content_hash.cache_clear()
        fingerprint._imported_by.cache_clear()
        fingerprint._files_run_by.cache_clear()
        return fingerprint.code_fingerprint([model])

    def check(source, file):
        model.write_text(source)
        (tmp_path / "analytics" / "middle.py").write_text("from . import solver")
        (tmp_path / file).write_text("x = 1")
        before = current()
        (tmp_path / file).write_text("x = 2")
        return current() != before

    return check


@pytest.mark.parametrize(
    "source",
    [
        "import analytics.solver",
        "import os, analytics.solver as solver",
        "from analytics import (\n    other,\n    solver,\n)",
        "from analytics.solver import x",
        "from .. import solver",
        "from ..solver import x",
        "def rows():\n    from ..solver import x",
        "import analytics.middle",
    ],
)
def test_every_form_of_import_counts(notices, source):
    assert notices(source, "analytics/solver.py")


def test_an_enclosing_package_counts(notices):
    assert notices("import analytics.solver", "analytics/__init__.py")


@pytest.mark.parametrize("source", ["import os", "if TYPE_CHECKING:\n    import analytics.solver"])
def test_code_that_never_runs_does_not_count(notices, source):
    assert not notices(source, "analytics/solver.py")
