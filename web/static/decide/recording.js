// Sending decisions, and undoing the last.

import { button, counted, fill, h, isCommand, isTyping, kbd, refusal } from "../shared/dom.js";
import { notify } from "../shared/notices.js";
import { person } from "../shared/person.js";
import { post, showAgain } from "../shared/server.js";

let isBusy = false;

/** Says whether they were recorded. If not, `area` says why. */
export async function record(answers, about, area) {
  if (isBusy) return false;
  isBusy = true;
  fill(area, h("p.quiet", "Recording…"));
  try {
    const { held, notes } = await post("decide", { answers, about, author: person() });
    const freed = held[0] > held[1] ? ` ${counted(held[0] - held[1], "row")} left quarantine.` : "";
    notify([`Recorded: ${about}.${freed}`, ...notes].join(" "), notes.length > 0, "decision");
    return true;
  } catch (error) {
    fill(area, refusal(error), h("p", button("Show it as it is now", showAgain)));
    return false;
  } finally {
    isBusy = false;
  }
}

export function undoButton(view, undone = showAgain) {
  const undo = async () => {
    if (isBusy) return;
    isBusy = true;
    try {
      notify(`Undone: ${(await post("decide/undo", { author: person() })).about}.`, false, "decision");
      undone();
    } catch (error) {
      notify(error.message);
    } finally {
      isBusy = false;
    }
  };
  view.onKey((event) => isCommand(event, "z") && !isTyping(event) && undo());
  return button(["Undo last decision ", kbd("Ctrl+Z")], undo);
}
