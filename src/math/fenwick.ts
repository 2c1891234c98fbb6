// A Fenwick tree: so many counts that change, and the sum of the first few. It has one more integer, and starts as zeros.

export function addToTree(tree: Int32Array, counts: number, index: number, by: number): void {
  for (let at = index + 1; at <= counts; at += at & -at) tree[at] += by;
}

/** The sum of the counts before an index. */
export function sumBefore(tree: Int32Array, index: number): number {
  let total = 0;
  for (let at = index; at > 0; at -= at & -at) total += tree[at];
  return total;
}
