import { currentAddress } from "../address.js";
import { element } from "../dom.js";

/** The ways to get data, by their sections in the address. */
export const sources = { data: "Upload", import: "Import", archive: "GWOSC", simulation: "Simulate" };

export function sourceTabs() {
  const links = Object.entries(sources).map(([section, text]) =>
    element("a", { href: `#/${section}`, "aria-current": section === currentAddress().section && "page" }, text),
  );
  return element("nav", { class: "tabs", "aria-label": "Sources of data" }, ...links);
}
