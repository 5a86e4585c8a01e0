// What is being looked at. All of it is in the address.

/**
 * `values` has the keys of the live case, or the slice of a stored sweep. `test` is the user's own.
 * @typedef {{ quantity: string, curve: string, time: number, moment: number, linear: boolean, x: string, y: string,
 *   ranges: Record<string, number[]>, values: Point, id: string, kept: Point[], test: Point }} View
 */

/** @type {View} */
const view = { quantity: "", curve: "", time: 1, moment: 1, linear: false, x: "", y: "", ranges: {}, values: {}, id: "", kept: [], test: {} };

/** @param {Partial<View>} start what the address need not say */
function readAddress(start) {
  Object.assign(view, structuredClone({ linear: false, ranges: {}, id: "", kept: [], test: {}, ...start }));
  const fields = /** @type {Record<string, unknown>} */ (view);
  for (const [name, text] of new URLSearchParams(location.hash.slice(1))) {
    try {
      const value = JSON.parse(text);
      if (value?.constructor === fields[name]?.constructor) fields[name] = value;
    } catch {
      byId("problem").textContent = `The address is damaged at "${name}", so that part was left out.`;
    }
  }
}

function writeAddress() {
  const hash = `#${new URLSearchParams(Object.entries(view).map(([name, value]) => [name, JSON.stringify(value)]))}`;
  if (hash !== location.hash) history.pushState(null, "", hash);
}

/** The case in hand, and then those that are kept. */
function chosenPoints() {
  const others = Object.keys(view.test).length > 0 ? [view.test, ...view.kept] : view.kept;
  return [given.live ? view.values : { id: view.id }, ...others];
}
