import fc from "fast-check";

// `npm run fuzz` sets these two.
const { FUZZ_SEED = 20261221, FUZZ_SECONDS } = process.env;

fc.configureGlobal({
  seed: Number(FUZZ_SEED),
  ...(FUZZ_SECONDS
    ? { numRuns: 1_000_000, interruptAfterTimeLimit: Number(FUZZ_SECONDS) * 1000 }
    : { numRuns: 300 }),
});
