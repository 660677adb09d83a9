/** @file Keeps the values of chosen fields, and decides which of them a line may join. */
import { Chart, SLOTS } from "./chart.js";
import { html, reconcile, setText } from "./dom.js";

/** @typedef {{id: number, time: number, publisher: string, values: Record<string, number>}} Sample */

const MOST_SAMPLES = 300;
/** A silence is a gap if it is longer than this, and than a few of the intervals before it. */
const GAP_MILLIS = 1000;
const GAP_INTERVALS = 3;

/** @type {(path: string[]) => string} */
export const keyOf = (path) => path.map((name) => name.replace(/[.\\]/g, "\\$&")).join(".");

export class Plot {
  /** @type {Map<string, number>} the chart's slot of each chosen field */
  #slots;
  /** @type {Sample[]} */
  #samples;
  /** @type {Map<string, number> | null} the numbers of the latest message */
  #latest = null;
  #figure;
  #chart;
  #onChange;

  /**
   * @param {HTMLElement} figure holds a figcaption, and a place for the chart
   * @param {string[]} keys the fields to plot
   * @param {Sample[]} samples those from before a reload
   * @param {() => void} onChange runs when a field has been added or removed
   */
  constructor(figure, keys, samples, onChange) {
    this.#figure = figure;
    this.#slots = new Map([...new Set(keys)].slice(0, SLOTS.length).map((key, slot) => [key, slot]));
    this.#samples = samples;
    this.#onChange = onChange;
    this.#chart = new Chart(figure.lastElementChild, (slot) => figure.querySelector(`.series-${slot}`));
    this.draw();
  }

  get keys() {
    return [...this.#slots.keys()];
  }

  get isFull() {
    return this.#slots.size === SLOTS.length;
  }

  get samples() {
    return this.#samples;
  }

  /** @param {string} key of the field to add or remove */
  toggle(key) {
    if (!this.#slots.delete(key) && !this.isFull) {
      this.#slots.set(key, SLOTS.find((slot) => ![...this.#slots.values()].includes(slot)));
      this.#samples.at(-1).values = this.#values();
    }
    this.draw();
    this.#onChange();
  }

  /** @param {import("./server.js").Message & {time: number}} message */
  add({ id, time, publisher, fields }) {
    this.#latest = new Map(numbers(fields, []));
    const last = this.#samples.at(-1);
    if (id === last?.id) return;
    const sample = { id, time: Math.max(time, (last?.time ?? 0) + 1), publisher, values: this.#values() };
    this.#samples = [...this.#samples, sample].slice(-MOST_SAMPLES);
  }

  draw() {
    this.#figure.hidden = this.#slots.size === 0;
    reconcile(
      this.#figure.firstElementChild,
      [...this.#slots],
      String,
      ([key, slot]) => {
        const button = html("button", { class: `series-${slot}`, title: "Remove from the plot" }, html("bdi"));
        button.addEventListener("click", () => this.toggle(key));
        return button;
      },
      (button, [key]) => setText(button.firstChild, this.#latest?.has(key) === false ? `${key} (absent)` : key),
    );
    if (!this.#figure.hidden) this.#chart.draw(this.#points());
  }

  close() {
    this.#slots.clear();
    this.draw();
    this.#chart.close();
  }

  #values() {
    return Object.fromEntries(this.keys.map((key) => [key, this.#latest.get(key)]));
  }

  /** A point without values is a gap. */
  #points() {
    const points = this.#samples.flatMap(({ time, values }, index) => {
      const point = { time, values: [] };
      for (const [key, slot] of this.#slots) if (Number.isFinite(values[key])) point.values[slot] = values[key];
      return this.#continues(index) ? [point] : [{ time: time - 0.5, values: [] }, point];
    });
    return points.slice(Math.max(0, points.findIndex(({ values }) => values.length)));
  }

  #continues(index) {
    const [earlier, last, sample] = [2, 1, 0].map((back) => this.#samples[index - back]);
    const usual = earlier ? last.time - earlier.time : 0;
    return sample.publisher === last?.publisher && sample.time - last.time <= Math.max(GAP_MILLIS, GAP_INTERVALS * usual);
  }
}

function* numbers(fields, parentPath) {
  for (const { name, number, children } of fields) {
    if (children) yield* numbers(children, [...parentPath, name]);
    else if (number !== undefined) yield [keyOf([...parentPath, name]), number];
  }
}
