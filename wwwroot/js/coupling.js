/** @import { Job } from "./types.js" */

/** The service states its labels in ASCII. */
const typeset = new Map([
  ["1/Lambda", "Λ⁻¹"],
  ["GeV^-1", "GeV⁻¹"],
  ["epsilon", "ε"],
  ["alpha", "α"],
]);

/**
 * What a job searched for. A job whose summary does not say was of the only model that its version had.
 * @param {Job["summary"]} summary
 */
export function couplingOf(summary) {
  const { model, coupling, unit } = summary?.signal ?? { model: "scalar", coupling: "1/Lambda", unit: "GeV^-1" };
  return { model, symbol: typeset.get(coupling) ?? coupling, unit: typeset.get(unit) ?? unit };
}
