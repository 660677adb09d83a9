/** @file The panel of the chosen topic. Its requests are what keeps the server subscribed. */
import { byId, html, reconcile, setAttributes, setText } from "./dom.js";
import { showEnds } from "./ends.js";
import { Plot } from "./plot.js";
import { poll } from "./server.js";
import { duration, size } from "./text.js";
import { showFields } from "./tree.js";

const MESSAGE_PAUSE_MILLIS = 100;
const REGISTRATION_PAUSE_MILLIS = 500;
const AGE_PAUSE_MILLIS = 250;
const SAVED_PLOT = "plot";
const ADVICE = {
  "no publisher": "Nobody publishes this topic at present.",
  "types differ": "The ends announce different types, and a typed subscriber refuses such a publisher.",
  "not connected": "A publisher and a subscriber share no layer so far. If that lasts, “ecal doctor” looks for the cause.",
};

export class TopicPanel {
  #name;
  #plot;
  #onProcess;
  /** @type {import("./server.js").Message & {time: number, shownAt: number} | null} */
  #message = null;
  #publisherHasGone = false;
  #stops;

  /**
   * @param {string} name
   * @param {string[]} plotted the keys of the fields to plot
   * @param {{onPlot: () => void, onProcess: (end: import("./server.js").End) => void}} actions
   */
  constructor(name, plotted, { onPlot, onProcess }) {
    this.#name = name;
    this.#onProcess = onProcess;
    const query = new URLSearchParams({ topic: name });
    const paused = () => byId("pause").ariaPressed === "true";
    const showFailure = (error) => setText(byId("topic-problem"), error instanceof TypeError ? "" : error.message);
    setText(byId("topic-name"), name);
    setText(byId("topic-facts"), "Waiting for a message…");
    setText(byId("topic-problem"), "");
    byId("pause").ariaPressed = "false";
    byId("topic").hidden = false;
    this.#plot = new Plot(byId("plot"), plotted, takeSavedSamples(name), () => {
      this.#showFields();
      onPlot();
    });
    const save = () => sessionStorage.setItem(SAVED_PLOT, JSON.stringify({ name, samples: this.#plot.samples }));
    addEventListener("pagehide", save);
    // Time passes without answers too.
    const clock = setInterval(() => {
      this.#showAge();
      if (!paused()) this.#plot.draw();
    }, AGE_PAUSE_MILLIS);
    this.#stops = [
      () => removeEventListener("pagehide", save),
      () => clearInterval(clock),
      poll(
        () => (paused() ? null : `api/message?${query}&known=${this.#message?.id ?? 0}`),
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

  get plotted() {
    return this.#plot.keys;
  }

  /**
   * @param {import("./server.js").Topic | undefined} topic as discovery knows it
   * @param {number} completeAt when it knew no other ends, or 0
   */
  describe(topic, completeAt) {
    showEnds(byId("ends"), topic, this.#onProcess);
    const absent = completeAt ? "Nobody announces this topic at present." : "";
    setText(byId("topic-advice"), topic ? (ADVICE[topic.problem] ?? "") : absent);
    // An older overview may not know a new publisher yet.
    this.#publisherHasGone =
      completeAt > this.#message?.shownAt && !topic?.publishers.some(({ id }) => id === this.#message.publisher);
    this.#showAge();
  }

  close() {
    for (const stop of this.#stops) stop();
    this.#message = null;
    this.#plot.close();
    this.#showFields();
    showEnds(byId("ends"), undefined, this.#onProcess);
    showPicture("");
    showRegistrations([]);
    byId("topic").hidden = true;
  }

  /** @param {import("./server.js").Message} message without an id if there is no new one */
  #showMessage(message) {
    if (message.id) {
      this.#message = { ...message, time: Date.now() - message.ageMillis, shownAt: Date.now() };
      this.#publisherHasGone = false;
      const facts = [message.type, size(message.size), `message ${message.clock}`, `over ${message.layer}`];
      setText(byId("topic-facts"), facts.filter(Boolean).join(" · "));
      showPicture(message.picture);
      this.#showFields();
      this.#showAge();
      this.#plot.add(this.#message);
      this.#plot.draw();
    }
    setText(byId("topic-problem"), this.#message?.problem ?? "");
  }

  #showFields() {
    showFields(byId("tree"), this.#message?.fields ?? [], this.#plot);
    const hint = this.#plot.isFull ? "The plot is full. Remove a field to add another." : "Tick a number to plot it.";
    setText(byId("plot-hint"), byId("tree").querySelector("input:not([hidden])") ? hint : "");
  }

  #showAge() {
    const seconds = (Date.now() - this.#message?.time) / 1000;
    const isFresh = seconds < 2;
    const age = `received ${seconds < 1 ? "just now" : `${duration(seconds)} ago`}`;
    const gone = this.#publisherHasGone;
    setText(byId("age"), this.#message ? age + (gone ? " · its publisher has gone" : "") : "");
    setAttributes(byId("age"), { class: `badge ${gone ? "error" : isFresh ? "healthy" : "quiet"}` });
    byId("topic").classList.toggle("gone", gone);
  }
}

/** Those that the page had before a reload. */
function takeSavedSamples(topic) {
  try {
    const saved = JSON.parse(sessionStorage.getItem(SAVED_PLOT));
    sessionStorage.removeItem(SAVED_PLOT);
    return saved?.name === topic ? saved.samples : [];
  } catch {
    // A browser that blocks cookies has no storage either.
    return [];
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
