// Jupyter drops the connection on a message above 10 MiB, so a file travels in pieces.
const PIECE = 2 ** 21;

function render({ model, el }) {
  el.classList.add("hopfield-upload");
  el.innerHTML = `<input type="file" hidden><button></button><select aria-label="Data"></select>
    <ol></ol><span role="status"></span><p class="hopfield-report" role="alert"></p>
    <form><label><span></span><input spellcheck="false" autocapitalize="off"
      placeholder="name=value, name=value"></label><button>Read again</button></form>`;
  const [input, button, menu, list, status, report, form] = el.children;
  const options = form.elements[0];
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
    const wanted = await send({ action: "begin", count: files.length });
    if (wanted) for (const file of files) await sendFile(file);
  }
  async function busyWith(work) {
    if (button.disabled) return;
    button.disabled = true;
    status.textContent = "Waiting for the kernel…";
    await work();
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
    form.hidden = !model.get("adjustable");
    options.previousSibling.textContent = `Options for ${model.get("adjustable")}`;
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
    const files = [...input.files];
    if (files.length) busyWith(() => upload(files));
    input.value = "";
  });
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    busyWith(() => send({ action: "adjust", options: options.value }));
  });
  // Otherwise the notebook would take the keys for its own shortcuts.
  options.addEventListener("keydown", (event) => event.stopPropagation());
  const showOptions = () => (options.value = model.get("options"));
  model.on("change:options", showOptions);
  model.on("change:adjustable", showOptions);
  showOptions();
  menu.addEventListener("change", () => send({ action: "show", name: menu.value }));
  model.on("msg:custom", ({ ticket, wanted }) => {
    waiting.get(ticket)?.(wanted);
    waiting.delete(ticket);
  });
  for (const name of ["sets", "shown", "names", "report", "adjustable"]) model.on(`change:${name}`, show);
  show();
}
