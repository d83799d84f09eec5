// The live widget: a Player, and what ties it to the page. picture.py joins the scripts.

function reportPointer(player, line, touch) {
  const { canvas } = player;
  let dragging = false, serial = 0, latest = null;

  function locate(event) {
    const box = canvas.getBoundingClientRect(), scale = player.film.size[0] / box.width;
    return { x: (event.clientX - box.left) * scale, y: (event.clientY - box.top) * scale };
  }
  const hotspot = ({ x, y }) => !player.complete &&
    player.shown?.hotspots.find(([l, t, w, h]) => x >= l && x < l + w && y >= t && y < t + h);

  function flush() {
    if (!latest || line.heard < serial) return;
    [serial, latest] = [line.send("move", latest), null];
  }
  line.listeners.push(flush);
  canvas.onpointerdown = (event) => {
    if (event.button !== 0 || !hotspot(locate(event))) return;
    dragging = true;
    canvas.setPointerCapture(event.pointerId);
    if (player.playing) player.pause();
    serial = line.send("down", locate(event));
    touch();
  };
  canvas.onpointermove = (event) => {
    if (dragging) {
      latest = locate(event);
      flush();
    } else canvas.style.cursor = hotspot(locate(event))?.[4] ?? "";
  };
  canvas.onpointerup = canvas.onpointercancel = (event) => {
    if (dragging) line.send("up", locate(event));
    [dragging, latest] = [false, null];
  };
}

// The kernel draws one pixel for each pixel of the screen, whatever the width and the zoom.
function reportWidth(player, line) {
  let timer, query;
  function report() {
    clearTimeout(timer);
    timer = setTimeout(() => {
      const pixels = Math.round(player.canvas.getBoundingClientRect().width * devicePixelRatio);
      if (pixels && pixels !== player.wanted?.pixels[0]) line.send("width", { pixels });
    }, 100);
    if (query) query.onchange = null;
    query = matchMedia(`(resolution: ${devicePixelRatio}dppx)`);
    query.onchange = report;
  }
  const observer = new ResizeObserver(report);
  observer.observe(player.canvas);
  return () => {
    observer.disconnect();
    clearTimeout(timer);
    if (query) query.onchange = null;
  };
}

const STOPPED = "This explorer has stopped, because its kernel was shut down or restarted. Binder " +
  "does that after ten idle minutes. Run the notebook's cells again to go on.";
const CUT_OFF = "This explorer has stopped, because it has lost the connection to its kernel. If " +
  "that does not come back, download your notebook and start again: Binder ends an idle session.";

// Says why nothing happens. It sends nothing, so it keeps no idle kernel alive. Where the front
// end does not show us its kernel, all that we can tell is that no answer comes.
function watchKernel(model, player, line, el) {
  const manager = model.widget_manager, kernel = manager?.kernel ?? manager?.comm_manager?.kernel;
  const [badge, banner] = ["kmodal-badge", "kmodal-stopped"].map((className) => {
    const part = Object.assign(document.createElement("div"), { className });
    part.setAttribute("role", "status");
    return part;
  });
  player.canvas.after(badge);
  el.prepend(banner);
  let since = performance.now(), ended = false;

  function look() {
    ended ||= Boolean(kernel?.isDisposed) || /dead|restarting/.test(kernel?.status);
    const status = kernel?.connectionStatus ?? "connected"; // JupyterLab's; Notebook 6 has a method
    const connected = kernel?.is_connected?.() ?? status === "connected";
    const dropped = el.closest(".jupyter-widgets-disconnected");
    const reason = ended || (dropped && connected) ? STOPPED : connected ? "" : CUT_OFF;
    if (reason !== banner.textContent) {
      banner.textContent = reason;
      for (const row of el.closest(".kmodal")?.querySelectorAll(".kmodal-row") ?? []) row.inert = !!reason;
      player.complete = Boolean(reason);
      player.hold(false);
      if (!reason) line.send("opened"); // frames may have been lost meanwhile
    }
    if (!(player.held || player.starved) || line.heard === line.sent) since = performance.now();
    const late = performance.now() - since > PATIENCE && "Waiting for the kernel: it is busy, or has stopped.";
    const text = reason ? "" : model.get("busy") ? "Working…" : late || "";
    if (text !== badge.textContent) badge.textContent = text;
    badge.parentNode.setAttribute("aria-busy", Boolean(text));
  }
  line.listeners.push(() => (since = performance.now(), look()));
  model.on("change:busy", look);
  const timer = setInterval(look, 500);
  return () => clearInterval(timer);
}

function render({ model, el }) {
  const player = new Player(el), line = new Line(model);
  const touch = holdWhileStale(model, player, line);
  reportPointer(player, line, touch);
  const cleanups = [
    tendControls(model, player, line, el, touch),
    feed(model, player, line),
    reportWidth(player, line),
    watchKernel(model, player, line, el),
  ];
  return () => cleanups.forEach((cleanup) => cleanup());
}

export default { render };
