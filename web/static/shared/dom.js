// Building elements. Text is only ever added as text, so nothing that a user typed can become markup.

/** h("p.note", {title: "…"}, children…). Attributes that begin with "on" are listeners. */
export function h(name, ...parts) {
  const [tag, ...classes] = name.split(".");
  const element = document.createElement(tag);
  if (classes.length) element.classList.add(...classes);
  const attributes = parts[0]?.constructor === Object ? parts.shift() : {};
  element.append(...present(parts));
  for (const [key, value] of Object.entries(attributes)) {
    if (key.startsWith("on")) element.addEventListener(key.slice(2), value);
    else if (key === "value") element.value = value ?? "";
    else if (key === "class") element.classList.add(...present([value]));
    else if (value || value === 0) element.setAttribute(key, value === true ? "" : value);
  }
  return element;
}

export function fill(element, ...children) {
  element.replaceChildren(...present(children));
}

function present(children) {
  return children.flat(Number.POSITIVE_INFINITY).filter((child) => child || child === 0);
}

export const kbd = (key) => h("kbd", key);
export const button = (label, onclick, more = {}) => h("button", { type: "button", onclick, ...more }, label);
export const labelled = (text, control) => h("label.field", h("span", text), control);
export const refusal = (error) => h("p.refusal", { role: "alert" }, error.message ?? error);
export const empty = (title, ...text) => h("div.empty", h("h2", title), h("p", text));

export function form(submit, ...children) {
  const onsubmit = (event) => {
    event.preventDefault();
    submit();
  };
  return h("form.row", { onsubmit }, children);
}

/** `options` are pairs of a value and its words. */
export function select(options, value, more = {}) {
  return h(
    "select",
    { ...more, value: value ?? options[0]?.[0] },
    options.map(([own, words]) => h("option", { value: own }, words)),
  );
}

/** A heading that starts with # is of a column of figures. */
export function table(headings, rows) {
  const kind = (at) => ({ class: headings[at].startsWith("#") && "figure" });
  const head = headings.map((text, at) => h("th", { scope: "col", ...kind(at) }, text.replace(/^#/, "")));
  const body = rows.map((cells) => h("tr", ...cells.map((cell, at) => h("td", kind(at), cell))));
  return h("table", h("thead", h("tr", head)), h("tbody", body));
}

export function figure(value) {
  if (typeof value !== "number") return value ?? "";
  return value.toLocaleString(
    "en-US",
    Math.abs(value) < 1 ? { maximumSignificantDigits: 3 } : { maximumFractionDigits: 2 },
  );
}

export const counted = (count, noun) => `${figure(count)} ${noun}${count === 1 ? "" : "s"}`;
export const words = (name) => (name ?? "").replaceAll("_", " ");
export const shortDate = (iso) =>
  new Date(`${iso}T12:00`).toLocaleDateString("en-US", { month: "short", day: "numeric" });

export const isTyping = (event) => event.target.matches("input, select, textarea");
export const isPlain = (event) => !event.ctrlKey && !event.metaKey && !event.altKey;
export const isCommand = (event, key) => (event.ctrlKey || event.metaKey) && event.key.toLowerCase() === key;

/** The arrow keys move among these elements. */
export function arrowThrough(event, elements) {
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (!step || !isPlain(event) || isTyping(event)) return false;
  const all = [...elements];
  all[all.indexOf(document.activeElement) + step]?.focus();
  return true;
}

export function dialog(title, ...children) {
  const box = h("dialog", { "aria-label": title, onclose: () => box.remove() }, h("h2", title), children);
  document.body.append(box);
  box.showModal();
  return box;
}
