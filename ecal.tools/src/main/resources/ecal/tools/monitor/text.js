/** @file Formats, orders and searches what the page shows. */

/** Orders "camera2" before "camera10". */
export const compareText = new Intl.Collator("en", { numeric: true }).compare;

/** @type {(hertz: number) => string} */
export const rate = (hertz) => (hertz > 0 ? `${hertz.toFixed(hertz < 100 ? 1 : 0)} Hz` : "–");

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
export const shorten = (text, length) =>
  text.length > length ? `${text.slice(0, length / 2 - 1)}…${text.slice(-length / 2)}` : text;

/**
 * Whether each word of the filter occurs in one of the texts, in any case.
 * @type {(filter: string, texts: string[]) => boolean}
 */
export function matches(filter, texts) {
  const all = texts.join("\n").toLowerCase();
  return filter.toLowerCase().split(/\s+/).every((word) => all.includes(word));
}
