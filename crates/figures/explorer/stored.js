// Cases from the data in the page.

/** @param {string} text base64 of 32-bit floats */
function unpack(text) {
  return new Float32Array(Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0)).buffer);
}

/**
 * The place of each case on a map: its cell of a grid, or a spot. Cases that share a place divide it.
 * @param {number[][]} places across and up, from 0 to 1
 */
function boxesAt(places) {
  const SPOTS = 40;
  const lines = [0, 1].map((axis) => [...new Set(places.map((place) => place[axis]))].sort((a, b) => a - b));
  const names = new Set(places.map(String));
  const isGrid = names.size === lines[0].length * lines[1].length;
  /** @type {(line: number[], at: number) => number[]} */
  const cell = (line, at) => {
    const k = line.indexOf(at);
    const reach = line.length > 1 ? (k === 0 ? line[1] - at : at - line[k - 1]) / 2 : 2 / SPOTS;
    const from = Math.max(0, at - reach);
    return [from, Math.min(1, k + 1 < line.length ? (at + line[k + 1]) / 2 : at + reach) - from];
  };
  const groups = Map.groupBy(places.keys(), (k) => String(isGrid ? places[k] : places[k].map((at) => Math.floor(at * SPOTS))));
  /** @type {number[][]} */
  const boxes = [];
  for (const members of groups.values()) {
    const spot = (/** @type {number} */ at) => [members.length > 1 ? Math.floor(at * SPOTS) / SPOTS : at - 0.5 / SPOTS, 1 / SPOTS];
    const [[left, width], [bottom, height]] = places[members[0]].map((at, axis) => (isGrid ? cell(lines[axis], at) : spot(at)));
    const across = Math.ceil(Math.sqrt(members.length));
    const up = Math.ceil(members.length / across);
    members.forEach((k, n) => {
      boxes[k] = [left + ((n % across) * width) / across, bottom + (Math.floor(n / across) * height) / up, width / across, height / up];
    });
  }
  return boxes;
}

/**
 * A history's value at a time, if it has a row there. Nothing is interpolated.
 * @param {Columns} rows
 * @param {string} column
 * @param {number} time
 * @returns {Reading}
 */
function readAt(rows, column, time) {
  const row = Array.from(rows[TIME.column] ?? []).findIndex((own) => Math.abs(own / time - 1) < 1e-6);
  return row >= 0 ? { value: rows[column][row] } : { value: NaN, note: 'it has no row at this time: "hfsweep show --time" solves for one' };
}

