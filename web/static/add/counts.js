// Add a file: what the check found, and what was loaded.

import { button, counted, figure, h, refusal, words } from "../shared/dom.js";

function rowCounts(summary, good) {
  const line = (count, text) => [h("dt", figure(count)), h("dd", text)];
  return [
    h(
      "h2",
      `${summary.sheet ? `${summary.sheet}: ` : ""}${counted(summary.rows_read, "row")} of ${words(summary.type)}`,
    ),
    h(
      "dl",
      line(
        summary.rows_loaded,
        summary.rows_flagged ? `${good}, ${figure(summary.rows_flagged)} with a warning` : good,
      ),
      line(summary.rows_quarantined, "in quarantine, for you to decide"),
      line(summary.rows_skipped, "skipped, such as titles and totals"),
    ),
    summary.records < summary.rows_loaded && h("p.quiet", `They make ${counted(summary.records, "record")}.`),
    summary.notes.map((note) => h("p.quiet", note)),
  ];
}

export function checkResult(found) {
  const { refusals, summaries = [], unread = [], errors = [], warnings = [], missing = [], sheets = [] } = found;
  const left = sheets.filter((name) => summaries[0]?.sheet && !summaries.some(({ sheet }) => sheet === name));
  const listed = (title, problems) =>
    problems.length > 0 && [h("h3", title), problems.map(({ place, message }) => h("p", h("b", place), ` ${message}`))];
  const needed = `Choose the column for ${missing.map(words).join(" and ")}, or give every row a value.`;
  return [
    refusals.length > 0 && [
      h("h2", "It cannot be loaded yet"),
      missing.length ? refusal(needed) : refusals.map(refusal),
    ],
    summaries.map((summary) => rowCounts(summary, "valid")),
    unread.map((text) => h("p.caution", text)),
    left.length > 0 && !unread.length && h("p.caution", `Sheets that will not be read: ${left.join(", ")}.`),
    listed("To be quarantined", errors),
    listed("Warnings", warnings),
  ];
}

export function loadResult({ source_file: file, rule, summaries }, again) {
  const isHeld = summaries.some((summary) => summary.rows_quarantined);
  return h(
    "div.page",
    h("h1", "✓ Loaded"),
    h("p.lead", `The file is archived, and kept as ${file}.`),
    rule && h("p", `Its layout is saved in shadbook.toml, for ${rule}. The next file like it needs no mapping.`),
    h("div.counts", ...summaries.map((summary) => rowCounts(summary, "loaded"))),
    h(
      "p.row",
      button("Add another file", again, { class: "main" }),
      isHeld && h("a", { href: "#/decide" }, "Decide the quarantined rows"),
      h("a", { href: "#/home" }, "Home"),
    ),
  );
}
