import { type Entry, formatJson, formatText } from "./entry.ts";
import { levelVariable, parseLevel, RANK, terraformLevel } from "./levels.ts";

/** Where entries go, for the whole process. */
export interface Output {
  /** The provider's name, which names the root logger. */
  readonly name: string;
  /** No logger emits below this rank, since the reader would discard it. */
  readonly floor: number;
  /** The rank of loggers that have no variable of their own. */
  readonly level: number;
  emit(entry: Entry): void;
}

interface OutputOptions {
  readonly name: string;
  /** Terraform takes JSON and filters it; a person gets text, at `info` unless they ask otherwise. */
  readonly reader: "terraform" | "person";
  readonly write?: (text: string) => void;
}

let current: Output | undefined;

/** Sets where log entries go. Levels are read from the environment now. */
export function setOutput({ name, reader, write = (text) => process.stderr.write(text) }: OutputOptions): Output {
  const asked = terraformLevel(process.env);
  const floor = reader === "terraform" ? (asked ?? RANK.off) : RANK.trace;
  const level = parseLevel(process.env[levelVariable([name])]) ?? asked ?? RANK.info;
  const format = reader === "terraform" ? formatJson : formatText;
  current = { name, floor, level, emit: (entry) => write(`${format(entry)}\n`) };
  return current;
}

/** The current output. Until a host sets one, as in a unit test, nothing is logged unless `TF_LOG` asks. */
export function output(): Output {
  return (
    current ??
    setOutput({ name: "provider", reader: terraformLevel(process.env) === undefined ? "terraform" : "person" })
  );
}
