// Home: refresh, report, release and diff, with their progress.

import {
  button,
  counted,
  dialog,
  figure,
  fill,
  form,
  h,
  labelled,
  refusal,
  select,
  table,
  words,
} from "../shared/dom.js";
import { get, post } from "../shared/server.js";
import { nameOf } from "../trace/estimates.js";

export async function jobsSection(view, first, update) {
  const [state, links, comparing] = [h("div"), h("span"), h("div")];
  const progress = h("div.progress", { "aria-live": "polite" });
  const [name, note] = [h("input", { required: true, size: 9 }), h("input", { size: 14 })];

  function show({ to_do: toDo, has_report: hasReport, releases, types }) {
    // Refresh does all that these sentences send to other commands.
    const items = toDo.map((text) => {
      const stale = /^Stale corrections: [\d,]+/.exec(text);
      if (stale) return h("li", h("a", { href: "#/decide?cause=stale" }, stale[0]));
      return h("li", text.replace(/: shadbook (refresh|estimate|audit|report)$/, "."));
    });
    fill(state, items.length ? h("ul", items) : h("p.good", types.length ? "✓ Everything is up to date." : ""));
    fill(links, hasReport && h("a", { href: "/report", target: "_blank" }, "Open the report"));
    const old = select(releases.toReversed().map((release) => [release, release]));
    const compare = () => start("diff", { release: old.value });
    fill(
      comparing,
      releases.length > 0 && form(compare, labelled("Changes since release", old), h("button", "Compare")),
    );
  }

  async function follow(job) {
    if (view.signal.aborted) return;
    if (job.running) {
      const bar = h("progress", { "aria-label": job.name, max: job.steps || 1 });
      if (job.steps) bar.value = job.done;
      fill(progress, h("p", `${job.stage}…`), bar);
      setTimeout(() => get("activity").then((now) => follow(now.job), failed), 500);
      return;
    }
    fill(progress, job.error ? refusal(job.error) : OUTCOMES[job.name](job.result));
    show(await update());
  }

  const failed = (error) => fill(progress, refusal(error));
  const start = (job, body) => post(`jobs/${job}`, body).then(follow, failed);
  const release = () => start("release", { release: name.value.trim(), note: note.value.trim() });
  const { job } = await get("activity");
  show(first);
  if (job?.running) follow(job);
  return h(
    "aside",
    h("h2", "Results"),
    state,
    h("p.quiet", "A refresh loads new files, audits, estimates and writes the report."),
    h(
      "p.row",
      button("Refresh", () => start("refresh"), { class: "main" }),
      button("Report only", () => start("report")),
      links,
    ),
    progress,
    h("h2", "Releases"),
    h("p.quiet", "A release freezes the records and estimates under a name, for good."),
    form(release, labelled("Name", name), labelled("Note", note), h("button", "Release")),
    comparing,
  );
}

const OUTCOMES = {
  report: () => h("p.done", "✓ The report is written."),
  release: ({ name, estimates }) => h("p.done", `✓ Release ${name} is made, with ${counted(estimates, "estimate")}.`),
  refresh({ errors, loads, estimates, rows_quarantined: held, audit_warnings: warnings, remarks, notices }) {
    if (errors.length) return refusal(errors.join("\n"));
    const counts = `${counted(loads.length, "file")} loaded, ${counted(estimates, "estimate")}, ${counted(held, "row")} in quarantine`;
    const said = [...notices, ...remarks, ...warnings];
    const more =
      said.length > 0 &&
      h(
        "details",
        h("summary", counted(said.length, "remark")),
        said.map((text) => h("p.quiet", text)),
      );
    return [h("p.done", `✓ Refreshed: ${counts}.`), more];
  },
  diff({ old, causes, counts, estimates, records }) {
    const summary = `Since release ${old}: ${counted(counts.records, "record")} and ${counted(counts.estimates, "estimate")} differ.`;
    const estimate = (row) => [nameOf(row), figure(row.old), figure(row.new), row.because.join("; ")];
    const record = (row) => [words(row.type), row.record_id, row.change, row.because.join("; ")];
    const isCut = counts.records > records.length || counts.estimates > estimates.length;
    const box = dialog(
      summary,
      h(
        "p",
        button("Close", () => box.close()),
      ),
      h("ul", ...causes.slice(0, 20).map((cause) => h("li", cause))),
      estimates.length > 0 && table(["Estimate", "#Was", "#Is", "Because"], estimates.map(estimate)),
      records.length > 0 && table(["Kind", "Record", "Change", "Because"], records.map(record)),
      isCut && h("p.quiet", "These are the first. For all of them: shadbook diff"),
    );
    return h("p.done", summary);
  },
};
