// Runs the workbench's Python for the site. All that it loads lies in the site's own folder.

const HOME = new URL("../python/", location.href).href;
const TYPES = { wasm: "application/wasm" }; // Not every web server knows it.

async function download(sizes) {
  const total = Object.values(sizes).reduce((sum, size) => sum + size);
  let loaded = 0;
  const files = new Map();
  await Promise.all(
    Object.keys(sizes).map(async (name) => {
      const response = await fetch(HOME + name);
      if (!response.ok) throw new Error(`${name} is missing from this site.`);
      const reader = response.body.getReader();
      const parts = [];
      for (let part; !(part = await reader.read()).done; parts.push(part.value)) {
        loaded += part.value.length;
        postMessage({ progress: 0.7 * Math.min(1, loaded / total) });
      }
      files.set(HOME + name, new Blob(parts, { type: TYPES[name.split(".").pop()] }));
    }),
  );
  return files;
}

async function start() {
  const { sizes, application } = await (await fetch(`${HOME}contents.json`, { cache: "no-cache" })).json();
  const files = await download(sizes);
  // From here on nothing is fetched, from this address or any other.
  self.fetch = async (address) => new Response(files.get(String(address)), { status: files.has(String(address)) ? 200 : 404 });
  importScripts(`${HOME}pyodide.js`, `${HOME}pyodide.asm.js`);
  const python = await loadPyodide({ indexURL: HOME, env: { TREENAIL_CACHE: "/app/cache", PYTHONPATH: "/app" } });
  postMessage({ progress: 0.85 });
  python.unpackArchive(await files.get(HOME + application).arrayBuffer(), "zip", { extractDir: "/app" });
  python.runPython("import importlib; importlib.invalidate_caches()");
  const { answer } = python.pyimport("treenail.workbench.in_browser");
  files.clear();
  postMessage({ progress: 1 });
  return (...request) => {
    const body = python.toPy(request.pop());
    const result = answer(...request, body);
    const parts = result.toJs();
    for (const held of [body, result]) held.destroy();
    return parts;
  };
}

const started = start();
started.catch((error) => postMessage({ broken: error.message }));

onmessage = async ({ data: { id, method, address, type, body } }) => {
  const answer = await started;
  try {
    const [status, headers, content] = answer(method, address, type, body);
    postMessage({ id, status, headers: JSON.parse(headers), body: content });
  } catch (error) {
    postMessage({ broken: error.message });
  }
};
