// The frame as a picture that can be turned. Each verdict has its own shape, as well as its color.

import { $, all, element } from "./common.js";

const circle = (r) => `M${-r} 0a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0`;
// In the order of drawing, so that the worst lie on top.
const MARKS = {
  "by-others": ["by others", circle(2.6)],
  pass: ["pass", circle(2.8)],
  "pass-with-waivers": ["waived", "M0-4.5 4.5 0 0 4.5-4.5 0Z"],
  error: ["not checked", "M-3-3H3V3H-3Z"],
  review: ["needs review", "M0-6 5.5 4H-5.5Z"],
  fail: ["fail", "M-6-3.5-3.5-6 0-2.5 3.5-6 6-3.5 2.5 0 6 3.5 3.5 6 0 2.5-3.5 6-6 3.5-2.5 0Z"],
  uncovered: ["no detail", "M0-7.5 7.5 0 0 7.5-7.5 0Z"],
  clash: ["clash", "M0-9 2.2-3.8 7.8-4.5 4.4 0 7.8 4.5 2.2 3.8 0 9-2.2 3.8-7.8 4.5-4.4 0-7.8-4.5-2.2-3.8Z"],
};
const ORDER = Object.keys(MARKS);
const MARGIN = 12;

function drawn(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

const mark = (state, more = {}, ...children) => drawn("path", { class: `mark ${state}`, d: MARKS[state][1], ...more }, ...children);

export class Picture {
  #svg = $("#picture");
  #frame = { timbers: [], ends: [] };
  #chosen = () => false;
  #turn = 0.55;
  #tilt = 0.3;

  /** `choose` is given the end that is clicked. */
  constructor(choose) {
    let from = null;
    let dragged = false;
    this.#svg.addEventListener("pointerdown", (event) => ([from, dragged] = [event, false]));
    addEventListener("pointerup", () => (from = null));
    addEventListener("pointermove", (event) => {
      if (!from || (!dragged && Math.hypot(event.x - from.x, event.y - from.y) < 4)) return;
      this.#turn += (event.x - from.x) / 90;
      this.#tilt = Math.max(-0.2, Math.min(1.5, this.#tilt + (event.y - from.y) / 150));
      [from, dragged] = [event, true];
      this.draw();
    });
    this.#svg.addEventListener("click", ({ target }) => {
      const end = this.#frame.ends.find(({ id }) => id === target.dataset.end);
      if (end && !dragged) choose(end);
    });
    for (const button of all("[data-turn]")) {
      button.onclick = () => {
        this.#turn += (button.dataset.turn * Math.PI) / 8;
        this.draw();
      };
    }
    new ResizeObserver(() => this.draw()).observe(this.#svg);
  }

  /** Until the next `show`, the marks are of earlier inputs. */
  fade() {
    this.#svg.classList.add("stale");
  }

  show({ timbers, ends }) {
    this.#frame = { timbers, ends: ends.toSorted((a, b) => ORDER.indexOf(a.state) - ORDER.indexOf(b.state)) };
    this.#svg.classList.remove("stale");
    const key = (state) => element("span", {}, drawn("svg", { viewBox: "-9 -9 18 18", "aria-hidden": "true" }, mark(state)), MARKS[state][0]);
    $("#legend").replaceChildren(...ORDER.filter((state) => ends.some((end) => end.state === state)).map(key));
    this.draw();
  }

  /** Rings the ends that pass a test. */
  ring(test) {
    this.#chosen = test;
    this.draw();
  }

  draw() {
    const { timbers, ends } = this.#frame;
    const { width, height } = this.#svg.getBoundingClientRect();
    const [cos, sin] = [Math.cos(this.#turn), Math.sin(this.#turn)];
    const flat = ([x, y, z]) => [x * cos - y * sin, -z * Math.cos(this.#tilt) - (x * sin + y * cos) * Math.sin(this.#tilt)];
    const points = timbers.flat().map(flat);
    const [across, down] = [0, 1].map((axis) => points.map((point) => point[axis]).sort((a, b) => a - b));
    const extent = (sorted) => Math.max(sorted.at(-1) - sorted[0], 1);
    const scale = Math.min((width - 2 * MARGIN) / extent(across), (height - 2 * MARGIN) / extent(down));
    const placed = (point) =>
      flat(point).map((at, axis) => ((at - (axis ? down[0] + down.at(-1) : across[0] + across.at(-1)) / 2) * scale + (axis ? height : width) / 2).toFixed(1));
    const at = (end) => `translate(${placed(end.at)})`;
    this.#svg.replaceChildren(
      drawn("path", { class: "timbers", d: timbers.map(([a, b]) => `M${placed(a)}L${placed(b)}`).join("") }),
      drawn(
        "g",
        { class: "ends" },
        ...ends.map((end) => mark(end.state, { transform: at(end), "data-end": end.id }, drawn("title", {}, `${end.id}: ${MARKS[end.state][0]}`))),
        ...ends.filter(this.#chosen).map((end) => drawn("path", { class: "chosen", d: circle(6), transform: at(end) })),
      ),
    );
  }
}
