// Ties a Player (player.js, which comes first in this module) to an explorer in the kernel.

const MOST_BYTES = 16e6; // of frames kept for one output: about 2,000 steps
const AHEAD = 8, FAR_AHEAD = 24, BEHIND = 3; // steps fetched before they are needed
const GAP = 150; // ms between reports while playing: each message costs more than a frame's pixels
const REST = 300, PATIENCE = 3000; // ms: before fetching ahead, and before saying that we wait

// Numbers each message. The kernel answers with the number, after any frames that it causes.
class Line {
  id = Math.random();
  sent = 0;
  heard = 0;
  listeners = [];

  constructor(model) {
    this.model = model;
    model.on("change:heard", () => {
      const [id, serial] = model.get("heard") ?? [];
      if (id !== this.id) return;
      this.heard = serial;
      this.listeners.forEach((listener) => listener());
    });
  }

  send(kind, content) {
    try {
      this.model.send({ kind, ...content, id: this.id, serial: [this.id, ++this.sent] });
    } catch {} // the kernel has gone, which `watchKernel` will say
    return this.sent;
  }
}

// Takes the kernel's frames and orders, says where the player is, and asks for what it will need.
function feed(model, player, line) {
  let last = null, order = 0, told = "", opening = 0, asking = [], settled = 0, reported = 0, timer;
  const asked = new Set();

  function keep(frame) {
    player.frames.delete(frame.step);
    player.frames.set(frame.step, frame);
    asked.delete(frame.step);
    let bytes = 0;
    for (const { data } of player.frames.values()) bytes += data.byteLength;
    for (const [step, { data }] of player.frames) {
      if (bytes <= MOST_BYTES) break;
      if (Math.abs(step - player.target) <= FAR_AHEAD) continue;
      player.frames.delete(step);
      bytes -= data.byteLength;
    }
  }

  function obey(frame) {
    const { number, steps, phases, size, moves = [], playing, aside } = frame.order;
    if (frame.film !== player.film.number) {
      player.load({ number: frame.film, steps, phases, size });
      settled = performance.now() + REST; // a slider may be on its way to another setting
    }
    if (moves.includes("step") || !order) player.target = frame.step;
    if (moves.includes("playing") || !order) player.playing = Boolean(playing);
    if (moves.length) player.rewindClock();
    [player.aside, player.standIn] = aside ? [frame, null] : [null, frame];
    if (player.shown?.film === frame.film && player.target !== frame.step) player.standIn = null;
    [order, told] = [number, `${frame.step} ${playing}`];
    asked.clear(); // the kernel ignores what was sent before this order came
  }

  function take(received) {
    if (!received.whole && received.id !== last?.id + 1) return open();
    const frame = (last = { ...received, base: received.whole ? null : last });
    if (frame.order) obey(frame);
    if (frame.film === player.film.number && !frame.order?.aside) keep(frame);
    if (player.scrubbing && !frame.order && frame.film === player.film.number) player.standIn = frame;
    player.update();
  }

  function open() {
    if (line.heard >= opening) opening = line.send("opened", { last: last?.id });
  }

  function needed() {
    const { target, playing, scrubbing } = player, wait = settled - performance.now();
    if (!playing && wait > 0) timer = setTimeout(report, wait);
    if (!playing && (scrubbing || wait > 0 || !player.frames.has(target))) return [target];
    const ahead = playing && player.speed > 4 ? FAR_AHEAD : AHEAD;
    const steps = Array.from({ length: ahead + 1 }, (_, i) => target + i);
    for (let i = 1; !playing && i <= BEHIND; i++) steps.splice(2 * i, 0, target - i);
    return steps.filter((step) => step >= 0 && step <= player.last);
  }

  // Few messages are on their way at once, so a slow kernel skips to the latest position.
  function report(urgent) {
    clearTimeout(timer);
    if (!player.film.steps || player.aside || player.complete) return;
    asking = asking.filter((serial) => serial > line.heard);
    const early = player.playing && !urgent && reported + GAP - performance.now();
    if (early > 0) return (timer = setTimeout(report, early));
    const free = asking.length < (player.playing ? 4 : player.scrubbing ? 1 : 2);
    const { target: step, playing } = player, state = `${step} ${playing}`;
    const lacks = (step) => !player.frames.has(step) && !asked.has(step);
    const want = free && !player.held ? needed().filter(lacks) : [];
    if (!want.length && (state === told || !(free || urgent))) return;
    want.forEach((step) => asked.add(step));
    asking.push(line.send("at", { order, step, playing, want }));
    [told, reported] = [state, performance.now()];
  }

  function notify() {
    player.notice = model.get("notice");
    if (player.notice?.alert) player.pause();
    else player.update();
  }

  let wasAside = false;
  player.onchange = (urgent) => {
    if (wasAside && !player.aside) told = ""; // the kernel must hear even of a move to the same step
    wasAside = Boolean(player.aside);
    report(urgent);
  };
  line.listeners.push(report);
  model.on("change:value", () => take(model.get("value")));
  model.on("change:frame", () => take(model.get("frame")));
  model.on("change:notice", notify);
  player.complete = false;
  player.notice = model.get("notice");
  take(model.get("value"));
  open();
  return () => {
    clearTimeout(timer);
    player.onchange = () => {};
    player.stop();
    line.send("closed");
  };
}

// From the moment that a control is touched until the kernel has dealt with it, the frames here
// may be stale. The kernel takes messages in order, so one sent after the control's marks the end.
function holdWhileStale(model, player, line) {
  let touched = false, serial = 0;
  function check() {
    if (touched && line.heard >= serial) [touched, serial] = [false, line.send("ping")];
    const stale = touched || line.heard < serial || model.get("busy");
    player.hold(stale && !player.complete);
  }
  line.listeners.push(check);
  model.on("change:busy", check);
  return () => {
    player.hold(!player.complete);
    setTimeout(() => { // by then the control has sent its own message
      touched = true;
      check();
    });
  };
}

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
    const connected = kernel?.is_connected?.() ?? (kernel?.connectionStatus ?? "connected") === "connected";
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

// What the explorer's other controls need: ipywidgets leaves slider handles unnamed, the notebook
// takes plain keys for itself, and a frame may override a slider.
function tendControls(model, player, el, touch) {
  let root, changes;
  const label = (part) => part.closest(".widget-slider")?.querySelector(".widget-label").textContent;

  function name() {
    for (const part of root.querySelectorAll(".noUi-handle, .ui-slider-handle, .widget-readout")) {
      const text = label(part), readout = part.matches(".widget-readout");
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
      const text = player.shown?.overrides[label(slider)];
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
    changes = new MutationObserver((records) => {
      const parts = records.map(({ target }) => target).filter((part) => !el.contains(part));
      const moved = (part) => part.matches(".widget-readout") && part.parentNode?.matches(":focus-within, :hover, :active");
      if (parts.some(moved)) touch();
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

function render({ model, el }) {
  const player = new Player(el), line = new Line(model);
  const touch = holdWhileStale(model, player, line);
  reportPointer(player, line, touch);
  const cleanups = [
    tendControls(model, player, el, touch),
    feed(model, player, line),
    reportWidth(player, line),
    watchKernel(model, player, line, el),
  ];
  return () => cleanups.forEach((cleanup) => cleanup());
}

export default { render };
