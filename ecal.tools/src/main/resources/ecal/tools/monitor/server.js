/** @file What the monitor's server answers, and the loop that asks it. */

/** @typedef {{id: string, name: string, process: string, rate: number}} End */
/** @typedef {End & {layers: string[], lag: {seconds: number, text: string, lagging: boolean}, figures: string}} Subscriber */
/**
 * @typedef {{name: string, type: string, rate: number, size: number, drops: number, problem: string,
 *   publishers: End[], subscribers: Subscriber[]}} Topic the slowest subscriber is the first
 */
/**
 * @typedef {{id: string, name: string, host: string, pid: number, state: string, info: string, runtime: string,
 *   command: string, process: string}} Process
 */
/** @typedef {{id: string, name: string, role: string, process: string, methods: string, calls: number}} Service */
/** @typedef {{topics: Topic[], processes: Process[], services: Service[], incomplete: boolean}} System */
/** @typedef {{id: number, time: number, level: string, process: string, host: string, message: string}} LogEntry */
/** @typedef {{name: string, text: string, number?: number, children?: Field[]}} Field */
/**
 * @typedef {{id?: number, type?: string, size?: number, layer?: string, clock?: string, fields?: Field[],
 *   picture?: string, problem?: string, publisher?: string, ageMillis?: number}} Message
 */

const TIMEOUT_MILLIS = 10_000;

/**
 * Asks for a route again and again, one request at a time. It rests while the page is hidden, which lets the server
 * end its subscription.
 * @param {() => string | null} route the next route, or null to skip a turn
 * @param {number} pauseMillis
 * @param {(answer: any, askedAt: number) => void} onAnswer
 * @param {(error: Error) => void} onFailure
 * @returns {() => void} stops the loop; no callback runs afterwards
 */
export function poll(route, pauseMillis, onAnswer, onFailure) {
  let stopped = false;
  async function turn() {
    const url = stopped || document.hidden ? null : route();
    const askedAt = Date.now();
    try {
      const answer = url && (await get(url));
      if (answer && !stopped) onAnswer(answer, askedAt);
    } catch (error) {
      if (!stopped) onFailure(error);
    }
    if (!stopped) setTimeout(turn, pauseMillis);
  }
  turn();
  return () => {
    stopped = true;
  };
}

async function get(url) {
  const response = await fetch(url, { signal: AbortSignal.timeout(TIMEOUT_MILLIS) });
  if (!response.ok) throw new Error(await response.text());
  return response.json();
}
