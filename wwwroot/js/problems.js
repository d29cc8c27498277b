import { element } from "./dom.js";

/**
 * A place for an error, which is invisible while it is empty.
 * @param {string} [text]
 */
export const problemBox = (text) => element("p", { class: "problem", role: "alert" }, text);

/**
 * Does some work, and shows in the box why it failed. Work that was abandoned has not failed.
 * @param {HTMLElement} box
 * @param {() => Promise<unknown>} work
 */
export async function reporting(box, work) {
  try {
    await work();
    box.textContent = "";
  } catch (error) {
    if (!(error instanceof DOMException && error.name === "AbortError")) {
      box.textContent = error instanceof Error ? error.message : String(error);
    }
  }
}

/**
 * Does a button's work, and ignores further presses meanwhile. Disabling the button would drop the keyboard's focus.
 * @param {HTMLElement} control
 * @param {HTMLElement} box
 * @param {() => Promise<unknown>} work
 */
export async function pressing(control, box, work) {
  if (control.getAttribute("aria-disabled") !== "true") {
    control.setAttribute("aria-disabled", "true");
    await reporting(box, work);
    control.removeAttribute("aria-disabled");
  }
}

/**
 * @param {string} text
 * @param {HTMLElement} box
 * @param {() => Promise<unknown>} work
 * @param {Record<string, string>} [attributes]
 */
export function actionButton(text, box, work, attributes = {}) {
  const control = element("button", { type: "button", ...attributes }, text);
  control.addEventListener("click", () => pressing(control, box, work));
  return control;
}
