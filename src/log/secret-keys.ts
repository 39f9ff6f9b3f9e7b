/** Keys whose values a schema says are secret. They mask a value that this process has never been told. */

/** Each is folded by `foldKey`. */
export type SecretKeys = ReadonlySet<string>;

export const NO_KEYS: SecretKeys = new Set();

/** An API may spell one key as `rootPw`, `root_pw` or `RootPW`. */
export const foldKey = (key: string): string => key.toLowerCase().replace(/[\s_-]/g, "");

/** Whether `name` is one of `keys`, or has one as a step, as `user[pw]`, `user.pw` and `ns:pw` do. */
export function isSecretKey(name: string, keys: SecretKeys): boolean {
  if (keys.size === 0) return false;
  return [name, ...name.split(/[[\].:]/)].some((step) => keys.has(foldKey(step)));
}
