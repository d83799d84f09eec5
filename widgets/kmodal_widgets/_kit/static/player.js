// The player of the live widget and of the exported page. It holds frames, keeps the clock, and
// changes the picture (screen.js), the sentence and the slider together.

const SPEEDS = { "¼×": 0.25, "½×": 0.5, "1×": 1, "2×": 2, "4×": 4, "16×": 16 };
const TOP_SPEED = 16, USUAL_SECONDS = 0.5; // at top speed no step rests longer than the usual one
const LONG = 230; // characters: a longer sentence needs smaller letters to stay on two lines
const icon = (path) => `<svg viewBox="0 0 12 12" aria-hidden="true"><path d="${path}"/></svg>`;
// With autocomplete on, a browser's Back button would put old values back, but not their picture.
const MARKUP = `
<div class="kmodal-player" hidden>
  <button name="back" title="Step back" aria-label="Step back">${icon("M2 1h2v10H2zM10 1v10L4 6z")}</button>
  <button name="play">${icon("M2 1v10l9-5z")}${icon("M2 1h3v10H2zM7 1h3v10H7z")}<span>Play</span></button>
  <button name="forward" title="Step forward" aria-label="Step forward">${icon("M8 1h2v10H8zM2 1v10l6-5z")}</button>
  <span aria-hidden="true">Step</span>
  <span class="kmodal-track"><input name="step" type="range" aria-label="Step" min="0" value="0" autocomplete="off"><i hidden></i></span>
  <input name="number" inputmode="numeric" aria-label="Step, as a number" autocomplete="off">
  <span class="kmodal-phases"></span>
  <label><span aria-hidden="true">Speed</span><select name="speed" aria-label="Speed" autocomplete="off"></select></label>
</div>
<div class="kmodal-sentence"><p></p></div>
<div class="kmodal-picture"><canvas role="img"></canvas></div>`;

class Player {
  film = { steps: 0, phases: [] }; // a picture with no timeline has no steps
  frames = new Map(); // by step, oldest first; each has the frame that it differs from as `base`
  target = 0; // the step to show, as soon as its frame is here
  standIn = null; // a frame to show until then
  aside = null; // a frame that is off the timeline, and stays until the user moves
  notice = null; // said in place of the sentence
  playing = false;
  scrubbing = false;
  complete = true; // whether no more frames can come
  onchange = () => {}; // told whether the user is waiting for the change
  onshow = () => {};
  #deferred = null; #screen; #painting = false; #described = []; #since = 0; #timer;

  constructor(el) {
    el.classList.add("kmodal-stage");
    el.innerHTML = MARKUP;
    [this.bar, this.canvas, this.sentence, this.phases, this.ghost] =
      [".kmodal-player", "canvas", "p", ".kmodal-phases", "i"].map((s) => el.querySelector(s));
    this.#screen = new Screen(this.canvas);
    this.parts = Object.fromEntries([...el.querySelectorAll("[name]")].map((p) => [p.name, p]));
    const { back, play, forward, number, speed } = this.parts;
    for (const [name, value] of Object.entries(SPEEDS)) speed.add(new Option(name, value));
    speed.value = 1;
    speed.onchange = () => this.update();
    back.onclick = () => this.go(() => this.target - 1);
    forward.onclick = () => this.go(() => this.target + 1);
    play.onclick = () => (this.playing ? this.pause() : this.play());
    number.onchange = () => {
      const typed = parseInt(number.value);
      number.value = number.dataset.step;
      this.go(() => (isNaN(typed) ? this.target : typed));
    };
    this.#wireSlider(this.parts.step);
    this.#keepRoom(this.sentence);
  }

