const SLOTS = 2 ** 14;

/** Keeps some thousands of the values that were last unpacked. Each id has one slot, which a later id may take. */
export function unpacking<Value>(unpack: (id: number) => Value): (id: number) => Value {
  const ids = new Uint32Array(SLOTS);
  let values: (Value | undefined)[] | undefined;
  return (id) => {
    values ??= new Array<Value | undefined>(SLOTS);
    const slot = id % SLOTS;
    const kept = values[slot];
    if (kept !== undefined && ids[slot] === id) return kept;
    ids[slot] = id;
    return (values[slot] = unpack(id));
  };
}