/** @returns {Source} */
function storedSource() {
  const [summary, histories, profiles] = [given.summary, given.history, given.profiles].map((packed) =>
    Object.entries(packed).map(([column, text]) => ({ column, values: unpack(text) })),
  );
  /** @type {(table: typeof summary, stretch: number[]) => Columns} */
  const rowsOf = (table, [first, count]) => Object.fromEntries(table.map(({ column, values }) => [column, values.subarray(first, first + count)]));
  const numbers = new Map(keys.map((key) => [key, unpack(key.values ?? "")]));
  /** @type {(key: Key, index: number) => number} */
  const numberOf = (key, index) => numbers.get(key)?.[index] ?? NaN;
  /** @type {(key: Key, index: number) => string} */
  const textOf = (key, index) => format(numberOf(key, index), 6);
  /** @type {(key: Key, index: number) => string} */
  const wordsOf = (key, index) => key.choices[numberOf(key, index)] ?? describeKey(key, format(numberOf(key, index)));
  const [all, typed] = [[...given.cases.keys()], keys.filter((key) => key.typed)];
  const indices = new Map(given.cases.map(({ id }, index) => [id, index]));
  /** @param {Point} point */
  const indexOf = (point) => indices.get(point.id) ?? 0;
  /** @param {Key} key */
  const options = (key) => [...new Map(all.toSorted((a, b) => numberOf(key, a) - numberOf(key, b)).map((index) => [textOf(key, index), wordsOf(key, index)]))];
  /** @param {Point} point */
  const describe = (point) => {
    const index = indexOf(point);
    const words = typed.filter((key) => !Number.isNaN(numberOf(key, index))).map((key) => wordsOf(key, index));
    return [given.texts[given.cases[index].label], words.filter(Boolean).join(", ")].filter(Boolean).join(": ") || "The case";
  };
  /** @param {number} index */
  const failureOf = (index) => (given.cases[index].failed ? given.texts[given.cases[index].message] || "it has not been solved" : undefined);
  const scales = () =>
    [view.x, view.y].map(keyOf).map((key) => makeScale(all.map((index) => numberOf(key, index)), 0, 1, Math.max(0.03, 0.5 / Math.max(2, options(key).length - 1))));

  const allTimes = [...(histories.find(({ column }) => column === TIME.column)?.values ?? [])].map((time) => Number(time.toPrecision(7)));
  const counted = [...Map.groupBy(allTimes, (time) => time)].map(([time, rows]) => [time, rows.length]);
  const shared = counted.filter(([, count]) => 2 * count > all.length);
  const times = (shared.length > 1 ? shared : counted).map(([time]) => time).sort((a, b) => a - b);
  const [x, y] = [...new Set([...given.axes, ...keys.filter((key) => key.isNumber).map((key) => key.name)])];
  // A key starts as a slice only if several cases share each of its values.
  const sliced = typed.filter((key) => key.name === x || key.name === y || 3 * options(key).length <= all.length);
  const slices = Map.groupBy(all, (index) => String(sliced.filter((key) => key.name !== x && key.name !== y).map((key) => textOf(key, index))));
  const fullest = [...slices.values()].reduce((most, slice) => (slice.length >= most.length ? slice : most));
  const first = fullest.findLast((index) => !given.cases[index].failed) ?? fullest[0];
  return {
    about: `${all.length} stored cases${given.thinned && `, thinned to ${given.thinned}`}. Click one to see it. The command "hfsweep explore" can solve any other.`,
    times,
    start: {
      x, y, id: given.cases[first].id, values: Object.fromEntries(sliced.map((key) => [key.name, textOf(key, first)])),
      ...(shared.length > 1 ? {} : { quantity: "summary.final_length_over_lhfm" }),
    },
    scales, describe, options,
    async fill(show) {
      const [axes, along, quantity] = [[view.x, view.y].map(keyOf), scales(), quantityOf(view.quantity)];
      const fixed = typed.filter((key) => !axes.includes(key) && view.values[key.name]);
      const inSlice = all.filter((index) => fixed.every((key) => textOf(key, index) === view.values[key.name]));
      const shown = inSlice.filter((index) => axes.every((key) => Number.isFinite(numberOf(key, index))));
      const boxes = boxesAt(shown.map((index) => axes.map((key, axis) => along[axis].at(numberOf(key, index)))));
      const needed = histories.filter(({ column }) => [TIME.column, quantity.column].includes(column));
      const results = summary.find(({ column }) => column === quantity.column)?.values;
      /** @param {number} index */
      const read = (index) => (quantity.ofTime ? readAt(rowsOf(needed, given.cases[index].history), quantity.column, view.time) : { value: results?.[index] ?? NaN });
      const cells = shown.map((index, k) => ({
        ...read(index), failure: failureOf(index), point: { id: given.cases[index].id }, box: boxes[k], at: axes.map((key) => numberOf(key, index)),
      }));
      show(cells, true);
    },
    async detail(point) {
      const index = indexOf(point);
      const moments = [...new Set(Array.from(rowsOf(profiles, given.cases[index].profiles)[TIME.column]))];
      return { name: describe(point), summary: rowsOf(summary, [index, 1]), history: rowsOf(histories, given.cases[index].history), failure: failureOf(index), moments };
    },
    async profile(point, time) {
      const stretch = given.cases[indexOf(point)].profiles;
      const own = Array.from(rowsOf(profiles, stretch)[TIME.column]);
      return rowsOf(profiles, [stretch[0] + own.indexOf(time), own.filter((other) => other === time).length]);
    },
  };
}
