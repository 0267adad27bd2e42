// The boxes for code, which exercises.js loads when one is first touched. What is typed is kept in
// the browser as {name: {text, code, status, remark, above}}, where `code` is the text that was
// checked, and `above` is that of the earlier steps at the time.
const WORKER = new URL("../python/worker.js", document.currentScript.src);
const FROM_A_DISK =
  "A browser will not load Python for a page on a disk. In a terminal, go to the site's folder, run " +
  "“python -m http.server”, and open http://localhost:8000. Copy your code across first.";
document.head.append(element("link", { rel: "stylesheet", href: new URL("python.css", document.currentScript.src) }));

// One worker, and the jobs that are waiting for it. A job hears all the news of its request.
class Python {
  jobs = [];

  ask(request, hear) {
    const job = { request, hear };
    if (this.jobs.push(job) === 1) this.next();
    else hear({ waiting: true });
    return () => this.end(job, { stopped: true });
  }

  next() {
    if (!this.jobs.length) return;
    if (!this.worker) {
      const worker = (this.worker = new Worker(WORKER, { type: "module" }));
      worker.onerror = () => worker.onmessage({ data: { failed: "its files could not be read" } });
      worker.onmessage = ({ data }) => {
        if (worker !== this.worker || !this.jobs.length) return;
        if (["result", "failed", "crashed"].some((key) => key in data)) this.end(this.jobs[0], data);
        else this.jobs[0].hear(data);
      };
      this.jobs[0].hear({ loading: 0 });
    }
    this.worker.postMessage(JSON.stringify(this.jobs[0].request()));
  }

  end(job, news) {
    const place = this.jobs.indexOf(job);
    if (place < 0) return;
    this.jobs.splice(place, 1);
    if (place === 0 && !news.result) this.worker = void this.worker.terminate();
    job.hear({ ...news, over: true });
    if (place === 0) this.next();
  }
}

// Pictures can take a while, and a check should not wait for them.
const checker = new Python(), painter = new Python();
const boxes = {};  // each as it was last checked, even if the browser keeps nothing

function trouble({ stopped, failed, crashed }) {
  if (stopped) return ["Stopped", "Your code is as you left it."];
  if (crashed) return ["Stopped", `Python could not go on: ${crashed.slice(0, 200)}`];
  return ["Not checked", `Python did not load, because ${failed}. Try again, or use the notebook.`];
}

function figureOf({ alt, columns, panels }) {
  const images = panels.map(({ svg, chart }) =>
    element("img", { src: `data:image/svg+xml,${encodeURIComponent(svg)}`, alt: "", className: chart ? "chart" : "" }));
  const figure = element("div", { className: "sketch", role: "img", ariaLabel: alt }, ...images);
  figure.style.setProperty("--columns", columns);
  return figure;
}

// Indent as an editor would. Tab is left alone, so that it always leads out of the box.
function edit(event, area) {
  const { value, selectionStart: from, selectionEnd: to } = area;
  const start = value.slice(0, from).lastIndexOf("\n") + 1, line = value.slice(start, from);
  const command = event.ctrlKey || event.metaKey;
  const put = (text, a = from, b = to) => {
    area.setSelectionRange(a, b);
    document.execCommand(text ? "insertText" : "delete", false, text);  // which Undo can take back
  };
  if (event.isComposing || event.altKey) return;
  if (event.key === "Enter" && (command || event.shiftKey)) area.form.requestSubmit();
  else if (event.key === "Enter") put(`\n${line.match(/^ */)[0]}${/:\s*$/.test(line) ? "    " : ""}`);
  else if (event.key === "Backspace" && from === to && /^( {4})+$/.test(line)) put("", from - 4);
  else if (command && (event.key === "]" || event.key === "[")) {
    const end = (value + "\n").indexOf("\n", Math.max(from, to - 1)), old = value.slice(start, end);
    const lines = event.key === "]" ? old.replace(/^/gm, "    ") : old.replace(/^ {1,4}/gm, "");
    if (lines !== old) put(lines, start, end);
    if (from !== to) area.setSelectionRange(start, start + lines.length);
  } else return;
  event.preventDefault();
}

