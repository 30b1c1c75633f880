"""The address by which a course's ``nbgrader_config.py`` knows this plug-in."""

from course._grading.execute import BoundedExecute

__all__ = ["BoundedExecute"]
