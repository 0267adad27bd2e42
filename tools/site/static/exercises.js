// The exercises' forms. Right answers are kept in the browser, as {name: {page, typed}}.
const solved = {
  key: "hopfield-solved",
  isEntry: (each) => Array.isArray(each?.typed),
  read() {
    try {
      const kept = Object.entries(JSON.parse(localStorage.getItem(this.key)));
      return Object.fromEntries(kept.filter(([, each]) => this.isEntry(each)));
    } catch {
      return {};  // nothing is kept yet, or the browser forbids it
    }
  },
  write(name, entry) {
    try {
      localStorage.setItem(this.key, JSON.stringify({ ...this.read(), [name]: entry }));
    } catch {
      return false;  // the storage is full or forbidden
    }
    showTallies();
    return true;
  },
};

function pageOf(address) {
  return new URL(address).pathname.split("/").pop().replace(/\.html$/, "");
}

function showTallies() {
  const pages = Object.values(solved.read()).map((each) => each.page);
  for (const link of document.querySelectorAll(".bd-sidenav a.reference")) {
    link.querySelector(".tally")?.remove();
    const count = pages.filter((page) => page === pageOf(link.href)).length;
    if (count) link.append(element("span", { className: "tally" }, `${count} solved`));
  }
}

function tell(verdict, status = "", remark = "") {
  verdict.dataset.status = status;
  verdict.replaceChildren(status && element("b", {}, `${status}. `), remark);
  return status;
}

// The script for boxes of code is loaded when one is touched, or if one has been used before.
const written = { ...solved, key: "hopfield-code", isEntry: (each) => typeof each?.text === "string" };
const BOXES = new URL("python.js", document.currentScript.src);
let boxScript;
const loadBoxes = () => (boxScript ??= new Promise((onload, onerror) =>
  document.head.append(element("script", { src: BOXES, onload, onerror }))));
for (const form of document.querySelectorAll("form.code")) {
  const failed = () => (boxScript = null, tell(form.lastChild, "Not saved", "The site cannot be reached."));
  form.oninput = () => void loadBoxes().catch(failed);
  form.addEventListener("focusin", form.oninput);
  form.onsubmit = () => void loadBoxes().then(() => form.requestSubmit(), failed);
  const before = written.read()[form.dataset.name];
  if (before) (form.firstChild.value = before.text), form.oninput();
}

for (const form of document.querySelectorAll("form.exercise:not(.code)")) {
  const scheme = JSON.parse(form.querySelector("script").textContent);
  const fields = [...form.querySelectorAll("input, select")];
  const verdict = form.querySelector("[role=status]");
  const typed = () => fields.map((field) => field.value);
  const say = (...words) => tell(verdict, ...words);
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    if (say(...mark(scheme, typed())) === "Correct")
      solved.write(form.dataset.name, { page: pageOf(location.href), typed: typed() });
  });
  form.addEventListener("input", () => say());
  form.addEventListener("reset", () => {
    say();
    solved.write(form.dataset.name, undefined);
  });
  const before = solved.read()[form.dataset.name];
  if (before) {
    fields.forEach((field, k) => (field.value = before.typed[k] ?? ""));
    say(...mark(scheme, typed()));
  }
}
showTallies();
addEventListener("storage", showTallies);
