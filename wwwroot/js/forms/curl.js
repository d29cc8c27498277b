import { urlOf } from "../api.js";
import { element, row } from "../dom.js";
import { currentKey } from "../key.js";
import { actionButton, problemBox } from "../problems.js";

/**
 * Within single quotes a POSIX shell treats nothing as special, but for the quote itself.
 * @param {string} text
 */
const quoted = (text) => `'${text.replaceAll("'", "'\\''")}'`;

/**
 * The command that posts the same job. It names a variable in place of the key, so that it can be shared.
 * @param {string} path
 * @param {object} body
 */
export function curlCommand(path, body) {
  const lines = Object.entries(body)
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => `    "${name}": ${JSON.stringify(value)}`);
  return [
    `curl ${quoted(urlOf(path))}`,
    ...(currentKey() === null ? [] : ['-H "Authorization: Bearer $LPSD_API_KEY"']),
    "-H 'Content-Type: application/json'",
    `-d ${quoted(`{\n${lines.join(",\n")}\n  }`)}`,
  ].join(" \\\n  ");
}

/** @param {HTMLElement} command */
export function copyButton(command) {
  const [problem, status] = [problemBox(), element("span", { role: "status", class: "muted" })];
  async function copy() {
    // Browsers offer the clipboard only over HTTPS and on localhost.
    getSelection()?.selectAllChildren(command);
    await navigator.clipboard?.writeText(command.textContent ?? "");
    status.textContent = navigator.clipboard ? "Copied." : "Selected. Copy it with the keyboard.";
    setTimeout(() => (status.textContent = ""), 4000);
  }

  return element("div", {}, row(actionButton("Copy command", problem, copy), status), problem);
}
