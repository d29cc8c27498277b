import { currentAddress, withQuery } from "../address.js";
import { post } from "../api.js";
import { element, fill, form, row } from "../dom.js";
import { pressing, problemBox, reporting } from "../problems.js";
import { latestOnly, pause } from "../timing.js";
import { textField } from "./controls.js";
import { costOf } from "./cost.js";
import { copyButton, curlCommand } from "./curl.js";
import { hideNeedlessParts, requestOf, setValues, valuesOf } from "./values.js";

/** @import { Child } from "../dom.js" */
/** @import { Job } from "../types.js" */
/** @import { Values } from "./values.js" */

/**
 * @typedef {object} JobKind
 * @property {(values: Values) => string} route
 * @property {(values: Values) => boolean} isComplete Until then, the service is not asked what it would cost.
 * @property {(values: Values) => object} [emptyRequest] What must be sent even where no control gives it.
 * @property {() => void} [adjust] Makes some controls follow the others.
 */

/** Milliseconds without a change, after which the user is taken to have stopped typing. */
const typingPause = 250;

/** Starts a job. While it is filled in, it shows the job's cost and its curl command. */
export class JobForm {
  #cost = element("div", { role: "status" });
  #problem = problemBox();
  #command = element("pre", { "aria-label": "curl command" });
  #submit = element("button", { class: "primary" }, "Start job");
  #address = `#/${currentAddress().section}`;
  #kind;
  #signal;
  #nextSignal;

  node = form({ class: "form" }, () => pressing(this.#submit, this.#problem, () => this.#startJob()));

  /**
   * @param {JobKind} kind
   * @param {AbortSignal} signal
   */
  constructor(kind, signal) {
    this.#kind = kind;
    this.#signal = signal;
    this.#nextSignal = latestOnly(signal);
    this.node.addEventListener("input", () => this.followValues());
  }

  /**
   * Lays the form out, and fills it in from the address.
   * @param {Child[]} fields
   * @param {Values} [defaults]
   */
  open(fields, defaults = {}) {
    fill(
      this.node,
      ...fields,
      textField("Name (optional)", "name"),
      this.#cost,
      this.#problem,
      row(this.#submit),
      element("h2", {}, "The same with curl"),
      this.#command,
      copyButton(this.#command),
    );
    setValues(this.node, [...Object.entries(defaults), ...currentAddress().query]);
    this.followValues();
    return this.node;
  }

  followValues() {
    hideNeedlessParts(this.node);
    this.#kind.adjust?.();
    const { path, body } = this.#request();
    this.#command.textContent = curlCommand(path, body);
    void reporting(this.#problem, () => this.#followSettledValues());
  }

  #request() {
    const values = valuesOf(this.node);
    return { path: this.#kind.route(values), body: requestOf(this.node, this.#kind.emptyRequest?.(values) ?? {}) };
  }

  /** Unless newer values come first, keeps these in the address and shows what they would cost. */
  async #followSettledValues() {
    const signal = this.#nextSignal();
    await pause(typingPause, signal);
    const values = valuesOf(this.node);
    history.replaceState(null, "", withQuery(this.#address, values));
    const { path, body } = this.#request();
    try {
      fill(this.#cost, this.#kind.isComplete(values) && costOf(await post(`${path}/estimate`, body, signal)));
    } catch (error) {
      signal.throwIfAborted();
      fill(this.#cost);
      throw error;
    }
  }

  async #startJob() {
    // A later look at the cost would wipe out a refusal, or put this address over the job's.
    this.#nextSignal();
    history.replaceState(null, "", withQuery(this.#address, valuesOf(this.node)));
    const { path, body } = this.#request();
    /** @type {Job} */
    const job = await post(path, body);
    this.#signal.throwIfAborted();
    location.hash = `#/jobs/${job.id}`;
  }
}
