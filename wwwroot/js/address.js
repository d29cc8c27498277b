// The address holds the whole view, as #/section/id?query, so that it can be reloaded, shared and gone back to.

/** @typedef {Record<string, string | number | null | undefined>} Query A parameter without a value is left out. */

export function currentAddress() {
  const { pathname, searchParams } = new URL(`page:/${location.hash.replace(/^#\/*/, "")}`);
  const [, section, id] = pathname.split("/");
  return { section: section || "jobs", id: id ?? "", query: searchParams };
}

/**
 * @param {string} path
 * @param {Query} query
 */
export function withQuery(path, query) {
  const given = Object.entries(query).filter(([, value]) => (value ?? "") !== "");
  const text = new URLSearchParams(given.map(([name, value]) => [name, String(value)])).toString();
  return text ? `${path}?${text.replaceAll("%2C", ",")}` : path;
}

/**
 * The present view's address, with some parameters changed.
 * @param {Query} changes
 */
export function addressWith(changes) {
  const { section, id, query } = currentAddress();
  return withQuery(id ? `#/${section}/${id}` : `#/${section}`, { ...Object.fromEntries(query), ...changes });
}

/** @param {Query} changes */
export function changeQuery(changes) {
  location.hash = addressWith(changes);
}

/**
 * A parameter that lists values between commas.
 * @param {string} name
 */
export const listInQuery = (name) => (currentAddress().query.get(name) ?? "").split(",").filter(Boolean);
