// How a request reaches Treenail: over HTTP, or on the site through a worker that runs the same Python.

export const ON_SITE = "site" in document.documentElement.dataset;

class PythonWorker {
  #worker = null;
  #waiting = new Map();
  #asked = 0;

  start() {
    if (this.#worker) return;
    const loading = document.querySelector("#loading");
    const bar = loading.querySelector("progress");
    loading.hidden = false;
    this.#worker = new Worker(new URL("python-worker.js", import.meta.url));
    this.#worker.onerror = () => this.stop(new Error("Treenail could not be loaded."));
    this.#worker.onmessage = ({ data }) => {
      if ("progress" in data) {
        bar.value = data.progress;
        loading.hidden = data.progress === 1;
      } else if (data.broken) {
        this.stop(new Error(data.broken));
      } else {
        this.#waiting.get(data.id)?.resolve(new Response(data.body, data));
        this.#waiting.delete(data.id);
      }
    };
  }

  /** Python cannot be interrupted, so the next request starts it again. */
  stop(reason) {
    this.#worker?.terminate();
    this.#worker = null;
    document.querySelector("#loading").hidden = true;
    for (const { reject } of this.#waiting.values()) reject(reason);
    this.#waiting.clear();
  }

  async fetch(address, { cancel, ...options }) {
    const request = new Request(location.href, options);
    const type = request.headers.get("Content-Type") ?? "";
    const body = new Uint8Array(await request.arrayBuffer());
    const id = (this.#asked += 1);
    cancel?.throwIfAborted();
    cancel?.addEventListener("abort", () => this.#waiting.has(id) && this.stop(cancel.reason));
    this.start();
    this.#worker.postMessage({ id, method: request.method, address, type, body });
    return new Promise((resolve, reject) => this.#waiting.set(id, { resolve, reject }));
  }
}

const usual = new PythonWorker();
const apart = new PythonWorker();
if (ON_SITE) usual.start();

/** A `long` job gets a worker of its own on the site, so that the form does not wait for it. */
export function send(address, { seconds = 900, cancel, long = false, ...options } = {}) {
  if (ON_SITE) return (long ? apart : usual).fetch(address, { cancel, ...options });
  const signals = [AbortSignal.timeout(seconds * 1000), ...(cancel ? [cancel] : [])];
  return fetch(address, { ...options, signal: AbortSignal.any(signals) });
}