function setUp(form) {
  const { name, file } = form.dataset, area = form.querySelector("textarea");
  const verdict = form.querySelector("[role=status]"), bar = element("progress", { ariaLabel: "Progress", hidden: true });
  const stop = element("button", { type: "button", hidden: true }, "Stop");
  const output = element("section", { className: "output", ariaLabel: "What your code gave" });
  const submit = form.querySelector("button");
  let cancel = () => {}, unsaved = false, unprinted = "";
  const say = (status, remark) => tell(verdict, status, remark);
  const warning = element("p", { hidden: true }, "Your browser will not keep this code. Copy it before you leave.");

  // A loop can print faster than a page is laid out.
  function print(text) {
    if (!unprinted) setTimeout(flush, 100);
    unprinted += text;
  }
  function flush() {
    if (!unprinted) return;
    if (output.lastChild?.tagName !== "PRE") output.append(element("pre", { tabIndex: 0 }));
    output.lastChild.append(unprinted);
    unprinted = "";
  }
  function keep(change) {
    boxes[name] = { ...boxes[name], ...change, text: area.value };
    unsaved = !written.write(name, boxes[name]);
    warning.hidden = !unsaved;
  }

  function ask(python, task, doing, done) {
    const code = area?.value ?? "", last = [...document.querySelectorAll("form.code[data-name]")].pop();
    const request = () => ({ task, lesson: pageOf(location.href), name: name ?? last.dataset.name, code, boxes });
    // The verdict stays while its picture is drawn.
    const note = element("small");
    const show = (text) => (task === "draw" ? (note.textContent = text) : say("", text));
    bar.after(note);
    bar.hidden = stop.hidden = false;
    show(doing);
    cancel = python.ask(request, (news) => {
      if (news.waiting) show("Waiting for another box…");
      if (news.loading === 0) show("Loading Python, which is 20 MB…");
      if ("loading" in news) bar.value = news.loading;
      if (news.started) {
        bar.removeAttribute("value");
        show(doing);
      }
      if (news.printed) print(news.printed);
      if (news.figure) flush(), output.append(figureOf(news.figure));
      if (!news.over) return;
      note.remove();
      if (document.activeElement === stop) submit.focus();
      bar.hidden = stop.hidden = true;
      if (news.result?.traceback) print(news.result.traceback);
      if (!news.result && task === "draw") print("The drawing was stopped.");
      flush();
      if (news.result) done(news.result, code);
      else if (task !== "draw") say(...trouble(news));
    });
  }

  function checked({ status, remark, above }, code) {
    keep({ code, status, remark, above });
    say(status, remark);
    fit();
    if (status === "Correct") solved.write(name, { page: pageOf(location.href), typed: [code] });
    if (status !== "Correct" || !("draws" in form.dataset)) return;
    output.append(element("small", {}, "The text below explains these pictures. Here they are from your code."));
    ask(painter, "draw", "Drawing with your code…", () => {});
  }

  function saved({ status, remark, file: text }) {
    say(status, remark);
    const href = text && URL.createObjectURL(new Blob([text], { type: "text/x-python" }));
    if (href) element("a", { href, download: file }).click();
  }

  submit.after(stop, bar);
  form.append(warning, output);
  form.onsubmit = form.oninput = null;  // which waited for this script
  stop.addEventListener("click", () => cancel());
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    cancel();
    output.replaceChildren();
    if (location.protocol === "file:") say("Not checked", FROM_A_DISK);
    else if (file) ask(checker, "save", "Checking your file by itself…", saved);
    else ask(checker, "check", "Checking…", checked);
  });
  if (!area) return;

  function fit() {
    area.rows = Math.min(30, area.value.split("\n").length + 2);
    verdict.classList.toggle("outdated", area.value !== (boxes[name]?.code ?? area.value));
  }
  const clear = element("button", { type: "button" }, "Clear");
  const help = "Ctrl+Enter checks. Ctrl+] and Ctrl+[ indent. Ctrl+Z undoes, even Clear.";
  submit.after(clear);
  area.after(element("small", { className: "keys" }, help));
  area.addEventListener("keydown", (event) => edit(event, area));
  area.addEventListener("input", () => {
    keep();
    fit();
  });
  form.addEventListener("submit", () => verdict.classList.remove("outdated"));
  clear.addEventListener("click", () => {
    cancel();
    area.select();
    document.execCommand("insertText", false, area.defaultValue);
    delete boxes[name];
    for (const store of [written, solved]) store.write(name, undefined);
    output.replaceChildren();
    say();
  });
  // Another tab may have this page too.
  function follow(event) {
    const kept = written.read()[name];
    if (!kept || unsaved || JSON.stringify(kept) === JSON.stringify(boxes[name])) return;
    boxes[name] = kept;
    if (event) area.value = kept.text;
    say(kept.status, kept.remark);
    if (kept.status === "Correct" && "draws" in form.dataset)
      output.replaceChildren(element("small", {}, "Check it again to see its pictures."));
    fit();
  }
  for (const change of ["storage", "pageshow"]) addEventListener(change, follow);
  follow();
  if (area.value !== (boxes[name]?.text ?? area.defaultValue)) keep();  // typed while this loaded
  fit();
}

document.querySelectorAll("form.code").forEach(setUp);
