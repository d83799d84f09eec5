// What the ipywidgets controls around a live picture lack.

const sliderLabel = (part) => part.closest(".widget-slider")?.querySelector(".widget-label").textContent;

// A slider would move a typed number to its nearest stop, so that 3 became 3.03. The number goes
// straight to the kernel, which puts a stop there.
function sendTypedNumbers(model, line, root, touch) {
  let before = null; // the readout's text, while the user is changing it
  const isTyped = (part) => part.matches(".widget-readout") && sliderLabel(part) in model.get("typed");

  function finish(event) {
    const readout = event.target, typed = readout.textContent;
    if (!isTyped(readout) || (event.type === "keydown" && event.key !== "Enter")) return;
    if (event.type === "keydown") event.preventDefault();
    event.stopPropagation();
    if (before === null) return;
    [readout.textContent, before] = [before, null];
    const value = parseFloat(typed.replace("−", "-").replace(/(?<=[1-9]\d*),(?=\d{3}\b)/g, "").replace(",", "."));
    if (!Number.isFinite(value)) return;
    line.send("typed", { label: sliderLabel(readout), value });
    touch();
  }
  root.addEventListener("beforeinput", ({ target }) => isTyped(target) && (before ??= target.textContent), true);
  for (const type of ["keydown", "blur", "focusout"]) root.addEventListener(type, finish, true);
}

// A button may vanish when it is pressed. The focus then goes to the control that has appeared in
// its place, or else to Play.
function keepFocus(player, line, root) {
  let pressed = null, before;
  const usable = (part) => part.offsetParent && !part.disabled;
  const controls = () => [...root.querySelectorAll("button, select")].filter(usable);
  root.addEventListener("click", ({ target }) => {
    [pressed, before] = [target.closest(".widget-button"), controls()];
  }, true);
  line.listeners.push(() => requestAnimationFrame(() => {
    if (!pressed || player.held || usable(pressed)) return;
    const lost = document.activeElement.contains(pressed), now = controls();
    const next = now.find((part) => !before.includes(part)) ?? [player.parts.play, ...now].find(usable);
    if (lost) next?.focus({ preventScroll: true });
    pressed = null;
  }));
}

// ipywidgets leaves slider handles unnamed, the notebook takes plain keys for itself, and a frame
// may override a slider.
function tendControls(model, player, line, el, touch) {
  let root, changes;

  function name() {
    for (const part of root.querySelectorAll(".noUi-handle, .ui-slider-handle, .widget-readout")) {
      const text = sliderLabel(part), readout = part.matches(".widget-readout");
      if (text) part.setAttribute("aria-label", readout ? `${text}, as a number` : text);
      if (part.matches(".ui-slider-handle")) { // jQuery's, on ipywidgets 7
        const { textContent } = part.closest(".widget-slider")?.querySelector(".widget-readout") ?? {};
        part.setAttribute("role", "slider");
        part.setAttribute("aria-valuetext", textContent);
      }
    }
    for (const button of root.querySelectorAll(".widget-button[title]")) {
      if (!/\w/.test(button.textContent)) button.setAttribute("aria-label", button.title);
    }
    for (const part of root.querySelectorAll(".widget-label-basic > *")) {
      part.title = model.get("tips")[part.parentNode.textContent] ?? part.title;
    }
    override();
  }

  function override() {
    for (const slider of root?.querySelectorAll(".widget-slider") ?? []) {
      const text = player.shown?.overrides[sliderLabel(slider)];
      if (text) slider.dataset.override = text;
      else delete slider.dataset.override;
    }
  }
  player.onshow = override;

  const attached = new ResizeObserver(() => {
    if (root || !(root = el.closest(".kmodal"))) return;
    root.addEventListener("keydown", (event) => {
      const command = event.ctrlKey || event.metaKey || event.altKey || event.key === "Escape";
      if (!command && !(event.shiftKey && event.key === "Enter")) event.stopPropagation();
    });
    root.addEventListener("change", ({ target }) => el.contains(target) || touch(), true);
    root.addEventListener("click", ({ target }) => target.closest(".widget-button") && touch(), true);
    sendTypedNumbers(model, line, root, touch);
    keepFocus(player, line, root);
    changes = new MutationObserver((records) => {
      const parts = records.map(({ target }) => target).filter((part) => !el.contains(part));
      const inHand = ":is(:focus-within, :hover, :active) > .widget-readout"; // sliders raise no event
      if (parts.some((part) => part.matches(inHand))) touch();
      if (parts.length) name();
    });
    changes.observe(root, { childList: true, subtree: true });
    name();
  });
  attached.observe(el);
  return () => {
    attached.disconnect();
    changes?.disconnect();
  };
}