  // The handle stays on the step in the picture, so it cannot itself remember where it is going.
  #wireSlider(slider) {
    let moved;
    slider.oninput = () => {
      const step = Number(slider.value);
      moved = true;
      this.go(() => step);
    };
    slider.onpointerdown = () => (this.scrubbing = true);
    slider.onpointermove = () => {
      if (!this.scrubbing) return;
      moved = false; // no input follows if the pointer is back on the handle
      setTimeout(() => moved || slider.oninput());
    };
    slider.onpointerup = slider.onpointercancel = () => {
      this.scrubbing = false;
      this.update(true);
    };
    slider.onkeydown = (event) => {
      const by = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1 }[event.key];
      if (!by) return;
      event.preventDefault();
      this.go(() => this.target + by);
    };
  }

  get shown() { return this.#screen.frame; }
  get last() { return Math.max(this.film.steps - 1, 0); }
  get speed() { return Number(this.parts.speed.value); }
  get held() { return this.#deferred !== null; }
  get wanted() { return this.aside ?? this.frames.get(this.target) ?? this.standIn; }
  get starved() {
    return !this.aside && !this.frames.has(Math.min(this.target + this.playing, this.last));
  }

  // Begin another film. Nothing of the last is shown again.
  load(film) {
    const names = (phases) => phases.map(([name]) => name).join();
    if (names(film.phases) !== names(this.film.phases)) {
      this.phases.replaceChildren(...film.phases.map(([name], index) => {
        const button = document.createElement("button");
        button.textContent = name;
        button.title = `Jump to: ${name}`;
        button.onclick = () => this.go(() => this.film.phases[index]?.[1] ?? this.last);
        return button;
      }));
    }
    [this.film, this.standIn, this.aside] = [film, null, null];
    this.frames.clear();
    this.target = Math.min(this.target, this.last);
    this.bar.hidden = !film.steps;
    if (!this.shown) this.#fitFilm();
  }

  // While the frames may be out of date the clock stands, and the user's moves wait their turn.
  hold(held) {
    const moves = held ? [] : this.#deferred ?? [];
    this.#deferred = held ? this.#deferred ?? [] : null;
    this.bar.parentNode.toggleAttribute("data-held", held);
    moves.forEach((move) => move());
    this.update(moves.length > 0);
  }

  go(where) {
    this.playing = false;
    this.#move(() => (this.target = Math.max(0, Math.min(where(), this.last))));
  }

  play() {
    this.playing = true;
    this.#move(() => {
      const again = this.playing && this.target === this.last;
      if (again) this.target = 0;
      this.#since = again ? performance.now() : -Infinity;
    });
  }

  #move(change) {
    const move = () => {
      change();
      this.aside = null;
      if (!this.notice?.stays) this.notice = null;
    };
    if (this.held) this.#deferred.push(move);
    else move();
    this.update(!this.scrubbing);
  }

  pause() {
    this.playing = false;
    if (this.shown?.film === this.film.number) this.target = this.shown.step;
    this.update(true);
  }

  // Rest on the present step for its whole time.
  rewindClock() { this.#since = performance.now(); }

  update(urgent = false) {
    if (this.complete && this.shown && this.starved) {
      if (!this.frames.has(this.target)) this.target = this.shown.step;
      this.playing = false;
    }
    if (this.target === this.last) this.playing &&= this.held;
    this.#paint();
    this.#describe();
    this.#schedule();
    this.onchange(urgent);
  }

  stop() {
    this.playing = false;
    clearTimeout(this.#timer);
  }

  #schedule() {
    clearTimeout(this.#timer);
    const next = this.frames.get(this.target + 1), now = this.shown;
    if (!this.playing || this.held || !next || now !== this.frames.get(this.target)) return;
    this.#screen.inflate(next);
    const seconds = this.speed < TOP_SPEED ? now.seconds : Math.min(now.seconds, USUAL_SECONDS);
    const rest = (1000 * seconds) / this.speed, due = this.#since + rest;
    this.#timer = setTimeout(() => {
      const time = performance.now();
      this.#since = time - due < rest ? due : time; // keep the beat, but never race to catch up
      this.target = next.step;
      this.playing = !next.waits && next.step < this.last;
      this.update(!this.playing);
    }, Math.max(0, due - performance.now()));
  }

  async #paint() {
    const frame = this.wanted;
    if (this.#painting || !frame || frame === this.shown) return;
    this.#painting = true;
    const draw = await this.#screen.prepare(frame);
    this.#painting = false;
    if (frame === this.wanted) {
      draw();
      Object.assign(this.canvas.dataset, { frame: frame.id, step: frame.step });
      this.canvas.setAttribute("aria-label", frame.sentence);
      if (frame !== this.standIn) this.standIn = null;
      this.#fitFilm();
      this.onshow(frame);
    }
    this.update();
  }

  #fitFilm() {
    this.canvas.style.aspectRatio = this.film.size.join(" / ");
    this.parts.step.max = this.last;
  }

  #describe() {
    const lacking = !this.frames.has(this.target) && this.target;
    const state = [this.shown, this.playing, this.notice, this.film, lacking];
    if (state.every((part, i) => part === this.#described[i])) {
      this.parts.step.value = this.shown?.step ?? 0;
      return;
    }
    this.#described = state;
    const { play, step, number } = this.parts, at = this.shown?.step ?? 0, p = this.sentence;
    const write = (part, text) => part.textContent === text || (part.textContent = text);
    write(play.lastChild, this.playing ? "Pause" : "Play");
    this.bar.classList.toggle("kmodal-playing", this.playing);
    step.value = at;
    step.setAttribute("aria-valuenow", at);
    if (number.dataset.step !== `${at}`) number.value = number.dataset.step = at; // spare typing
    this.ghost.hidden = this.frames.has(this.target) || this.target === at;
    this.ghost.style.setProperty("--along", this.target / (this.last || 1));
    const aside = this.bar.classList.toggle("kmodal-aside", Boolean(this.shown?.order?.aside));
    const phase = aside ? -1 : this.film.phases.findLastIndex(([, first]) => first <= at);
    [...this.phases.children].forEach((b, i) => b.classList.toggle("kmodal-current", i === phase));
    p.parentNode.setAttribute("aria-live", this.playing ? "off" : "polite");
    if (this.notice?.alert) p.setAttribute("role", "alert");
    else p.removeAttribute("role");
    write(p, this.notice?.text ?? this.shown?.sentence ?? "");
    p.classList.toggle("kmodal-long", p.textContent.length > LONG);
  }

  // The sentence keeps the room of its longest, so that the picture does not bob up and down.
  #keepRoom(p) {
    let width;
    new ResizeObserver(() => requestAnimationFrame(() => {
      if (width !== p.offsetWidth) p.style.minHeight = "";
      width = p.offsetWidth;
      if (!this.notice && p.offsetHeight) p.style.minHeight = `${p.offsetHeight}px`;
    })).observe(p);
  }
}
