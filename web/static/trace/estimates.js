// Trace: finding an estimate, and naming it.

import { figure, words } from "../shared/dom.js";
import { get, post } from "../shared/server.js";

const IDENTITY = ["method", "quantity", "species", "river", "series", "year", "stratum"];

export const scopeOf = (estimate) => Object.fromEntries(IDENTITY.map((name) => [name, estimate[name]]));

export const findEstimate = (estimates, scope) =>
  estimates.find((estimate) => IDENTITY.every((name) => `${estimate[name] ?? ""}` === `${scope[name] ?? ""}`));

export function nameOf({ method, quantity, river, series, year, stratum }) {
  const place = [river, series, year, stratum].filter(Boolean).join(", ");
  return words(`${method} ${quantity}${place ? `: ${place}` : ""}`);
}

export const limits = ({ lower, upper }) => (lower === null ? "" : `${figure(lower)} to ${figure(upper)}`);

/** A method's estimates, made again if they are out of date. Where that is refused, the old ones and the `fault`. */
export async function currentEstimates(method) {
  const { estimates } = await get("trace/estimates", { method });
  if (estimates.length && estimates.every((estimate) => estimate.current)) return { estimates };
  return post("trace/estimates", { method }).catch((error) => ({
    estimates,
    fault: `These figures are out of date. ${error.message}`,
  }));
}
