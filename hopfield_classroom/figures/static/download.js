function render({ model, el }) {
  el.classList.add("hopfield-download");
  el.innerHTML = `<button>Save</button><select aria-label="File to save"></select>`;
  const [button, menu] = el.children;
  let ticket = null; // every view of the widget gets the answer, and only this one may save it

  function show() {
    const names = model.get("names");
    const chosen = menu.value;
    menu.replaceChildren(...names.map((name) => new Option(name, name)));
    if (names.includes(chosen)) menu.value = chosen;
    menu.hidden = names.length < 2;
    button.hidden = names.length === 0;
    button.textContent = names.length === 1 ? `Save ${names[0]}` : "Save";
  }

  button.addEventListener("click", () => {
    ticket = Math.random().toString(36);
    model.send({ name: menu.value, ticket });
  });
  model.on("msg:custom", (answer, [content]) => {
    if (answer.ticket !== ticket) return;
    const link = document.createElement("a");
    link.href = URL.createObjectURL(new Blob([content]));
    link.download = answer.name;
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
  });
  model.on("change:names", show);
  show();
}
