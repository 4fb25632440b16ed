/** Runs works in a few lanes, which are handed them in turn. In each lane, one work waits for the one before it. */
export function inLanes(count: number): <T>(work: () => Promise<T>) => Promise<T> {
  const lanes = Array.from({ length: count }, (): Promise<unknown> => Promise.resolve());
  let given = 0;
  return (work) => {
    const lane = given++ % count;
    const done = Promise.resolve(lanes[lane]).then(work);
    lanes[lane] = done.catch(() => undefined);
    return done;
  };
}
