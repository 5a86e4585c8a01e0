// Pictures, numbers and sweep files. Each is empty text if there is nothing to give.

/** @param {string} id */
function toSvg(id) {
  return byId(id).querySelector(".case, .curve:not([d='']), .fluid") ? new XMLSerializer().serializeToString(byId(id)) : "";
}

/**
 * Text that a spreadsheet would run as a formula gets an apostrophe.
 * @param {string[]} header
 * @param {(string | number)[][]} rows
 */
function toCsv(header, rows) {
  /** @param {string | number} value */
  const cell = (value) =>
    typeof value === "string"
      ? `"${/^(\s*[=+\-@]|[\t\r])/.test(value) ? "'" : ""}${value.replaceAll('"', '""')}"`
      : Number.isFinite(value) ? String(Number(value.toPrecision(6))) : "";
  return rows.length ? [header, ...rows.map((row) => row.map(cell))].map((line) => `${line.join(",")}\n`).join("") : "";
}

function mapCsv() {
  const [axes, { column, ofTime }] = [[view.x, view.y].map(keyOf), quantityOf(view.quantity)];
  const rows = map.cells.map(({ point, at, value, note, failure }) =>
    [source.describe(point), ...at.map((own, axis) => own * axes[axis].size), ofTime ? view.time : NaN, value, failure ?? note ?? ""],
  );
  return toCsv(["case", ...axes.map((key) => key.column), TIME.column, column, "note"], rows);
}

function historiesCsv() {
  const inputs = keys.map((key) => key.column).filter((column) => details.some((detail) => detail.summary[column]));
  const columns = [...new Set(details.flatMap((detail) => Object.keys(detail.history)))].filter((column) => !inputs.includes(column));
  const rows = details.flatMap(({ name, summary, history: own }) =>
    Array.from(own[TIME.column] ?? [], (_, row) => [name, ...inputs.map((column) => summary[column]?.[0]), ...columns.map((column) => own[column]?.[row])]),
  );
  return toCsv(["case", ...inputs, ...columns], rows);
}

function profileCsv() {
  return toCsv(Object.keys(profile), Array.from(profile[TIME.column] ?? [], (_, row) => Object.values(profile).map((values) => values[row])));
}

/** @param {object} sections */
function toToml(sections) {
  /** @param {object} table */
  const pairs = (table) => Object.entries(table).flatMap(([name, value]) => (value === null ? [] : [`${/^\w+$/.test(name) ? name : inline(name)} = ${inline(value)}`]));
  /** @type {(value: unknown) => string} */
  const inline = (value) =>
    Array.isArray(value) ? `[${value.map(inline).join(", ")}]` : value instanceof Object ? `{ ${pairs(value).join(", ")} }` : JSON.stringify(value);
  const entries = Object.entries(sections);
  const tables = entries.flatMap(([name, section]) =>
    [section].flat().filter((table) => table instanceof Object).map((table) => [Array.isArray(section) ? `[[${name}]]` : `[${name}]`, ...pairs(table)].join("\n")),
  );
  return `${[...pairs(Object.fromEntries(entries.filter(([, value]) => !(value instanceof Object)))), ...tables].join("\n\n")}\n`;
}

/** The live map as a grid that refines its own jumps, or the stored sweep. */
function sweepFile() {
  if (!given.live) return given.sweep ? toToml(given.sweep) : "";
  const { column, ofTime } = quantityOf(view.quantity);
  const ranges = [view.x, view.y].map((name, axis) => {
    const [from, to] = rangeOf(keyOf(name)).map((end) => withUnits({ [name]: String(end) })[name]);
    return [name, { from, to, count: SIDES.even + 1, spacing: map.scales[axis].logarithmic ? "log" : "linear" }];
  });
  const refine = { quantity: column, time: ofTime ? timeWithUnit(view.time) : null, depth: Math.log2(SIDES.finest / SIDES.even) };
  return toToml({ grid: { ...withUnits(view.values), ...Object.fromEntries(ranges) }, ...given.sweep, refine });
}

/** @type {[string, string, () => string][]} */
const DOWNLOADS = [
  ["Map as SVG", "map.svg", () => toSvg("map")],
  ["Histories as SVG", "histories.svg", () => toSvg("history")],
  ["Fracture as SVG", "fracture.svg", () => toSvg("fracture")],
  ["Tip as SVG", "tip.svg", () => toSvg("tip")],
  ["Map as CSV", "map.csv", mapCsv],
  ["Histories as CSV", "histories.csv", historiesCsv],
  ["Fracture as CSV", "fracture.csv", profileCsv],
  ["Sweep file", "sweep.toml", sweepFile],
];

function addDownloads() {
  for (const [name, file, make] of DOWNLOADS) {
    element(byId("downloads"), "button", { textContent: name }).onclick = () => {
      const text = make();
      byId("problem").textContent = text ? "" : `${name}: this view has nothing to put in it.`;
      if (!text) return;
      const href = URL.createObjectURL(new Blob([text]));
      Object.assign(document.createElement("a"), { href, download: file }).click();
      setTimeout(() => URL.revokeObjectURL(href), 60_000);
    };
  }
}
