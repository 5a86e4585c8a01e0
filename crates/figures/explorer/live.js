// Cases from the solver behind the page.

/** Cells along each side: of the first map, of the finest that is solved everywhere, and of the finest at a jump. */
const SIDES = { first: 8, even: 32, finest: 128 };
const CASES_PER_REQUEST = 64;
const MOST_CELLS_TO_SPLIT = 400;

/**
 * @param {string} subject
 * @param {Point} point
 * @param {object} rest of the question
 * @param {AbortSignal} signal
 */
async function ask(subject, point, rest, signal) {
  const question = { point: point === view.test ? point : withUnits(point), is_apart: point === view.test, ...rest };
  const reply = await fetch(subject, { method: "POST", body: JSON.stringify(question), signal }).catch((error) => {
    throw signal.aborted ? error : new Error("The solver does not answer: is `hfsweep explore` still running?");
  });
  if (!reply.ok) throw new Error(await reply.text());
  return reply.json();
}

/**
 * A bare number is in the unit that its control shows.
 * @param {Point} point
 */
function withUnits(point) {
  const entries = Object.entries(point).filter(([, text]) => text !== "");
  return Object.fromEntries(entries.map(([name, text]) => [name, Number.isNaN(Number(text)) ? text : `${text} ${keyOf(name).unit}`.trim()]));
}

/** @param {number} time */
function timeWithUnit(time) {
  return given.physical ? `${time} s` : String(time);
}

/** @param {Key} key */
function rangeOf(key) {
  const centre = Number(key.start ?? view.values[key.name]) || 0.1;
  const usual = ["alpha_e", "alpha_c"].includes(key.name) ? [0, 3] : key.name === "flow_index" ? [0.5, 1] : [centre / 10, centre * 10];
  return view.ranges[key.name] ?? key.range ?? usual;
}

/** @param {Record<string, (number | boolean | null)[]>} columns */
function asNumbers(columns) {
  return Object.fromEntries(Object.entries(columns).map(([name, values]) => [name, values.map((value) => Number(value ?? NaN))]));
}

/**
 * The cells of one size that differ sharply from a neighbour, or have a value where it has none.
 * @param {Cell[]} cells
 * @param {number} side
 * @param {Scale} scale from 0 to 1
 */
function atJumps(cells, side, scale) {
  /** @type {(cell: Cell, step: number[]) => string} */
  const address = ({ box }, step) => String(step.map((own, axis) => Math.round(box[axis] * side) + own));
  const grid = new Map(cells.map((cell) => [address(cell, [0, 0]), cell]));
  /** @type {(one: Cell, other: Cell | undefined) => boolean} */
  const differ = (one, other = one) => Number.isNaN(one.value) !== Number.isNaN(other.value) || Math.abs(scale.at(one.value) - scale.at(other.value)) > 0.08;
  return cells.filter((cell) => [[1, 0], [-1, 0], [0, 1], [0, -1]].some((step) => differ(cell, grid.get(address(cell, step)))));
}

/** @returns {Source} */
function liveSource() {
  const scales = () => [view.x, view.y].map((name) => makeScale(rangeOf(keyOf(name)), 0, 1, 0, rangeOf(keyOf(name))[0] <= 0));
  /** @param {Point} point */
  const describe = (point) => {
    const shown = keys.filter((key) => point[key.name] && (key.range || [view.x, view.y, "alpha_e"].includes(key.name) || point[key.name] !== key.start));
    return point === view.test ? "My test" : shown.map((key) => describeKey(key, point[key.name])).join(", ");
  };
  const numeric = keys.filter((key) => key.isNumber && key.start);
  const [x, y] = new Set([...numeric.filter((key) => key.range && key.name !== "alpha_e"), ...numeric].map((key) => key.name));
  return {
    about: "Every point is a fracture, solved as you look. Click or drag on the map, or type the values.",
    times: given.times,
    start: { x, y, values: Object.fromEntries(keys.flatMap((key) => (key.start ? [[key.name, key.start]] : []))) },
    scales, describe,
    options: (key) => key.choices.map((choice) => [choice, choice]),
    async fill(show, signal) {
      const [along, names, quantity, base] = [scales(), [view.x, view.y], quantityOf(view.quantity), { ...view.values }];
      const question = { quantity: quantity.column, time: quantity.ofTime ? timeWithUnit(view.time) : null };
      /** @type {Cell[]} */
      let cells = [];
      let parents = [[0, 0, 1]];
      for (let side = SIDES.first; side <= SIDES.finest && parents.length > 0; side *= 2) {
        /** @type {Cell[]} */
        const level = [];
        const parts = Math.round(parents[0][2] * side);
        while (parents.length > 0) {
          const batch = parents.splice(0, CASES_PER_REQUEST / parts ** 2);
          const boxes = batch.flatMap(([left, bottom]) =>
            Array.from({ length: parts ** 2 }, (_, k) => [left + (k % parts) / side, bottom + Math.floor(k / parts) / side, 1 / side, 1 / side]),
          );
          const places = boxes.map((box) => along.map((scale, axis) => Number(scale.valueAt(box[axis] + 0.5 / side).toPrecision(6))));
          const changes = places.map((at) => Object.fromEntries(names.map((name, axis) => [name, String(at[axis])])));
          /** @type {(Reading & { refused?: boolean })[]} */
          const readings = await ask("values", base, { ...question, changes: changes.map(withUnits) }, signal);
          if (cells.length === 0 && readings.every((reading) => reading.refused)) throw new Error(readings[0].note);
          const solved = readings.map((reading, k) => ({ ...reading, value: reading.value ?? NaN, point: { ...base, ...changes[k] }, box: boxes[k], at: places[k] }));
          level.push(...solved);
          cells = [...cells.filter((cell) => !batch.includes(cell.box)), ...solved];
          show(cells, false);
        }
        const split = side < SIDES.even ? level : atJumps(level, side, makeScale(cells.map((cell) => cell.value), 0, 1, 0));
        parents = split.length > MOST_CELLS_TO_SPLIT ? [] : split.map((cell) => cell.box);
      }
      show(cells, true);
    },
    async detail(point, signal) {
      const name = describe(point);
      const answer = await ask("case", point, {}, signal);
      const rows = asNumbers(answer.history);
      return { ...answer, name, summary: asNumbers(answer.summary), history: rows, moments: rows[TIME.column] ?? [] };
    },
    profile: async (point, time, signal) => asNumbers(await ask("profile", point, { time: timeWithUnit(time) }, signal)),
  };
}
