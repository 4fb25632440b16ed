/** Loaded into a server under test. Answers its parent with its memory and its processor time. */
export interface Vitals {
  rssMb: number;
  cpuMs: number;
}

process.on("message", () => {
  const { user, system } = process.cpuUsage();
  process.send?.({
    rssMb: process.memoryUsage.rss() / 2 ** 20,
    cpuMs: (user + system) / 1000,
  } satisfies Vitals);
});
