/** Our own function, and those of the library that we replace because they depart from CEL. */
import { EvaluationError, type ASTNode, type Environment } from "@marcbachmann/cel-js";
import { isTrusted, normalAddress, parseRange } from "@/lib/platform/network";
import { linearPattern } from "./patterns";
import { nodesOf } from "./tree";

/** The library lets nobody replace a function, so calls of these get a prefix. */
const REPLACED = ["matches", "int", "indexOf", "substring"];
const OURS = "gatehouse_";

/** Longer than any address or range. */
const ADDRESS_AT_MOST = 64;

function matches(text: string, pattern: string): boolean {
  const linear = linearPattern(pattern);
  if (!linear) throw new EvaluationError("The pattern can't run in linear time");
  return linear.test(text);
}

function inIpRange(ip: string, text: string): boolean {
  const range = Math.max(ip.length, text.length) <= ADDRESS_AT_MOST && parseRange(text);
  if (!range || !normalAddress(ip)) throw new EvaluationError("Not an address and a range");
  return isTrusted(ip, [range]);
}

/** The library would read an empty text as 0. */
function toInt(value: string | number | bigint): bigint {
  const isReadable =
    typeof value === "string" ? /^[+-]?\d+$/.test(value) : Number.isFinite(Number(value));
  const whole = isReadable && BigInt(typeof value === "number" ? Math.trunc(value) : value);
  if (whole === false || whole !== BigInt.asIntN(64, whole))
    throw new EvaluationError("Not a whole number of 64 bits");
  return whole;
}

/** As `size` counts them. The library's `indexOf` and `substring` take an emoji for two. */
const charactersOf = (text: string): string | string[] =>
  /[\ud800-\udbff]/.test(text) ? [...text] : text;

function substring(text: string, start: bigint, end?: bigint): string {
  const characters = charactersOf(text);
  const [from, to] = [Number(start), Number(end ?? characters.length)];
  if (from < 0 || from > to || to > characters.length) throw new EvaluationError("Out of range");
  const part = characters.slice(from, to);
  return typeof part === "string" ? part : part.join("");
}

function indexOf(text: string, part: string, start = 0n): bigint {
  const rest = start === 0n ? text : substring(text, start);
  const at = rest.indexOf(part);
  return at < 0 ? -1n : start + BigInt(charactersOf(rest.slice(0, at)).length);
}

export function addFunctions(environment: Environment): void {
  environment
    .registerFunction("inIpRange(string, string): bool", inIpRange)
    .registerFunction(`string.${OURS}matches(string): bool`, matches)
    .registerFunction(`string.${OURS}indexOf(string): int`, indexOf)
    .registerFunction(`string.${OURS}indexOf(string, int): int`, indexOf)
    .registerFunction(`string.${OURS}substring(int): string`, substring)
    .registerFunction(`string.${OURS}substring(int, int): string`, substring);
  for (const type of ["string", "double", "int"])
    environment.registerFunction(`${OURS}int(${type}): int`, toInt);
}

export function callOurs(tree: ASTNode): void {
  for (const node of nodesOf(tree))
    if ((node.op === "call" || node.op === "rcall") && REPLACED.includes(node.args[0]))
      node.args[0] = OURS + node.args[0];
}

/** For a message of the library's that names a function. */
export const asWritten = (message: string): string => message.replaceAll(OURS, "");
