"""The address by which a course's ``nbgrader_config.py`` knows this plug-in."""

from course._grading.restore import RestoreChecks

__all__ = ["RestoreChecks"]
