// The page as plain data, and making the document match it.

const SVG = "http://www.w3.org/2000/svg";

/**
 * An attribute whose name starts with `on` is a handler, and `onmount` is given the new element. An element is
 * never reused for a node with another `key`. A child that is not there still holds its place.
 * @param {string} tag
 * @param {Record<string, unknown>} [attributes]
 * @param {(Child | Child[])[]} children
 * @returns {PageNode}
 */
export function node(tag, attributes = {}, ...children) {
  return { tag, attributes, children: children.flat().map((child) => child || "") };
}

/**
 * The same function, which gives the very same result for as long as its arguments are the same. `patch` passes such nodes over.
 * @template {unknown[]} Arguments
 * @template Result
 * @param {(...given: Arguments) => Result} draw
 * @returns {(...given: Arguments) => Result}
 */
export function remembered(draw) {
  /** @type {{ given: Arguments, result: Result } | undefined} */
  let last;
  return (...given) => {
    if (!last || last.given.some((own, index) => own !== given[index]))
      last = { given, result: draw(...given) };
    return last.result;
  };
}

/**
 * @param {PageNode | string} own
 * @returns {Node}
 */
export function create(own, isInSvg = false) {
  if (typeof own === "string") return document.createTextNode(own);
  const isSvg = isInSvg || own.tag === "svg";
  const element = isSvg ? document.createElementNS(SVG, own.tag) : document.createElement(own.tag);
  fill(element, node(own.tag), own);
  const { onmount } = own.attributes;
  if (typeof onmount === "function") queueMicrotask(() => onmount(element));
  return element;
}

/**
 * Changes what was made from `before` until it shows `after`. Elements stay where they can, with their focus.
 * @param {ChildNode} shown
 * @param {PageNode | string} before
 * @param {PageNode | string} after
 */
export function patch(shown, before, after) {
  if (before === after) return;
  if (typeof before === "string" && typeof after === "string") {
    shown.textContent = after;
  } else if (typeof before === "string" || typeof after === "string" || !isAlike(before, after)) {
    shown.replaceWith(create(after, shown.parentElement?.namespaceURI === SVG));
  } else {
    fill(/** @type {Element} */ (shown), before, after);
  }
}

/**
 * @param {PageNode} one
 * @param {PageNode} other
 */
function isAlike(one, other) {
  return one.tag === other.tag && one.attributes.key === other.attributes.key;
}

/**
 * @param {Element} element
 * @param {PageNode} before
 * @param {PageNode} after
 */
function fill(element, before, after) {
  let shown = element.firstChild;
  for (let index = 0; index < Math.max(before.children.length, after.children.length); index++) {
    const next = shown?.nextSibling ?? null;
    const child = after.children[index];
    if (index >= before.children.length)
      element.append(create(child, element.namespaceURI === SVG));
    else if (index >= after.children.length) shown?.remove();
    else if (shown) patch(shown, before.children[index], child);
    shown = next;
  }

  for (const name of Object.keys({ ...before.attributes, ...after.attributes })) {
    const value = after.attributes[name];
    if (["key", "value", "onmount"].includes(name) || value === before.attributes[name]) continue;
    if (name.startsWith("on")) Object.assign(element, { [name]: value ?? null });
    else if (value === undefined || value === false) element.removeAttribute(name);
    else element.setAttribute(name, value === true ? "" : String(value));
  }
  if ("value" in after.attributes)
    showValue(element, before.attributes.value, after.attributes.value);
}

/**
 * Text that is being typed is left alone, unless the value that it stands for has changed.
 * @param {Element} element
 * @param {unknown} before
 * @param {unknown} after
 */
function showValue(element, before, after) {
  const control = /** @type {HTMLInputElement} */ (element);
  const isBeingTyped =
    control === document.activeElement && ["text", "search", "textarea"].includes(control.type);
  if (control.value !== String(after) && (!isBeingTyped || before !== after))
    control.value = String(after);
}
