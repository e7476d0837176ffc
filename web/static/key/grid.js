// Key: the cells of one frame. They are all plain text boxes, so that Enter and Tab always move on.

import { figure, fill, h, isCommand, isPlain, shortDate } from "../shared/dom.js";
import { notify } from "../shared/notices.js";
import { latest, post } from "../shared/server.js";
import { isFilled, pastedCells, pasteInto, withSpareLine } from "./lines.js";

const CHECK_DELAY = 500;

/** A cell is known by its column and its row: "page", a line's number, or "total". */
export class Grid {
  content = null;
  warnings = 0;
  #previous = {};
  #undo = [];
  #redo = [];
  #isEditing = false;
  #timer = 0;
  #heading = h("div.heading");
  #body = h("tbody");
  #table = h("table.grid");
  #messages = h("div.messages", { "aria-live": "polite" });
  #ask = latest((content) => content && post("keying/check", { content }).catch(() => undefined));
  element = h("div.keying", this.#heading, h("div.scroll", this.#table), this.#messages);

  /** `after` takes the focus after the last cell. `hooks` has onLine and onChange. */
  constructor(view, fields, after, hooks) {
    Object.assign(this, { fields, after, hooks });
    view.onKey((event) => this.#key(event));
    this.element.addEventListener("input", ({ target }) => this.#typed(target));
    this.element.addEventListener("paste", (event) => this.#paste(event));
    this.element.addEventListener("focusin", ({ target }) => {
      this.#isEditing = false;
      if (target.dataset.row) hooks.onLine(target.dataset.row === "page" ? 0 : Number(target.dataset.row) || null);
    });
  }

  open(content, previous) {
    [this.content, this.#previous, this.#undo, this.#redo] = [content, previous, [], []];
    this.#draw();
  }

  /** Go to where the typing stopped. */
  resume() {
    const { page, lines, line_columns: columns } = this.content;
    if (!isFilled(page) && !lines.some(isFilled)) return this.#focus(this.#cells()[0]);
    const unfinished = columns.find((column) => lines.length > 1 && !(column in lines.at(-2)));
    this.#focus(this.#cell(lines.length - (unfinished ? 1 : 0), unfinished ?? columns[0]));
  }

  replace(content) {
    this.#restructure(() => Object.assign(this.content, content));
  }

  #fieldOf = (column) => this.fields.find((field) => column in field.columns);
  #cells = () => [...this.element.querySelectorAll("input")];
  #cell = (row, column) => this.element.querySelector(`[data-row="${row}"][data-column="${column}"]`);
  #cellsOf = (row) => this.content[row] ?? this.content.lines[row - 1];

  #focus(input) {
    input?.focus();
    input?.select?.();
    input?.scrollIntoView({ block: "nearest" });
  }

  #input(row, column) {
    const field = this.#fieldOf(column);
    const before = row === "page" && this.#previous[column];
    return h("input", {
      value: this.#cellsOf(row)[column],
      class: field.numeric && row !== "page" && "figure",
      placeholder: before && `* ${before}`,
      autocomplete: "off",
      spellcheck: "false",
      "data-row": row,
      "data-column": column,
      "aria-label": `${Number.isInteger(row) ? `Line ${row}` : row} ${field.columns[column]}`,
    });
  }

  #row(number) {
    const cell = (column) => h("td", h("div.cell", this.#input(number, column), column === "date" && h("small")));
    return h("tr", h("th", { scope: "row" }, number), this.content.line_columns.map(cell));
  }

  #draw() {
    const { page_columns: once, line_columns: columns, lines } = this.content;
    const label = (column) => this.#fieldOf(column).columns[column];
    const ofCatch = (make) => columns.map((column) => h("td", this.#fieldOf(column).catch && make(column)));
    const names = columns.map((c) => h("th", { scope: "col", class: this.#fieldOf(c).numeric && "figure" }, label(c)));
    const totals = ofCatch((column) => h("div.cell", this.#input("total", column)));
    const sums = ofCatch((column) => h("output", { "data-sum": column, "aria-live": "off" }));
    const foot = h("tfoot", h("tr", h("th", "Page total"), totals), h("tr", h("th", "Sum"), sums));
    fill(
      this.#heading,
      once.map((c) => h("label.field", h("span", label(c)), h("div.cell", this.#input("page", c)))),
    );
    fill(
      this.#body,
      withSpareLine(lines).map((_, at) => this.#row(at + 1)),
    );
    fill(this.#table, h("thead", h("tr", h("th", "Line"), names)), this.#body, foot);
    this.#showCheck({ warnings: [], dates: {}, sums: {} });
    this.#checkSoon();
  }

  #typed(input) {
    const { row, column } = input.dataset;
    if (!this.#isEditing) this.#remember();
    this.#isEditing = true;
    if (row === "page" && input.value === "*" && this.#previous[column]) input.value = this.#previous[column];
    this.#cellsOf(row)[column] = input.value;
    const rows = withSpareLine(this.content.lines).length;
    if (rows > this.#body.children.length) this.#body.append(this.#row(rows));
    this.hooks.onChange();
    this.#checkSoon();
  }

  #remember() {
    this.#undo.push(this.#snapshot());
    this.#redo = [];
  }

  #snapshot = () => ({ content: structuredClone(this.content), at: { ...document.activeElement.dataset } });

  #restructure(change, at = { ...document.activeElement.dataset }) {
    this.#remember();
    change();
    this.#redraw(at);
  }

  #redraw({ row, column }) {
    this.#draw();
    if (this.#cell(row, column)) this.#focus(this.#cell(row, column));
    else this.resume();
    this.hooks.onChange();
  }

  #travel(from, to) {
    if (!from.length) return;
    to.push(this.#snapshot());
    const { content, at } = from.pop();
    this.content = content;
    this.#redraw(at);
  }

  #key(event) {
    const { row, column } = event.target.dataset;
    if (!row && event.target !== this.after) return false;
    const [line, { lines, line_columns: columns }] = [Number(row), this.content];
    if (isCommand(event, "y") || (isCommand(event, "z") && event.shiftKey)) this.#travel(this.#redo, this.#undo);
    else if (isCommand(event, "z")) this.#travel(this.#undo, this.#redo);
    else if (line && ((event.key === "Insert" && isPlain(event) && !event.shiftKey) || isAlt(event, "KeyN"))) {
      this.#restructure(() => lines.splice(line - 1, 0, {}), { row, column: columns[0] });
    } else if (line && isAlt(event, "KeyX")) this.#restructure(() => lines.splice(line - 1, 1));
    else {
      const next = isPlain(event) && this.#neighbour(event, row, column);
      if (!next) return false;
      this.#focus(next);
    }
    return true;
  }

  #neighbour({ key, shiftKey, target }, row, column) {
    const [cells, { lines, line_columns: columns }] = [this.#cells(), this.content];
    const at = cells.indexOf(target);
    const totals = cells.filter((cell) => cell.dataset.row === "total");
    if (!row) return (key === "ArrowUp" || (key === "Enter" && shiftKey)) && cells.at(-1);
    if (key === "Enter" && !shiftKey) {
      const isPastTheEnd = column === columns[0] && Number(row) && !lines.slice(row - 1).some(isFilled);
      return (isPastTheEnd ? totals[0] : cells[at + 1]) ?? this.after;
    }
    if (key === "Enter") return cells[at - 1] ?? target;
    const isWhole = target.selectionEnd - target.selectionStart === target.value.length;
    if (key === "ArrowLeft" && !shiftKey && !target.selectionEnd) return cells[at - 1];
    if (key === "ArrowRight" && !shiftKey && (target.selectionStart === target.value.length || isWhole))
      return cells[at + 1];
    const step = { ArrowDown: 1, ArrowUp: -1 }[key];
    if (!step) return null;
    if (row === "page") return step > 0 ? this.#cell(1, columns[0]) : target;
    if (row === "total") return step > 0 ? this.after : this.#cell(lines.length, columns[0]);
    return this.#cell(Number(row) + step, column) ?? (step > 0 ? (totals[0] ?? this.after) : cells[0]);
  }

  #paste(event) {
    const { row, column } = event.target.dataset;
    const rows = pastedCells(event.clipboardData.getData("text/plain"));
    if (!rows || !Number(row)) return;
    event.preventDefault();
    const room = this.content.line_columns.length - this.content.line_columns.indexOf(column);
    const width = Math.max(...rows.map((cells) => cells.length));
    if (width > room) notify(`Nothing was pasted: that is ${width} columns wide, and there are ${room} from here.`);
    else this.#restructure(() => pasteInto(this.content, row - 1, column, rows));
  }

  #checkSoon() {
    clearTimeout(this.#timer);
    this.#ask(null); // an answer on its way is about cells that have changed since
    this.#timer = setTimeout(async () => {
      const check = await this.#ask(this.content);
      if (check) this.#showCheck(check);
    }, CHECK_DELAY);
  }

  #showCheck({ warnings, dates, sums }) {
    // The line being typed is not finished, so its blanks are no fault yet.
    const isDue = ({ line, column }) =>
      String(line) !== document.activeElement.dataset.row ||
      (this.#cell(line, column)?.value && this.#cell(line, column) !== document.activeElement);
    const due = warnings.filter(isDue);
    this.warnings = warnings.length;
    for (const input of this.#cells()) {
      const { row, column } = input.dataset;
      const warning = due.find((each) => String(each.line) === row && each.column === column);
      input.setAttribute("aria-invalid", Boolean(warning));
      input.parentElement.classList.toggle("warned", Boolean(warning));
      input.title = warning?.message ?? "";
      if (input.nextSibling) input.nextSibling.textContent = dates[row] ? shortDate(dates[row]) : "";
    }
    for (const output of this.element.querySelectorAll("output")) {
      const { sum, total } = sums[output.dataset.sum] ?? {};
      const verdict =
        typeof total !== "number" ? "" : total === sum ? "✓ " : `✗ off by ${figure(Math.abs(total - sum))}: `;
      output.textContent = verdict + figure(sum);
      output.className = !verdict ? "" : total === sum ? "good" : "bad";
    }
    const said = ({ line, message }) => h("p", h("b", Number.isInteger(line) ? `! Line ${line}: ` : "! "), message);
    fill(this.#messages, due.toReversed().map(said));
  }
}

const isAlt = (event, code) => event.altKey && !event.ctrlKey && event.code === code;
