function render({ model, el }) {
  el.classList.add("hopfield-picture");
  el.innerHTML = `<img><p class="hopfield-caption"></p><p class="hopfield-problem" role="alert"></p>`;
  const [image, caption, problem] = el.children;
  image.alt = model.get("alt");
  image.width = model.get("width");

  function showPicture() {
    const previous = image.src;
    image.src = URL.createObjectURL(new Blob([model.get("png")], { type: "image/png" }));
    if (previous) URL.revokeObjectURL(previous);
  }
  function showText() {
    caption.textContent = model.get("caption");
    problem.textContent = model.get("problem");
  }
  if (model.get("clickable")) {
    image.style.cursor = "crosshair";
    image.addEventListener("click", (event) => {
      const box = image.getBoundingClientRect();
      model.send({
        x: (event.clientX - box.left) / box.width,
        y: (box.bottom - event.clientY) / box.height,
      });
    });
  }
  model.on("change:png", showPicture);
  model.on("change:caption", showText);
  model.on("change:problem", showText);
  showPicture();
  showText();
  return () => URL.revokeObjectURL(image.src);
}

export default { render };
