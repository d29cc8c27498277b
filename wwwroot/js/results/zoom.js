// Zooms a plot by dragging, by buttons, by keys, or by typing a band. The band is kept in the address.

import { changeQuery, currentAddress } from "../address.js";
import { button, element, field, form, frequencyInput } from "../dom.js";
import { count } from "../wording.js";
import { asSeenIn, partOf, qOf } from "./band.js";
import { DragSelection } from "./drag.js";

/** @import { Band, Job } from "../types.js" */
/** @import { Plot } from "./plot.js" */

/** Each move shows the stretch between two shares of the present band. */
const moves = [
  { text: "+", label: "Zoom in", keys: ["+", "="], from: 1 / 3, to: 2 / 3 },
  { text: "−", label: "Zoom out", keys: ["-"], from: -1, to: 2 },
  { text: "←", label: "Lower frequencies", keys: ["ArrowLeft"], from: -0.4, to: 0.6 },
  { text: "→", label: "Higher frequencies", keys: ["ArrowRight"], from: 0.4, to: 1.4 },
];

const noBand = { fMin: null, fMax: null };
const resetZoom = () => changeQuery(noBand);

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
  const zoom = new Zoom(plot, job, startsZoomed);
  zoom.attach();
  return zoom.controls();
}

class Zoom {
  #low = frequencyInput(bandInAddress().fMin ?? "");
  #high = frequencyInput(bandInAddress().fMax ?? "");
  #extent = element("span", { role: "status" });
  #plot;
  #job;
  #startsZoomed;

  /** @type {Band} The job's band, widened by whatever the plot has shown beyond it. */
  #whole;

  /**
   * @param {Plot} plot
   * @param {Job} job
   * @param {boolean} startsZoomed
   */
  constructor(plot, job, startsZoomed) {
    this.#plot = plot;
    this.#job = job;
    this.#startsZoomed = startsZoomed;
    this.#whole = { fMin: job.request.spectrum.fMin, fMax: job.request.spectrum.fMax };
  }

  attach() {
    const plot = this.#plot;
    new DragSelection(plot, (from, to) => this.#showPart(plot.frame, from, to)).attach();
    plot.area.addEventListener("dblclick", resetZoom);
    plot.figure.tabIndex = 0;
    plot.figure.role = "group";
    plot.figure.ariaLabel = "Plot. Plus and minus zoom, the left and right arrows move, and 0 resets.";
    plot.figure.addEventListener("keydown", (event) => this.#followKey(event));
    plot.onDrawn = (frame) => this.#followFrame(frame);
  }

  controls() {
    const moveButtons = moves.map((move) =>
      button(move.text, () => this.#step(move), { "aria-label": move.label, title: move.label }),
    );
    const fields = form(
      { class: "row fields" },
      () => changeQuery({ fMin: this.#low.value.trim(), fMax: this.#high.value.trim() }),
      field("From (Hz)", this.#low),
      field("To (Hz)", this.#high),
      element("button", {}, "Show"),
      ...moveButtons,
      button("Reset zoom", resetZoom),
    );
    const keysHint = " With the plot in focus, + and − zoom, ← and → move, and 0 resets.";
    const keys = element("span", { class: "keys-hint" }, keysHint);
    return element("div", {}, fields, element("small", {}, this.#extent, " Drag across the plot to zoom.", keys));
  }

  /**
   * @param {Band | null} band
   * @param {number} from
   * @param {number} to
   */
  #showPart(band, from, to) {
    if (band !== null) {
      const part = partOf(band, from, to, this.#whole, qOf(this.#job));
      changeQuery(part ?? (this.#startsZoomed ? this.#whole : noBand));
    }
  }

  /**
   * Starts from the address, which is ahead of the picture while keys are pressed quickly.
   * @param {{ from: number, to: number }} move
   */
  #step({ from, to }) {
    const asked = { fMin: Number(bandInAddress().fMin), fMax: Number(bandInAddress().fMax) };
    this.#showPart(asked.fMin > 0 && asked.fMax > asked.fMin ? asked : this.#plot.frame, from, to);
  }

  /** @param {KeyboardEvent} event */
  #followKey(event) {
    const move = moves.find(({ keys }) => keys.includes(event.key));
    if ((move || event.key === "0") && !(event.ctrlKey || event.metaKey || event.altKey)) {
      event.preventDefault();
      move ? this.#step(move) : resetZoom();
    }
  }

  /** @param {Band} frame */
  #followFrame(frame) {
    const { fMin, fMax } = this.#job.request.spectrum;
    this.#whole = { fMin: Math.min(this.#whole.fMin, frame.fMin), fMax: Math.max(this.#whole.fMax, frame.fMax) };

    // The axis runs to the outer edges of the bins, but the job's own band reads better.
    const shown = (/** @type {number} */ edge, /** @type {number} */ own) =>
      String(Math.abs(edge / own - 1) < 1 / qOf(this.#job) ? own : asSeenIn(edge, frame));
    this.#low.value = bandInAddress().fMin ?? shown(frame.fMin, fMin);
    this.#high.value = bandInAddress().fMax ?? shown(frame.fMax, fMax);
    this.#extent.textContent = `${count(binsWithin(frame, this.#job), "bin")} in view.`;
  }
}

/**
 * Counts those that are only partly in view, too.
 * @param {Band} band
 * @param {Job} job
 */
function binsWithin(band, job) {
  const { fMin, fMax } = job.request.spectrum;
  const binAt = (/** @type {number} */ frequency) => Math.log(frequency / fMin) / Math.log1p(1 / qOf(job));
  const first = Math.max(0, Math.round(binAt(band.fMin)));
  const last = Math.min(Math.floor(binAt(fMax)), Math.round(binAt(band.fMax)));
  return Math.max(0, last - first + 1);
}
