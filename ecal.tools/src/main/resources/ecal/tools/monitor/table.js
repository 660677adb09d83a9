/** @file A sortable, filterable table whose rows outlive updates, and with them focus, selection and scroll position. */
import { html, onActivate, reconcile, setAttributes, setText } from "./dom.js";
import { compareText, matches } from "./text.js";

/**
 * @typedef {object} Column
 * @property {string} title
 * @property {(row: any) => string | number} value what the column sorts by
 * @property {(value: any, row: any) => string} [format]
 * @property {(row: any) => string} [detail] the cell's tooltip, which the filter searches too
 * @property {string} [style] CSS classes of the column
 * @property {(row: any) => string} [tone] CSS classes of one cell's text
 */

export class Table {
  #body = html("tbody");
  #headers;
  #columns;
  #keyOf;
  #onChoose;
  #sorted = 0;
  #descending;
  #shown = { rows: [], filter: "", chosen: null };

  /**
   * @param {HTMLElement} parent
   * @param {Column[]} columns
   * @param {{keyOf: (row: any) => unknown, descending?: boolean, onChoose?: (row: any) => void}} options
   */
  constructor(parent, columns, { keyOf, descending = false, onChoose }) {
    this.#columns = columns;
    this.#keyOf = keyOf;
    this.#descending = descending;
    this.#onChoose = onChoose;
    this.#headers = columns.map((column, index) => {
      const button = html("button", {}, column.title);
      button.addEventListener("click", () => this.#sortBy(index));
      return html("th", { scope: "col", class: column.style ?? "" }, button);
    });
    this.#body.addEventListener("keydown", (event) => this.#moveFocus(event));
    this.#body.addEventListener("focusin", (event) => this.#makeTabStop(event.target));
    parent.append(html("table", {}, html("thead", {}, html("tr", {}, ...this.#headers)), this.#body));
  }

  /**
   * @param {object[]} rows
   * @param {string} filter
   * @param {unknown} chosen the key of the row to mark
   * @returns {number} how many rows pass the filter
   */
  show(rows, filter, chosen) {
    this.#shown = { rows, filter, chosen };
    const { value } = this.#columns[this.#sorted];
    const visible = rows
      .filter((row) => matches(filter, this.#columns.flatMap((column) => [textOf(column, row), column.detail?.(row)])))
      .sort((a, b) => compare(value(a), value(b)) || compare(this.#keyOf(a), this.#keyOf(b)));
    if (this.#descending) visible.reverse();
    reconcile(this.#body, visible, this.#keyOf, (row) => this.#create(row), (line, row) => this.#update(line, row));
    if (visible.length && !this.#body.querySelector('[tabindex="0"]')) this.#makeTabStop(this.#body.firstChild);
    this.#headers.forEach((header, index) => {
      header.ariaSort = index !== this.#sorted ? null : this.#descending ? "descending" : "ascending";
    });
    return visible.length;
  }

  #create(row) {
    const cells = this.#columns.map((column) => html("td", { class: column.style ?? "" }, html("bdi")));
    const line = html("tr", { tabindex: -1 }, ...cells);
    if (this.#onChoose) onActivate(line, () => this.#onChoose(row));
    return line;
  }

  #update(line, row) {
    setAttributes(line, { "aria-current": this.#keyOf(row) === this.#shown.chosen });
    this.#columns.forEach((column, index) => {
      const content = line.children[index].firstChild;
      const text = textOf(column, row);
      setText(content, text);
      setAttributes(content, { class: column.tone?.(row) ?? "", title: column.detail?.(row) ?? text });
    });
  }

  #sortBy(index) {
    this.#descending = index === this.#sorted && !this.#descending;
    this.#sorted = index;
    this.show(this.#shown.rows, this.#shown.filter, this.#shown.chosen);
  }

  #makeTabStop(line) {
    this.#body.querySelector('[tabindex="0"]')?.setAttribute("tabindex", "-1");
    line.tabIndex = 0;
  }

  #moveFocus(event) {
    const target = {
      ArrowDown: event.target.nextSibling,
      ArrowUp: event.target.previousSibling,
      Home: this.#body.firstChild,
      End: this.#body.lastChild,
    }[event.key];
    if (!target) return;
    event.preventDefault();
    target.focus();
  }
}

const textOf = (column, row) => (column.format ?? String)(column.value(row), row);

const compare = (a, b) => (typeof a === "number" ? a - b : compareText(a, b));
