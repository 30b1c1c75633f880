# mypy: disable-error-code="import-untyped"
"""An nbgrader plug-in that writes the shared tools into a released notebook."""

from pathlib import Path
from typing import Any

from nbgrader.preprocessors import NbGraderPreprocessor

from course._read.source import include_files


class IncludeFiles(NbGraderPreprocessor):  # type: ignore[misc]
    def preprocess(self, nb: Any, resources: Any) -> tuple[Any, Any]:
        return include_files(nb, Path(resources["metadata"]["path"])), resources
