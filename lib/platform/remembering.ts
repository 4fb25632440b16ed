const AT_MOST = 20_000;

export interface Remembering<Value> {
  (text: string): Value;
  forget(): void;
}

/** Reads each text once. It starts afresh when it is full, which is cheaper than tracking what was used. */
export function remembering<Value>(read: (text: string) => Value): Remembering<Value> {
  const known = new Map<string, Value>();
  function recall(text: string): Value {
    const remembered = known.get(text);
    if (remembered !== undefined) return remembered;
    if (known.size >= AT_MOST) known.clear();
    const value = read(text);
    known.set(text, value);
    return value;
  }
  return Object.assign(recall, { forget: () => known.clear() });
}
