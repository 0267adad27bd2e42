// anywidget gives a widget two seconds to load. On a busy machine it can take longer, and then
// anywidget shows the widget but drops every message from the kernel, for good. If that has
// happened, hand the messages straight to ipywidgets, and ask the kernel for what was missed.
async function mend(proxy) {
  const model = await proxy.widget_manager.get_model(proxy.get("identity"));
  try {
    await model._handle_comm_msg({ content: { data: { method: "nothing" } } });
  } catch {
    const ipywidgets = Object.getPrototypeOf(Object.getPrototypeOf(model));
    model.comm.on_msg(ipywidgets._handle_comm_msg.bind(model));
    model.comm.send({ method: "request_state" });
  }
}

// Not awaited: the model takes no message until this has returned.
const initialize = ({ model }) => void mend(model).catch(console.warn);

export default { initialize, render };
