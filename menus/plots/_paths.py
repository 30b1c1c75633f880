"""Matplotlib paths as short SVG path data."""

import numpy as np
from matplotlib.path import Path
from matplotlib.transforms import Transform

Box = tuple[float, float, float, float]

# Browsers drop shapes whose coordinates are far larger than this.
_FAR = 1e6
LONG_PATH = 32
_LETTERS = {Path.MOVETO: "m", Path.LINETO: "l", Path.CURVE3: "q", Path.CURVE4: "c"}
_POINTS = {Path.MOVETO: 1, Path.LINETO: 1, Path.CURVE3: 2, Path.CURVE4: 3}


def path_data(
    path: Path, transform: Transform, *, clip: Box | None = None, digits: int = 1
) -> str:
    """Return the ``d`` attribute of a path, rounded, with needless points dropped."""
    curved = np.any((path.codes == Path.CURVE3) | (path.codes == Path.CURVE4))
    thin = len(path) > LONG_PATH and not curved
    cleaned = path.cleaned(
        transform, remove_nans=True, clip=clip, simplify=thin, curves=True
    )
    return _walk(cleaned, digits, from_pen=False)


def _walk(cleaned: Path, digits: int, *, from_pen: bool) -> str:
    """Write each step relative to the last, and with ``from_pen`` each move too."""
    # Rounding comes before differencing, so that errors do not add up along a curve.
    points = np.asarray(cleaned.vertices).clip(-_FAR, _FAR).round(digits).tolist()
    codes = np.asarray(cleaned.codes).tolist()

    words: list[str] = []
    pen = start = [0.0, 0.0]
    index = 0
    while index < len(codes) and (code := codes[index]) != Path.STOP:
        if code == Path.CLOSEPOLY:
            words.append("z")
            pen, index = start, index + 1
            continue
        segment = points[index : index + _POINTS[code]]
        letter = _LETTERS[code]
        if code == Path.MOVETO:
            start = segment[0]
            if not from_pen:
                letter, pen = "M", [0.0, 0.0]
        steps = (
            f"{round(x - pen[0], digits):.8g} {round(y - pen[1], digits):.8g}"
            for x, y in segment
        )
        words.append(letter + " ".join(steps))
        pen, index = segment[-1], index + len(segment)
    return "".join(words).replace(" -", "-")


def marker_data(marker: Path, transform: Transform) -> str:
    """Return path data that draws a marker around wherever the pen is."""
    (wide, shear, right), (_, high, down), _ = transform.get_matrix()
    if marker is Path.unit_circle() and wide == -high and not (shear or right or down):
        radius = round(float(abs(wide)), 2)
        arc = f"a{radius:g} {radius:g} 0 1 0"
        return f"m{-radius:g} 0{arc} {2 * radius:g} 0{arc} {-2 * radius:g} 0"
    cleaned = marker.cleaned(transform, remove_nans=True, curves=True)
    return _walk(cleaned, 2, from_pen=True)
