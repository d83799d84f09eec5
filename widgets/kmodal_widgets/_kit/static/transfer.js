// The buttons that need the browser: upload, download and copy. Each returns what a click does.

const PART = 1 << 20; // bytes in one message
const make = (tag, properties) => Object.assign(document.createElement(tag), properties);

function upload(model, el) {
  const input = el.appendChild(make("input", { type: "file", hidden: true }));
  input.onchange = async () => {
    const [file] = input.files;
    if (!file) return;
    const { name, size } = file, length = size > model.get("limit") ? 0 : size;
    for (let start = 0, last = false; !last; start += PART) {
      const part = await file.slice(start, Math.min(start + PART, length)).arrayBuffer();
      last = start + PART >= length;
      model.send({ name, size, start, last }, undefined, [part]);
    }
    input.value = ""; // so that the same file, once mended, can be chosen again
  };
  return () => input.click();
}

function download(model) {
  const id = Math.random(); // the widget may be on show twice, and only one copy was clicked
  model.on("msg:custom", (reply, buffers) => {
    if (reply.id !== id) return;
    const href = URL.createObjectURL(new Blob(buffers, { type: "text/csv" }));
    make("a", { href, download: reply.name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60000);
  });
  return () => model.send({ id });
}

function copy(model, el, say) {
  return async () => {
    const code = el.closest(".kmodal-takeaway").querySelector(".kmodal-code pre");
    try {
      await navigator.clipboard.writeText(code.textContent);
      say("Copied");
    } catch {
      getSelection().selectAllChildren(code); // only a secure page may use the clipboard
      say("Press Ctrl+C");
    }
    setTimeout(() => say(model.get("description")), 2000);
  };
}

function render({ model, el }) {
  const className = "jupyter-widgets jupyter-button widget-button";
  const button = el.appendChild(make("button", { className }));
  const say = (text) => (button.textContent = text);
  function update() {
    say(model.get("description"));
    button.disabled = model.get("disabled");
  }
  el.classList.add("kmodal-transfer");
  button.onclick = { upload, download, copy }[model.get("job")](model, el, say);
  model.on("change:disabled", update);
  model.on("change:description", update);
  update();
}

export default { render };
