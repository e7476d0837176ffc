// A frame's picture: zoom, pan, rotate, invert, contrast and a ruler under the line. It never takes the focus.

import { button, fill, h } from "./dom.js";
import { ask, latest, withQuery } from "./server.js";

const CONTRASTS = [1, 1.6, 2.5, 0.7];
const USUAL_LOOK = { zoom: 1, x: 0, y: 0, turns: 0, inverted: false, contrast: 0 };
const PANS = { ArrowLeft: [80, 0], ArrowRight: [-80, 0], ArrowUp: [0, 80], ArrowDown: [0, -80] };
const pictures = new Map();

export const VIEWER_KEYS = [
  ["Alt + = or −", "Zoom in or out; Alt + 0 fits the width"],
  ["Alt + Shift + arrows", "Move the picture"],
  ["Alt + R, I or C", "Rotate, invert, change the contrast"],
  ["Alt + ↑ or ↓", "Move the ruler. Set it on line 1, then on a line far down. A click sets it too"],
];

/** Fetches and decodes a picture, keeping the last few so that the next frame can be ready in advance. */
export function loadPicture({ archived, reel, frame }) {
  const path = withQuery("picture", archived ? { archived } : { reel, frame });
  if (!pictures.has(path)) {
    const loading = ask(path).then(async (response) => {
      const image = h("img", { src: URL.createObjectURL(await response.blob()), draggable: "false" });
      image.alt = `Reel ${reel}, frame ${frame}`;
      await image.decode();
      return image;
    });
    loading.catch(() => pictures.delete(path));
    pictures.set(path, loading);
  }
  const [[oldest, old]] = pictures;
  if (pictures.size > 6 && oldest !== path) {
    pictures.delete(oldest);
    old.then((image) => URL.revokeObjectURL(image.src)).catch(() => {});
  }
  return pictures.get(path);
}

