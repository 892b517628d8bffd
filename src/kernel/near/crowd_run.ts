import type { Crowd, IndexedEntities } from "../../grid/neighbours.ts";
import type { Engine } from "../engine/engine.ts";
import { PIECE, SPAN, strideOf } from "../engine/frame_layout.ts";
import type { CrowdSearch } from "./crowd_search.ts";

/**
 * Takes the entities of a grid through an engine, in the order of their crowd. Its search copies their fields to
 * that order. New values have columns of their own, and are written back at the end, so that every neighbour is
 * seen as it was.
 */
export class CrowdRun {
  /** By column of a span: its address for the first entry. */
  readonly #addresses: number[] = [];

  constructor(readonly engine: Engine, readonly search: CrowdSearch) {}

  run(indexed: IndexedEntities): void {
    const { engine, search } = this;
    const { frame, entities, formula: { columns } } = engine;
    const crowd = search.open(indexed, engine.parameters.floats);
    crowd.findMembers(true);
    const { count } = crowd;
    if (count === 0) return;
    this.#findCentres(crowd);
    let bytes = 0;
    for (let n = 0; n < columns.length; n++) {
      if (columns[n].written) bytes += strideOf(count, columns[n].field.width);
    }
    engine.prepare(count, false, bytes);
    const addresses = this.#addresses;
    for (let n = 0, next = frame.extra; n < columns.length; n++) {
      addresses[n] = columns[n].read ? search.columnAt(columns[n].index) : next;
      if (columns[n].written) next += strideOf(count, columns[n].field.width);
    }
    for (let start = 0; start < count; start += frame.pieces * frame.share) {
      this.#compute(crowd, start);
    }
    for (let n = 0; n < columns.length; n++) {
      if (columns[n].written) crowd.list.write(entities, columns[n], frame.views, addresses[n]);
    }
  }

  /** Columns that still hold what the grid knows need no copy of their own, nor a second load. */
  #findCentres(crowd: Crowd): void {
    const { recording: { columns }, variant: { centres } } = this.engine;
    let found = 0;
    for (let c = 0; c < columns.length; c++) {
      for (let axis = 0; axis < crowd.axes; axis++) {
        if (!crowd.isCentre(columns[c], axis)) continue;
        centres[axis] = c;
        found++;
      }
    }
    for (let axis = found === crowd.axes ? found : 0; axis < 3; axis++) centres[axis] = -1;
  }

  /** Computes as many pieces as there are, from an entry on. */
  #compute({ count, columns: arrays }: Crowd, first: number): void {
    const { frame, results } = this.engine;
    const { views: { i32 }, share } = frame;
    const { layout, formula: { columns } } = frame.compiled!;
    const pieces = Math.min(frame.pieces, Math.ceil((count - first) / share));
    for (let piece = 0, start = first; piece < pieces; piece++, start += share) {
      const address = frame.pieceAt(piece);
      const span = (address + layout.spans) >> 2;
      const rows = Math.min(count - start, share);
      i32[span + SPAN.rows] = rows;
      i32[span + layout.spanWords] = 0;
      for (let n = 0; n < columns.length; n++) {
        i32[span + SPAN.columns + n] = this.#addresses[n] + start * columns[n].field.width;
      }
      i32[(address >> 2) + PIECE.firstEntry] = start;
      frame.seal(piece, rows);
    }
    frame.compute(pieces);
    for (let piece = 0; layout.report >= 0 && piece < pieces; piece++) {
      const address = frame.pieceAt(piece);
      const end = i32[(address >> 2) + PIECE.reportEnd] >> 2;
      for (let at = (address + layout.report) >> 2; at < end; at++) {
        const entry = first + piece * share + i32[at];
        if (entry < count) results.add(arrays!.ids, entry);
      }
    }
  }
}
