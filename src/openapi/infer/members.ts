/** The top-level members of an object, gathered from its messages and from the parameters of its operations. */
import { fits } from "../attributes/fits.ts";
import { scalarType } from "../attributes/scalars.ts";
import { givenBy, type Member, takenBy } from "../attributes/types.ts";
import { claim, findKey, folded, snake, wordsOf } from "../attributes/words.ts";
import { Unusable } from "../read/document.ts";
import type { Operation, Parameter } from "../read/operations.ts";
import { ANY, isScalar, merged, type Shape } from "../read/shape.ts";
import type { Argument, Request } from "./model.ts";
import { nounsOfParameters, parametersIn, segmentsOf, tailLength, withParameters } from "./routes.ts";

const GENERIC = /^(?:id|uuid|uid|sid|guid|name|slug|key|identifier|\w+_or_\w+)$/;

/** The client sets these itself. */
const AUTOMATIC = /^(?:accept|content-type|content-length|authorization|user-agent|host)$/i;

/** The member that a path's last parameter stands for. */
export function idAmong(
  members: ReadonlyMap<string, Shape | undefined>,
  parameter: string,
  names: readonly string[],
): string | undefined {
  const keys = [...members]
    .filter(([, shape]) => shape && (isScalar(shape) || merged(shape).kind === "any"))
    .map(([key]) => key);
  const words = wordsOf(parameter);
  const endings = words.map((_, at) => words.slice(at).join("_"));
  const [first = "id"] = words.includes("or") ? words.slice(words.indexOf("or") - 1) : [];
  const nouns = names.flatMap((noun) => [noun, wordsOf(noun).at(-1) ?? noun]);
  const whole = folded(parameter);
  // As in /customers/{customer}.
  const isNoun = nouns.some((noun) => folded(noun) === whole);
  return findKey(keys, [
    parameter,
    ...(words.includes("or") ? [first] : endings),
    ...nouns.map((noun) => `${noun}_${words.at(-1)}`),
    ...(isNoun || /(?:id|identifier|ref)$/.test(whole)
      ? ["id", ...nouns.map((noun) => `${noun}_id`), "uuid", "sid", "uid", "guid"]
      : []),
    ...(isNoun || /(?:name|slug|identifier)$/.test(whole) ? ["slug", "name", "key"] : []),
  ]);
}

/** How many of the last parameters of its path name an object. One does, if the author has said which member it is. */
export const ownCount = ({ path }: Operation, id: string | undefined): number =>
  Math.max(tailLength(segmentsOf(path)), id !== undefined && parametersIn(path).length > 0 ? 1 : 0);

const TEXT: Shape = { ...ANY, kind: "string" };

export class Members {
  readonly all = new Map<string, Member>();
  /** Those that come from a path or a required parameter. */
  readonly parameters = new Map<string, Shape>();
  /** The structure of the object itself, to which a member may lead back. */
  readonly around: string[] = [];
  /** What the object is called, by its path and by its schema. */
  readonly nouns: string[];
  /** A parameter's key, by what leads up to it in a path and by its name. */
  readonly #known = new Map<string, string>();

  constructor(readonly noun: string) {
    this.nouns = [noun];
  }

  addReply(shape: Shape | undefined): void {
    if (shape) this.around.push(shape.identity);
    if (shape?.name) this.nouns.push(shape.name);
    for (const [key, reply] of givenBy(shape)) if (key !== "__proto__") this.all.set(key, { reply, required: false });
  }

  /** Gives the request's name for each key. A request may spell a member otherwise than replies do. */
  addRequest(side: "create" | "update", shape: Shape | undefined): Map<string, string> {
    const taken = takenBy(shape);
    const names = new Map<string, string>();
    for (const [name, member] of taken) {
      if (name === "__proto__") continue;
      const others = [...this.all.keys()].filter((key) => key === name || !(taken.has(key) || names.has(key)));
      const key = findKey(others, [name]) ?? this.#known.get(folded(name)) ?? name;
      if (names.has(key)) continue;
      const required = side === "create" && merged(shape ?? ANY).required.has(name);
      this.all.set(key, { required, ...this.all.get(key), [side]: member, ...(required && { required }) });
      names.set(key, name);
    }
    return names;
  }

