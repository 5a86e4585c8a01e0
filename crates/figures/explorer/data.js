// The sweep's data. The page's scripts are joined in order, and share one scope.
/* exported sweep, summary, histories, profiles, keys, timeColumn, timeUnit, timeName, quantities, byId, format, rowsOf, valueAt, nameOf, describeKeys, describeCase, toCsv */

/**
 * `history` and `profiles` are each a first row and a count. A key that is not `typed` follows from those that are.
 * @typedef {{ id: string, label: number, failed: boolean, history: number[], profiles: number[] }} Case
 * @typedef {{ column: string, symbol: string, unit: string, size: number, typed: boolean, names: string[] }} KeyTerms
 * @typedef {KeyTerms & { values: Float32Array }} Key
 * @typedef {{ name: string, cases: number[] }} Group
 * @typedef {{ column: string, name: string, ofTime: boolean }} Quantity
 * @typedef {Record<string, Float32Array>} Columns
 */

/** @param {string} id */
function byId(id) {
  const found = document.getElementById(id);
  if (!found) throw new Error(`the page has no #${id}`);
  return found;
}

/**
 * @type {{ cases: Case[], labels: string[], physical: boolean, keys: (KeyTerms & { values: string })[], axes: string[],
 *   summary: Record<string, string>, history: Record<string, string>, profiles: Record<string, string>,
 *   thinned: string, ramp: string[], series: string[], stages: string[] }}
 */
const sweep = JSON.parse(byId("data").textContent ?? "");

/** @param {string} text */
function unpack(text) {
  const binary = atob(text);
  const bytes = new Uint8Array(binary.length);
  for (let i = 0; i < binary.length; i++) bytes[i] = binary.charCodeAt(i);
  return new Float32Array(bytes.buffer);
}

/** @type {Columns[]} */
const [summary, histories, profiles] = [sweep.summary, sweep.history, sweep.profiles].map((packed) =>
  Object.fromEntries(Object.entries(packed).map(([column, text]) => [column, unpack(text)])),
);
/** @type {Key[]} */
const keys = sweep.keys.map((key) => ({ ...key, values: unpack(key.values) }));
const timeColumn = (sweep.physical ? histories.time_s : histories.time) ?? new Float32Array();
const timeUnit = sweep.physical ? "s" : "t_cm";
const timeName = sweep.physical ? "t (s)" : "t/t_cm";

const inSi = { length_m: "Length (m)", inlet_width_m: "Inlet opening (m)", inlet_net_pressure_pa: "Inlet net pressure (Pa)" };
/** @type {Quantity[]} */
const quantities = Object.entries({
  ...(sweep.physical ? inSi : {}),
  length_over_lhfm: "Length over LHFM",
  inlet_width_over_lhfm: "Inlet opening over LHFM",
  inlet_net_pressure_over_lhfm: "Inlet net pressure over LHFM",
  stage: "Stage",
  fluid_fraction: "Fluid fraction",
  efficiency: "Efficiency",
  inlet_rate: "Inflow over the pump's rate",
  length: "Length (L_coh)",
  cohesive_length: "Cohesive length (L_coh)",
  inlet_width: "Inlet opening (w_c)",
  inlet_net_pressure: "Inlet net pressure (σc)",
  apparent_energy_ratio: "Apparent energy, Gc,app/Gc",
  dissipation_ratio: "Dissipation, Dv/Dk",
  ...inSi,
  t_breakdown: `Breakdown time (${timeUnit})`,
  breakdown_over_lefm: "Breakdown over LEFM initiation pressure",
  t_nucleation: `Nucleation time (${timeUnit})`,
  t_small_scale: `Start of stage III (${timeUnit})`,
  t_filled: `Time of 99% filling (${timeUnit})`,
  t_lhfm: `Time of joining LHFM (${timeUnit})`,
  t_arrest: `Time of arrest (${timeUnit})`,
  peak_apparent_energy_ratio: "Peak Gc,app/Gc",
})
  .map(([column, name]) => ({ column, name, ofTime: column in histories }))
  .filter(({ column, ofTime }) => column === "t_nucleation" || (ofTime ? histories : summary)[column]?.some(Number.isFinite));

