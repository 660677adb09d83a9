/** @file The panel of the chosen topic. Its requests are what keeps the server subscribed. */
import { byId, html, reconcile, setText } from "./dom.js";
import { Plot } from "./plot.js";
import { poll } from "./server.js";
import { size } from "./text.js";
import { showFields } from "./tree.js";

const MESSAGE_PAUSE_MILLIS = 100;
const REGISTRATION_PAUSE_MILLIS = 500;
const ADVICE = {
  "no publisher": "Nobody publishes this topic. Check the spelling of its name.",
  "types differ": "The ends announce different types, and a typed subscriber refuses such a publisher.",
  "not connected": "A publisher and a subscriber share no layer so far. If that lasts, “ecal doctor” looks for the cause.",
};

export class TopicPanel {
  #name;
  #plot = new Plot(byId("plot"));
  #messageId = 0;
  #advice = "";
  #problem = "";
  #stops;

  /** @param {string} name */
  constructor(name) {
    this.#name = name;
    const query = new URLSearchParams({ topic: name });
    const paused = () => byId("pause").ariaPressed === "true";
    const showFailure = (error) => setText(byId("topic-problem"), error instanceof TypeError ? "" : error.message);
    setText(byId("topic-name"), name);
    setText(byId("topic-facts"), "Waiting for a message…");
    setText(byId("topic-problem"), "");
    byId("pause").ariaPressed = "false";
    byId("plot-hint").hidden = true;
    byId("topic").hidden = false;
    this.#stops = [
      poll(
        () => (paused() ? null : `api/message?${query}&known=${this.#messageId}`),
        MESSAGE_PAUSE_MILLIS,
        (message) => paused() || this.#showMessage(message),
        showFailure,
      ),
      poll(
        () => (byId("registrations").open && !paused() ? `api/registrations?${query}` : null),
        REGISTRATION_PAUSE_MILLIS,
        showRegistrations,
        showFailure,
      ),
    ];
  }

  get name() {
    return this.#name;
  }

  /** @param {import("./server.js").Topic | undefined} topic as discovery knows it now */
  describe(topic) {
    this.#advice = topic ? (ADVICE[topic.problem] ?? "") : "Nobody announces this topic at present.";
  }

  close() {
    for (const stop of this.#stops) stop();
    showFields(byId("tree"), [], this.#plot);
    showPicture("");
    showRegistrations([]);
    byId("topic").hidden = true;
  }

  /** @param {import("./server.js").Message} message without an id if there is no new one */
  #showMessage(message) {
    if (message.id) {
      this.#messageId = message.id;
      this.#problem = message.problem;
      const facts = [message.type, size(message.size), `message ${message.clock}`, `over ${message.layer}`];
      setText(byId("topic-facts"), facts.filter(Boolean).join(" · "));
      showPicture(message.picture);
      showFields(byId("tree"), message.fields, this.#plot);
      byId("plot-hint").hidden = !byId("tree").querySelector("input:not([hidden])");
      this.#plot.add(message.fields);
    }
    setText(byId("topic-problem"), this.#problem || this.#advice);
    this.#plot.draw();
  }
}

/** @param {string} url of the picture's data, or empty */
function showPicture(url) {
  const picture = byId("picture");
  picture.onload = () => (picture.hidden = false);
  picture.onerror = () => (picture.hidden = true);
  if (url) {
    picture.src = url;
  } else {
    picture.hidden = true;
    picture.removeAttribute("src");
  }
}

/** @param {{id: string, title: string, text: string}[]} registrations */
function showRegistrations(registrations) {
  reconcile(
    byId("registrations").lastElementChild,
    registrations,
    ({ id }) => id,
    ({ title }) => html("div", {}, html("p", { class: "quiet" }, title), html("pre")),
    (item, { text }) => setText(item.lastChild, text),
  );
}
