// Zooms a plot by dragging, by buttons, by keys, or by typing a band. The band is kept in the address.

import { changeQuery, currentAddress } from "../address.js";
import { button, element, field } from "../dom.js";
import { count, resolved } from "../wording.js";
import { frequencyAt, logWidth, partOf } from "./band.js";

/** @import { Band, Job } from "../types.js" */
/** @import { Plot } from "./plot.js" */

/** A shorter drag, in pixels, is a click. */
const shortestDrag = 5;

/** Each move shows the stretch between two shares of the present band. */
const moves = [
  { text: "+", label: "Zoom in", keys: ["+", "="], from: 1 / 3, to: 2 / 3 },
  { text: "−", label: "Zoom out", keys: ["-"], from: -1, to: 2 },
  { text: "←", label: "Lower frequencies", keys: ["ArrowLeft"], from: -0.4, to: 0.6 },
  { text: "→", label: "Higher frequencies", keys: ["ArrowRight"], from: 0.4, to: 1.4 },
];

/** The ends that the address gives, as they were typed. */
export function bandInAddress() {
  const { query } = currentAddress();
  return { fMin: query.get("fMin"), fMax: query.get("fMax") };
}

/**
 * Makes a plot zoomable, and returns its controls.
 * @param {Plot} plot
 * @param {Job} job
 * @param {boolean} [startsZoomed] Whether the plot shows less than the job's band when it is given none.
 */
export function zoomControls(plot, job, startsZoomed = false) {
  const { fMin, fMax, q } = job.request.spectrum;
  let whole = { fMin, fMax };
  const reset = () => changeQuery({ fMin: null, fMax: null });

  /**
   * @param {Band | null} band
   * @param {number} from
   * @param {number} to
   */
  function zoom(band, from, to) {
    const part = band && (partOf(band, from, to, whole, q) ?? (startsZoomed ? whole : { fMin: null, fMax: null }));
    changeQuery(part ?? {});
  }

  /** @param {{ from: number, to: number }} move Starts from the address, which is ahead of the picture while keys are pressed quickly. */
  function step({ from, to }) {
    const asked = { fMin: Number(bandInAddress().fMin), fMax: Number(bandInAddress().fMax) };
    zoom(asked.fMin > 0 && asked.fMax > asked.fMin ? asked : plot.frame, from, to);
  }

  followDrags(plot, (from, to) => zoom(plot.frame, from, to));
  plot.area.addEventListener("dblclick", reset);
  Object.assign(plot.figure, { tabIndex: 0, role: "group", ariaLabel: "Plot. Plus and minus zoom, the left and right arrows move, and 0 resets." });
  plot.figure.addEventListener("keydown", (event) => {
    const move = moves.find(({ keys }) => keys.includes(event.key));
    if ((move || event.key === "0") && !(event.ctrlKey || event.metaKey || event.altKey)) {
      event.preventDefault();
      move ? step(move) : reset();
    }
  });

  const [low, high] = Object.values(bandInAddress()).map((value) => element("input", { value: value ?? "", inputmode: "decimal", class: "short", autocomplete: "off" }));
  const extent = element("span", { role: "status" });
  plot.onDrawn = (frame) => {
    whole = { fMin: Math.min(whole.fMin, frame.fMin), fMax: Math.max(whole.fMax, frame.fMax) };

    // The axis runs to the outer edges of the bins, but the job's own band reads better.
    const shown = (/** @type {number} */ edge, /** @type {number} */ own) => (Math.abs(edge / own - 1) < 1 / q ? own : resolved(edge, logWidth(frame) / 300));
    low.value = bandInAddress().fMin ?? String(shown(frame.fMin, fMin));
    high.value = bandInAddress().fMax ?? String(shown(frame.fMax, fMax));
    extent.textContent = `${count(binsWithin(frame, job), "bin")} in view.`;
  };

  const form = element(
    "form",
    { class: "row fields" },
    field("From (Hz)", low),
    field("To (Hz)", high),
    element("button", {}, "Show"),
    ...moves.map((move) => button(move.text, () => step(move), { "aria-label": move.label, title: move.label })),
    button("Reset zoom", reset),
  );
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    changeQuery({ fMin: low.value.trim(), fMax: high.value.trim() });
  });

  const keys = element("span", { class: "keys-hint" }, " With the plot in focus, + and − zoom, ← and → move, and 0 resets.");
  return element("div", {}, form, element("small", {}, extent, " Drag across the plot to zoom.", keys));
}

/**
 * Counts those that are only partly in view, too.
 * @param {Band} band
 * @param {Job} job
 */
function binsWithin(band, job) {
  const { fMin, fMax, q } = job.request.spectrum;
  const binAt = (/** @type {number} */ frequency) => Math.log(frequency / fMin) / Math.log1p(1 / q);
  const [first, last] = [Math.max(0, Math.round(binAt(band.fMin))), Math.min(Math.floor(binAt(fMax)), Math.round(binAt(band.fMax)))];
  return Math.max(0, last - first + 1);
}

/**
 * Shows the frequency under the pointer, and the stretch that it drags across.
 * @param {Plot} plot
 * @param {(from: number, to: number) => void} onDragged Takes shares of the axis.
 */
function followDrags(plot, onDragged) {
  const { area } = plot;
  const selection = element("div", { class: "selection", hidden: true });
  const readout = element("span", { class: "readout", "aria-hidden": "true" });
  area.append(selection, readout);

  /** @type {number | null} */
  let start = null;

  /** @param {PointerEvent} event */
  function shareAt(event) {
    const { left, width } = area.getBoundingClientRect();
    return Math.min(Math.max((event.clientX - left) / width, 0), 1);
  }

  function endDrag() {
    start = null;
    selection.hidden = true;
    readout.textContent = "";
  }

  area.addEventListener("pointerdown", (event) => {
    if (event.button === 0) {
      start = shareAt(event);
      area.setPointerCapture(event.pointerId);
    }
  });
  area.addEventListener("pointermove", (event) => {
    const share = shareAt(event);
    readout.textContent = plot.frame && `${resolved(frequencyAt(plot.frame, share), logWidth(plot.frame) / 300)} Hz`;
    if (start !== null) {
      selection.hidden = false;
      Object.assign(selection.style, { left: `${100 * Math.min(start, share)}%`, width: `${100 * Math.abs(share - start)}%` });
    }
  });
  area.addEventListener("pointerup", (event) => {
    const share = shareAt(event);
    if (start !== null && Math.abs(share - start) * area.clientWidth >= shortestDrag) {
      onDragged(Math.min(start, share), Math.max(start, share));
    }
    endDrag();
  });
  area.addEventListener("pointercancel", endDrag);
  area.addEventListener("pointerleave", endDrag);
  plot.figure.addEventListener("keydown", (event) => event.key === "Escape" && endDrag());
}
