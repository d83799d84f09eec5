// A question is answered in the browser, so it goes on working when the kernel has gone.
// question.py exports `render` to the notebook, and the static site calls it too.

function make(tag, innerHTML = "", properties = {}) {
  return Object.assign(document.createElement(tag), { innerHTML, ...properties });
}

function verdict({ choices, reasons, right, see }, chosen) {
  const answer = `${reasons[right]} ${see}`;
  if (chosen === right) return `<p><b>Right.</b> ${answer}</p>`;
  return `<p><b>Tempting, but no.</b> ${reasons[chosen]}</p><p><b>${choices[right]}.</b> ${answer}</p>`;
}

function render({ model, el }) {
  const parts = model.get("_parts");
  const form = make("form", "", { className: "kmodal-question" });
  const group = make("fieldset", `<legend><b>Predict.</b> ${parts.ask}</legend>`);
  const commit = make("button", "Commit", { type: "submit" });
  const reply = make("div", "", { role: "status", tabIndex: -1 });
  const labels = parts.choices.map((choice, value) => {
    const label = make("label", `<span>${choice}</span>`);
    label.prepend(make("input", "", { type: "radio", name: "choice", value, required: true }));
    return label;
  });
  group.append(...labels, commit);
  form.append(group, reply);
  el.append(form);

  function show() {
    const chosen = model.get("chosen"), done = chosen in labels;
    group.disabled = commit.hidden = done;
    reply.innerHTML = done ? verdict(parts, chosen) : "";
    labels.forEach((label, i) => {
      label.firstChild.checked = i === chosen;
      label.dataset.mark = !done ? "" : i === parts.right ? "✓" : i === chosen ? "✗" : "";
    });
  }

  form.onsubmit = (event) => {
    event.preventDefault();
    model.set("chosen", Number(form.elements.choice.value));
    reply.focus({ preventScroll: true }); // the button that had the focus is gone
    try {
      model.save_changes();
    } catch {} // no kernel to tell
  };
  // The notebook would take Enter, the space bar and the arrows for itself.
  form.onkeydown = (event) => {
    const plain = !(event.shiftKey || event.ctrlKey || event.metaKey || event.altKey);
    if (plain && !group.disabled && event.key !== "Escape") event.stopPropagation();
  };
  model.on("change:chosen", show);
  show();
  return () => model.off("change:chosen", show);
}
