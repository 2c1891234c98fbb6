/** The value kept under a name, worked out on first use. A full cache starts afresh. */
export function remember<Name, T>(cache: Map<Name, T>, name: Name, work: () => T, most = 4096): T {
  let value = cache.get(name);
  if (value !== undefined) return value;
  if (cache.size >= most) cache.clear();
  value = work();
  cache.set(name, value);
  return value;
}
