// Python, in a worker that the page can end at any time. The builder puts SIZE above this.
import { loadPyodide } from "./pyodide.mjs";

// A phone would close the tab long before WebAssembly's own limit. Python raises MemoryError.
const MOST = 2 ** 30;
const grow = WebAssembly.Memory.prototype.grow;
WebAssembly.Memory.prototype.grow = function (pages) {
  if (this.buffer.byteLength + pages * 2 ** 16 > MOST) throw new RangeError("Too much memory");
  return grow.call(this, pages);
};

// Count the bytes as they come, whoever asks for them.
let loaded = 0;
const plainFetch = fetch;
self.fetch = async (address) => {
  const response = await plainFetch(address).catch(fail);
  if (!response.ok) return fail(new Error(`${response.url.split("/").pop()} gave ${response.status}`));
  const counter = new TransformStream({
    transform(chunk, onward) {
      loaded += chunk.length;
      postMessage({ loading: Math.min(1, loaded / SIZE) });
      onward.enqueue(chunk);
    },
  });
  const type = response.url.endsWith(".wasm") ? "application/wasm" : "application/octet-stream";
  return new Response(response.body.pipeThrough(counter), { headers: { "content-type": type } });
};

// Pyodide would only log some of these, and wait for ever. The page ends the worker.
function fail(error) {
  postMessage({ failed: error.message });
  return new Promise(() => {});
}

async function start() {
  const archives = ["numpy.zip", "course.zip"].map(async (name) => (await fetch(name)).arrayBuffer());
  const python = await loadPyodide({ stdin: () => null });
  for (const archive of archives) python.unpackArchive(await archive, "zip", { extractDir: "/course" });
  return python.runPython(`
import sys
sys.path.insert(0, "/course")
from tools.site.inpage import stand_ins
stand_ins.install()
from tools.site.inpage.runner import handle
handle`);
}

const ready = start().catch(fail);
onmessage = async ({ data }) => {
  const handle = await ready;
  postMessage({ started: true });
  try {
    postMessage({ result: JSON.parse(handle(data, (news) => postMessage(JSON.parse(news)))) });
  } catch (error) {
    postMessage({ crashed: error.message });
  }
};
