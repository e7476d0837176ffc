// Trace: an estimate, its season's curve, and the lines of one day.

import { arrowThrough, counted, figure, fill, h, isPlain, kbd, refusal, table, words } from "../shared/dom.js";
import { address, get } from "../shared/server.js";
import { curve } from "./curve.js";
import { currentEstimates, findEstimate, limits, nameOf, scopeOf } from "./estimates.js";

export async function seasonScreen(view) {
  const scope = scopeOf(view.params);
  const { estimates, fault } = await currentEstimates(scope.method);
  const season = await get("trace/season", scope);
  const estimate = findEstimate(estimates, scope);
  if (!estimate) throw new Error("The records no longer give that estimate.");
  const days = daysOf(season);
  const slider = { tabindex: 0, role: "slider", "aria-label": "Day", "aria-valuemax": days.length, "data-first": true };
  const [plot, lines] = [h("div.curve", slider), h("div")];
  const peak = days.toSorted((one, other) => other.value - one.value)[0];
  let day = days.find(({ date }) => date === view.params.day) ?? peak;

  function show(chosen) {
    day = chosen;
    const records = season.records.filter((record) => !day || record.date === day.date || !record.date);
    fill(lines, h("h2", day ? `Lines of ${day.date}` : "Records"), recordTable(records, { ...scope, day: day?.date }));
    if (!day) return;
    fill(plot, curve(days, day, show));
    plot.setAttribute("aria-valuenow", days.indexOf(day) + 1);
    plot.setAttribute("aria-valuetext", `${day.date}: ${figure(day.value)}`);
    history.replaceState(null, "", address("trace", { ...scope, day: day.date }));
  }

  view.onKey((event) => {
    const step = day && isPlain(event) && { ArrowRight: 1, ArrowLeft: -1 }[event.key];
    if (!step) return arrowThrough(event, [plot, ...lines.querySelectorAll("a")]);
    show(days[days.indexOf(day) + step] ?? day);
    plot.focus();
    return true;
  });
  const shown = season.curve.length ? "Catch rate by day, in kg per unit of effort (○ no rate)" : "Records by day";
  const page = h(
    "div.page",
    h(
      "div.title",
      h("h1", nameOf(estimate)),
      h("a", { href: address("trace", { method: scope.method }) }, "All estimates"),
    ),
    fault && refusal(fault),
    h(
      "p",
      h("strong.value", figure(estimate.value) || "No value"),
      limits(estimate) && ` 95% limits ${limits(estimate)}`,
    ),
    estimate.note && h("p.quiet", estimate.note),
    season.account.map(accountLine),
    day && [h("h2", shown, h("small", " Click a day, or use ", kbd("←"), kbd("→"), kbd("↓"))), plot],
    lines,
    season.unlisted > 0 && h("p.quiet", `${counted(season.unlisted, "more record")}: shadbook trace lists them all.`),
  );
  fill(view.root, page);
  show(day);
}

function daysOf({ curve: rates, records }) {
  if (rates.length) return rates.map(({ date, cpue }) => ({ date, value: cpue }));
  const counts = new Map();
  for (const { date } of records) if (date) counts.set(date, (counts.get(date) ?? 0) + 1);
  return [...counts].map(([date, value]) => ({ date, value }));
}

function accountLine({ type, in_scope: all, used, reasons }) {
  const left = Object.entries(reasons).map(([reason, count]) => ` + ${figure(count)} left out (${reason})`);
  return h("p.quiet", `${counted(all, "record")} of ${words(type)} = ${figure(used)} used`, left);
}

function recordTable(records, back) {
  const catches = [...new Set(records.flatMap((record) => Object.keys(record.catch)))];
  const row = (record) => [
    h("a", { href: address("trace", { record: record.record_id, ...back }) }, record.place),
    record.fisher,
    ...catches.map((name) => figure(record.catch[name])),
    record.left_out ? `Left out: ${record.left_out}` : "Used",
  ];
  return table(["Where", "Fisher", ...catches.map((name) => `#${name}`), "In the estimate"], records.map(row));
}