export class Viewer {
  /** The top of line 1 and the height of a line, as shares of the picture's height. */
  ruler = null;
  #line = null;
  #image = null;
  #reel = "";
  #look = { ...USUAL_LOOK };
  #band = h("div.ruler", { hidden: true });
  #sheet = h("div.sheet");
  #stage = h("div.stage");
  #load = latest((picture) => loadPicture(picture).catch((error) => error));
  #actions = {
    Minus: ["−", "Zoom out (Alt+−)", () => this.#zoom(0.8)],
    Equal: ["+", "Zoom in (Alt+=)", () => this.#zoom(1.25)],
    Digit0: ["Fit", "Fit the width (Alt+0)", () => this.#change({ zoom: 1, x: 0, y: 0 })],
    KeyR: ["Rotate", "Rotate (Alt+R)", () => this.#change({ turns: (this.#look.turns + 1) % 4, x: 0, y: 0 })],
    KeyI: ["Invert", "Invert (Alt+I)", () => this.#change({ inverted: !this.#look.inverted })],
    KeyC: ["Contrast", "Contrast (Alt+C)", () => this.#change({ contrast: (this.#look.contrast + 1) % 4 })],
  };

  constructor(view) {
    const tools = Object.values(this.#actions).map(([text, title, act]) =>
      button(text, act, { title, "aria-label": title }),
    );
    const onmousedown = (event) => event.preventDefault();
    this.element = h("section.viewer", { "aria-label": "The frame", onmousedown }, this.#stage, h("div.tools", tools));
    this.#stage.addEventListener("wheel", (event) => this.#wheel(event), { passive: false });
    this.#stage.addEventListener("pointerdown", (event) => this.#drag(event));
    new ResizeObserver(() => this.#draw()).observe(this.#stage);
    view.onKey((event) => this.#key(event));
  }

  async show(picture) {
    this.#reel = picture.reel;
    this.ruler = picture.ruler;
    this.#look = { ...USUAL_LOOK, ...JSON.parse(localStorage.getItem(`look ${picture.reel}`)) };
    this.#image = null;
    if (!picture.archived && !picture.scanned) {
      fill(this.#stage, h("p", `There is no scan of this frame. Add reel ${picture.reel} under Add a file.`));
      return;
    }
    // The last frame must not stay in view, or it would be keyed again.
    fill(this.#stage, h("p.waiting", "Opening the frame…"));
    const image = await this.#load(picture);
    if (image instanceof Error) fill(this.#stage, h("p", { role: "alert" }, image.message));
    else if (image) {
      this.#image = image;
      fill(this.#sheet, image, this.#band);
      fill(this.#stage, this.#sheet);
      this.pointAt(this.#line);
    }
  }

  /** Put the ruler on a line, and bring that into view. Line 0 is the head of the page. */
  pointAt(line) {
    this.#line = line;
    if (line === 0) this.#look.y = 0;
    if (this.#image && this.ruler && line) {
      const [{ height }, room] = [this.#size(), this.#stage.clientHeight];
      const at = this.#top(line) * height + this.#look.y;
      if (at < 20 || at + this.ruler.pitch * height > room - 70) this.#look.y += room / 3 - at;
    }
    this.#draw();
  }

  #top = (line) => this.ruler.top + (line - 1) * this.ruler.pitch;

  /** On line 1 the whole ruler moves; lower down, its spacing changes. */
  #moveRuler(middle) {
    const line = this.#line;
    if (!line) return;
    const { top, pitch } = this.ruler ?? { pitch: 0.03 };
    const spacing = line > 1 && this.ruler ? (middle - top) / (line - 0.5) : 0;
    this.ruler = spacing > 0.004 ? { top, pitch: spacing } : { top: middle - (line - 0.5) * pitch, pitch };
    this.pointAt(line);
  }

  #key(event) {
    if (!event.altKey || event.ctrlKey) return false;
    const action = this.#actions[{ NumpadAdd: "Equal", NumpadSubtract: "Minus" }[event.code] ?? event.code];
    const [across, down] = PANS[event.key] ?? [];
    if (action) action[2]();
    else if (event.shiftKey && PANS[event.key]) this.#change({ x: this.#look.x + across, y: this.#look.y + down });
    else if (down) this.#moveRuler(this.ruler ? this.#top(this.#line + 0.5) - Math.sign(down) * 0.004 : 0.2);
    else return false;
    return true;
  }

  #wheel(event) {
    event.preventDefault();
    const box = this.#stage.getBoundingClientRect();
    if (event.ctrlKey) this.#zoom(event.deltaY < 0 ? 1.1 : 1 / 1.1, event.clientX - box.left, event.clientY - box.top);
    else this.#change({ x: this.#look.x - event.deltaX, y: this.#look.y - event.deltaY });
  }

  #drag(start) {
    const [{ x, y }, dragging] = [this.#look, new AbortController()];
    const move = (event) => this.#change({ x: x + event.x - start.x, y: y + event.y - start.y });
    const stop = (event) => {
      dragging.abort();
      const box = this.#sheet.getBoundingClientRect();
      const isClick = Math.hypot(event.x - start.x, event.y - start.y) < 4;
      if (isClick && this.#image) this.#moveRuler((event.y - box.top) / box.height);
    };
    addEventListener("pointermove", move, { signal: dragging.signal });
    addEventListener("pointerup", stop, { signal: dragging.signal });
  }

  #zoom(factor, atX = 0, atY = this.#stage.clientHeight / 3) {
    const { x, y, zoom: was } = this.#look;
    const zoom = Math.min(12, Math.max(0.3, was * factor));
    this.#change({ zoom, x: atX - ((atX - x) * zoom) / was, y: atY - ((atY - y) * zoom) / was });
    this.pointAt(this.#line || null);
  }

  #change(changes) {
    Object.assign(this.#look, changes);
    this.#draw();
    localStorage.setItem(`look ${this.#reel}`, JSON.stringify(this.#look));
  }

  #size() {
    const shape = this.#image.naturalHeight / this.#image.naturalWidth;
    const width = this.#stage.clientWidth * this.#look.zoom;
    return { width, height: this.#look.turns % 2 ? width / shape : width * shape };
  }

  #draw() {
    if (!this.#image) return;
    const [look, { width, height }] = [this.#look, this.#size()];
    const within = (offset, spare) => (spare > 0 ? 0 : Math.min(0, Math.max(spare, offset)));
    look.x = within(look.x, this.#stage.clientWidth - width);
    look.y = within(look.y, this.#stage.clientHeight - height);
    const left = look.x + Math.max(0, (this.#stage.clientWidth - width) / 2);
    Object.assign(this.#sheet.style, {
      width: `${width}px`,
      height: `${height}px`,
      translate: `${left}px ${look.y}px`,
    });
    Object.assign(this.#image.style, {
      width: `${look.turns % 2 ? height : width}px`,
      rotate: `${look.turns * 90}deg`,
      filter: `invert(${Number(look.inverted)}) contrast(${CONTRASTS[look.contrast]})`,
    });
    this.#band.hidden = !(this.ruler && this.#line);
    if (this.#band.hidden) return;
    Object.assign(this.#band.style, { top: `${this.#top(this.#line) * 100}%`, height: `${this.ruler.pitch * 100}%` });
  }
}
