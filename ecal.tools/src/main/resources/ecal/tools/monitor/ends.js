/** @file Lists a topic's publishers and subscribers with their figures. */
import { html, reconcile, setAttributes, setText } from "./dom.js";
import { compareText, rate } from "./text.js";

/**
 * @param {HTMLElement} list
 * @param {import("./server.js").Topic | undefined} topic
 * @param {(end: import("./server.js").End) => void} onProcess
 */
export function showEnds(list, topic, onProcess) {
  const inOrder = (ends = []) =>
    ends.toSorted((a, b) => b.lag?.lagging - a.lag?.lagging || compareText(a.process, b.process) || compareText(a.id, b.id));
  reconcile(
    list,
    [...inOrder(topic?.publishers), ...inOrder(topic?.subscribers)],
    (end) => end.id,
    (end) => {
      const button = html("button", { title: "Show the topics of this process" }, html("bdi", {}, end.process));
      button.addEventListener("click", () => onProcess(end));
      const role = html("span", { class: "quiet" }, end.lag ? "Subscriber" : "Publisher");
      return html("li", {}, role, html("div", {}, button, html("span"), html("span", { class: "quiet" })));
    },
    (item, { lag, layers = [], figures, ...end }) => {
      const [, badge, facts] = item.lastChild.children;
      setText(badge, lag?.lagging ? lag.text : "");
      setAttributes(badge, { class: lag?.lagging ? "badge lagging" : "" });
      setText(facts, [end.rate > 0 && rate(end.rate), layers.join(", "), figures].filter(Boolean).join(" · "));
    },
  );
}
