import { cpus, totalmem } from "node:os";
import path from "node:path";
import { packageRoot } from "@/lib/platform/package-root";

export const built = (name: string): string => path.join(packageRoot, "dist", name);

export const say = (line: string): void => void process.stdout.write(`${line}\n`);

export const machine = `Node ${process.version}, ${cpus().length} × ${cpus()[0]?.model}, ${Math.round(totalmem() / 2 ** 30)} GiB`;

export function report(measure: string, figure: string, met: boolean): void {
  say(`${met ? "met   " : "MISSED"}  ${measure}: ${figure}`);
  if (!met) process.exitCode = 1;
}

export function compare(measure: string, ours: number, theirs: number, goal: number | null): void {
  const ratio = (ours / theirs).toFixed(2);
  const figure = `${ratio} times (${ours.toFixed(1)} ms, ${theirs.toFixed(1)} ms)`;
  if (goal === null) say(`        ${measure}: ${figure}`);
  else report(measure, figure, Number(ratio) <= goal);
}
