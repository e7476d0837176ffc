// Changes to a file's reading options, which are those of a source rule.

export const fieldOf = (fields, column) => fields.find((field) => field.name === column || column in field.columns);

const without = (table, isDropped) =>
  Object.fromEntries(Object.entries(table ?? {}).filter((pair) => !isDropped(...pair)));

/** The file's `column` now gives `chosen`, or nothing; and no other of its `columns` gives that field. */
export function withColumn(options, fields, column, chosen, columns) {
  const isSame = (name) => Boolean(chosen) && fieldOf(fields, name) === fieldOf(fields, chosen);
  const map = without(options.map, (name, headers) => isSame(name) || [headers].flat().includes(column.name));
  const rivals = columns.filter((other) => other !== column && other.gives.length && other.gives.every(isSame));
  const ignore = [...(options.ignore ?? []).filter((name) => name !== column.name), ...rivals.map(({ name }) => name)];
  if (chosen) map[chosen] = column.name;
  else ignore.push(column.name);
  return { ...options, map, ignore, set: without(options.set, isSame) };
}

/** Every row has this value, or with none, no longer has. */
export function withFixed(options, column, value) {
  return { ...options, set: { ...without(options.set, (name) => name === column), ...(value && { [column]: value }) } };
}

export function merged(options, more) {
  const joined = ([name, value]) => [name, value?.constructor === Object ? { ...options[name], ...value } : value];
  return { ...options, ...Object.fromEntries(Object.entries(more).map(joined)) };
}

const isStated = (value) => value && (typeof value !== "object" || Object.keys(value).length > 0);

export function describe(options) {
  const pairs = (table, word) => Object.entries(table ?? {}).map(([name, value]) => `${name} ${word} “${value}”`);
  const others = Object.entries(options)
    .filter(([name, value]) => !["map", "set"].includes(name) && isStated(value))
    .map(([name, value]) => `${name} = ${JSON.stringify(value)}`);
  return [...pairs(options.map, "is the column"), ...pairs(options.set, "is always"), ...others].join("; ");
}
