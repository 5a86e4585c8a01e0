// Scales, axes and SVG elements, for every chart.

/**
 * `place` takes a value to the scale's own measure, and `pixel` takes that to the page.
 * @typedef {{ place: (value: number) => number, pixel: (place: number) => number, at: (value: number) => number,
 *   valueAt: (pixel: number) => number, logarithmic: boolean, ticks: number[] }} Scale
 */

/** @typedef {{ left: number, right: number, top: number, bottom: number }} Frame */

const INK = "#1a1a1a";

/**
 * @param {Element} parent
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {string} [text]
 */
function add(parent, tag, attributes, text) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  if (text !== undefined) element.textContent = text;
  parent.append(element);
  return element;
}

/**
 * A scale over `values`, logarithmic if they span more than a factor of eight; zero then stands
 * half a decade below the rest. `margin` is the share of the span added at each end.
 * @param {number[]} values
 * @param {number} from the pixel of the low end
 * @param {number} to the pixel of the high end
 * @param {number} margin
 * @param {boolean} [linear] whether it must be linear
 * @returns {Scale}
 */
function makeScale(values, from, to, margin, linear = false) {
  const finite = values.filter(Number.isFinite);
  const [least, most] = finite.length ? [finite.reduce((a, b) => Math.min(a, b)), finite.reduce((a, b) => Math.max(a, b))] : [0, 1];
  const smallest = finite.reduce((a, b) => (b > 0 ? Math.min(a, b) : a), Infinity);
  const logarithmic = !linear && least >= 0 && most > 8 * smallest;
  /** @param {number} value */
  const place = (value) => (logarithmic ? Math.log10(value === 0 ? smallest / Math.sqrt(10) : value) : value);
  const span = place(most) - place(least);
  const extra = span > 1e-4 * Math.abs(most) || logarithmic ? margin * span : 0.05 * (Math.abs(most) || 1);
  const [low, high] = [place(least) - extra, place(most) + extra];
  /** @param {number} measure */
  const pixel = (measure) => from + ((to - from) * (measure - low)) / (high - low);

  const rough = (high - low) / 5;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = logarithmic ? Math.ceil(rough) : power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10);
  const marks = Array.from({ length: 10 }, (_, k) => (Math.floor(low / step) + k) * step);
  const digits = high - low < 1.9 ? [1, 2, 5] : [1];
  const candidates = logarithmic ? marks.flatMap((mark) => digits.map((digit) => digit * 10 ** mark)) : marks;
  const ticks = candidates.filter((tick) => place(tick) >= low - 1e-6 && place(tick) <= high + 1e-6);
  const withZero = logarithmic && least === 0 ? [0, ...ticks.filter((tick) => tick >= 0.999 * smallest)] : ticks;
  /** @param {number} position */
  const valueAt = (position) => {
    const measure = low + ((high - low) * (position - from)) / (to - from);
    return logarithmic ? 10 ** measure : measure;
  };
  return { place, pixel, valueAt, logarithmic, at: (value) => pixel(place(value)), ticks: withZero };
}

/**
 * Empties a chart, and sizes it in pixels so that its text keeps its size on a narrow screen.
 * @param {string} id
 * @param {number} height
 * @param {string} title
 */
function blank(id, height, title) {
  const svg = byId(id);
  const width = Math.max(280, Math.round(svg.getBoundingClientRect().width));
  svg.replaceChildren();
  const attributes = { viewBox: `0 0 ${width} ${height}`, height, "font-size": 12, "font-family": "sans-serif" };
  for (const [name, value] of Object.entries(attributes)) svg.setAttribute(name, String(value));
  add(svg, "rect", { width, height, fill: "#fff" });
  add(svg, "text", { class: "title", x: 2, y: 14, "font-weight": 600 }, title);
  return { svg, width };
}

/**
 * @param {Element} svg
 * @param {Frame} frame
 * @param {{ name: string, ticks: number[], at: (value: number) => number }[]} axes across and up, in pixels
 */
function drawAxes(svg, { left, right, top, bottom }, [x, y]) {
  add(svg, "rect", { x: left, y: top, width: right - left, height: bottom - top, stroke: INK, fill: "none" });
  for (const tick of x.ticks) {
    add(svg, "path", { d: `M${x.at(tick)} ${bottom}v5`, stroke: INK });
    add(svg, "text", { x: x.at(tick), y: bottom + 18, "text-anchor": "middle" }, format(tick));
  }
  for (const tick of y.ticks) {
    add(svg, "path", { d: `M${left} ${y.at(tick)}h-5`, stroke: INK });
    add(svg, "text", { x: left - 7, y: y.at(tick) + 4, "text-anchor": "end" }, format(tick));
  }
  add(svg, "text", { class: "across", x: (left + right) / 2, y: bottom + 35, "text-anchor": "middle" }, x.name);
  add(svg, "text", { transform: `translate(11 ${(top + bottom) / 2}) rotate(-90)`, "text-anchor": "middle" }, y.name);
}

/**
 * @param {Element} svg
 * @param {number} y
 * @param {string[][]} entries a fill and a name each
 */
function drawLegend(svg, y, entries) {
  let x = 8;
  for (const [fill, name] of entries) {
    add(svg, "rect", { x, y: y - 10, width: 16, height: 11, fill, stroke: "#999" });
    add(svg, "text", { x: x + 20, y }, name);
    x += 32 + 6.6 * name.length;
  }
}

/**
 * A path through points, broken where one has no value.
 * @param {number[][]} points
 */
function pathOf(points) {
  /** @param {number[] | undefined} point */
  const isThere = (point) => point?.every(Number.isFinite);
  return points.map((point, k) => (isThere(point) ? `${isThere(points[k - 1]) ? "L" : "M"}${point[0].toFixed(1)} ${point[1].toFixed(1)}` : "")).join("");
}
