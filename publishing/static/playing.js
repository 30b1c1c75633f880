// Two more ways to move a slider: by touching the plot, and by its Play button.
(() => {
  "use strict";

  const SWEEP_MS = 4000;
  const SLOWEST_STEP_MS = 800;
  const SLIP_PIXELS = 6;
  const stillness = matchMedia("(prefers-reduced-motion: reduce)");

  function followPointer(svg, sliders, stop) {
    const panel = svg.parentElement;
    let pressed;

    function follow({ clientX, clientY }) {
      const point = new DOMPoint(clientX, clientY).matrixTransform(svg.getScreenCTM().inverse());
      stop();
      for (const { along, moveTo } of sliders) {
        const distances = along.places.map((place) => Math.abs(place - point[along.axis]));
        moveTo(distances.indexOf(Math.min(...distances)));
      }
    }

    panel.dataset.along = sliders.map(({ along }) => along.axis).sort().join("");
    // A finger may be about to scroll, so it moves nothing until it lifts or goes sideways.
    panel.addEventListener("pointerdown", (event) => {
      if (event.button || !event.isPrimary || !svg.contains(event.target)) return;
      pressed = { x: event.clientX, y: event.clientY, dragging: event.pointerType === "mouse" };
      // Each frame replaces the shape under the pointer.
      panel.setPointerCapture(event.pointerId);
      if (pressed.dragging) follow(event);
    });
    panel.addEventListener("pointermove", (event) => {
      if (!pressed || !event.isPrimary) return;
      const [across, down] = [event.clientX - pressed.x, event.clientY - pressed.y].map(Math.abs);
      pressed.dragging ||= across > Math.max(SLIP_PIXELS, down);
      if (pressed.dragging) follow(event);
    });
    panel.addEventListener("pointerup", (event) => pressed && follow(event));
    panel.addEventListener("lostpointercapture", () => (pressed = null));
  }

  // Returns a function that stops whichever of the figure's sliders is playing.
  function offerPlay(figure, sliders) {
    const readout = figure.querySelector(".menus-readout");
    let playing, paused, timer, stepping;

    function mark({ input }, word) {
      const button = input.closest("div").querySelector(".menus-play");
      button.title = word;
      button.setAttribute("aria-label", `${word}: ${input.getAttribute("aria-label")}`);
      return button;
    }

    function stop() {
      clearInterval(timer);
      readout.removeAttribute("aria-busy");
      if (playing) mark(playing, "Play");
      playing = paused = null;
    }

    function step(slider, position) {
      stepping = true;
      slider.moveTo(position);
      stepping = false;
    }

    function press(slider) {
      const { input, texts } = slider;
      const [wasPlaying, resuming] = [playing === slider, paused === slider];
      stop();
      if (wasPlaying) return (paused = slider);
      // For a reader who has asked for less motion, each press is one step.
      if (stillness.matches) return step(slider, (+input.value + 1) % texts.length);
      playing = slider;
      mark(slider, "Pause");
      // A screen reader then reads only where the sweep ends.
      readout.setAttribute("aria-busy", "true");
      if (!resuming) step(slider, 0);
      timer = setInterval(() => {
        step(slider, +input.value + 1);
        if (input.value === input.max) stop();
      }, Math.min(SLOWEST_STEP_MS, SWEEP_MS / texts.length));
    }

    for (const slider of sliders) mark(slider, "Play").onclick = () => press(slider);
    figure.addEventListener("input", () => stepping || stop());
    return stop;
  }

  document.addEventListener("menus-awake", ({ target: figure, detail: controls }) => {
    const stop = offerPlay(figure, controls.filter(({ input }) => input.type === "range"));
    figure.querySelectorAll(".menus-panels > * > svg").forEach((svg, panel) => {
      const sliders = controls.filter(({ along }) => along?.panel === panel);
      if (sliders.length) followPointer(svg, sliders, stop);
    });
  });
})();
