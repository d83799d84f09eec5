// Keeps a Player supplied from the kernel, and the kernel told of where it is. See player.py.

const MOST_BYTES = 16e6; // of frames kept for one output: about 2,000 steps
const AHEAD = 8, FAR_AHEAD = 24, BEHIND = 3; // steps fetched before they are needed
const GAP = 150; // ms between reports while playing: each message costs more than a frame's pixels
const REST = 300, PATIENCE = 3000; // ms: before fetching ahead, and before saying that we wait

// Numbers each message. The kernel answers with the number, after any frames that it causes.
class Line {
  id = Math.random();
  sent = 0;
  heard = 0;
  order = 0; // the last of the kernel's orders that was obeyed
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
      this.model.send({ kind, order: this.order, ...content, id: this.id, serial: [this.id, ++this.sent] });
    } catch {} // the kernel has gone, which `watchKernel` will say
    return this.sent;
  }
}

// Takes the kernel's frames and orders, says where the player is, and asks for what it will need.
function feed(model, player, line) {
  let last = null, told = "", opening = 0, asking = [], settled = 0, reported = 0, timer;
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
    if (moves.includes("step") || !line.order) player.target = frame.step;
    if (moves.includes("playing") || !line.order) player.playing = Boolean(playing);
    if (moves.length) player.rewindClock();
    [player.aside, player.standIn] = aside ? [frame, null] : [null, frame];
    if (player.shown?.film === frame.film && player.target !== frame.step) player.standIn = null;
    [line.order, told] = [number, `${frame.step} ${playing}`];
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
    const order = opening && line.order; // a new output has yet to learn where the others are
    if (line.heard >= opening) opening = line.send("opened", { last: last?.id, order });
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
    asking.push(line.send("at", { step, playing, want }));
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
  let touching = false, touched = false, serial = 0;
  function check() {
    if (touched && line.heard >= serial) [touched, serial] = [false, line.send("ping")];
    const stale = touching || touched || line.heard < serial || model.get("busy");
    player.hold(stale && !player.complete);
  }
  line.listeners.push(check);
  model.on("change:busy", check);
  return () => {
    touching = true;
    check();
    setTimeout(() => { // by then the control has sent its own message
      [touching, touched] = [false, true];
      check();
    });
  };
}
