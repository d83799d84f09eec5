// A recording is fetched only when its frame comes into view.
const watcher = new IntersectionObserver((entries) => {
  for (const { target: frame, isIntersecting } of entries) {
    if (!isIntersecting) continue;
    watcher.unobserve(frame);
    frame.src = frame.dataset.src;
  }
});
for (const frame of document.querySelectorAll("iframe.player")) watcher.observe(frame);

// Fit each frame to the height that it reports (see embedded.js).
addEventListener("message", ({ source, data }) => {
  for (const frame of document.querySelectorAll("iframe.player")) {
    if (frame.contentWindow === source && data.playerHeight) {
      frame.style.height = `${data.playerHeight}px`;
    }
  }
});
// After the Back button, a browser may have loaded a recording before this script could hear it.
for (const frame of document.querySelectorAll("iframe.player")) frame.contentWindow.postMessage("height?", "*");

// A question runs the script of the Question widget, with a stand-in for the widget's model.
for (const el of document.querySelectorAll(".question")) {
  const state = { _parts: JSON.parse(el.dataset.parts), chosen: -1 };
  let changed;
  const model = {
    get: (name) => state[name],
    set(name, value) {
      state[name] = value;
      changed();
    },
    on: (_, listener) => (changed = listener),
    save_changes() {},
  };
  el.replaceChildren();
  renderQuestion({ model, el });
}
