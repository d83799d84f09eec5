// Unpacks the frames that frames.py makes.

const MOST_INFLATED = 40; // frames: a little more than RUN in frames.py

// Draws frames on a canvas. Each is a difference from its `base`, or if it has none, from white.
class Screen {
  frame = null;
  #image;
  #inflated = new Map(); // the latest used, so that stepping back and forth unpacks nothing twice

  constructor(canvas) {
    this.canvas = canvas;
  }

  inflate(frame) {
    let bytes = this.#inflated.get(frame);
    if (!bytes) {
      const { readable, writable } = new DecompressionStream("deflate"), writer = writable.getWriter();
      writer.write(frame.data);
      writer.close();
      bytes = new Response(readable).arrayBuffer().then((buffer) => new Uint8Array(buffer));
    }
    this.#inflated.delete(frame);
    this.#inflated.set(frame, bytes);
    if (this.#inflated.size > MOST_INFLATED) this.#inflated.delete(this.#inflated.keys().next().value);
    return bytes;
  }

  // Do the slow part, and return a function that puts the frame on the canvas at once.
  async prepare(frame) {
    const chain = [], { canvas } = this, [width, height] = frame.pixels;
    for (let link = frame; link && link !== this.frame; link = link.base) chain.unshift(link);
    const differences = await Promise.all(chain.map((link) => this.inflate(link)));
    return () => {
      if (this.#image?.width !== width || this.#image.height !== height) {
        this.#image = new ImageData(width, height);
        Object.assign(canvas, { width, height });
      }
      const pixels = this.#image.data;
      if (chain[0].whole) pixels.fill(255);
      for (const bytes of differences) patch(pixels, bytes);
      canvas.getContext("2d", { alpha: false }).putImageData(this.#image, 0, 0);
      this.frame = frame;
    };
  }
}

// A difference is a bit for each pixel, and then the colours of those that are set.
function patch(rgba, bytes) {
  const length = Math.ceil(rgba.length / 32);
  for (let i = 0, colour = length; i < length; i++) {
    for (let bits = bytes[i], at = 32 * i; bits; bits = (bits << 1) & 255, at += 4) {
      if (bits & 128) for (let c = 0; c < 3; c++) rgba[at + c] = bytes[colour++];
    }
  }
}
