// Jupyter drops the connection on a message above 10 MiB, so a file travels in pieces.
const PIECE = 2 ** 21;

function render({ model, el }) {
  el.classList.add("hopfield-upload");
  el.innerHTML = `<input type="file" hidden><button></button><select aria-label="Data"></select>
    <ol></ol><span role="status"></span><p class="hopfield-report" role="alert"></p>`;
  const [input, button, menu, list, status, report] = el.children;
  button.textContent = model.get("label");
  input.multiple = model.get("multiple");
  const waiting = new Map();

  // Resolves to whether the kernel wants the rest of the file.
  function send(message, buffers) {
    const ticket = Math.random().toString(36);
    return new Promise((resolve) => {
      waiting.set(ticket, resolve);
      model.send({ ...message, ticket }, undefined, buffers);
    });
  }
  async function sendFile(file) {
    const about = { name: file.name, size: file.size };
    let offset = 0, wanted;
    do {
      const done = offset + PIECE >= file.size;
      status.textContent = `${done ? "Reading" : `${Math.floor((100 * offset) / file.size)} % of`} ${file.name}…`;
      const piece = await file.slice(offset, offset + PIECE).arrayBuffer().catch(() => null);
      wanted = await (piece
        ? send({ action: "piece", offset, ...about }, [piece])
        : send({ action: "unreadable", ...about }));
      offset += PIECE;
    } while (wanted);
  }
  async function upload(files) {
    if (button.disabled || files.length === 0) return;
    button.disabled = true;
    status.textContent = "Waiting for the kernel…";
    await send({ action: "begin", count: files.length }).then(async (wanted) => {
      if (wanted) for (const file of files) await sendFile(file);
    });
    status.textContent = "Working…";
    await send({ action: "end" });
    status.textContent = "";
    button.disabled = false;
  }
  function show() {
    menu.replaceChildren(...model.get("sets").map((name) => new Option(name, name)));
    menu.value = model.get("shown");
    list.replaceChildren(...model.get("names").map(entry));
    report.textContent = model.get("report");
  }
  function entry(name) {
    const item = document.createElement("li");
    item.innerHTML = "<span></span><button>×</button>";
    const [text, remove] = item.children;
    text.textContent = text.title = name;
    remove.ariaLabel = remove.title = `Remove ${name}`;
    remove.addEventListener("click", () => send({ action: "remove", name }));
    return item;
  }

  button.addEventListener("click", () => input.click());
  input.addEventListener("change", () => {
    upload([...input.files]);
    input.value = "";
  });
  menu.addEventListener("change", () => send({ action: "show", name: menu.value }));
  model.on("msg:custom", ({ ticket, wanted }) => {
    waiting.get(ticket)?.(wanted);
    waiting.delete(ticket);
  });
  for (const name of ["sets", "shown", "names", "report"]) model.on(`change:${name}`, show);
  show();
}
