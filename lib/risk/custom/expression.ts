/** Compiles an admin's CEL expression, or says what is wrong with it. */
import { Environment, EvaluationError, ParseError, type ParseResult } from "@marcbachmann/cel-js";
import type { Evidence } from "../facts";
import { AT_MOST, refuseGrowth, stepsOf } from "./bounds";
import { byVariable } from "./fields";
import { addFunctions, asWritten, callOurs } from "./functions";
import { MistakeError, type Mistake } from "./mistake";
import { remembering } from "./remembering";
import { checkSpelling } from "./spelling";
import { nodesOf } from "./tree";
import { mistakeOf } from "./wording";

type Cause = Evidence["unknown"][string];

interface Program {
  /** The most that it can take. */
  steps: number;
  /** Never throws. `values` are those of `valuesOf`. */
  run(values: object): boolean | { unknown: Cause };
}

function createEnvironment(): Environment {
  const made = new Environment({ limits: { maxAstNodes: AT_MOST.nodes, maxDepth: AT_MOST.depth } });
  addFunctions(made);
  for (const [name, type] of Object.entries(byVariable<string>((field) => field.type)))
    made.registerVariable(typeof type === "string" ? { name, type } : { name, schema: type });
  return made;
}

let environment: Environment | undefined;

const MISSING: Partial<Record<string, Cause>> = {
  metadata: "no_metadata",
  radar: "no_score",
  place: "no_place",
  email: "no_email",
};

function causeOf(error: unknown): Cause {
  if (!(error instanceof EvaluationError) || error.code !== "no_such_key") return "error";
  const variable = error.node && nodesOf(error.node).find(({ op }) => op === "id");
  return (variable?.op === "id" && MISSING[variable.args]) || "no_value";
}

function run(parsed: ParseResult, values: object): ReturnType<Program["run"]> {
  try {
    const result: unknown = parsed(values);
    return typeof result === "boolean" ? result : { unknown: "not_boolean" };
  } catch (error) {
    return { unknown: causeOf(error) };
  }
}

function build(expression: string): Program {
  const whole = { start: 0, end: expression.length };
  if (expression.trim() === "") throw new MistakeError(whole, "Write an expression.");
  const parsed = (environment ??= createEnvironment()).parse(expression);
  const steps = stepsOf(parsed.ast);
  if (steps > AT_MOST.steps)
    throw new MistakeError(
      whole,
      `This could take ${steps} steps, and the limit is ${AT_MOST.steps}. Shorten its patterns or its loops.`,
    );
  checkSpelling(parsed.ast);
  callOurs(parsed.ast);
  const { type, error } = parsed.check();
  if (error) {
    const { message, ...range } = mistakeOf(error, expression);
    throw new MistakeError(range, asWritten(message));
  }
  refuseGrowth(parsed.ast);
  // What a value from metadata is, shows only when the rule runs.
  if (type !== "bool" && type !== "dyn")
    throw new MistakeError(whole, "This must be true or false. Compare it with something.");
  return { steps, run: (values) => run(parsed, values) };
}

const compileOnce = remembering((expression): Program | { mistake: Mistake } => {
  try {
    return build(expression);
  } catch (error) {
    if (error instanceof MistakeError) return { mistake: error.mistake };
    if (error instanceof ParseError) return { mistake: mistakeOf(error, expression) };
    // Even a fault in the library must not keep a stored policy from opening.
    return { mistake: { message: "This can’t be read as CEL.", start: 0, end: expression.length } };
  }
});

export function compile(expression: string): Program | { mistake: Mistake } {
  if (expression.length <= AT_MOST.characters) return compileOnce(expression);
  const message = `An expression can have at most ${AT_MOST.characters} characters.`;
  return { mistake: { message, start: AT_MOST.characters, end: expression.length } };
}
