// Bringing the charts up to the view, and what the pointer and the keyboard do to it.

const source = given.live ? liveSource() : storedSource();
const FRAME_MS = 90;

/** @type {Map<string, { subject: string, controller: AbortController }>} */
const jobs = new Map();
/** @type {PointerEvent | undefined} */
let pointer;
let player = 0;

/** @param {unknown} error */
function report(error) {
  if (error instanceof Error && error.name !== "AbortError") byId("problem").textContent = error.message;
}

/**
 * Starts a job if its subject has changed or it has failed, and gives up the one before it.
 * @param {string} name
 * @param {unknown[]} about
 * @param {(signal: AbortSignal) => Promise<void>} work
 */
function follow(name, about, work) {
  const job = { subject: JSON.stringify(about), controller: new AbortController() };
  if (jobs.get(name)?.subject === job.subject) return;
  jobs.get(name)?.controller.abort();
  jobs.set(name, job);
  work(job.controller.signal).catch((error) => {
    job.subject = "";
    report(error);
  });
}

/** @param {PointerEvent} event */
function pixelsIn({ clientX, clientY }, id = "map") {
  const { left, top } = byId(id).getBoundingClientRect();
  return [clientX - left, clientY - top];
}

/** Says what is under the pointer now. Every drawing calls this, so it is never stale. */
function showTooltip() {
  const [tooltip, over] = [byId("tooltip"), pointer && document.elementFromPoint(pointer.clientX, pointer.clientY)?.closest("svg")?.id];
  const cell = pointer && over === "map" && cellAt(sharesOf(pixelsIn(pointer)));
  const time = pointer && over === "history" && timeAxis?.valueAt(pixelsIn(pointer, over)[0]);
  tooltip.textContent = cell ? describeCell(cell) : time && time > 0 ? describeHistories(time) : "";
  tooltip.hidden = !tooltip.textContent;
  if (!pointer) return;
  tooltip.style.left = `${Math.max(0, Math.min(pointer.clientX + 14, innerWidth - 310))}px`;
  tooltip.style.top = `${Math.min(pointer.clientY + 14, innerHeight - tooltip.offsetHeight)}px`;
}

/** The value of the case in hand itself, which is seldom that at the middle of its cell. */
function showReadout() {
  const [quantity, own] = [quantityOf(view.quantity), details[0]];
  const reading = own && (quantity.ofTime ? own.history[quantity.column] && readAt(own.history, quantity.column, view.time) : { value: own.summary[quantity.column]?.[0] ?? NaN });
  byId("readout").textContent = own ? describeCell({ ...(reading ?? { value: NaN }), failure: own.failure, point: chosenPoints()[0], box: [], at: [] }) : "";
}

function followFracture() {
  const moments = details[0]?.moments ?? [];
  // A stored case has profiles at its own times alone.
  if (!given.live && moments.length > 0) view.moment = moments[nearest(moments, view.moment)];
  refreshers.forEach((refresh) => refresh());
  drawHistories();
  showReadout();
  showTooltip();
  follow("fracture", [chosenPoints()[0], view.moment, moments.length], async (signal) => {
    try {
      profile = moments.length > 0 ? await source.profile(chosenPoints()[0], view.moment, signal) : {};
    } catch (error) {
      if (!signal.aborted) profile = {};
      throw error;
    } finally {
      if (!signal.aborted) drawFracture();
    }
  });
}

/** @param {AbortSignal} signal */
async function fetchChosen(signal) {
  const points = chosenPoints();
  /** @type {Detail[]} */
  const found = [];
  for (const point of points) {
    found.push(await source.detail(point, signal).catch((error) => {
      signal.throwIfAborted();
      report(error);
      return { name: `${source.describe(point)}. Not solved: ${error.message}`, summary: {}, history: {}, moments: [] };
    }));
  }
  details = found;
  const test = details[points.indexOf(view.test)];
  byId("story").textContent = details[0].story ?? "";
  byId("test-story").textContent = test?.story ?? test?.failure ?? "";
  listChosen();
  drawMarks();
  followFracture();
}

function update(isFinal = true) {
  if (isFinal) writeAddress();
  byId("problem").textContent = "";
  const slice = Object.entries(view.values).filter(([name]) => name !== view.x && name !== view.y);
  follow("map", [view.quantity, quantityOf(view.quantity).ofTime && view.time, view.x, view.y, view.ranges, slice], async (signal) => {
    /** @type {(cells: Cell[], isDone: boolean) => void} */
    const show = (cells, isDone) => {
      Object.assign(map, { cells, isDone, scales: source.scales() });
      drawMap();
      showTooltip();
    };
    show([], false);
    await source.fill(show, signal);
  });
  follow("cases", chosenPoints(), fetchChosen);
  followFracture();
}

/**
 * @param {number[]} shares of the map
 * @param {boolean} isFinal
 */
function choose(shares, isFinal) {
  if (given.live) [view.x, view.y].forEach((name, axis) => (view.values[name] = format(map.scales[axis].valueAt(Math.min(1, Math.max(0, shares[axis]))))));
  else view.id = cellAt(shares)?.point.id ?? view.id;
  update(isFinal);
}

/** @param {number} factor by which the axes shrink, about the case in hand */
function zoom(factor) {
  const centre = placeOfChosen(0) ?? [0.5, 0.5];
  [view.x, view.y].forEach((name, axis) => {
    view.ranges[name] = [0, 1].map((end) => Math.max(0, Number(map.scales[axis].valueAt(centre[axis] + (end - centre[axis]) / factor).toPrecision(6))));
  });
  update();
}

