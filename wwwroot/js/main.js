// Shows the view that the address names.

import { currentAddress } from "./address.js";
import { showData } from "./data/data.js";
import { showDataset } from "./data/dataset.js";
import { sources } from "./data/sources.js";
import { element, fill, heading, link, note } from "./dom.js";
import { showArchive } from "./forms/archive.js";
import { showForecast } from "./forms/forecast.js";
import { showImport } from "./forms/import.js";
import { showSearch } from "./forms/search.js";
import { showSimulation } from "./forms/simulation.js";
import { showJob } from "./jobs/job.js";
import { showJobs } from "./jobs/list.js";
import { offerToForgetKey } from "./key.js";
import { problemBox, reporting } from "./problems.js";

/** @import { Visit } from "./types.js" */

const main = /** @type {HTMLElement} */ (document.querySelector("main"));

/** @type {{ path: string, controller: AbortController, followQuery?: () => void } | undefined} */
let shown;

/**
 * @param {string} section
 * @param {string} id
 * @returns {(visit: Visit) => Promise<unknown>}
 */
function viewOf(section, id) {
  switch (section) {
    case "jobs":
      return id ? showJob : showJobs;
    case "data":
      return id ? showDataset : showData;
    case "search":
      return showSearch;
    case "forecast":
      return showForecast;
    case "import":
      return showImport;
    case "archive":
      return showArchive;
    case "simulation":
      return showSimulation;
    default:
      return async ({ root }) => fill(root, heading("No such page"), note(link("#/jobs", "Go to the jobs"), "."));
  }
}

async function followAddress() {
  const { section, id } = currentAddress();
  const path = `${section}/${id}`;
  if (shown?.path === path && shown.followQuery) {
    shown.followQuery();
    return;
  }

  const isFirst = shown === undefined;
  shown?.controller.abort();
  /** @type {NonNullable<typeof shown>} */
  const visit = { path, controller: new AbortController() };
  shown = visit;
  for (const item of document.querySelectorAll("header nav a")) {
    item.ariaCurrent = item.getAttribute("href") === `#/${section in sources ? "data" : section}` ? "page" : null;
  }

  const [root, problem] = [element("div"), problemBox()];
  fill(main, root, problem);
  /** @type {Visit["onQueryChange"]} */
  const onQueryChange = (listener) => {
    visit.followQuery = listener;
  };
  await reporting(problem, () => viewOf(section, id)({ root, id, signal: visit.controller.signal, onQueryChange }));

  // A keyboard or a screen reader carries on from the top of the new view.
  if (!isFirst && !root.contains(document.activeElement)) {
    root.querySelector("h1")?.focus();
  }
}

offerToForgetKey();
addEventListener("hashchange", followAddress);
await followAddress();
