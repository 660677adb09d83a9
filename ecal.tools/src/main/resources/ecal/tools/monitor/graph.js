/** @file Draws who publishes to whom, over which layer. */
import { html, onActivate, reconcile, setAttributes, setText, svg } from "./dom.js";
import { layOut } from "./layout.js";
import { labels, matches } from "./text.js";

const WIDTH = 880;
const COLUMNS = [
  { title: "Publishing processes", x: 120, half: 104, characters: 26 },
  { title: "Topics", x: 410, half: 130, characters: 32 },
  { title: "Subscribing processes", x: 760, half: 104, characters: 26 },
];
const LAYERS = ["ring", "shm", "udp", "tcp", "in-process", "unknown", "none"];

export class Graph {
  #edges = svg("g");
  #nodes = svg("g");
  #drawing;
  #regroup = html("button", { hidden: "" }, "Bundle again");
  #opened = new Set();
  #pointedAt = null;
  #shown = { topics: [], filter: "", chosen: null };
  #actions;

  /**
   * @param {HTMLElement} parent
   * @param {{onTopic: (name: string) => void, onProcess: (label: string) => void}} actions
   */
  constructor(parent, { onTopic, onProcess }) {
    this.#actions = { topic: onTopic, process: onProcess, bundle: (route) => this.#open(route) };
    this.#regroup.addEventListener("click", () => {
      this.#opened.clear();
      this.#redraw();
    });
    const headings = COLUMNS.map(({ title, x }) => svg("text", { class: "heading", x, y: 26 }, title));
    this.#drawing = svg("svg", { class: "graph" }, ...headings, this.#edges, this.#nodes);
    const hint = html("span", { class: "quiet" }, "Choose a topic, a bundle or a process.");
    const legend = LAYERS.map((layer) => html("span", { class: `badge ${layer}` }, layer));
    parent.append(html("p", { class: "legend" }, hint, this.#regroup, ...legend), this.#drawing);
  }

  /**
   * @param {import("./server.js").Topic[]} topics
   * @param {string} filter
   * @param {string | null} chosen the name of the topic to mark
   * @returns {number} how many topics pass the filter
   */
  show(topics, filter, chosen) {
    this.#shown = { topics, filter, chosen };
    const visible = topics.filter(({ name, type, publishers, subscribers }) =>
      matches(filter, [name, type, ...[...publishers, ...subscribers].flatMap(({ process, layers = [] }) => [process, ...layers])]),
    );
    const { nodes, edges, height } = layOut(visible, this.#opened);
    if (!nodes.some((node) => node.key === this.#pointedAt)) this.#pointedAt = null;
    setAttributes(this.#drawing, { viewBox: `0 0 ${WIDTH} ${height}` });
    this.#regroup.hidden = this.#opened.size === 0;
    const short = COLUMNS.map(({ characters }, column) =>
      labels(nodes.filter((node) => node.column === column).map((node) => node.label), characters),
    );
    reconcile(
      this.#nodes,
      nodes,
      (node) => node.key,
      (node) => this.#create(node),
      (box, node) => this.#place(box, node, short[node.column].get(node.label)),
    );
    reconcile(
      this.#edges,
      edges,
      ({ from, to, layer }) => JSON.stringify([from.key, to.key, layer]),
      ({ layer }) => svg("path", {}, svg("title", {}, layer)),
      (path, edge) => this.#route(path, edge),
    );
    return visible.length;
  }

  #create({ key, kind, id, column }) {
    const { half } = COLUMNS[column];
    const outline = svg("rect", { x: -half, y: -14, width: 2 * half, height: 28, rx: kind === "process" ? 5 : 14 });
    const texts = [svg("text", { class: "layers", x: half + 6, y: -6 }), svg("text", { y: 4.5 })];
    const box = svg("g", { class: `node ${kind}`, role: "button", tabindex: 0 }, svg("title"), outline, ...texts);
    onActivate(box, () => this.#actions[kind](id));
    box.addEventListener("pointerenter", () => this.#pointAt(key));
    box.addEventListener("focus", () => box.matches(":focus-visible") && this.#pointAt(key));
    for (const event of ["pointerleave", "blur"]) box.addEventListener(event, () => this.#pointAt(null));
    return box;
  }

  #place(box, { kind, id, label, layers, column, y }, shortLabel) {
    const { x } = COLUMNS[column];
    setAttributes(box, { transform: `translate(${x} ${y})`, "aria-current": kind === "topic" && id === this.#shown.chosen });
    setText(box.firstChild, label);
    setText(box.querySelector(".layers"), layers.join(", "));
    setText(box.lastChild, shortLabel);
  }

  #route(path, { from, to, layer }) {
    const start = COLUMNS[from.column].x + COLUMNS[from.column].half;
    const end = COLUMNS[to.column].x - COLUMNS[to.column].half;
    const bend = (start + end) / 2;
    const faint = this.#pointedAt !== null && this.#pointedAt !== from.key && this.#pointedAt !== to.key;
    setAttributes(path, {
      class: faint ? `${layer} faint` : layer,
      d: `M${start} ${from.y}C${bend} ${from.y} ${bend} ${to.y} ${end - 7} ${to.y}H${end}m-6 -4l6 4l-6 4`,
    });
  }

  #open(route) {
    this.#opened.add(route);
    this.#redraw();
    this.#regroup.focus();
  }

  #pointAt(key) {
    this.#pointedAt = key;
    // Later, as removing a focused node in the middle of a redraw comes here too.
    queueMicrotask(() => this.#redraw());
  }

  #redraw() {
    this.show(this.#shown.topics, this.#shown.filter, this.#shown.chosen);
  }
}
