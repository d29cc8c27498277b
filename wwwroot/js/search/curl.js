import { urlOf } from "../api.js";
import { currentKey } from "../key.js";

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
  const lines = Object.entries(body).filter(([, value]) => value !== undefined).map(([name, value]) => `    "${name}": ${JSON.stringify(value)}`);
  return [
    `curl ${quoted(urlOf(path))}`,
    ...(currentKey() === null ? [] : ['-H "Authorization: Bearer $LPSD_API_KEY"']),
    "-H 'Content-Type: application/json'",
    `-d ${quoted(`{\n${lines.join(",\n")}\n  }`)}`,
  ].join(" \\\n  ");
}
