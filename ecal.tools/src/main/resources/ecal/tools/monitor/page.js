/** @file Joins the views to the server. */
import { fragmentOf, readFragment } from "./address.js";
import * as columns from "./columns.js";
import { byId, setText } from "./dom.js";
import { Graph } from "./graph.js";
import { poll } from "./server.js";
import { Table } from "./table.js";
import { TopicPanel } from "./topic.js";

const PAUSE_MILLIS = 500;
const LOG_ENTRIES = 1000;

const filter = byId("filter");
const byIdField = { keyOf: (row) => row.id };
const views = {
  topics: new Table(byId("topics-view"), columns.TOPICS, { keyOf: (topic) => topic.name, onChoose: (topic) => choose(topic.name) }),
  graph: new Graph(byId("graph-view"), { onTopic: choose, onProcess: setFilter }),
  processes: new Table(byId("processes-view"), columns.PROCESSES, { ...byIdField, onChoose: showTopicsOf }),
  services: new Table(byId("services-view"), columns.SERVICES, byIdField),
  log: new Table(byId("log-view"), columns.LOG, { ...byIdField, descending: true }),
};
const rows = { topics: [], graph: [], processes: [], services: [], log: [] };
const filters = {};
let view = "topics";
/** @type {TopicPanel | null} */
let panel = null;

/** When the last overview was asked for, or 0 if it proves nobody's absence. */
let completeAt = 0;

const fragment = (changes) =>
  fragmentOf({ view, topic: panel?.name, filter: filters[view], plot: panel?.plotted, ...changes });

/** @param {string | null} topic */
function choose(topic) {
  if (topic !== panel?.name) location.hash = fragment({ topic, plot: [] });
}

function showTopicsOf({ process }) {
  location.hash = fragment({ view: "topics", filter: process });
}

function setFilter(text) {
  filters[view] = filter.value = text;
  remember();
}

/** Without a step in the browser's history. */
function remember() {
  render();
  history.replaceState(null, "", fragment());
}

function followFragment() {
  const chosen = readFragment();
  view = Object.hasOwn(views, chosen.view) ? chosen.view : "topics";
  filters[view] = filter.value = chosen.filter;
  if (chosen.topic !== panel?.name || String(chosen.plot) !== String(panel.plotted)) {
    panel?.close();
    panel = chosen.topic && new TopicPanel(chosen.topic, chosen.plot, { onPlot: remember, onProcess: showTopicsOf });
  }
  render();
}

function render() {
  Object.keys(views).forEach((name, index) => {
    const link = document.querySelectorAll("nav a")[index];
    link.href = fragment({ view: name, filter: filters[name] });
    link.ariaCurrent = String(name === view);
    if (link.firstElementChild) setText(link.firstElementChild, String(rows[name].length));
    byId(`${name}-view`).hidden = name !== view;
  });
  const shown = views[view].show(rows[view], filter.value, panel?.name ?? null);
  byId(`${view}-view`).querySelector(".empty").hidden = rows[view].length > 0;
  byId("no-match").hidden = shown > 0 || rows[view].length === 0;
  panel?.describe(rows.topics.find((topic) => topic.name === panel.name), completeAt);
}

function showStatus(connected, notice) {
  document.body.classList.toggle("disconnected", !connected);
  byId("status").className = `badge ${connected ? "healthy" : "error"}`;
  setText(byId("status"), connected ? "connected" : "disconnected");
  setText(byId("banner"), notice);
  byId("banner").hidden = !notice;
}

function closeOrClear() {
  if (filter.value && (!panel || document.activeElement === filter || !byId("no-match").hidden)) return setFilter("");
  closePanel();
}

function closePanel() {
  byId(`${view}-view`).querySelector('[aria-current="true"]')?.focus();
  choose(null);
}

/** The arrow keys lead from the filter to what it has left, and Enter chooses the first of it. */
function leaveFilter(event) {
  const index = { ArrowDown: 0, Enter: 0, ArrowUp: -1 }[event.key];
  if (index === undefined || event.isComposing) return;
  event.preventDefault();
  const row = [...byId(`${view}-view`).querySelectorAll("tbody tr, .node:not(.process)")].at(index);
  row?.focus();
  if (event.key === "Enter") row?.dispatchEvent(new Event("click"));
}

filter.addEventListener("keydown", leaveFilter);
filter.addEventListener("input", () => setFilter(filter.value));
byId("close").addEventListener("click", closePanel);
byId("pause").addEventListener("click", ({ target }) => {
  target.ariaPressed = String(target.ariaPressed !== "true");
});
addEventListener("hashchange", followFragment);
addEventListener("keydown", (event) => {
  if (event.key === "Escape") closeOrClear();
  if (event.key === "/" && event.target !== filter) {
    event.preventDefault();
    filter.focus();
  }
});

followFragment();
poll(
  () => "api/system",
  PAUSE_MILLIS,
  (/** @type {import("./server.js").System} */ { topics, processes, services, incomplete }, askedAt) => {
    completeAt = incomplete ? 0 : askedAt;
    Object.assign(rows, { topics, graph: topics, processes, services });
    showStatus(true, incomplete ? "The system is too large to show in full. The list commands of ecal have no such limit." : "");
    render();
  },
  () => showStatus(false, "The monitor does not answer, so this is its last state. Start “ecal monitor” on the same port, and the page carries on."),
);
poll(
  () => `api/log?after=${rows.log.at(-1)?.id ?? 0}`,
  PAUSE_MILLIS,
  (/** @type {import("./server.js").LogEntry[]} */ entries) => {
    rows.log = [...rows.log, ...entries].slice(-LOG_ENTRIES);
    if (entries.length) render();
  },
  // The other loop reports a lost server.
  () => {},
);
