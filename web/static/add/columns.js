// Add a file: a chooser above each column, each cell beside what it is read as, and values that no column gives.

import { h, labelled, select, words } from "../shared/dom.js";
import { fieldOf, withFixed } from "./options.js";

export function columnsTable(columns, lines, fields, onChoose) {
  const every = fields.flatMap((field) => Object.entries(field.columns));
  const chooser = (column) => {
    const now = column.gives.join(" and ");
    const several = column.gives.length > 1 ? [[now, words(now)]] : [];
    return select([["", "Not used"], ...several, ...every], now, {
      id: `column-${column.letter}`,
      class: !now && "unused",
      "aria-label": `Column ${column.letter}, ${column.header}`,
      onchange: ({ target }) => onChoose(column, target.value),
    });
  };
  const cell = ({ text, read, fault }) =>
    h("td", { class: fault && "fault" }, text, read && read !== text && h("small", `${fault ? "✗" : "→"} ${read}`));
  const row = ({ line, cells, skipped }) =>
    h("tr", { class: skipped && "quiet" }, h("th", { scope: "row" }, line, skipped && " skipped"), cells.map(cell));
  const head = [
    h(
      "tr",
      h("th", "Read as"),
      columns.map((column) => h("th", chooser(column))),
    ),
    h(
      "tr",
      h("th", "Row"),
      columns.map(({ letter, header }) => h("th", { scope: "col" }, h("small", letter), ` ${header}`)),
    ),
  ];
  return h("div.sheet-view", h("table", h("thead", head), h("tbody", lines.map(row))));
}

/** `onChange` is given a function from the options to the new ones. */
export function fixedValues(options, fields, missing, onChange) {
  const box = (column, value) => {
    const onchange = ({ target }) => onChange((old) => withFixed(old, column, target.value.trim()));
    const input = h("input", { id: `fixed-${column}`, value, size: 14, autocomplete: "off", onchange });
    return labelled(`${words(column)} of every row`, input);
  };
  const lacking = missing.filter((name) => fieldOf(fields, name) && !fieldOf(fields, name).numeric && name !== "date");
  const boxes = { ...Object.fromEntries(lacking.map((name) => [name, ""])), ...options.set };
  const more = [["", "Choose…"], ...fields.flatMap((field) => Object.entries(field.columns))];
  const add = ({ target }) => {
    if (!target.value) return;
    if (!document.getElementById(`fixed-${target.value}`)) target.parentElement.before(box(target.value, ""));
    document.getElementById(`fixed-${target.value}`).focus();
  };
  return h(
    "div.row",
    Object.entries(boxes).map(([column, value]) => box(column, value)),
    labelled("Give every row a value for", select(more, "", { onchange: add })),
  );
}
