type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;

/** `typeOf(x).is<T>()` compiles only if the type of `x` is exactly `T`: not wider, not narrower, not `any`. */
export declare function typeOf<Actual>(value: Actual): {
  is<Expected>(this: Same<Actual, Expected> extends true ? unknown : { actual: Actual }): void;
};

/** A stand-in for any value of this type. */
export declare function some<T>(): T;

// @ts-expect-error
typeOf(some<"a">()).is<string>();
// @ts-expect-error
typeOf(JSON.parse("")).is<string>();
// @ts-expect-error
typeOf(some<{ a?: string }>()).is<{ a: string }>();
