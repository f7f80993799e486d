// Timestamps and durations. Both count nanoseconds, as CEL's do.

export const nanosPerMilli = 1_000_000n;
export const nanosPerSecond = 1_000_000_000n;

/** The nanoseconds past the last whole second, also before 1970. */
export const nanosOfSecond = (nanos: bigint): bigint => ((nanos % nanosPerSecond) + nanosPerSecond) % nanosPerSecond;

const fraction = (nanos: bigint): string => `.${nanos.toString().padStart(9, '0')}`.replace(/\.?0*$/, '');

export class Timestamp {
  /** Since 1970-01-01T00:00:00Z. */
  readonly nanos: bigint;

  constructor(nanos: bigint) {
    this.nanos = nanos;
  }

  /** The whole seconds since 1970, rounded down. */
  get seconds(): number {
    return Number((this.nanos - nanosOfSecond(this.nanos)) / nanosPerSecond);
  }

  /** RFC 3339, in UTC. */
  toString(): string {
    return `${new Date(this.seconds * 1000).toISOString().slice(0, 19)}${fraction(nanosOfSecond(this.nanos))}Z`;
  }
}

export class Duration {
  readonly nanos: bigint;

  constructor(nanos: bigint) {
    this.nanos = nanos;
  }

  /** In seconds, such as `90.5s`. */
  toString(): string {
    const length = this.nanos < 0n ? -this.nanos : this.nanos;
    return `${this.nanos < 0n ? '-' : ''}${length / nanosPerSecond}${fraction(length % nanosPerSecond)}s`;
  }
}
