// Added to each recording's page. It tells the lesson around it how tall the recording is, by a
// message, because a page opened from a disk may not look into its frames.
function reportHeight() {
  const height = Math.ceil(document.documentElement.getBoundingClientRect().height);
  parent.postMessage({ playerHeight: height }, "*");
}
new ResizeObserver(reportHeight).observe(document.documentElement);
addEventListener("message", reportHeight);
