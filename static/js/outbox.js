// Sends forms one at a time and in order, and keeps trying while the server cannot be reached.
// Repeating a request is safe: the server sets a rating rather than adding one.

const TIMEOUT = 15000;
const LONGEST_PAUSE = 10000;

let last = Promise.resolve();
let waiting = 0;

addEventListener("beforeunload", (event) => {
  if (waiting) event.preventDefault();
});

function pause(milliseconds) {
  return new Promise((resume) => {
    setTimeout(resume, milliseconds);
    addEventListener("online", resume, { once: true });
  });
}

export async function reach(url, options = {}, onDelay = () => {}) {
  for (let delay = 1000; ; delay = Math.min(delay * 2, LONGEST_PAUSE)) {
    const response = await fetch(url, { ...options, signal: AbortSignal.timeout(TIMEOUT) }).catch(() => null);
    if (response && response.status < 502) return response;
    onDelay();
    await pause(delay);
  }
}

async function deliver(url, body, onDelay) {
  const response = await reach(url, { method: "POST", body, headers: { Accept: "application/json" } }, onDelay);
  const data = await response.json().catch(() => null);
  return { ok: response.ok && data !== null, data: data ?? {} };
}

export function send(url, body, onDelay = () => {}) {
  waiting += 1;
  last = last.then(() => deliver(url, body, onDelay)).finally(() => (waiting -= 1));
  return last;
}

export async function emptied() {
  while (waiting) await last;
}
