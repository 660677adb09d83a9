/** @file What the user has chosen lives in the URL's fragment, so that a reload or a link shows the same. */

/** @typedef {{view: string, topic?: string | null, filter?: string, plot?: string[]}} Choice */

/** @type {(choice: Choice) => string} */
export function fragmentOf({ view, topic, filter, plot = [] }) {
  const query = new URLSearchParams([...(filter ? [["filter", filter]] : []), ...plot.map((key) => ["plot", key])]);
  return `#${view}${topic ? `/${encodeURIComponent(topic)}` : ""}${query.size ? `?${query}` : ""}`;
}

/** @type {() => Required<Choice>} */
export function readFragment() {
  const [, view, topic, rest] = location.hash.match(/^#?([^/?]*)\/?([^?]*)(.*)/);
  const query = new URLSearchParams(rest);
  return {
    view,
    // Unlike decodeURIComponent, this takes a stray percent sign.
    topic: new URLSearchParams(`topic=${topic}`).get("topic") || null,
    filter: query.get("filter") ?? "",
    plot: query.getAll("plot"),
  };
}
