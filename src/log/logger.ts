import { type LogFilter, selects, soundFilter } from "./filter.ts";
import { type Level, levelVariable, parseLevel, RANK } from "./levels.ts";
import { output } from "./output.ts";
import { currentScope, type Scope } from "./scope.ts";
import { type Loggable, snapshot } from "./snapshot.ts";

type Fields = Readonly<Record<string, unknown>>;

/**
 * Writes to Terraform's log. Sensitive and write-only values are masked wherever they appear.
 *
 * @example
 * log.debug("waiting for the server", { id, attempt });
 */
export interface Logger {
  trace(message: string, fields?: Fields): void;
  debug(message: string, fields?: Fields): void;
  info(message: string, fields?: Fields): void;
  warn(message: string, fields?: Fields): void;
  error(message: string, fields?: Fields): void;
  /** Whether entries of this level are written, for when their fields are costly to work out. */
  enabled(level: Level): boolean;
  /** A logger that adds `fields` to every entry. */
  child(fields: Fields): Logger;
  /** A named logger with its own level, from `env` or else `TF_LOG_PROVIDER_<PROVIDER>_<NAME>`. */
  subsystem(name: string, options?: { readonly env?: string }): Logger;
  /** A logger that replaces what `filter` selects with `***`. */
  mask(filter: LogFilter): Logger;
  /** A logger that drops every entry in which `filter` selects something. */
  omit(filter: LogFilter): Logger;
}

interface Settings {
  readonly scope?: Scope | undefined;
  readonly subsystems: readonly { name: string; env: string | undefined }[];
  readonly fields: Fields;
  readonly masks: readonly LogFilter[];
  readonly omits: readonly LogFilter[];
}

function threshold({ subsystems }: Settings): number {
  const { floor, level, name } = output();
  if (floor === RANK.off) return floor;
  const names = [name];
  let own = level;
  for (const subsystem of subsystems) {
    names.push(subsystem.name);
    own = parseLevel(process.env[subsystem.env ?? levelVariable(names)]) ?? own;
  }
  return Math.max(floor, own);
}

function record(fields: Fields | undefined): Record<string, Loggable> {
  const copy = snapshot(fields instanceof Error ? { error: fields } : (fields ?? {}));
  return typeof copy === "object" && copy !== null && !Array.isArray(copy) ? copy : { value: copy };
}

function write(settings: Settings, level: Level, text: unknown, given: Fields | undefined): void {
  const scope = settings.scope ?? currentScope();
  const message = typeof text === "string" ? text : JSON.stringify(snapshot(text));
  const fields = { ...record(settings.fields), ...record(given), ...scope?.fields };
  if (settings.omits.length > 0 && selects(settings.omits, [message, fields])) return;
  const module = [output().name, ...settings.subsystems.map(({ name }) => name)].join(".");
  (scope ?? output()).emit({ time: Date.now(), level, module, message, fields, masks: settings.masks });
}

function logger(settings: Settings): Logger {
  const enabled = (level: Level): boolean => RANK[level] >= threshold(settings);
  const at = (level: Level) => (message: string, fields?: Fields) => {
    if (enabled(level)) write(settings, level, message, fields);
  };
  return {
    trace: at("trace"),
    debug: at("debug"),
    info: at("info"),
    warn: at("warn"),
    error: at("error"),
    enabled,
    child: (fields) => logger({ ...settings, fields: { ...settings.fields, ...fields } }),
    subsystem: (name, options) =>
      logger({ ...settings, subsystems: [...settings.subsystems, { name, env: options?.env }] }),
    mask: (filter) => logger({ ...settings, masks: [...settings.masks, soundFilter(filter)] }),
    omit: (filter) => logger({ ...settings, omits: [...settings.omits, soundFilter(filter)] }),
  };
}

const ROOT: Settings = { subsystems: [], fields: {}, masks: [], omits: [] };
const root = logger(ROOT);

/** A logger tied to one request, wherever it is called from. */
export const scopedLogger = (scope: Scope | undefined): Logger => (scope ? logger({ ...ROOT, scope }) : root);

/**
 * A logger for code outside handlers, such as an API client. Entries carry the fields of the request being served.
 * With a name, it is a subsystem with a level of its own.
 *
 * @example
 * const log = createLogger("api");
 * log.debug("refreshing the session");
 */
export function createLogger(subsystem?: string): Logger {
  return subsystem === undefined ? root : root.subsystem(subsystem);
}

/** Logs a message at a level. A call by a computed name, `log[level](…)`, would make Bun's trimmer keep much more. */
export const logAt = (level: Level, message: string): void =>
  root.enabled(level) ? write(ROOT, level, message, undefined) : undefined;
