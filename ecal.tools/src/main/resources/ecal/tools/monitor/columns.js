/** @file The columns of the four tables. */
import { rate, size, timeOfDay } from "./text.js";

/** @typedef {import("./table.js").Column} Column */

const quiet = () => "quiet";

/** @type {(topic: import("./server.js").Topic) => string[]} */
const layersOf = (topic) => [...new Set(topic.subscribers.flatMap((subscriber) => subscriber.layers))].sort();

/** @type {(title: string, endsOf: (topic: import("./server.js").Topic) => import("./server.js").End[]) => Column} */
const ends = (title, endsOf) => ({
  title,
  value: (topic) =>
    [...Map.groupBy(endsOf(topic), (end) => end.name)]
      .map(([name, alike]) => (alike.length > 1 ? `${name} ×${alike.length}` : name))
      .sort()
      .join(", "),
  detail: (topic) => endsOf(topic).map((end) => `${end.process} ${end.lag?.lagging ? end.lag.text : ""}`.trim()).sort().join("\n"),
  style: "ends minor",
});

/** That nobody lags can be said only if every subscriber tells. */
const worstLag = ({ subscribers }) =>
  subscribers[0]?.lag.seconds > 0 || subscribers.every(({ lag }) => lag.text) ? subscribers[0]?.lag : undefined;

/** @type {Column[]} */
export const TOPICS = [
  { title: "Topic", value: (topic) => topic.name, style: "name" },
  { title: "Type", value: (topic) => topic.type, style: "extra", tone: quiet },
  ends("Publishers", (topic) => topic.publishers),
  ends("Subscribers", (topic) => topic.subscribers),
  {
    title: "Lag",
    value: (topic) => worstLag(topic)?.seconds ?? -1,
    format: (_, topic) => worstLag(topic)?.text ?? "–",
    style: "number",
    tone: (topic) => (worstLag(topic)?.lagging ? "badge lagging" : "quiet"),
  },
  { title: "Rate", value: (topic) => topic.rate, format: rate, style: "number" },
  { title: "Size", value: (topic) => topic.size, format: (bytes) => (bytes ? size(bytes) : "–"), style: "number extra" },
  { title: "Drops", value: (topic) => topic.drops, style: "number", tone: (topic) => (topic.drops ? "error" : "quiet") },
  {
    title: "Layer",
    value: (topic) => layersOf(topic).join(", "),
    style: "minor",
    tone: (topic) => `badge ${layersOf(topic).length === 1 ? layersOf(topic)[0] : "mixed"}`,
  },
  { title: "Note", value: (topic) => topic.problem, style: "minor", tone: () => "warning" },
];

/** @type {Column[]} */
export const PROCESSES = [
  { title: "Process", value: (process) => process.name, style: "name" },
  { title: "State", value: (process) => process.state, tone: (process) => `badge ${process.state}` },
  { title: "Info", value: (process) => process.info },
  { title: "Host", value: (process) => process.host },
  { title: "PID", value: (process) => process.pid, style: "number" },
  { title: "Runtime", value: (process) => process.runtime },
  { title: "Command", value: (process) => process.command, tone: quiet },
];

/** @type {Column[]} */
export const SERVICES = [
  { title: "Service", value: (service) => service.name, style: "name" },
  { title: "Role", value: (service) => service.role, tone: () => "badge" },
  { title: "Process", value: (service) => service.process },
  { title: "Calls", value: (service) => service.calls, style: "number" },
  { title: "Methods", value: (service) => service.methods, style: "prose" },
];

/** @type {Column[]} */
export const LOG = [
  { title: "Time", value: (entry) => entry.time, format: timeOfDay, tone: quiet },
  { title: "Level", value: (entry) => entry.level, tone: (entry) => `badge ${entry.level}` },
  { title: "Process", value: (entry) => entry.process },
  { title: "Host", value: (entry) => entry.host, tone: quiet },
  { title: "Message", value: (entry) => entry.message, style: "prose" },
];
