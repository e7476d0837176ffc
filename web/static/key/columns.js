// Key: which columns a reel's pages have, in what units, and which of them are written once a page.

import { button, dialog, fill, h, refusal, select, table } from "../shared/dom.js";
import { isFilled } from "./lines.js";

const PLACES = [
  ["", "Not written"],
  ["page", "Once a page"],
  ["line", "On each line"],
];

export function chooseColumns(fields, content, apply) {
  const rows = fields.map((field) => {
    const was = [...content.page_columns, ...content.line_columns].find((column) => column in field.columns);
    const wasPlace = !was ? "" : content.page_columns.includes(was) ? "page" : "line";
    const place = select(PLACES, wasPlace, { "aria-label": `Where ${field.words} is written` });
    const unit = select(Object.entries(field.columns), was, { "aria-label": `Unit of ${field.words}` });
    return { field, was, wasPlace, place, unit };
  });
  const fault = h("div");
  const use = () => {
    try {
      const changed = rearranged(content, rows);
      box.close();
      apply(changed);
    } catch (error) {
      fill(fault, refusal(error));
    }
  };
  const cells = ({ field, place, unit }) => [unit.length > 1 ? unit : field.words, place, field.meaning];
  const box = dialog(
    "Columns of this reel",
    h("p.quiet", "The frames that you start after this one have these columns too."),
    table(["Column", "Where", "Meaning"], rows.map(cells)),
    fault,
    h(
      "p.row",
      button("Use these", use, { class: "main" }),
      button("Cancel", () => box.close()),
    ),
  );
}

/** Carries over what is typed, or refuses where that would lose some. */
function rearranged(content, rows) {
  const changed = { page_columns: [], line_columns: [], page: {}, lines: content.lines.map(() => ({})), total: {} };
  for (const { field, was, wasPlace, place, unit } of rows) {
    const typed = [content.page, content.total, ...content.lines].some((cells) => cells[was]?.trim());
    if (typed && place.value !== wasPlace && place.value !== "line") {
      throw new Error(`Something is typed under ${field.words}. Clear it first, so that nothing is lost.`);
    }
    if (!place.value) continue;
    changed[`${place.value}_columns`].push(unit.value);
    if (place.value === "page") changed.page[unit.value] = content.page[was] ?? "";
    if (content.total[was]) changed.total[unit.value] = content.total[was];
    content.lines.forEach((line, at) => {
      const text = place.value === "line" && isFilled(line) && (line[was] ?? content.page[was]);
      if (text) changed.lines[at][unit.value] = text;
    });
  }
  if (!changed.line_columns.length) throw new Error("At least one column must be on each line.");
  return changed;
}
