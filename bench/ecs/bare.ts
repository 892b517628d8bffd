import { sum } from "../race.ts";
import { DT, speedOf, type Workloads } from "./workloads.ts";

// The limit for a plain loop: the same arithmetic on typed arrays, with no library.

function double(column: Int32Array, count: number): void {
  for (let i = 0; i < count; i++) column[i] *= 2;
}

function swap(a: Int32Array, b: Int32Array, count: number): void {
  for (let i = 0; i < count; i++) {
    const kept = a[i];
    a[i] = b[i];
    b[i] = kept;
  }
}

export const bare: Workloads = {
  packed5(n) {
    const columns = Array.from({ length: 5 }, () => new Int32Array(n).fill(1));
    return {
      run() {
        for (let i = 0; i < 5; i++) double(columns[i], n);
      },
      result: () => columns.map(sum),
    };
  },

  simpleIter(n) {
    const columns = [4, 4, 3, 1, 1].map((kinds, i) => new Int32Array(kinds * n).fill(i + 1));
    const [a, b, c, d, e] = columns, cWithD = c.subarray(n, 2 * n), cWithE = c.subarray(2 * n);
    const pairs = [[a, b], [cWithD, d], [cWithE, e]];
    return {
      run() {
        for (let i = 0; i < 3; i++) swap(pairs[i][0], pairs[i][1], pairs[i][0].length);
      },
      result: () => columns.map(sum),
    };
  },

  fragIter(n) {
    const columns = [26, 1].map((kinds) => new Int32Array(kinds * n).fill(1));
    return {
      run() {
        for (let i = 0; i < 2; i++) double(columns[i], columns[i].length);
      },
      result: () => columns.map(sum),
    };
  },

  move(n) {
    const [x, y, z] = [0, 1, 2].map(() => new Float32Array(n)), dt = DT;
    const [vx, vy, vz] = [0, 1, 2].map(() => x.map((_, i) => speedOf(i)));
    return {
      run() {
        for (let i = 0; i < n; i++) {
          x[i] += vx[i] * dt;
          y[i] += vy[i] * dt;
          z[i] += vz[i] * dt;
        }
      },
      result: () => sum([x, y, z].map(sum)),
    };
  },
};
