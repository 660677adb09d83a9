/** @file Shows a decoded message as a tree that stays as the user folded it. */
import { html, reconcile, setText } from "./dom.js";
import { keyOf } from "./plot.js";

/** @typedef {import("./server.js").Field} Field */

const MOST_UNFOLDED = 12;

/**
 * @param {HTMLElement} list
 * @param {Field[]} fields
 * @param {import("./plot.js").Plot} plot what the check boxes of numbers control
 * @param {string[]} parentPath
 */
export function showFields(list, fields, plot, parentPath = []) {
  reconcile(
    list,
    fields,
    (field) => `${Boolean(field.children)} ${field.name}`,
    (field) => create(field, plot, [...parentPath, field.name]),
    (item, field) => {
      const path = [...parentPath, field.name];
      setText(item.querySelector(".value"), field.text);
      if (field.children) {
        showFields(item.querySelector("ul"), field.children, plot, path);
      } else {
        const box = item.querySelector("input");
        box.checked = plot.keys.includes(keyOf(path));
        box.disabled = plot.isFull && !box.checked;
        box.hidden = field.number === undefined && !box.checked;
      }
    },
  );
}

function create(field, plot, path) {
  const texts = [html("bdi", { class: "key" }, field.name), html("bdi", { class: "value" })];
  if (field.children) {
    const branch = html("details", {}, html("summary", {}, ...texts), html("ul"));
    branch.open = field.children.length <= MOST_UNFOLDED;
    return html("li", {}, branch);
  }
  const box = html("input", { type: "checkbox", "aria-label": `Plot ${keyOf(path)}` });
  box.addEventListener("change", () => plot.toggle(keyOf(path)));
  return html("li", {}, html("label", {}, ...texts, box));
}
