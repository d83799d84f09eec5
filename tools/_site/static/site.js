// Fit each player's frame to the height that it reports (see embedded.js).
addEventListener("message", ({ source, data }) => {
  for (const frame of document.querySelectorAll("iframe.player")) {
    if (frame.contentWindow === source && data.playerHeight) {
      frame.style.height = `${data.playerHeight}px`;
    }
  }
});
