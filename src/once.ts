// Work that is done once, or all at once.

/** The value kept under a name, worked out on first use. A full cache starts afresh. */
export function remember<Name, T>(cache: Map<Name, T>, name: Name, work: () => T, most = 4096): T {
  let value = cache.get(name);
  if (value !== undefined) return value;
  if (cache.size >= most) cache.clear();
  value = work();
  cache.set(name, value);
  return value;
}

/** Takes all the steps of some work at once, and returns its result. */
export function finish<Result>(steps: Generator<unknown, Result>): Result {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}

/** All that a source gives. */
export async function collect<T>(source: AsyncIterable<T>): Promise<T[]> {
  const all: T[] = [];
  for await (const each of source) all.push(each);
  return all;
}

/** A function that makes its value on its first call. */
export function once<T>(make: () => T): () => T {
  let made: [T] | undefined;
  return () => {
    made ??= [make()];
    return made[0];
  };
}

/** A function that makes its value once for each object, and keeps it as long as that object lives. */
export function oncePer<Owner extends object, T>(make: (owner: Owner) => T): (owner: Owner) => T {
  const made = new WeakMap<Owner, T>();
  return (owner) => {
    const value = made.get(owner) ?? make(owner);
    made.set(owner, value);
    return value;
  };
}

/** The same steps, each of which yields one value in place of its own. */
export function* yielding<Value, Result>(value: Value, steps: Generator<unknown, Result>): Generator<Value, Result> {
  for (let step = steps.next(); ; step = steps.next()) {
    if (step.done) return step.value;
    yield value;
  }
}
