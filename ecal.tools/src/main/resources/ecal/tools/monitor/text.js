/** @file Formats, orders and searches what the page shows. */

/** Orders "camera2" before "camera10". */
export const compareText = new Intl.Collator("en", { numeric: true }).compare;

/** @type {(hertz: number) => string} */
export const rate = (hertz) => (hertz > 0 ? `${hertz < 1 ? hertz.toPrecision(2) : hertz.toFixed(hertz < 100 ? 1 : 0)} Hz` : "–");

/** @type {(seconds: number) => string} */
export function duration(seconds) {
  const [unit, name] = seconds < 120 ? [1, "s"] : seconds < 7200 ? [60, "min"] : [3600, "h"];
  return `${Math.floor(seconds / unit)} ${name}`;
}

/** @type {(bytes: number) => string} */
export function size(bytes) {
  if (bytes < 1024) return `${bytes} B`;
  const power = Math.min(3, Math.floor(Math.log2(bytes) / 10));
  return `${(bytes / 1024 ** power).toFixed(1)} ${["KiB", "MiB", "GiB"][power - 1]}`;
}

/** @type {(millis: number) => string} */
export const timeOfDay = (millis) =>
  `${new Date(millis).toTimeString().slice(0, 8)}.${String(millis % 1000).padStart(3, "0")}`;

/** @type {(text: string, length: number) => string} */
const shorten = (text, length) =>
  text.length > length ? `${text.slice(0, length / 2 - 1)}…${text.slice(-length / 2)}` : text;

/** How many characters the texts share at their start, or with `at` given elsewhere. */
export function shared([first, ...others], at = (index) => index) {
  let length = 0;
  while (length < first.length && others.every((other) => other.at(at(length)) === first.at(at(length)))) length++;
  return length;
}

/**
 * Gives each text a short label of its own. Texts that start and end alike show the part in which they differ.
 * @type {(texts: string[], length: number) => Map<string, string>}
 */
export function labels(texts, length) {
  const around = 8;
  const drafts = [...Map.groupBy(new Set(texts), (text) => shorten(text, length))].flatMap(([label, alike]) => {
    if (alike.length === 1) return [{ text: alike[0], label }];
    const from = Math.max(0, shared(alike) - around);
    const tail = Math.max(0, shared(alike, (index) => -1 - index) - around);
    return alike.map((text) => ({ text, label: `…${shorten(text.slice(from, text.length - tail), length - 4)}…` }));
  });
  return new Map(
    [...Map.groupBy(drafts, ({ label }) => label).values()].flatMap((alike) =>
      alike.map(({ text, label }, index) => [text, alike.length > 1 ? `${label} #${index + 1}` : label]),
    ),
  );
}

/**
 * Whether each word of the filter occurs in one of the texts, in any case.
 * @type {(filter: string, texts: string[]) => boolean}
 */
export function matches(filter, texts) {
  const all = texts.join("\n").toLowerCase();
  return filter.toLowerCase().split(/\s+/).every((word) => all.includes(word));
}
