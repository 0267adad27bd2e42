function render({ model, el }) {
  el.classList.add("hopfield-player");
  el.innerHTML = `<span></span><button class="hopfield-play">Play</button>
    <button aria-label="One step back">−1</button><button aria-label="One step on">+1</button>
    <input type="range" min="0"><output></output>`;
  const [label, play, back, forward, range, readout] = el.children;
  label.textContent = range.ariaLabel = model.get("label");
  let timer = null;

  function show() {
    range.max = model.get("last");
    range.value = model.get("value");
    readout.textContent = `${range.value} of ${range.max}`;
  }
  function go(value) {
    model.set("value", Math.max(0, Math.min(model.get("last"), value)));
    model.save_changes();
  }
  function pause() {
    clearInterval(timer);
    timer = null;
    play.textContent = "Play";
  }
  function tick() {
    if (model.get("value") >= model.get("last")) pause();
    else if (model.get("drawn") === model.get("value")) go(model.get("value") + 1);
  }
  function jump(value) {
    pause();
    go(value);
  }

  play.addEventListener("click", () => {
    if (timer) return pause();
    if (model.get("value") >= model.get("last")) go(0);
    timer = setInterval(tick, model.get("interval"));
    play.textContent = "Pause";
  });
  back.addEventListener("click", () => jump(model.get("value") - 1));
  forward.addEventListener("click", () => jump(model.get("value") + 1));
  range.addEventListener("input", () => jump(Number(range.value)));
  model.on("change:value", show);
  model.on("change:last", show);
  show();
  return pause;
}
