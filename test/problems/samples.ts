/** Small problems, as a user would write them. */

export const op = (id: string, latency = 1, ...uses: object[]) => ({ id, latency, uses });
export const edge = (from: string, to: string, delay = 1, distance = 0) => ({ from, to, delay, distance });

export const problemText = (fields: object): string =>
  JSON.stringify({ format: 1, goal: 'latency', resources: { alu: 1 }, operations: [], ...fields }, undefined, 2);

export const alu = { resource: 'alu' };

/** Three operations on one ALU, with a gap of one cycle that nothing can fill: 4 cycles. */
export const chain = problemText({
  operations: [op('a', 1, alu), op('b', 1, alu), op('c', 1, alu)],
  edges: [edge('a', 'b'), edge('b', 'c', 2)],
});

/** Packing in four dimensions, with a gap between bound and incumbent that no search here closes. */
export function packing(seed: number): string {
  let state = seed;
  const below = (count: number): number => (state = (state * 48271) % 2147483647) % count;
  const resources = { r0: 5, r1: 5, r2: 5, r3: 5 };
  const operations = Array.from({ length: 60 }, (_, index) => {
    const cycles = 1 + below(9);
    const uses = Object.keys(resources).flatMap((resource) => Array(below(4)).fill({ resource, cycles }));
    return op(`o${index}`, cycles, ...uses);
  });
  return problemText({ resources, operations });
}
