/** @file Builds and updates elements. Strings only ever become text nodes and attribute values, never markup. */

/** @typedef {Record<string, string | number | boolean>} Attributes */

/** @type {(tag: string, attributes?: Attributes, ...children: (Node | string)[]) => HTMLElement} */
export const html = (tag, attributes = {}, ...children) => fill(document.createElement(tag), attributes, children);

/** @type {(tag: string, attributes?: Attributes, ...children: (Node | string)[]) => SVGElement} */
export const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

/** @type {(id: string) => HTMLElement} */
export const byId = (id) => document.getElementById(id);

function fill(element, attributes, children) {
  setAttributes(element, attributes);
  element.append(...children);
  return element;
}

/** @type {(element: Element, attributes: Attributes) => void} */
export function setAttributes(element, attributes) {
  for (const [name, value] of Object.entries(attributes)) {
    if (element.getAttribute(name) !== String(value)) element.setAttribute(name, String(value));
  }
}

/**
 * Leaves equal text alone, so that what the user has selected stays selected.
 * @type {(element: Element, text: string) => void}
 */
export function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

/** @type {WeakMap<Element, Map<unknown, Element>>} */
const childrenByKey = new WeakMap();

/**
 * Gives `parent` one child for each item, in order. An item keeps its element for as long as its key is there.
 * @template T
 * @param {Element} parent
 * @param {T[]} items
 * @param {(item: T) => unknown} keyOf
 * @param {(item: T) => Element} create
 * @param {(element: Element, item: T) => void} update
 */
export function reconcile(parent, items, keyOf, create, update) {
  const before = childrenByKey.get(parent) ?? new Map();
  const after = new Map();
  for (const item of items) {
    const key = keyOf(item);
    if (!after.has(key)) after.set(key, before.get(key) ?? create(item));
    update(after.get(key), item);
  }
  for (const [key, element] of before) {
    if (!after.has(key)) element.remove();
  }
  let next = parent.firstElementChild;
  for (const element of after.values()) {
    // Moving an element takes the focus from it, so the others move around that one.
    if (element === next || element.contains(document.activeElement)) next = element.nextElementSibling;
    else parent.insertBefore(element, next);
  }
  childrenByKey.set(parent, after);
}

/**
 * Runs `action` on a click, Enter or Space.
 * @type {(element: Element, action: () => void) => void}
 */
export function onActivate(element, action) {
  element.addEventListener("click", action);
  element.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" && event.key !== " ") return;
    event.preventDefault();
    action();
  });
}
