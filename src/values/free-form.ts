/**
 * Tells the objects that came from `t.dynamic()` or `t.json().parsed()` from those of a schema.
 * In a schema's object a null means "unset". In a free-form one the user wrote it, so it is data.
 */

const marked = new WeakSet<object>();

/** Marks `value` and each object and array inside it, so that a part that is sent alone is known too. */
export function markFreeForm<T>(value: T): T {
  if (typeof value !== "object" || value === null || marked.has(value)) return value;
  marked.add(value);
  for (const part of Object.values(value)) markFreeForm(part);
  return value;
}

/** Whether `value` is an object or array of a free-form value. A copy of one, as by a spread, is not. */
export const isFreeForm = (value: unknown): boolean => typeof value === "object" && value !== null && marked.has(value);