  /** The attribute for each parameter of a path. Those that end the path of the object itself name it. */
  keysOfPath(operation: Operation, isOwnPath = false, id?: string): string[] {
    const segments = segmentsOf(operation.path);
    const names = parametersIn(operation.path);
    const nouns = nounsOfParameters(segments);
    const own = isOwnPath ? ownCount(operation, id) : 0;
    const keys: string[] = [];
    for (const [at, name] of names.entries()) {
      const lead = `/${nouns.slice(0, at + 1).join("/")}`;
      const isOwn = at >= names.length - own;
      const isGeneric = GENERIC.test(snake(name));
      const free = new Map(
        [...this.all].filter(([key]) => !keys.includes(key)).map(([key, one]) => [key, one.reply ?? one.create]),
      );
      const wanted =
        isGeneric && !isOwn ? `${nouns[at] || "parent"}_${snake(name).replace(/_or_.*/, "")}` : snake(name) || "key";
      const scalars = [...free].filter(([, shape]) => shape && isScalar(shape)).map(([key]) => key);
      const guessed = isOwn && (own === 1 || !isGeneric) ? idAmong(free, name, this.nouns) : findKey(scalars, [wanted]);
      // Of several parameters, one that matches only by chance would be taken for the id.
      const member =
        isOwn && own > 1 && guessed !== undefined && !folded(name).endsWith(folded(guessed)) ? undefined : guessed;
      const known = this.#known.get(lead) ?? (isGeneric && !isOwn ? undefined : this.#known.get(folded(name)));
      const key =
        (known !== undefined && !keys.includes(known) ? known : undefined) ??
        (at === names.length - 1 ? id : undefined) ??
        member ??
        claim(wanted, new Set(this.all.keys()));
      if (/[{}]/.test(key)) throw new Unusable(`its path cannot be filled in from the member ${JSON.stringify(key)}`);
      this.#known.set(lead, key).set(folded(name), key);
      this.#addParameter(key, operation.parameters.find((one) => one.in === "path" && one.name === name)?.shape);
      keys.push(key);
    }
    return keys;
  }

  #addParameter(key: string, given: Shape = TEXT): void {
    const shape = isScalar(given) ? given : { ...TEXT, description: given.description };
    if (!this.parameters.has(key)) this.parameters.set(key, shape);
    if (!this.all.has(key)) this.all.set(key, { required: false });
  }

  #argument({ name, shape }: Parameter): Argument {
    const constant = shape.choices?.length === 1 ? shape.choices[0] : shape.default;
    if (isScalar(shape) && fits(scalarType(shape, true), constant)) return { name, value: String(constant) };
    if (/^if-match$/i.test(name)) return { name, value: "*" };
    const key = findKey(this.all.keys(), [name]) ?? (snake(name) || "parameter");
    this.#addParameter(key, shape);
    return { name, key };
  }

  /** Runs `work`, and forgets the attributes that it added. */
  tentatively<T>(work: () => T): T {
    const before = [this.all, this.parameters].map((map) => ({ map, keys: new Set(map.keys()) }));
    const result = work();
    for (const { map, keys } of before) for (const key of map.keys()) if (!keys.has(key)) map.delete(key);
    return result;
  }

  /** The path and the required parameters of a request, from attributes. `credentials` name what the client sends. */
  request(
    operation: Operation,
    credentials: ReadonlySet<string>,
  ): Pick<Request, "operation" | "path" | "query" | "headers"> {
    const path = withParameters(operation.path, this.keysOfPath(operation));
    const needed = operation.parameters.filter(
      ({ name, required }) => required && !credentials.has(name.toLowerCase()),
    );
    const query = needed.filter((one) => one.in === "query").map((one) => this.#argument(one));
    const headers = needed
      .filter((one) => one.in === "header" && !AUTOMATIC.test(one.name))
      .map((one) => this.#argument(one));
    const special = (name: string, type = ""): Argument[] =>
      /^application\/[\w.-]+\+json/.test(type) && !/problem/.test(type) ? [{ name, value: type }] : [];
    return {
      operation,
      path,
      query,
      headers: [
        ...special("content-type", operation.body?.type),
        ...special("accept", operation.reply?.type),
        ...headers,
      ],
    };
  }
}

/** The attributes that a request needs, outside its body. */
export const keysUsedBy = ({ path, query, headers }: Pick<Request, "path" | "query" | "headers">): string[] => [
  ...new Set([...parametersIn(path), ...[...query, ...headers].flatMap((one) => ("key" in one ? one.key : []))]),
];