function keep() {
  const point = { ...chosenPoints()[0] };
  if (!view.kept.some((other) => JSON.stringify(other) === JSON.stringify(point))) view.kept.push(point);
  update();
}

/** @param {KeyboardEvent} event */
function moveByKey(event) {
  const step = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowDown: [0, -1], ArrowUp: [0, 1] }[event.key];
  const from = placeOfChosen(0) ?? [0.5, 0.5];
  if (event.key === "Enter") keep();
  if (given.live && ["+", "=", "-"].includes(event.key)) zoom(event.key === "-" ? 0.5 : 2);
  if (!step) return;
  event.preventDefault();
  if (given.live) return choose(from.map((at, axis) => at + step[axis] / SIDES.even), true);
  /** @param {number[]} to */
  const cost = (to) => {
    const [dx, dy] = to.map((at, axis) => at - from[axis]);
    const ahead = dx * step[0] + dy * step[1];
    return ahead > 1e-9 ? ahead + 3 * Math.abs(dx * step[1] + dy * step[0]) : Infinity;
  };
  const centres = map.cells.map(({ box }) => [box[0] + box[2] / 2, box[1] + box[3] / 2]);
  choose(centres.reduce((best, centre) => (cost(centre) < cost(best) ? centre : best), from), true);
}

/**
 * Moves the fracture to another of its times, and says whether there was one.
 * @param {number} step
 */
function stepMoment(step) {
  const moments = details[0]?.moments ?? [];
  const next = moments[nearest(moments, view.moment) + step];
  view.moment = next ?? view.moment;
  followFracture();
  return next !== undefined;
}

function togglePlay() {
  clearInterval(player);
  if (!player && !stepMoment(1)) view.moment = details[0]?.moments[0] ?? view.moment;
  player = player ? 0 : setInterval(() => stepMoment(1) || togglePlay(), given.live ? FRAME_MS : 8 * FRAME_MS);
  byId("play").textContent = player ? "Pause" : "Play";
  if (!player) writeAddress();
}

/** Shows the user's test, and moves a dimensionless map to the slice that it lies in. */
async function placeTest() {
  const fields = [...byId("test").querySelectorAll("input")].filter((field) => field.value.trim());
  view.test = Object.fromEntries(fields.map((field) => [field.name, field.value]));
  const { summary } = await source.detail(view.test, new AbortController().signal).catch((error) => {
    view.test = {};
    update();
    throw error;
  });
  for (const key of keys.filter((own) => own.isNumber && own.start && summary[own.column])) {
    const value = summary[key.column][0] / key.size;
    if (!given.physical) view.values[key.name] = format(value, 6);
    const [from, to] = rangeOf(key);
    if (value < from || value > to) view.ranges[key.name] = [Math.min(from, value / 2), Math.max(to, 2 * value)].map((end) => Number(end.toPrecision(2)));
  }
  if (!given.physical) {
    view.values.geometry = view.test.geometry ?? "";
    view.time = view.moment = summary.final_time?.[0] ?? view.time;
  }
  update();
}

function openAddress() {
  const time = source.times[given.physical ? source.times.length - 1 : nearest(source.times, 100)] ?? 1;
  const preferred = ["length_over_lhfm", "length_m", "length", "summary.final_length_over_lhfm"].find((id) => quantityOf(id).id === id) ?? quantities[0].id;
  readAddress({ quantity: preferred, curve: preferred, time, moment: time, ...source.start });
}

openAddress();
addControls();
addDownloads();
byId("about").textContent = source.about;
byId("map").onpointerdown = (event) => {
  if (!sharesOf(pixelsIn(event)).every((share) => share >= 0 && share <= 1)) return;
  byId("map").setPointerCapture(event.pointerId);
  choose(sharesOf(pixelsIn(event)), false);
};
byId("map").onpointermove = (event) => byId("map").hasPointerCapture(event.pointerId) && choose(sharesOf(pixelsIn(event)), false);
byId("map").onpointerup = writeAddress;
byId("map").onkeydown = moveByKey;
byId("history").onkeydown = (event) => {
  const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
  const times = Array.from(details[0]?.history[TIME.column] ?? []);
  const readout = byId("history-readout");
  if (!step || times.length === 0) return;
  readout.dataset.time = String(times[nearest(times, Number(readout.dataset.time ?? view.moment)) + step] ?? readout.dataset.time);
  readout.innerText = describeHistories(Number(readout.dataset.time));
};
byId("history").onblur = () => (byId("history-readout").textContent = "");
byId("keep").onclick = keep;
byId("play").onclick = togglePlay;
byId("zoom-in").onclick = () => zoom(2);
byId("zoom-out").onclick = () => zoom(0.5);
byId("test").onsubmit = (event) => {
  event.preventDefault();
  placeTest().catch(report);
};
document.onpointermove = (event) => {
  pointer = event;
  showTooltip();
};
document.onscroll = showTooltip;
document.documentElement.onpointerleave = () => {
  pointer = undefined;
  showTooltip();
};
onresize = () => [drawMap, drawHistories, drawFracture].forEach((draw) => draw());
onpopstate = () => {
  openAddress();
  update(false);
};
update(false);
