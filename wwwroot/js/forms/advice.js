import { button, fill, note } from "../dom.js";
import { duration, grouped } from "../wording.js";
import { setValues, valuesOf } from "./values.js";
import { suggest } from "./suggestion.js";

/** @import { Dataset } from "../types.js" */

const nothing = { "spectrum.fMin": "", "spectrum.fMax": "", "spectrum.q": "" };

/** Suggests a band and a Q. The form follows the suggestion until the user types a value of their own. */
export class BandAdvice {
  node = note();

  #suggested = { ...nothing };
  #subject = "";
  #form;
  #useButton;

  /**
   * @param {HTMLFormElement} form
   * @param {() => void} onUsed Called after the user has gone back to the suggestion.
   */
  constructor(form, onUsed) {
    this.#form = form;
    const use = () => {
      this.#fillIn();
      onUsed();
    };
    this.#useButton = button("Use these", use, { class: "quiet" });
  }

  /**
   * @param {Dataset[]} chosen
   * @param {boolean} hasSections False for a matched search.
   */
  follow(chosen, hasSections) {
    const subject = `${hasSections} ${chosen.map((dataset) => dataset.id)}`;
    if (subject !== this.#subject) {
      this.#subject = subject;
      this.#advise(chosen, hasSections);
    }
    this.#useButton.hidden = this.#isInForm();
  }

  /**
   * @param {Dataset[]} chosen
   * @param {boolean} hasSections
   */
  #advise(chosen, hasSections) {
    if (!hasSections) {
      this.#withdraw();
      fill(this.node, "Left empty, the band is all that the strain is valid for, from 10 to 5000 Hz.");
    } else if (chosen.length === 0) {
      fill(this.node, "Choose datasets, and a band and a Q that fit them are filled in.");
    } else if (chosen.some((dataset) => dataset.spectrum)) {
      fill(this.node, "A finished spectrum brings its own band and Q.");
    } else {
      this.#suggestFor(chosen);
    }
  }

  /** A band that was narrowed to suit the sections would waste much of a matched search. */
  #withdraw() {
    const values = valuesOf(this.#form);
    const wasFollowed = /** @type {const} */ (["spectrum.fMin", "spectrum.fMax"]).every(
      (name) => values[name] === this.#suggested[name],
    );
    this.#suggested = { ...nothing };
    if (wasFollowed) {
      this.#fillIn();
    }
  }

  /** @param {Dataset[]} chosen */
  #suggestFor(chosen) {
    const mayReplace = this.#isInForm() || this.#isBandEmpty();
    const { fMin, fMax, q, longest } = suggest(chosen);
    this.#suggested = { "spectrum.fMin": String(fMin), "spectrum.fMax": String(fMax), "spectrum.q": String(q) };
    fill(
      this.node,
      `Suggested: ${fMin} to ${fMax} Hz at Q = ${grouped(q)}. `,
      `A section lasts Q/f, which is ${duration(q / fMin)} at ${fMin} Hz, `,
      `and the longest segment lasts ${duration(longest)}. `,
      this.#useButton,
    );
    if (mayReplace) {
      this.#fillIn();
    }
  }

  #fillIn() {
    setValues(this.#form, Object.entries(this.#suggested));
  }

  #isInForm() {
    const values = valuesOf(this.#form);
    return Object.entries(this.#suggested).every(([name, value]) => (values[name] ?? "") === value);
  }

  #isBandEmpty() {
    const values = valuesOf(this.#form);
    return Object.keys(this.#suggested).every((name) => !(name in values));
  }
}
