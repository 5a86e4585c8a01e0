// What keys, quantities and cases are called.

import { splitUnit } from "./numbers.js";

export const STAGES = [
  { name: "I", meaning: "the whole crack is cohesive" },
  { name: "II", meaning: "the cohesive zone is large" },
  { name: "III", meaning: "the cohesive zone is small" },
];

/** Each has its button. The first list is of dimensionless cases. */
const MAIN_QUANTITIES = [
  {
    length_over_lhfm: "Length",
    inlet_width_over_lhfm: "Opening",
    inlet_net_pressure_over_lhfm: "Pressure",
    stage: "Stage",
    "summary.t_lhfm": "Time to LHFM",
  },
  {
    length_m: "Length",
    inlet_width_m: "Opening",
    inlet_net_pressure_pa: "Pressure",
    stage: "Stage",
    "summary.breakdown_net_pressure_pa": "Breakdown",
  },
];

/**
 * @param {Source} source
 * @param {boolean} isPhysical
 * @param {string} name
 */
export function keyNamed(source, isPhysical, name) {
  const keys = source.keys(isPhysical);
  return keys.find((key) => key.name === name) ?? keys[0];
}

/**
 * @param {Source} source
 * @param {string} id
 */
export function quantityOf(source, id) {
  return source.quantities.find((quantity) => quantity.id === id) ?? source.quantities[0];
}

/**
 * A physical case has a quantity in SI where there is one, and a dimensionless case has none in SI.
 * @param {Source} source
 * @param {boolean} isPhysical
 */
export function quantitiesOf({ quantities }, isPhysical) {
  const inSi = quantities.filter((quantity) => /^(m|s|Pa|J)/.test(quantity.unit));
  if (!isPhysical) return quantities.filter((quantity) => !inSi.includes(quantity));
  const twins = new Set(inSi.map((quantity) => quantity.id.replace(/(_(pa|m|s))+$/, "")));
  return quantities.filter((quantity) => !twins.has(quantity.id));
}

/**
 * @param {Source} source
 * @param {boolean} isPhysical
 * @returns {{ quantity: Quantity, words: string }[]}
 */
export function mainQuantities(source, isPhysical) {
  return Object.entries(MAIN_QUANTITIES[Number(isPhysical)])
    .map(([id, words]) => ({ id, words, quantity: quantityOf(source, id) }))
    .filter(({ id, quantity }) => quantity.id === id);
}

/**
 * Those that have every word of `search`: first those that have it in their name, and then in their meaning.
 * @param {Quantity[]} quantities
 * @param {string} search
 */
export function matching(quantities, search) {
  const words = search.toLowerCase().split(/\s+/);
  /** @param {string} text */
  const hasAll = (text) => words.every((word) => text.toLowerCase().includes(word));
  const byName = quantities.filter((own) => hasAll(`${own.words} ${own.column}`));
  const byMeaning = quantities.filter((own) =>
    hasAll(`${own.words} ${own.column} ${own.description} ${own.group}`),
  );
  return [...new Set([...byName, ...byMeaning])];
}

/**
 * @param {Key} key
 * @param {string} [unit]
 */
export function keyInWords({ words, symbol }, unit) {
  return `${words} ${symbol}`.trim() + (unit ? ` (${unit})` : "");
}

/**
 * One phrase for each key that has a value.
 * @param {Source} source
 * @param {boolean} isPhysical
 * @param {Texts} texts
 */
export function phrases(source, isPhysical, texts) {
  const given = source.keys(isPhysical).filter((key) => texts[key.name] && !key.isDerived);
  const own = given.map((key) => ({ name: key.name, text: phrase(key, texts[key.name]) }));
  return texts.geometry || source.keys(isPhysical)[0].fallback === ""
    ? own
    : [{ name: "geometry", text: "plane" }, ...own];
}

/**
 * Every key of a case or a slice, after any label.
 * @param {Source} source
 * @param {boolean} isPhysical
 * @param {Texts} texts
 */
export function fullName(source, isPhysical, texts) {
  const keys = phrases(source, isPhysical, texts).map((own) => own.text);
  return [texts.label, keys.join(", ")].filter(Boolean).join(": ");
}

/**
 * What tells a case from `other`.
 * @param {Source} source
 * @param {boolean} isPhysical
 * @param {Texts} texts
 * @param {Texts} other
 */
export function nameBeside(source, isPhysical, texts, other) {
  const own = phrases(source, isPhysical, texts);
  const others = phrases(source, isPhysical, other);
  const changed = own.filter(({ text }) => !others.some((theirs) => theirs.text === text));
  const lacking = others.filter(({ name }) => !own.some((mine) => mine.name === name));
  const parts = [
    ...changed.map(({ text }) => text),
    ...lacking.map(({ name }) => `no ${inSentence(keyNamed(source, isPhysical, name).words)}`),
  ];
  return [texts.label, parts.join(", ") || "the same as this case"].filter(Boolean).join(": ");
}

/**
 * @param {Key} key
 * @param {string} text
 */
function phrase(key, text) {
  const name = key.symbol || inSentence(key.words);
  if (key.name === "geometry") return text === "radial" ? text : "plane";
  if (key.name === "alpha_e") return `${Number(text) === 0 ? "smooth" : "rough"} (αe = ${text})`;
  if (key.kind === "rows")
    return `${name}: ${text
      .trim()
      .split(/\s*\n\s*/)
      .join("; ")}`;
  return Number.isNaN(Number(splitUnit(text).number)) ? `${name}: ${text}` : `${name} = ${text}`;
}

/** @param {string} words */
function inSentence(words) {
  return words[0].toLowerCase() + words.slice(1);
}
