// The decisions that fit one question, each on a key; with a value where one is needed, and a reason.

import { button, fill, form, h, isPlain, isTyping, kbd, labelled, select } from "../shared/dom.js";

export class Chooser {
  #question = null;
  #buttons = h("div.choices");
  #asking = h("div");
  #reason = h("input", { autocomplete: "off", oninput: () => this.#onReason(this.#reason.value) });
  #onChoice;
  #onReason;
  element = h(
    "div.chooser",
    this.#buttons,
    this.#asking,
    h("label.reason", h("span", "Reason ", kbd("R")), this.#reason),
  );

  /** `onChoice` is given the answer and the event. `home` takes the focus back from the boxes. */
  constructor(view, home, onChoice, onReason = () => {}) {
    [this.home, this.#onChoice, this.#onReason] = [home, onChoice, onReason];
    view.onKey((event) => this.#key(event));
  }

  show(question, answer) {
    this.#question = question;
    const buttons = question.choices.map((choice) => {
      const isChosen = answer?.key === choice.key;
      const label = isChosen && choice.takes_value ? `${choice.label}: ${answer.value}` : choice.label;
      const pressed = { "aria-pressed": String(isChosen) };
      return button([kbd(choice.key.toUpperCase()), ` ${label}`], (event) => this.#choose(choice, event), pressed);
    });
    fill(this.#buttons, buttons);
    fill(this.#asking);
    this.#reason.value = answer?.ownReason ?? "";
    this.#reason.placeholder = answer?.reason ?? question.choices[0]?.reason ?? "";
  }

  #key(event) {
    if (event.target === this.#reason && ["Enter", "Escape"].includes(event.key)) this.home.focus();
    else if (event.key === "Escape" && this.#asking.firstChild) {
      fill(this.#asking);
      this.home.focus();
    } else if (isTyping(event) || !isPlain(event) || !this.#question) return false;
    else if (event.key.toLowerCase() === "r") this.#reason.focus();
    else {
      const key = /^(?:Digit|Numpad)(\d)$/.exec(event.code)?.[1];
      const own = key && !/^(Arrow|Page|Home|End)/.test(event.key) ? key : event.key.toLowerCase();
      const choice = this.#question.choices.find((each) => each.key === own);
      if (!choice) return false;
      this.#choose(choice, event);
    }
    return true;
  }

  #choose(choice, event) {
    const answer = (more) => {
      const { key, decision, keyer, reason, label } = choice;
      this.home.focus();
      this.#onChoice({ key, decision, keyer, reason, label, ownReason: this.#reason.value, ...more }, event);
    };
    if (!choice.takes_value) return answer();
    const { column, columns = [] } = this.#question;
    const value = h("input", { required: true, autocomplete: "off", size: 12 });
    const cell = select(columns.map((name) => [name, name]));
    const vouched = h("input", { type: "checkbox" });
    const submit = () =>
      answer({
        value: value.value,
        column: cell.value === column ? "" : cell.value,
        ...(vouched.checked && { decision: "this value, accepted" }),
      });
    const asking = form(
      submit,
      labelled(choice.decision === "multiply" ? "Factor" : "Value", value),
      columns.length > 1 && labelled("Column", cell),
      h("button", "Use it"),
      choice.decision === "this value" && h("label", vouched, " Even beyond a limit"),
    );
    fill(this.#asking, asking);
    value.focus();
  }
}

export function asSent(answer, id, where) {
  const { decision, value, column } = answer;
  return { id, where, decision, value, column, reason: answer.ownReason?.trim() || answer.reason };
}
