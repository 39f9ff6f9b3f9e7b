/** Finds an object, or a list of them, inside the message that wraps it. */
import { folded, singular, snake } from "../attributes/words.ts";
import { ANY, membersOf, merged, type Shape, shapeAt } from "../read/shape.ts";

const WRAPPER =
  /^(?:data|result|results|item|items|value|response|resource|record|records|object|entity|payload|body|content|entries|elements|list|embedded)$/;

/** What APIs put beside the thing that was asked for. */
const BESIDE =
  /^(?:meta|metadata|links?|errors?|messages?|warnings?|success|ok|code|status|status_code|request_id|trace_id|included|jsonapi|result_info|(?:next_)?actions?|operation|task|job|object|kind|type|api_version|timestamp|etag|took)$/;

const PAGING =
  /(?:^|_)(?:pag\w+|next|prev|previous|first|last|cursors?|offset|limit|total|count|size|more|start|end|ur[il]|token|marker|self|context)(?:_|$)/;

const isObject = (shape: Shape): boolean => merged(shape).kind === "object";

const NAMES_IT = /^(?:id|uuid|sid|name|slug|key)$/;

/** The keys that lead to the object. `like` has the folded keys that the object has in other messages. */
export function envelopeOf(shape: Shape, noun: string, like: ReadonlySet<string> = new Set(), depth = 2): string[] {
  const members = membersOf(shape);
  const overlap = (of: Shape): number => [...membersOf(of).keys()].filter((key) => like.has(folded(key))).length;
  const isNamed = (key: string): boolean => {
    const name = singular(key);
    return (
      WRAPPER.test(snake(key)) ||
      folded(name) === folded(noun) ||
      noun.endsWith(`_${name}`) ||
      name.endsWith(`_${noun}`)
    );
  };
  for (const [key, inner] of depth > 0 ? members : []) {
    if (!isObject(inner) || membersOf(inner).size === 0) continue;
    const others = [...members.keys()].filter((other) => other !== key).map(snake);
    const isAlone = others.every((other) => BESIDE.test(other));
    const hasId = [...membersOf(inner).keys()].some((one) => NAMES_IT.test(snake(one)));
    const fitsBetter = overlap(inner) > overlap(shape) && !others.some((other) => NAMES_IT.test(other));
    const wraps = isNamed(key)
      ? isAlone || fitsBetter
      : isAlone && (fitsBetter || (hasId && overlap(shape) === 0 && !BESIDE.test(snake(key))));
    if (wraps)
      return [key, ...(WRAPPER.test(snake(key)) ? envelopeOf(inner, noun, like, depth - 1).filter(isNamed) : [])];
  }
  return [];
}

/** The keys that lead to the array of a list's reply. Any other reply has none. */
export function itemsIn(shape: Shape, depth = 1): string[] | undefined {
  if (merged(shape).kind === "array") return [];
  const main = [...membersOf(shape)].filter(([key, member]) => {
    const name = snake(key);
    return !BESIDE.test(name) && (merged(member).kind === "array" || !PAGING.test(name));
  });
  const [[key, member] = ["", ANY], ...others] = main;
  if (others.length > 0) return undefined;
  if (merged(member).kind === "array") return isObject(merged(member).element() ?? ANY) ? [key] : undefined;
  const inner = depth > 0 && WRAPPER.test(snake(key)) ? itemsIn(member, depth - 1) : undefined;
  return inner && [key, ...inner];
}

export const itemOfList = (shape: Shape, items: readonly string[]): Shape | undefined =>
  merged(shapeAt(shape, items) ?? ANY).element();

export const foldedKeys = (...shapes: readonly (Shape | undefined)[]): Set<string> =>
  new Set(shapes.flatMap((shape) => [...membersOf(shape).keys()].map(folded)));
