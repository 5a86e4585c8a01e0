// A view as a code: the end of the page's address, and what is copied. It holds nothing of the server.

/** Safari throws after 100 changes of the address in 30 seconds. */
const LEAST_GAP_MS = 400;

/** @typedef {(value: any) => boolean} Test */

/** @type {Test} */
const isText = (value) => typeof value === "string";
/** @type {Test} */
const isFlag = (value) => typeof value === "boolean";
/** @type {(test: Test) => Test} */
const listOf = (test) => (value) => Array.isArray(value) && value.every(test);
/** @type {(test: Test) => Test} */
const tableOf = (test) => (value) =>
  value?.constructor === Object && Object.values(value).every(test);

/** @type {Record<keyof View, Test>} */
const TESTS = {
  point: tableOf(isText),
  isPhysical: isFlag,
  time: (time) => Number.isFinite(time) && time > 0,
  isLinearTime: isFlag,
  quantity: isText,
  curve: isText,
  x: isText,
  y: isText,
  ranges: tableOf(
    (range) =>
      [range?.from, range?.to].every(Number.isFinite) &&
      range.from < range.to &&
      isText(range.unit) &&
      isFlag(range.isLog),
  ),
  zooms: listOf(
    (zoom) => zoom?.factor > 0 && listOf(Number.isFinite)(zoom.about) && zoom.about.length === 2,
  ),
  kept: listOf((own) => tableOf(isText)(own?.point) && Number.isInteger(own.colour)),
  showsPressure: isFlag,
};

/**
 * @param {View} view
 * @returns {string} of letters that need no quotes in a shell, with a checksum
 */
export function encode(view) {
  const bytes = new TextEncoder().encode(JSON.stringify(view));
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  const body = base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
  return `${body}.${checksum(body)}`;
}

/**
 * @param {string} text a code, or a command or an address that ends with one. An email may have broken its lines.
 * @returns {View}
 */
export function decode(text) {
  const [body, sum] = text
    .replace(/^.*(--view[ =]|#view=)/s, "")
    .replace(/\s/g, "")
    .split(".");
  const damage = new Error(
    "That view is damaged: a part of it is missing or changed. Copy all of it again.",
  );
  if (sum !== checksum(body)) throw damage;
  let view;
  try {
    const letters = atob(body.replaceAll("-", "+").replaceAll("_", "/"));
    view = JSON.parse(
      new TextDecoder().decode(Uint8Array.from(letters, (letter) => letter.charCodeAt(0))),
    );
  } catch {
    throw damage;
  }
  if (!Object.entries(TESTS).every(([name, test]) => test(view?.[name]))) throw damage;
  return view;
}

/**
 * Hands each address to `push`, but for those that a later one overtakes while it waits for its turn.
 * @param {(hash: string) => void} push
 */
export function makeWriter(push) {
  let waiting = "";
  let isResting = false;

  function flush() {
    isResting = waiting !== "";
    if (!isResting) return;
    push(waiting);
    waiting = "";
    setTimeout(flush, LEAST_GAP_MS);
  }

  return {
    /** @param {View} view */
    write(view) {
      waiting = `#view=${encode(view)}`;
      if (!isResting) flush();
    },
    cancel() {
      waiting = "";
    },
  };
}

/** @param {string} text its 32-bit FNV-1a hash */
function checksum(text) {
  let hash = 0x811c9dc5;
  for (const letter of text) hash = Math.imul(hash ^ letter.charCodeAt(0), 0x01000193);
  return (hash >>> 0).toString(36);
}
