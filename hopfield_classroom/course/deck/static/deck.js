const STATIC = new URL(".", document.currentScript.src);
const TURNS = { ArrowRight: 1, ArrowDown: 1, PageDown: 1, ArrowLeft: -1, ArrowUp: -1, PageUp: -1 };
const NUDGES = { "+": 1, "=": 1, "-": -1 };
const SLIDERS = ".noUi-handle, input[type=range]";
const CONTROLS = `${SLIDERS}, select, button, input, canvas, audio, a, summary`;
const STEPPED = `${SLIDERS}, select, .widget-toggle-button`;

window.LOOK = {
  center: false,
  margin: 0.02,
  maxScale: 5,
  minScale: 0.1,
  navigationMode: "linear",
  scrollActivationWidth: null,
  transition: "none",
};

// Slides take the screen's proportions, with the same area on any screen.
function slideSize() {
  const stretch = Math.sqrt(Math.min(Math.max(innerWidth / innerHeight || 1.5, 1.25), 2));
  return { width: Math.round(1020 * stretch), height: Math.round(1020 / stretch) };
}

function overflows(slide) {
  return slide.scrollHeight > slide.clientHeight || slide.scrollWidth > slide.clientWidth;
}

// Give the slide's picture, table or equation the largest size at which everything fits.
function fit(slide) {
  for (const image of slide.querySelectorAll("img")) {
    if (image.naturalWidth) image.style.setProperty("--natural", `${image.naturalWidth}px`);
  }
  let [low, high] = [0.1, 1];
  for (let scale = high, step = 0; step < 8 && low < high; step++, scale = (low + high) / 2) {
    slide.style.setProperty("--fit", scale);
    overflows(slide) ? (high = scale) : (low = scale);
  }
  slide.style.setProperty("--fit", low);
  slide.dataset.fitted = contents(slide);
}

// Figures and equations arrive in their own time. Once they have, a picture only ever shrinks.
function contents(slide) {
  const pictures = [...slide.querySelectorAll("img")].filter((image) => image.naturalWidth).length;
  const parts = slide.querySelectorAll(`${STEPPED}, table, mjx-container`).length;
  return Math.max(pictures, slide.querySelectorAll("img[style*=natural]").length) + "," + parts;
}

function keepFitted() {
  const slide = Reveal.getCurrentSlide();
  if (!slide?.clientHeight || Reveal.isOverview()) return;
  if (overflows(slide) || slide.dataset.fitted !== contents(slide)) fit(slide);
}

// Move the control that has the focus, or else the slide's first one, by a step.
function nudge(step) {
  const focused = document.activeElement;
  const slide = Reveal.getCurrentSlide();
  const own = slide.contains(focused) && focused.matches(STEPPED);
  const control = own ? focused : (slide.querySelector(SLIDERS) ?? slide.querySelector(STEPPED));
  control?.focus();
  if (control?.matches(".noUi-handle")) {
    const key = step > 0 ? "ArrowRight" : "ArrowLeft";
    control.dispatchEvent(new KeyboardEvent("keydown", { key }));
  } else if (control?.matches("button")) {
    const next = step > 0 ? control.nextElementSibling : control.previousElementSibling;
    next?.focus();
    next?.click();
  } else if (control) {
    if (control.matches("input")) control.stepUp(step);
    else if (control.options[control.selectedIndex + step]) control.selectedIndex += step;
    for (const type of ["input", "change"]) control.dispatchEvent(new Event(type, { bubbles: true }));
  }
}

// Tab goes round the controls of this slide alone.
function tab(step) {
  const all = [...Reveal.getCurrentSlide().querySelectorAll(CONTROLS)];
  const controls = all.filter((each) => each.getClientRects().length && !each.disabled);
  const now = controls.indexOf(document.activeElement);
  controls.at(now < 0 ? Math.min(step, 0) : (now + step) % controls.length)?.focus();
}

// This gets each key before any control does, so a clicker always turns the slides.
function onKey(event) {
  if (!event.isTrusted || event.ctrlKey || event.metaKey || event.altKey) return;
  const typing = event.target.matches?.("input:not([type=range], [type=checkbox]), textarea");
  const turn = event.shiftKey && event.key.startsWith("Arrow") ? 0 : TURNS[event.key];
  if (turn && !Reveal.isOverview()) turn > 0 ? Reveal.next() : Reveal.prev();
  else if (event.key === "Tab") tab(event.shiftKey ? -1 : 1);
  else if (NUDGES[event.key] && !typing) nudge(NUDGES[event.key]);
  else return;
  event.preventDefault();
  event.stopImmediatePropagation();
}

function allStyles() {
  return [...document.styleSheets].map((sheet) => {
    if (sheet.href) return Object.assign(sheet.ownerNode.cloneNode(), { href: sheet.href });
    const textContent = [...sheet.cssRules].map((rule) => rule.cssText).join("\n");
    return Object.assign(document.createElement("style"), { textContent });
  });
}

function hearSpeaker(event) {
  if (NUDGES[event.key] && !event.ctrlKey && !event.metaKey) nudge(NUDGES[event.key]);
}

// The speaker's window knows nothing of the styles that the notes' equations need.
function openNotes() {
  Reveal.getPlugin("notes").open();
  const speaker = window.open("", "reveal.js - Notes")?.document;
  speaker?.addEventListener("keydown", hearSpeaker);
  const styles = allStyles().filter((style) => style.textContent.includes("mjx-container"));
  speaker?.head.append(...styles, Object.assign(document.createElement("style"), {
    textContent: ".anchor-link, script { display: none }",
  }));
}

function resize() {
  Reveal.configure(slideSize());
  for (const slide of document.querySelectorAll("[data-fitted]")) delete slide.dataset.fitted;
}

addEventListener("keydown", onKey, true);
Reveal.initialize({
  ...slideSize(),
  ...LOOK,
  controlsTutorial: false,
  hash: true,
  keyboard: { 83: openNotes },
  keyboardCondition: (event) => !([" ", "Enter", "Home", "End"].includes(event.key) && event.target.matches?.(CONTROLS))
    && !(event.shiftKey && event.key.startsWith("Arrow")),
  plugins: [RevealNotes],
  slideNumber: "c/t",
  touch: false, // a swipe would be a drag on a slider
  url: new URL("preview.html", STATIC).href,
}).then(() => {
  Reveal.on("slidechanged", ({ previousSlide }) => {
    document.activeElement?.blur();
    for (const sound of previousSlide?.querySelectorAll("audio") ?? []) sound.pause();
    for (const play of previousSlide?.querySelectorAll(".hopfield-play") ?? []) {
      if (play.textContent.includes("Pause")) play.click();
    }
    keepFitted();
  });
  addEventListener("resize", resize);
  new ResizeObserver(() => Reveal.layout()).observe(document.querySelector(".reveal"));
  setInterval(keepFitted, 150);
});
