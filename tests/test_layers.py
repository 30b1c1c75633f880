"""Imports point one way, in the order of the book's argument."""

import ast

from publishing import PROJECT

LAYERS = [
    {"_inputs", "_errors", "_frozen", "_progress"},
    {"_numerics", "_rates", "_display", "_allowance"},
    {"_power", "_population", "_envelope"},
    {"_goals", "_audit", "_supremum"},
    {"_menu"},
    {"_constructions"},
    {"_outcomes"},
    {"__init__"},
    {"plots", "_edition"},
    {"explore", "__main__"},
]
DEPTH = {name: depth for depth, layer in enumerate(LAYERS) for name in layer}


def imported_parts(path):
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.ImportFrom):
            names = [f"{node.module}.{alias.name}" for alias in node.names]
        elif isinstance(node, ast.Import):
            names = [f"{alias.name}.__init__" for alias in node.names]
        else:
            continue
        for package, part, *_ in (name.split(".") for name in names):
            if package == "menus":
                yield part if part in DEPTH else "__init__"


def test_each_part_imports_only_from_the_layers_before_it():
    backwards = []
    for path in (PROJECT / "menus").rglob("*.py"):
        own = path.relative_to(PROJECT / "menus").parts[0].removesuffix(".py")
        backwards += [
            (path.name, part)
            for part in imported_parts(path)
            if part != own and DEPTH[part] >= DEPTH[own]
        ]
    assert backwards == []
