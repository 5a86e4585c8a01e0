// The controls: making them, and keeping them true to the view.

/** The fields of "Where is my test?": a key, its words, and an example. */
const TEST_FIELDS = [
  ["geometry", "Geometry", "plane-strain"], ["plane_strain_modulus", "Modulus E′", "30 GPa"], ["cohesive_strength", "Tensile strength", "3 MPa"],
  ["toughness", "Toughness", "1.2 MPa√m"], ["confining_stress", "Confining stress", "5 MPa"], ["alpha_e", "Roughness αe (0 is smooth)", "2"],
  ["viscosity", "Viscosity", "1 Pa.s"], ["injection_rate", "Pump rate", "10 mL/min"], ["height", "Height (empty if radial)", "1 m"], ["duration", "Duration", "5 min"],
];

/**
 * What each control does to show the view.
 * @type {(() => void)[]}
 */
const refreshers = [];

/**
 * @param {Element} parent
 * @param {string} tag
 * @param {object} properties
 */
function element(parent, tag, properties) {
  return /** @type {HTMLInputElement} */ (parent.appendChild(Object.assign(document.createElement(tag), properties)));
}

/**
 * A slider is followed as it moves, and enters the address when it is let go.
 * @param {HTMLInputElement} control
 * @param {() => string} get
 * @param {(text: string) => void} set may throw, with the words for the user
 */
function bind(control, get, set) {
  /** @param {boolean} isFinal */
  const take = (isFinal) => {
    try {
      set(control.value.trim());
      update(isFinal);
    } catch (error) {
      report(error);
    }
  };
  let shown = "";
  control.onchange = () => take(true);
  if (control.type === "range") control.oninput = () => take(false);
  // Text that is being typed is left alone unless its value has changed.
  refreshers.push(() => {
    if (get() !== shown || document.activeElement !== control) control.value = shown = get();
  });
}

/**
 * @param {Element} select
 * @param {string[][]} options a value and a name each
 */
function offer(select, options) {
  for (const [value, textContent] of options) element(select, "option", { value, textContent });
}

/** @param {string} text a number, with a unit of time if the case has units */
function parseTime(text) {
  /** @type {Record<string, number>} */
  const units = given.physical ? { "": 1, ms: 1e-3, s: 1, min: 60, h: 3600, d: 86400 } : { "": 1, t_cm: 1 };
  const [, number, unit] = /^([\d.]+(?:e[+-]?\d+)?)\s*(\w*)$/i.exec(text) ?? [];
  const time = Number(number) * units[unit];
  if (!(time > 0 && time < Infinity)) throw new Error(`"${text}" is not a time: give a positive number, in ${Object.keys(units).slice(1).join(", ")}.`);
  return time;
}

/** @param {Key} key */
function addKey(key) {
  const label = element(byId(key.start || !given.live ? "keys" : "more-keys"), "label", { textContent: `${nameOf(key)} `, title: key.help ?? "" });
  const options = source.options(key);
  const control = element(label, options.length ? "select" : "input", { id: `key-${key.name}`, ...(options.length ? {} : { type: "text" }) });
  if (options.length) offer(control, [["", given.live ? "default" : "any"], ...options.slice(0, 200)]);
  bind(control, () => view.values[key.name] ?? "", (text) => (view.values[key.name] = text));
  if (!given.live) refreshers.push(() => (label.hidden = [view.x, view.y].includes(key.name) || options.length < 2));
  if (!given.live || !key.isNumber || !key.start) return;
  const scale = () => makeScale(rangeOf(key), 0, 120, 0, rangeOf(key)[0] <= 0);
  const slider = element(label, "input", { type: "range", max: 120, ariaLabel: `${key.symbol}, as a slider` });
  bind(slider, () => String(scale().at(Number(view.values[key.name]))), (text) => (view.values[key.name] = format(scale().valueAt(Number(text)), 3)));
}

/**
 * @param {"x" | "y"} axis
 * @param {"x" | "y"} other
 */
function addAxis(axis, other) {
  offer(byId(axis), keys.filter((key) => key.isNumber).map((key) => [key.name, nameOf(key)]));
  bind(byId(axis), () => view[axis], (name) => {
    if (name === view[other]) view[other] = view[axis];
    view[axis] = name;
    if (given.live) view.values[name] ||= format(makeScale(rangeOf(keyOf(name)), 0, 1, 0).valueAt(0.5), 3);
  });
  ["from", "to"].forEach((end, k) => {
    bind(byId(`${axis}-${end}`), () => format(rangeOf(keyOf(view[axis]))[k], 6), (text) => {
      const range = rangeOf(keyOf(view[axis])).with(k, text ? Number(text) : NaN);
      if (!(range[0] < range[1] && range.every(Number.isFinite))) throw new Error("An axis goes from one number to a larger one, in the unit that it shows.");
      view.ranges[view[axis]] = range;
    });
  });
}

/**
 * @param {"time" | "moment"} name
 * @param {() => number[]} times the slider's stops
 */
function addTime(name, times) {
  const slider = byId(`${name}-slider`);
  refreshers.push(() => (slider.max = String(times().length - 1)));
  bind(byId(name), () => format(view[name], 6), (text) => (view[name] = parseTime(text)));
  bind(slider, () => String(nearest(times(), view[name])), (text) => (view[name] = times()[Number(text)] ?? view[name]));
}

function addControls() {
  for (const part of document.querySelectorAll(".live")) part.toggleAttribute("hidden", !given.live);
  for (const part of document.querySelectorAll(".time-unit")) part.textContent = TIME.unit;
  /** @param {boolean} ofTime */
  const named = (ofTime) => quantities.filter((quantity) => quantity.ofTime === ofTime).map(({ id, name }) => [id, name]);
  offer(element(byId("quantity"), "optgroup", { label: "At one time" }), named(true));
  offer(element(byId("quantity"), "optgroup", { label: "Of the whole run" }), named(false));
  offer(byId("curve"), named(true));
  for (const name of /** @type {const} */ (["quantity", "curve"])) bind(byId(name), () => view[name], (id) => (view[name] = id));
  bind(byId("linear"), () => "on", () => (view.linear = byId("linear").checked));
  refreshers.push(() => {
    byId("linear").checked = view.linear;
    byId("when").hidden = !quantityOf(view.quantity).ofTime;
  });
  keys.filter((key) => given.live || key.typed).forEach(addKey);
  addAxis("x", "y");
  addAxis("y", "x");
  addTime("time", () => source.times);
  addTime("moment", () => details[0]?.moments ?? []);
  for (const [name, words, example] of TEST_FIELDS) {
    const value = Object.keys(view.test).length > 0 ? (view.test[name] ?? "") : example;
    element(element(byId("test-keys"), "label", { textContent: `${words} ` }), "input", { type: "text", name, value });
  }
}

function listChosen() {
  byId("chosen").replaceChildren();
  const points = chosenPoints();
  details.forEach(({ name, failure }, k) => {
    const item = element(byId("chosen"), "li", {});
    element(item, "span", { className: "swatch" }).style.background = seriesColour(k);
    element(item, "span", { textContent: `${shortened(name)}${failure ? `. The solver failed: ${failure}` : ""} ` });
    if (k === 0) return;
    element(item, "button", { textContent: "Remove" }).onclick = () => {
      if (points[k] === view.test) view.test = {};
      view.kept = view.kept.filter((point) => point !== points[k]);
      byId("keep").focus();
      update();
    };
  });
}
