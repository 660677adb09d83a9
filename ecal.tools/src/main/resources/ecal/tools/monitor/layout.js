/** @file Arranges the graph in three columns: publishing processes, topics, subscribing processes. */
import { compareText, shared } from "./text.js";

/** @typedef {import("./server.js").Topic} Topic */
/**
 * @typedef {{key: string, kind: string, id: string, label: string, layers: string[], column: number,
 *   y: number}} GraphNode
 */
/** @typedef {{from: GraphNode, to: GraphNode, layer: string}} Edge */

const ROW = 34;
const TOP = 58;
const MOST_UNBUNDLED = 16;

/**
 * When there are many topics, those with the same ends and layers share one node.
 * @param {Topic[]} topics
 * @param {Set<string>} opened the ids of the bundles whose topics are to be shown one by one
 * @returns {{nodes: GraphNode[], edges: Edge[], height: number}}
 */
export function layOut(topics, opened) {
  const sorted = topics.map(routeOf).sort(
    (a, b) => compareText(a.senders.join(), b.senders.join()) || compareText(a.name, b.name),
  );
  const nodes = new Map();
  const edges = [];
  function node(column, kind, id, label = id) {
    const key = `${column} ${kind} ${id}`;
    if (!nodes.has(key)) nodes.set(key, { key, kind, id, label, layers: [], column, y: 0 });
    return nodes.get(key);
  }
  function connect(middle, { senders, receivers }) {
    middle.layers = [...new Set(receivers.map(({ layer }) => layer))];
    for (const sender of senders) edges.push({ from: node(0, "process", sender), to: middle, layer: "publishes" });
    for (const { process, layer } of receivers) {
      edges.push({ from: middle, to: node(2, "process", process), layer });
    }
  }
  for (const [route, members] of Map.groupBy(sorted, (topic) => JSON.stringify([topic.senders, topic.receivers]))) {
    if (topics.length > MOST_UNBUNDLED && members.length > 1 && !opened.has(route)) {
      connect(node(1, "bundle", route, `${members.length} topics: ${commonStart(members)}…`), members[0]);
    } else {
      for (const topic of members) connect(node(1, "topic", topic.name), topic);
    }
  }
  const columns = [0, 1, 2].map((column) => [...nodes.values()].filter((each) => each.column === column));
  columns[1].forEach((middle, index) => {
    middle.y = TOP + index * ROW;
  });
  placeBeside(columns[0], Map.groupBy(edges, (edge) => edge.from), (edge) => edge.to.y);
  placeBeside(columns[2], Map.groupBy(edges, (edge) => edge.to), (edge) => edge.from.y);
  return { nodes: columns.flat(), edges, height: Math.max(TOP, ...columns.flat().map((each) => each.y)) + ROW };
}

/** Who sends and who receives, in an order that changing figures leave alone. */
function routeOf({ name, publishers, subscribers }) {
  const pairs = subscribers.flatMap(({ process, layers }) => layers.map((layer) => JSON.stringify({ process, layer })));
  return {
    name,
    senders: [...new Set(publishers.map(({ process }) => process))].sort(),
    receivers: [...new Set(pairs)].sort().map((pair) => JSON.parse(pair)),
  };
}

/** Puts each process level with its topics, which keeps edges short, or else in the next free row. */
function placeBeside(processes, edgesOf, topicY) {
  for (const process of processes) {
    const levels = edgesOf.get(process).map(topicY);
    process.y = levels.reduce((sum, y) => sum + y) / levels.length;
  }
  let free = TOP;
  for (const process of processes.sort((a, b) => a.y - b.y)) {
    process.y = Math.max(process.y, free);
    free = process.y + ROW;
  }
}

function commonStart(topics) {
  const names = topics.map(({ name }) => name);
  return names[0].slice(0, shared(names)) || `${names[0]}, `;
}
