"""Take the nbgrader course in ``assignments/`` from release to marks.

``python -m course`` lists the commands. ``include``, ``restore``, ``execute`` and
``export`` are plug-ins that ``nbgrader_config.py`` names, so nbgrader uses them too
when run by hand.
"""
