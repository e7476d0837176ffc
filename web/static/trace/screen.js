// Trace: choosing an estimate, or a place on the film.

import { arrowThrough, empty, figure, fill, form, h, labelled, refusal, select, table, words } from "../shared/dom.js";
import { address, get, go, latest } from "../shared/server.js";
import { currentEstimates, limits, scopeOf } from "./estimates.js";
import { recordScreen } from "./record.js";
import { seasonScreen } from "./season.js";

const MOST_LISTED = 300;

export async function traceScreen(view) {
  const { params } = view;
  if (params.record || params.frame) return recordScreen(view);
  if (params.quantity) return seasonScreen(view);
  const { methods } = await get("trace/methods");
  const listing = h("div", { "aria-live": "polite" });
  const filter = h("input", { type: "search", placeholder: "york 1955", autocomplete: "off" });
  const names = methods.map(({ name, summary }) => [name, `${name}: ${summary}`.slice(0, 80)]);
  const method = select(names, params.method, { onchange: list, "data-first": true });
  const fetchEstimates = latest((name) => currentEstimates(name).catch((error) => ({ estimates: [], fault: error })));

  async function list() {
    history.replaceState(null, "", address("trace", { method: method.value }));
    fill(listing, h("p.waiting", "Estimating…"));
    const found = await fetchEstimates(method.value);
    if (!found) return;
    filter.oninput = () =>
      fill(listing, found.fault && refusal(found.fault), estimateTable(found.estimates, filter.value));
    filter.oninput();
  }

  const choosing = [h("div.row", labelled("Method", method), labelled("Only those with", filter)), listing];
  const none = empty("There is nothing to estimate yet", "Key a frame or add a file, and its estimates come here.");
  const page = [h("h1", "Trace"), h("h2", "From a place on the film"), search(), h("h2", "From an estimate")];
  fill(view.root, h("div.page", page, methods.length ? choosing : none));
  view.onKey((event) => arrowThrough(event, listing.querySelectorAll("a")));
  if (methods.length) await list();
}

function search() {
  const [reel, frame, line] = [true, true, false].map((required) =>
    h("input", { required, size: 8, autocomplete: "off" }),
  );
  const find = () => go("trace", { reel: reel.value.trim(), frame: frame.value.trim(), line: line.value.trim() });
  return form(find, labelled("Reel", reel), labelled("Frame", frame), labelled("Line", line), h("button", "Find"));
}

function estimateTable(estimates, filter) {
  const labels = (estimate) =>
    ["quantity", "species", "river", "series", "year", "stratum"].map((n) => words(`${estimate[n] ?? ""}`));
  const wanted = words(filter).toLowerCase().split(" ");
  const fitting = estimates.filter((estimate) => wanted.every((word) => labels(estimate).join(" ").includes(word)));
  const row = (estimate) => [
    ...labels(estimate),
    h("a", { href: address("trace", scopeOf(estimate)) }, figure(estimate.value) || "none"),
    limits(estimate),
  ];
  const headings = ["Quantity", "Species", "River", "Series", "Year", "Stratum", "#Value", "#95% limits"];
  if (!fitting.length) return h("p.quiet", "There is no such estimate.");
  return [
    table(headings, fitting.slice(0, MOST_LISTED).map(row)),
    fitting.length > MOST_LISTED &&
      h("p.quiet", `And ${figure(fitting.length - MOST_LISTED)} more. Narrow the list above.`),
  ];
}
