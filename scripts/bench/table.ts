/** Prints results as Markdown tables. */
import { interleave, type Trial } from "./sample.ts";

export const row = (...cells: string[]): void => console.log(`| ${cells.join(" | ")} |`);

export const ms = (time: number): string => `${time.toFixed(time < 100 ? 1 : 0)} ms`;

export const ratio = (value: number, baseline: number): string => `${(value / baseline).toFixed(2)}×`;

export function heading(...cells: string[]): void {
  console.log();
  row(...cells);
  row(...cells.map(() => "---"));
}

/** The first time is the baseline. */
export function timesRow(name: string, [baseline = 0, ...times]: readonly number[]): void {
  row(name, ms(baseline), ...times.map((time) => `${ms(time)} (${ratio(time, baseline)})`));
}

/** The first trial is the baseline. */
export async function compare(name: string, trials: Trial[], rounds: number, warmUp?: number): Promise<void> {
  timesRow(name, await interleave(trials, rounds, warmUp));
}
