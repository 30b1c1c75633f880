"""An explorer in a notebook: ipywidgets, and a still picture in case they are dead."""

from base64 import b64encode
from typing import Any

import ipywidgets as widgets

from menus.explore._controls import Control, Slider
from menus.explore._scene import Frame, Scene
from menus.explore._snapshot import between_cells
from menus.plots._markup import anchor, caption_html, figure_html, with_fallback

_WIDGET_TYPE = "application/vnd.jupyter.widget-view+json"
_HINT = "Run this cell, and those above it, to move the sliders."
# On a phone a long label would leave no room for the slider's track.
_TRACK_STYLE = (
    ".menus-control.widget-inline-hbox{flex-wrap:wrap;height:auto}"
    ".menus-control .widget-label{height:auto;max-width:100%;white-space:normal}"
    ".menus-control.widget-hslider .slider-container{flex:1 0 9em}"
)


def notebook_outputs(scene: Scene) -> list[dict[str, Any]]:
    """Return two outputs, the still picture and the widget, of which one shows.

    A widget dies with its kernel, and JupyterLab then prints an error in its place,
    whatever else the output holds. So the still picture is an output of its own. It
    hides that error, and a living widget hides it.
    """
    widget = live_widget(scene)
    still = f"menus-still-{widget.model_id}"
    _, _, caption = widget.children
    caption.value += f"<style>.{still}{{display:none}}{_TRACK_STYLE}</style>"

    png = b64encode(scene._first_png()).decode()
    frame = scene._first_frame
    figure = figure_html(
        f"<p><em>{_HINT}</em></p>"
        + with_fallback(scene._panels_html(frame), png, scene.alt)
        + scene._readout_html(frame),
        scene.caption,
        number=scene.number,
    )
    # The anchor must stay in view, for links to reach the widget too.
    figure = figure.replace(anchor(scene.number), "", 1)
    figure = f'<div{anchor(scene.number)}><div class="{still}">{figure}</div></div>'
    hide_error = (
        f"<style>.jp-OutputArea-child:has(.{still}) + "
        ".jp-OutputArea-child:not(:has(.menus-picture)){display:none}</style>"
    )
    view = {"model_id": widget.model_id, "version_major": 2, "version_minor": 0}
    return [
        {"text/html": figure + hide_error, "image/png": png, "text/plain": repr(scene)},
        {_WIDGET_TYPE: view, "text/plain": ""},
    ]


def live_widget(scene: Scene) -> Any:
    """Return a box of three: the controls, the picture and the caption.

    No queue of frames builds up, because the browser holds back a control's next
    value until the kernel has answered the last, and then sends only the newest.
    """
    inputs = [_input(control) for control in scene.controls.values()]
    picture = widgets.HTML(scene._html(scene._first_frame))
    picture.add_class("menus-picture")

    def redraw(_: Any) -> None:
        with between_cells():
            try:
                frame = scene._frame_at([control.index for control in inputs])
            except Exception as error:
                # JupyterLab hides a callback's traceback in its log, which would leave
                # a student who is editing the explorer with a stale picture.
                message = f"{type(error).__name__}: {error}"
                layers = tuple(stage.background() for stage in scene._stages)
                frame = Frame(layers, scene._first_frame.keys, message, refused=True)
                picture.value = scene._html(frame)
                raise
            picture.value = scene._html(frame)

    for control in inputs:
        control.observe(redraw, "index")
    row = widgets.Box(inputs, layout={"flex_flow": "row wrap"})
    caption = widgets.HTMLMath(caption_html(scene.caption, scene.number))
    return widgets.VBox([row, picture, caption], layout={"max_width": "900px"})


def _input(control: Control) -> Any:
    kind = widgets.SelectionSlider if isinstance(control, Slider) else widgets.Dropdown
    return kind(
        options=control.texts,
        index=control.start,
        description=control.label,
        style={"description_width": "initial"},
        layout={"width": "420px", "max_width": "98%"},
    ).add_class("menus-control")
