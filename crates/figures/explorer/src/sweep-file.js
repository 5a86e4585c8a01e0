// A sweep, as the TOML that `hfsweep run` reads.

/** @param {object} sweep as a JSON sweep file has it */
export function toToml(sweep) {
  const entries = Object.entries(sweep);
  const values = Object.fromEntries(entries.filter(([, value]) => !(value instanceof Object)));
  const sections = entries.flatMap(([name, section]) => {
    const heading = Array.isArray(section) ? `[[${name}]]` : `[${name}]`;
    const tables = [section].flat().filter((table) => table instanceof Object);
    return tables.map((table) => [heading, ...pairs(table)].join("\n"));
  });
  return `${[...pairs(values), ...sections].join("\n\n")}\n`;
}

/** @param {object} table */
function pairs(table) {
  const given = Object.entries(table).filter(([, value]) => value !== null);
  return given.map(
    ([name, value]) => `${/^\w+$/.test(name) ? name : inline(name)} = ${inline(value)}`,
  );
}

/**
 * @param {unknown} value
 * @returns {string}
 */
function inline(value) {
  if (Array.isArray(value)) return `[${value.map(inline).join(", ")}]`;
  if (value instanceof Object) return `{ ${pairs(value).join(", ")} }`;
  // TOML has no whole number beyond 64 bits, and no bare DEL in a string.
  if (typeof value === "number" && Math.abs(value) >= 1e6)
    return value.toExponential().replace("+", "");
  return JSON.stringify(value).replaceAll("\x7f", "\\u007f");
}
