import { type Arena, arenaFor } from "./arena.ts";

/** The bytes of one table's or one grid's columns. No other ever gets them. */
export interface Region {
  readonly buffer: ArrayBufferLike;
  readonly start: number;
  readonly bytes: number;
  /** Where kernels can work on them in place, unless the buffer is a plain one. */
  readonly arena: Arena | undefined;
}

export function plainRegion(bytes: number, shared = false): Region {
  const buffer = shared ? new SharedArrayBuffer(bytes) : new ArrayBuffer(bytes);
  return { buffer, start: 0, bytes, arena: undefined };
}

let collector: FinalizationRegistry<Allotment> | undefined;

/** What one registry or spatial index has taken from the arenas. */
export class Allotment {
  /** Whether workers can reach the columns. It must be set before the first row. */
  shared = false;
  readonly #shares = new Map<Arena, { live: number; abandoned: number }>();

  /** Gives everything back when `owner` is collected. */
  endWith(owner: object): this {
    collector ??= new FinalizationRegistry((memory) => {
      for (const [arena, { live }] of memory.#shares) arena.abandon(live);
    });
    collector.register(owner, this);
    return this;
  }

  /** The bytes that tables have left behind, in arenas that others of them still hold. */
  get abandoned(): number {
    return [...this.#shares.values()].reduce((bytes, { abandoned }) => bytes + abandoned, 0);
  }

  /** A region of any content, whose length is a multiple of 16. */
  allocate(bytes: number): Region {
    const arena = bytes === 0 ? undefined : arenaFor(bytes, this.shared);
    if (arena === undefined) return plainRegion(bytes, this.shared);
    if (!this.#shares.has(arena)) this.#shares.set(arena, { live: 0, abandoned: 0 });
    this.#shares.get(arena)!.live += bytes;
    return { buffer: arena.memory.views.buffer, start: arena.take(bytes), bytes, arena };
  }

  free({ arena, bytes }: Region): void {
    if (arena === undefined) return;
    const share = this.#shares.get(arena)!;
    share.abandoned += bytes;
    if ((share.live -= bytes) === 0) this.#shares.delete(arena);
    arena.abandon(bytes);
  }

  /** Closes the arenas of which a good part lies abandoned, for their tables to move out. */
  closeWasteful(): void {
    for (const [arena, { live }] of this.#shares) {
      // What other registries left counts only when it is much: they may keep the arena anyway.
      const waste = arena.top - arena.live, alone = live === arena.live;
      if (alone ? 8 * waste > live : waste > Math.max(arena.live, 1 << 19)) arena.closed = true;
    }
  }
}
