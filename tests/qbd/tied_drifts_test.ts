import { assert, assertEquals, assertThrows } from "@std/assert";
import { defineQbd, UnstableError, UnsupportedError } from "../../mod.ts";
import { assertClose } from "../support/close.ts";
import { compareWithListing } from "./random/compare.ts";

type Rate = (n: number) => number;

const birthAndDeath = (birth: Rate, death: Rate, max = Infinity) =>
  defineQbd({
    level: { name: "n", max },
    initial: { n: 3 },
    events: {
      birth: {
        when: ({ n }) => n < max,
        rate: ({ n }) => birth(n),
        effect: ({ n }) => ({ n: n + 1 }),
      },
      death: {
        when: ({ n }) => n > 0,
        rate: ({ n }) => death(n),
        effect: ({ n }) => ({ n: n - 1 }),
      },
    },
  });

Deno.test("a load that tends to 1 from below is not called unstable", () => {
  const queue = (max?: number) => birthAndDeath(() => 1, (n) => 1 + 10 / n, max);
  assertThrows(() => queue().stability(), UnsupportedError, "tends to 1 from below as n grows");
  assertThrows(() => queue().solve(), UnsupportedError, "Give the level a max");
  // Both ways out work. The chance of n is in proportion to 1 / C(n + c, n), with mean 1 / (c − 2).
  assertClose(queue(500).solve().mean("n"), 1 / 8, 1e-9);
  const [late] = queue().transient({ times: [1000], observe: (at) => ({ mean: at.mean("n") }) });
  assertClose(late.mean, 1 / 8, 1e-6);
});

Deno.test("a load that tends to 1 from above, or stays at 1, is unstable", () => {
  for (const birth of [(n: number) => n + 2, (n: number) => Math.max(n, 1)]) {
    const herd = birthAndDeath(birth, (n) => n);
    assert(!herd.stability().stable);
    assertThrows(() => herd.solve(), UnstableError, "its load is 1,");
  }
});

Deno.test("a critical branching process dies out, unless a drift like 1 / n may carry it off", () => {
  assertClose(birthAndDeath((n) => n, (n) => n).solve().probability({ n: 0 }), 1, 1e-12);
  const helped = birthAndDeath((n) => n > 0 ? n + 3 : 0, (n) => n);
  assertThrows(() => helped.solve(), UnsupportedError, "tends to 1 from above");
});

Deno.test("a level that comes down ever more slowly, between ever faster swings, is stable", () => {
  assertEquals(compareWithListing(35528), "steady");
});
