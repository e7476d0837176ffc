// Changes to a keyed page that need no screen.

export const isFilled = (cells) => Object.values(cells).some((text) => text.trim());

/** There is always one empty line at the foot, to type the next in. */
export function withSpareLine(lines) {
  if (!lines.length || isFilled(lines.at(-1))) lines.push({});
  return lines;
}

/** A spreadsheet's cells, as it puts them on the clipboard; or null for the text of one cell. */
export function pastedCells(text) {
  const rows = text.replace(/\r?\n$/, "").split(/\r?\n/);
  const unquoted = (cell) => (/^".+"$/.test(cell) ? cell.slice(1, -1).replaceAll('""', '"') : cell);
  return /[\t\n]/.test(text) ? rows.map((row) => row.split("\t").map(unquoted)) : null;
}

export function pasteInto(content, line, column, rows) {
  const columns = content.line_columns.slice(content.line_columns.indexOf(column));
  rows.forEach((cells, down) => {
    content.lines[line + down] ??= {};
    for (const [across, text] of cells.entries()) content.lines[line + down][columns[across]] = text;
  });
}
