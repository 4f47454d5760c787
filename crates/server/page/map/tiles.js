// The optional background, from the tile server that `--tiles` names.

import { clamp } from "./camera.js";

/** @import { Camera } from "./camera.js" */

const KEPT_TILES = 300;

export class Tiles {
  /** @type {Map<string, HTMLImageElement>} */
  #images = new Map();

  /**
   * @param {string} template An address with `{z}`, `{x}` and `{y}`.
   * @param {() => void} onLoad
   */
  constructor(template, onLoad) {
    this.template = template;
    this.onLoad = onLoad;
  }

  /**
   * @param {CanvasRenderingContext2D} pen
   * @param {Camera} camera
   * @returns {void}
   */
  paint(pen, camera) {
    const zoom = clamp(Math.round(Math.log2(camera.scale / 256)), 0, 19);
    const across = 2 ** zoom;
    const size = camera.scale / across;
    const first = camera.toWorld({ x: 0, y: 0 });
    const last = camera.toWorld({ x: camera.width, y: camera.height });
    // Faded, so that the network stays in front.
    pen.globalAlpha = 0.55;
    for (let x = Math.floor(first.x * across); x < last.x * across; x++) {
      const bottom = Math.min(last.y, 1) * across;
      for (let y = Math.max(0, Math.floor(first.y * across)); y < bottom; y++) {
        const image = this.#image(zoom, ((x % across) + across) % across, y);
        const corner = camera.toScreen({ x: x / across, y: y / across });
        if (image.naturalWidth > 0) pen.drawImage(image, corner.x, corner.y, size, size);
      }
    }
    pen.globalAlpha = 1;
  }

  /**
   * @param {number} z
   * @param {number} x
   * @param {number} y
   * @returns {HTMLImageElement}
   */
  #image(z, x, y) {
    const address = this.template
      .replace("{z}", `${z}`)
      .replace("{x}", `${x}`)
      .replace("{y}", `${y}`);
    const known = this.#images.get(address);
    const image = known ?? Object.assign(new Image(), { onload: this.onLoad, src: address });
    // A map keeps the order of insertion, so its first entry is the least recently used.
    this.#images.delete(address);
    this.#images.set(address, image);
    if (this.#images.size > KEPT_TILES) this.#images.delete([...this.#images.keys()][0]);
    return image;
  }
}
