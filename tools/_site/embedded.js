// Added to each player's page. It tells the lesson around it how tall the player is, by a message,
// because a page opened from a disk may not look into its frames.
new ResizeObserver(() => {
  const height = Math.ceil(document.documentElement.getBoundingClientRect().height);
  parent.postMessage({ playerHeight: height }, "*");
}).observe(document.documentElement);

// Open at the step that the lesson's cell asks for, which the frame's address gives after "#".
addEventListener("load", () => {
  const slider = document.querySelector("input[type=range]");
  slider.value = Number(location.hash.slice(1));
  slider.dispatchEvent(new Event("input", { bubbles: true }));
});
