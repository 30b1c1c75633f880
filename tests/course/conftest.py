import pytest

from tests.course.kit import Clone, quiz


@pytest.fixture(scope="session")
def released_quiz(tmp_path_factory):
    """Making a gradebook takes seconds, so tests copy this one."""
    clone = Clone(tmp_path_factory.mktemp("released"))
    for name in ("quiz", "resit"):
        clone.save(quiz(), "source", name, f"{name}.ipynb")
    clone.call("release")
    return clone
