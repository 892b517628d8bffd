import { sum } from "../race.ts";
import { DT, speedOf, type Workloads } from "./workloads.ts";

// The limit for a plain loop: the same arithmetic on typed arrays, with no library.

export const bare: Workloads = {
  packed5(n) {
    const columns = Array.from({ length: 5 }, () => new Int32Array(n).fill(1)),
      [a, b, c, d, e] = columns;
    return {
      run() {
        for (let i = 0; i < n; i++) a[i] *= 2;
        for (let i = 0; i < n; i++) b[i] *= 2;
        for (let i = 0; i < n; i++) c[i] *= 2;
        for (let i = 0; i < n; i++) d[i] *= 2;
        for (let i = 0; i < n; i++) e[i] *= 2;
      },
      result: () => columns.map(sum),
    };
  },

  simpleIter(n) {
    const columns = [4, 4, 3, 1, 1].map((kinds, i) => new Int32Array(kinds * n).fill(i + 1));
    const [a, b, c, d, e] = columns, cWithD = c.subarray(n, 2 * n), cWithE = c.subarray(2 * n);
    return {
      run() {
        for (let i = 0; i < 4 * n; i++) {
          const kept = a[i];
          a[i] = b[i];
          b[i] = kept;
        }
        for (let i = 0; i < n; i++) {
          const kept = cWithD[i];
          cWithD[i] = d[i];
          d[i] = kept;
        }
        for (let i = 0; i < n; i++) {
          const kept = cWithE[i];
          cWithE[i] = e[i];
          e[i] = kept;
        }
      },
      result: () => columns.map(sum),
    };
  },

  fragIter(n) {
    const columns = [26, 1].map((kinds) => new Int32Array(kinds * n).fill(1)), [data, z] = columns;
    return {
      run() {
        for (let i = 0; i < 26 * n; i++) data[i] *= 2;
        for (let i = 0; i < n; i++) z[i] *= 2;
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