/** @param {number} value */
function format(value) {
  if (Number.isNaN(value)) return "none";
  const rounded = Number(value.toPrecision(4));
  const plain = rounded === 0 || (Math.abs(rounded) >= 1e-3 && Math.abs(rounded) < 1e4);
  return plain ? String(rounded) : rounded.toExponential().replace("+", "");
}

/** @param {number[]} stretch a first row and a count */
function rowsOf([first, count]) {
  return Array.from({ length: count }, (_, k) => first + k);
}

/**
 * A case's value, or NaN if its history does not cover `time`. Between two rows it is
 * interpolated against ln t, except for the stage, which is the earlier row's.
 * @param {Quantity} quantity
 * @param {number} index
 * @param {number} time
 */
function valueAt({ column, ofTime }, index, time) {
  if (!ofTime) return summary[column][index];
  const [first, count] = sweep.cases[index].history;
  const values = histories[column];
  for (let row = first; row < first + count; row++) {
    if (timeColumn[row] === time) return values[row];
    if (timeColumn[row] > time) {
      if (row === first) return NaN;
      const share = Math.log(time / timeColumn[row - 1]) / Math.log(timeColumn[row] / timeColumn[row - 1]);
      const [before, after] = [values[row - 1], values[row]];
      if (column === "stage") return before;
      return before * after > 0 ? before * (after / before) ** share : before + share * (after - before);
    }
  }
  return NaN;
}

/** @param {Key} key */
function nameOf({ symbol, unit }) {
  return unit ? `${symbol} (${unit})` : symbol;
}

/**
 * @param {Key[]} some
 * @param {number} index
 */
function describeKeys(some, index) {
  const known = some.filter(({ values }) => !Number.isNaN(values[index]));
  const parts = known.map(({ names, symbol, unit, values }) => names[values[index]] ?? `${symbol} = ${format(values[index])} ${unit}`);
  return parts.map((part) => part.trim()).filter(Boolean).join(", ");
}

/** @param {number} index */
function describeCase(index) {
  const label = sweep.labels[sweep.cases[index].label];
  const parts = [label.length > 200 ? `${label.slice(0, 200)}…` : label, describeKeys(keys.filter((key) => key.typed), index)];
  return parts.filter(Boolean).join(": ") || "The case";
}

/**
 * The history rows of some cases, to six digits, and then the other keys that vary, in SI. A label that a
 * spreadsheet would run as a formula gets an apostrophe.
 * @param {number[]} indices
 */
function toCsv(indices) {
  const groups = ["km", "stress_ratio", "alpha_e"];
  const others = keys.filter((key) => key.typed && !groups.includes(key.column));
  /** @param {number} value */
  const cell = (value) => (Number.isNaN(value) ? "" : String(Number(value.toPrecision(6))));
  const lines = indices.flatMap((index) => {
    const { id, history } = sweep.cases[index];
    const label = sweep.labels[sweep.cases[index].label];
    const text = `"${/^(\s*[=+\-@]|[\t\r])/.test(label) ? "'" : ""}${label.replaceAll('"', '""')}"`;
    const leading = [id, ...groups.map((column) => cell(summary[column][index])), text];
    const trailing = others.map(({ names, values, size }) => names[values[index]] ?? cell(values[index] * size));
    return rowsOf(history).map((row) => [...leading, ...Object.values(histories).map((values) => cell(values[row])), ...trailing]);
  });
  const header = ["case_id", ...groups, "label", ...Object.keys(histories), ...others.map((key) => key.column)];
  return [header, ...lines].map((line) => `${line.join(",")}\n`).join("");
}
