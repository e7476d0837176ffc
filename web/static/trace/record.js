// Trace: a record on its frame, with its sources and corrections; and correcting it in place.

import { undoButton } from "../decide/recording.js";
import {
  figure,
  fill,
  form,
  h,
  isPlain,
  isTyping,
  kbd,
  labelled,
  refusal,
  select,
  table,
  words,
} from "../shared/dom.js";
import { notify } from "../shared/notices.js";
import { person, setPerson } from "../shared/person.js";
import { address, get, post } from "../shared/server.js";
import { Viewer } from "../shared/viewer.js";
import { currentEstimates, findEstimate, nameOf, scopeOf } from "./estimates.js";

export async function recordScreen(view) {
  const { params } = view;
  let { records, picture, chosen } = await get("trace/record", params);
  let value;
  const viewer = picture && new Viewer(view);
  const lines = h("div.scroll", { tabindex: 0, role: "group", "aria-label": "Lines", "data-first": true });
  const [detail, estimateLine, outcome] = [h("div.detail"), h("p", { "aria-live": "polite" }), h("div")];

  function show(record) {
    chosen = record.record_id;
    const catches = [...new Set(records.flatMap(({ brief }) => Object.keys(brief.catch)))];
    const row = ({ values, brief, state }) => [
      state === "page_total" ? "Total" : values.line,
      brief.date,
      brief.fisher,
      ...catches.map((name) => figure(brief.catch[name])),
      words(state),
    ];
    fill(lines, table(["Line", "Date", "Fisher", ...catches.map((name) => `#${name}`), "State"], records.map(row)));
    for (const [at, line] of lines.querySelectorAll("tbody tr").entries()) {
      line.setAttribute("aria-current", records[at] === record);
      line.addEventListener("click", () => show(records[at]));
    }
    fill(detail, h("div.sources", record.rows.map(source)), correctionForm(record, correct));
    lines.querySelector("[aria-current=true]").scrollIntoView({ block: "center" });
    viewer?.pointAt(record.values.line);
  }

  async function showEstimate() {
    if (!params.quantity) return;
    const { estimates, fault } = await currentEstimates(params.method);
    const [was, now] = [value, findEstimate(estimates, params)?.value ?? null];
    const moved = was === undefined ? "" : was === now ? " (unchanged)" : ` (was ${figure(was) || "none"})`;
    const link = h("a", { href: address("trace", { ...scopeOf(params), day: params.day }) }, nameOf(params));
    value = now;
    fill(estimateLine, link, " ", h("strong.value", figure(now) || "No value"), moved, fault && refusal(fault));
  }

  async function reload() {
    ({ records, chosen } = await get("trace/record", { record: chosen }));
    show(records.find((record) => record.record_id === chosen));
    lines.focus();
    await showEstimate();
  }

  async function correct(record, change) {
    fill(outcome, h("p.quiet", "Recording…"));
    try {
      const { notes } = await post("trace/record", {
        record: chosen,
        version: record.version,
        author: person(),
        ...change,
      });
      notify(["The correction is recorded.", ...notes].join(" "), notes.length > 0);
      await reload();
      fill(outcome);
    } catch (error) {
      fill(outcome, refusal(error));
    }
  }

  view.onKey((event) => {
    if (isTyping(event) || !isPlain(event)) return false;
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    const at = records.findIndex((record) => record.record_id === chosen);
    if (step) show(records[at + step] ?? records[at]);
    else if (event.key.toLowerCase() === "v") detail.querySelector("input").focus();
    else return false;
    return true;
  });
  const title = picture ? `Reel ${picture.reel}, frame ${picture.frame}` : records[0].brief.place;
  const heading = h("div.title", h("h1", title), undoButton(view, reload));
  const panel = h("section.panel", heading, estimateLine, lines, detail, outcome);
  fill(view.root, viewer ? h("div.split.wide", viewer.element, panel) : h("div.page", panel));
  viewer?.show(picture);
  show(records.find((record) => record.record_id === chosen));
  showEstimate().catch((error) => fill(estimateLine, refusal(error)));
}

function source(row) {
  const written = Object.entries(row.written).filter(
    ([name, text]) => text && !["image", "keyer", "reel", "frame"].includes(name),
  );
  const change = ({ action, column, old, new: now, rule }) =>
    action === "set" ? `${column} ${old ?? "blank"} → ${now ?? "blank"}` : `${action} ${words(rule)}`;
  return h(
    "div",
    h("b", row.keyer ?? "As written"),
    h("span.quiet", ` ${row.source_file}${row.sheet ? ` [${row.sheet}]` : ""}, line ${row.source_line}`),
    h("p", written.map(([name, text]) => `${name} ${text}`).join(" · ")),
    row.problems.map(({ severity, message }) => h("p.bad", `! ${severity}: ${message}`)),
    row.corrections.map((made) => {
      const text = `✎ ${change(made)} (${made.state}), by ${made.author}: ${made.reason}`;
      if (made.state !== "stale") return h("p.good", text);
      return h(
        "p.caution",
        `${text}. It is not applied: the file has changed, and it may have been about another line.`,
      );
    }),
  );
}

function correctionForm(record, correct) {
  const names = Object.keys(record.rows[0].written).map((name) => [name, name]);
  const column = select(names, Object.keys(record.brief.catch)[0]);
  const value = h("input", { size: 9, required: true, autocomplete: "off", title: "Type - for an empty cell" });
  const reason = h("input", { size: 18, placeholder: "Read on the original", autocomplete: "off" });
  const name = !person() && h("input", { size: 9, required: true, onchange: () => setPerson(name.value) });
  return form(
    () =>
      correct(record, { column: column.value, value: value.value, reason: reason.value.trim() || reason.placeholder }),
    labelled("Column", column),
    labelled(["Right value ", kbd("V")], value),
    labelled("Reason", reason),
    name && labelled("By", name),
    h("button", "Correct"),
  );
}
