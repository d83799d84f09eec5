// Shows the kernel's frames. It asks for the next one only after showing the last, and sends a
// pointer move only after the last was answered, so nothing can queue in either direction.

function showFrames(model, image, send) {
  let timer, due = 0, loading = false, shown = null;

  function askForNext() {
    clearTimeout(timer);
    const rest = 1000 * model.get("rest"), frame = shown;
    if (!rest) due = 0;
    if (!rest || frame !== model.get("frame")) return;
    const wait = due ? due + rest - performance.now() : 0;
    timer = setTimeout(() => {
      due = performance.now();
      send({ kind: "next", frame });
    }, wait);
  }

  async function show() {
    if (loading) return;
    loading = true;
    while (shown !== model.get("frame")) {
      const frame = model.get("frame"), old = image.src, [width, height] = model.get("size");
      image.alt = model.get("alt");
      image.style.aspectRatio = `${width} / ${height}`;
      image.src = URL.createObjectURL(new Blob([model.get("value")]));
      await image.decode().catch(() => {});
      URL.revokeObjectURL(old);
      image.dataset.frame = shown = frame;
    }
    loading = false;
    requestAnimationFrame(askForNext);
  }

  model.on("change:frame", show);
  model.on("change:rest", askForNext);
  show();
  return () => {
    clearTimeout(timer);
    URL.revokeObjectURL(image.src);
  };
}

function reportPointer(model, image, send) {
  let dragging = false, waiting = false, latest = null;

  function locate(event) {
    const box = image.getBoundingClientRect(), scale = model.get("size")[0] / box.width;
    return { x: (event.clientX - box.left) * scale, y: (event.clientY - box.top) * scale };
  }
  const hotspot = ({ x, y }) =>
    model.get("hotspots").find(([l, t, w, h]) => x >= l && x < l + w && y >= t && y < t + h);

  function flush() {
    if (waiting || !latest) return;
    send({ kind: "move", ...latest });
    [waiting, latest] = [true, null];
  }
  model.on("msg:custom", () => {
    waiting = false;
    flush();
  });
  image.onpointerdown = (event) => {
    if (event.button !== 0 || !hotspot(locate(event))) return;
    [dragging, waiting] = [true, false];
    image.setPointerCapture(event.pointerId);
    send({ kind: "down", ...locate(event) });
  };
  image.onpointermove = (event) => {
    if (dragging) {
      latest = locate(event);
      flush();
    } else image.style.cursor = hotspot(locate(event))?.[4] ?? "";
  };
  image.onpointerup = image.onpointercancel = (event) => {
    if (dragging) send({ kind: "up", ...locate(event) });
    [dragging, latest] = [false, null];
  };
}

// The kernel draws one pixel for each pixel of the screen, whatever the width and the zoom.
function reportWidth(image, send) {
  let timer, query;
  function report() {
    clearTimeout(timer);
    timer = setTimeout(() => {
      const pixels = Math.round(image.getBoundingClientRect().width * devicePixelRatio);
      if (pixels && pixels !== image.naturalWidth) send({ kind: "width", pixels });
    }, 100);
    if (query) query.onchange = null;
    query = matchMedia(`(resolution: ${devicePixelRatio}dppx)`);
    query.onchange = report;
  }
  const observer = new ResizeObserver(report);
  observer.observe(image);
  return () => {
    observer.disconnect();
    clearTimeout(timer);
    if (query) query.onchange = null;
  };
}

// ipywidgets leaves slider handles unnamed, and the notebook takes plain keys for itself.
function helpKeyboard(image) {
  let changes;
  const attached = new ResizeObserver(() => {
    const root = image.closest(".kmodal");
    if (!root || changes) return;
    root.addEventListener("keydown", (event) => {
      const command = event.ctrlKey || event.metaKey || event.altKey || event.key === "Escape";
      if (!command && !(event.shiftKey && event.key === "Enter")) event.stopPropagation();
    });
    root.querySelector(".kmodal-sentence")?.setAttribute("aria-live", "polite");
    const name = () => {
      for (const part of root.querySelectorAll(":is(.noUi-handle, .widget-readout):not([aria-label])")) {
        const label = part.closest(".widget-slider")?.querySelector(".widget-label").textContent;
        if (label) part.ariaLabel = part.matches(".noUi-handle") ? label : `${label}, as a number`;
      }
      for (const button of root.querySelectorAll("button[title]")) {
        if (!/\w/.test(button.textContent)) button.ariaLabel = button.title;
      }
    };
    changes = new MutationObserver(name);
    changes.observe(root, { childList: true, subtree: true });
    name();
  });
  attached.observe(image);
  return () => {
    attached.disconnect();
    changes?.disconnect();
  };
}

function render({ model, el }) {
  const id = Math.random();
  function send(message) {
    try {
      model.send(message);
    } catch {} // the kernel has gone, and the last frame stays
  }
  const image = Object.assign(document.createElement("img"), { draggable: false });
  const badge = Object.assign(document.createElement("div"), { role: "status" });
  el.classList.add("kmodal-picture");
  el.append(image, badge);

  function showBusy() {
    el.ariaBusy = model.get("busy");
    badge.textContent = model.get("busy") ? "Working…" : "";
  }
  model.on("change:busy", showBusy);
  showBusy();
  reportPointer(model, image, send);
  const cleanups = [showFrames(model, image, send), reportWidth(image, send), helpKeyboard(image)];
  send({ kind: "opened", id });
  return () => {
    cleanups.forEach((cleanup) => cleanup());
    send({ kind: "closed", id });
  };
}

export default { render };
