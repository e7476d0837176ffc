// Trace: a season's daily figures as a curve.

import { figure, shortDate } from "../shared/dom.js";

const [WIDTH, HEIGHT, LEFT, RIGHT, TOP, FOOT] = [1000, 230, 62, 24, 12, 26];

function svg(tag, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

/** `days` have a date and a value, which is null on a day that is out of the index. */
export function curve(days, chosen, onPick) {
  const time = (day) => Date.parse(day.date);
  const [first, last] = [time(days[0]), time(days.at(-1))];
  const most = Math.max(...days.map((day) => day.value ?? 0)) || 1;
  const x = (day) => LEFT + (WIDTH - LEFT - RIGHT) * (last > first ? (time(day) - first) / (last - first) : 0.5);
  const y = (value) => HEIGHT - FOOT - ((HEIGHT - FOOT - TOP) * (value ?? 0)) / most;
  const valued = days.filter((day) => day.value !== null);
  const levels = [0, most / 2, most].flatMap((value) => [
    svg("line", { x1: LEFT, x2: WIDTH - RIGHT, y1: y(value), y2: y(value) }),
    svg("text", { x: LEFT - 10, y: y(value) + 4, "text-anchor": "end" }, figure(value)),
  ]);
  let lastLabel = Number.NEGATIVE_INFINITY;
  const dates = days.flatMap((day) => {
    if (x(day) - lastLabel < 110) return [];
    lastLabel = x(day);
    const text = last - first > 366 * 864e5 ? day.date : shortDate(day.date);
    return svg("text", { x: x(day), y: HEIGHT - 5, "text-anchor": "middle" }, text);
  });
  const points = days.map((day) => {
    const look = { r: day === chosen ? 8 : 4, class: day === chosen ? "chosen" : day.value === null ? "out" : "" };
    return svg(
      "circle",
      { cx: x(day), cy: y(day.value), ...look },
      svg("title", {}, `${day.date}: ${figure(day.value)}`),
    );
  });
  const line = svg("polyline", { points: valued.map((day) => `${x(day)},${y(day.value)}`).join(" ") });
  const plot = svg(
    "svg",
    { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, "aria-hidden": "true" },
    ...levels,
    ...dates,
    line,
    ...points,
  );
  plot.addEventListener("click", (event) => {
    const box = plot.getBoundingClientRect();
    const distance = (day) => Math.abs(x(day) - ((event.clientX - box.left) * WIDTH) / box.width);
    onPick(days.reduce((best, day) => (distance(day) < distance(best) ? day : best)));
  });
  return plot;
}
