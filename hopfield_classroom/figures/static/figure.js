const PATIENCE = 1200; // milliseconds
const AGAIN = document.body.dataset.voila
  ? "Reload the page to run this cell again."
  : "Press ▶▶ in the toolbar to run this cell again, with the rest of the lesson.";
const NOTICES = {
  gone: `This figure has stopped, because the kernel was restarted or shut down. ${AGAIN}`,
  cut: `This figure has lost touch with Jupyter. If you closed its terminal, start it anew. ${AGAIN}`,
  busy: "The kernel is still busy with other cells. The picture will follow when they are done, or when you stop them with ■.",
};

// While cells run, the kernel's main shell reads no messages, so the opening figure's go to a
// subshell. JupyterLab's own setting would send every figure's there, beyond the reach of ■.
async function useSubshell(ids, kernel) {
  if (!ids.length || !kernel?.supportsSubshells || document.body.dataset.voila) return;
  if (kernel.sendShellMessage.ids?.includes(ids[0])) return;
  const reply = await kernel.requestCreateSubshell({}).done;
  const greeting = kernel.createComm("hopfield.subshell");
  const send = Object.getPrototypeOf(kernel).sendShellMessage;
  kernel.sendShellMessage = (message, ...options) => {
    if ([...ids, greeting.commId].includes(message.content.comm_id))
      message.header.subshell_id = reply.content.subshell_id;
    return send.call(kernel, message, ...options);
  };
  kernel.sendShellMessage.ids = ids;
  await greeting.open({}).done;
}

async function render({ model, el }) {
  el.innerHTML = `<p class="hopfield-notice" role="alert"></p>`;
  const notice = el.firstChild;
  const kernel = model.widget_manager?.kernel;
  await useSubshell(model.get("in_subshell"), kernel).catch(console.warn);
  for (const id of model.get("in_subshell")) {
    const part = await model.widget_manager?.get_model(id);
    if (part?.get("_model_name") === "FloatLogSliderModel") part.set("continuous_update", true);
  }
  const whole = await model.widget_manager?.get_model(model.get("identity"));
  let figure, asked = null;

  function trouble() {
    if (whole?.comm_live === false || kernel?.isDisposed || kernel?.status === "dead") return "gone";
    if (asked === null || Date.now() - asked < PATIENCE) return null;
    return (kernel?.connectionStatus ?? "connected") === "connected" ? "busy" : "cut";
  }
  function ask() {
    if (asked !== null || trouble()) return;
    asked = Date.now();
    model.send({});
  }
  function fit(image) {
    image.alt = model.get("alt");
    for (const touch of ["pointerdown", "keydown"]) figure.addEventListener(touch, ask, true);
    if (!model.get("clickable")) return;
    image.style.cursor = "crosshair";
    image.addEventListener("click", (event) => {
      const box = image.getBoundingClientRect();
      model.send({
        x: (event.clientX - box.left) / box.width,
        y: (box.bottom - event.clientY) / box.height,
      });
    });
  }
  function watch() {
    // The figure's boxes are put together in their own time.
    const image = !figure && el.closest(".hopfield-figure")?.querySelector(".hopfield-picture img");
    if (image) {
      figure = el.closest(".hopfield-figure");
      fit(image);
    }
    const text = NOTICES[trouble()] ?? "";
    if (notice.textContent !== text) notice.textContent = text;
    figure?.classList.toggle("hopfield-stopped", trouble() === "gone");
  }

  model.on("msg:custom", () => (asked = null));
  const timer = setInterval(watch, 150);
  return () => clearInterval(timer);
}
