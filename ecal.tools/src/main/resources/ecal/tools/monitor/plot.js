/** @file Plots chosen numeric fields against the time at which the page saw them. */
import { html, svg } from "./dom.js";

/** @typedef {import("./server.js").Field} Field */
/** @typedef {{path: string[], colour: number, points: {time: number, value: number}[]}} Series */

const WINDOW_MILLIS = 30_000;
const COLOURS = [0, 1, 2, 3, 4, 5];
const AREA = { left: 62, right: 436, top: 10, bottom: 140 };

export class Plot {
  /** @type {Map<string, Series>} */
  #series = new Map();
  #latest = [];
  #figure;

  /** @param {HTMLElement} figure holds a figcaption and an svg */
  constructor(figure) {
    this.#figure = figure;
    this.draw();
  }

  /** @param {string[]} path */
  has(path) {
    return this.#series.has(JSON.stringify(path));
  }

  /**
   * Adds or removes a field. When the colours run out, the oldest series gives way.
   * @param {string[]} path
   */
  toggle(path) {
    const key = JSON.stringify(path);
    if (!this.#series.delete(key)) {
      if (this.#series.size === COLOURS.length) this.#series.delete(this.#series.keys().next().value);
      const taken = [...this.#series.values()].map((series) => series.colour);
      this.#series.set(key, { path, colour: COLOURS.find((colour) => !taken.includes(colour)), points: [] });
      this.#extend(this.#series.get(key));
    }
    this.draw();
  }

  /** @param {Field[]} fields a new message */
  add(fields) {
    this.#latest = fields;
    for (const series of this.#series.values()) this.#extend(series);
  }

  draw() {
    const all = [...this.#series.values()];
    this.#figure.hidden = all.length === 0;
    const now = performance.now();
    for (const series of all) series.points = series.points.filter(({ time }) => now - time <= WINDOW_MILLIS);
    const points = all.flatMap((series) => series.points);
    const [low, high] = range(points.map((point) => point.value));
    const span = Math.max(5000, ...points.map(({ time }) => now - time));
    const x = (time) => AREA.right - ((now - time) / span) * (AREA.right - AREA.left);
    const y = (value) => AREA.bottom - ((value - low) / (high - low)) * (AREA.bottom - AREA.top);
    const grid = [low, low / 2 + high / 2, high].flatMap((value) => [
      svg("line", { x1: AREA.left, x2: AREA.right, y1: y(value), y2: y(value) }),
      svg("text", { x: AREA.left - 6, y: y(value) + 3 }, tick(value)),
    ]);
    const lines = all.map((series) => {
      // The last value holds until now, so that a single message draws a line too.
      const held = series.points.slice(-1).map(({ value }) => ({ time: now, value }));
      const corners = [...series.points, ...held].map(({ time, value }) => `${x(time)},${y(value)}`);
      return svg("polyline", { class: `series-${series.colour}`, points: corners.join(" ") });
    });
    this.#figure.querySelector("svg").replaceChildren(
      ...grid,
      svg("text", { x: AREA.left + 30, y: AREA.bottom + 15 }, `−${Math.round(span / 1000)} s`),
      svg("text", { x: AREA.right, y: AREA.bottom + 15 }, "now"),
      ...lines,
    );
    this.#figure
      .querySelector("figcaption")
      .replaceChildren(...all.map(({ path, colour }) => html("bdi", { class: `series-${colour}` }, `● ${path.join(".")}`)));
  }

  #extend({ path, points }) {
    const field = path.reduce((at, name) => at?.children?.find((child) => child.name === name), { children: this.#latest });
    if (field?.number !== undefined) points.push({ time: performance.now(), value: field.number });
  }
}

function range(values) {
  if (values.length === 0) return [0, 1];
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const margin = low === high ? Math.max(1, Math.abs(low) / 100) : 0;
  // Round bounds read better, and move less often.
  const step = 10 ** Math.floor(Math.log10(high - low + 2 * margin)) / 2;
  return [Math.floor((low - margin) / step) * step, Math.ceil((high + margin) / step) * step];
}

function tick(value) {
  const magnitude = Math.abs(value);
  if (magnitude >= 1e7 || (magnitude > 0 && magnitude < 0.001)) return value.toExponential(2);
  return String(Number(value.toPrecision(7)));
}
