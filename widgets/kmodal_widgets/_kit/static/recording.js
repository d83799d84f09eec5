// Plays what recording.py has recorded. A control only chooses a frame for the Player to show.

const PHONE = matchMedia("(max-width: 600px)");

function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

class Recording {
  film = null;
  #byStops = new Map(); // the frames that are off the timeline
  #traces = new Set(); // the dots that the frames shown so far have left
  #inputs; #tiles = [];

  constructor(el, film) {
    this.player = new Player(el);
    this.start = film.controls.map((control) => control.start);
    this.#inputs = film.controls.map((control, index) => this.#input(control, index));
    const row = element("div", { className: "kmodal-controls" });
    row.append(...this.#inputs.map((input) => input.parentNode));
    el.prepend(row);
    this.stack = element("div", { className: "kmodal-tiles", role: "img" });
    this.player.canvas.after(this.stack);
    this.#reserveRoom(film);
    this.#followPointer(this.player.canvas, () => [0, 0, ...this.film.size]);
    this.player.onchange = () => this.#showStops();
    this.player.onshow = (frame) => this.#finishPicture(frame);
    const layOut = () => this.#load((PHONE.matches && film.narrow) || film);
    PHONE.addEventListener("change", layOut);
    layOut();
  }

  get stops() { return this.player.aside?.stops ?? this.start; }

  // If this stop was not recorded with the other controls where they are, they go to their start.
  choose(index, stop) {
    const { player } = this, moved = (stops) => stops.map((old, i) => (i === index ? stop : old));
    const frame = this.#byStops.get(`${moved(this.stops)}`) ?? this.#byStops.get(`${moved(this.start)}`);
    if (player.playing) player.pause();
    player.aside = frame ? Object.assign(frame, { step: player.target }) : null;
    player.update();
  }

  #load(film) {
    if (film === this.film) return;
    const { player, stops } = this;
    this.film = film;
    this.#byStops.clear();
    this.#traces.clear();
    player.load(film);
    film.frames.forEach((frame, i) => {
      if (typeof frame.data === "string") frame.data = Uint8Array.from(atob(frame.data), (c) => c.charCodeAt(0));
      frame.base = frame.whole ? null : film.frames[i - 1];
      if (!frame.stops) return player.frames.set(frame.step, frame);
      this.#byStops.set(`${frame.stops}`, Object.assign(frame, { step: player.target, order: { aside: true } }));
    });
    this.#tiles = film.tiles.map((box) => {
      const tile = element("canvas");
      Object.assign(tile.style, { width: `${box[2]}px`, aspectRatio: `${box[2]} / ${box[3]}` });
      this.#followPointer(tile, () => box);
      return tile;
    });
    this.stack.replaceChildren(...this.#tiles);
    player.aside = this.#byStops.get(`${stops}`) ?? null;
    player.update();
  }

  // Hidden copies of the sentences lie under the real one. It then has the room of the tallest, so
  // the picture does not move from under a drag.
  #reserveRoom(film) {
    for (const text of new Set(film.frames.map((frame) => frame.sentence))) {
      const copy = element("p", { className: text.length > LONG ? "kmodal-long" : "" }, text);
      this.player.sentence.parentNode.append(copy);
    }
  }

  #input({ label, stops, menu }, index) {
    const input = menu
      ? element("select", {}, ...stops.map((name, stop) => new Option(name, stop)))
      : element("input", { type: "range", max: stops.length - 1 });
    input.setAttribute("aria-label", label);
    input.setAttribute("autocomplete", "off"); // see MARKUP in player.js
    input.oninput = () => this.choose(index, Number(input.value));
    element("label", {}, label, input, ...(menu ? [] : [element("span", { ariaHidden: "true" })]));
    return input;
  }

  #showStops() {
    this.#inputs.forEach((input, index) => {
      const stop = this.stops[index], name = this.film.controls[index].stops[stop];
      input.value = stop;
      if (!input.nextSibling) return;
      input.nextSibling.textContent = name;
      input.setAttribute("aria-valuetext", name);
    });
  }

  // Add the traces, and copy the picture to the tiles that a phone shows in its place.
  #finishPicture(frame) {
    const { canvas } = this.player, pen = canvas.getContext("2d"), scale = canvas.width / this.film.size[0];
    if (frame.trace) this.#traces.add(frame.trace);
    for (const [x, y, colour] of this.#traces) {
      pen.beginPath();
      pen.arc(x * scale, y * scale, 2.3 * scale, 0, 2 * Math.PI);
      pen.fillStyle = colour;
      pen.fill();
    }
    this.stack.setAttribute("aria-label", frame.sentence);
    this.#tiles.forEach((tile, i) => {
      const [left, top, width, height] = this.film.tiles[i].map((length) => Math.round(length * scale));
      Object.assign(tile, { width, height }).getContext("2d").drawImage(canvas, -left, -top);
    });
  }

  // `shows` returns the part of the picture that is on this canvas.
  #followPointer(canvas, shows) {
    let held = null;
    const locate = ({ clientX, clientY }) => {
      const box = canvas.getBoundingClientRect(), [left, top, width] = shows(), scale = width / box.width;
      return [left + (clientX - box.left) * scale, top + (clientY - box.top) * scale];
    };
    const areaAt = ([x, y]) => this.film.controls
      .flatMap(({ areas }, index) => areas.map(([box, cursor, targets]) => ({ box, cursor, targets, index })))
      .find(({ box: [l, t, w, h] }) => x >= l && x < l + w && y >= t && y < t + h);
    const move = (event) => {
      const [x, y] = locate(event), distance = ([a, b]) => Math.hypot(x - (a ?? x), y - (b ?? y));
      this.choose(held.index, held.targets.reduce((a, b) => (distance(b) < distance(a) ? b : a))[2]);
    };
    canvas.onpointerdown = (event) => {
      held = event.button === 0 && areaAt(locate(event));
      if (!held) return;
      canvas.setPointerCapture(event.pointerId);
      if (event.pointerType !== "touch") move(event); // a finger may be about to scroll the page
    };
    canvas.onpointermove = (event) => {
      if (!held) canvas.style.cursor = areaAt(locate(event))?.cursor ?? "";
      else if (held.cursor === "ew-resize" || event.pointerType !== "touch") move(event);
    };
    canvas.onpointerup = (event) => {
      if (held) move(event);
      held = null;
    };
    canvas.onpointercancel = () => (held = null);
  }
}
