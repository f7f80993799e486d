// A connector's options, and the account of what became of each.

/**
 * `to do` needs a person before the bridge can work. `unsupported` means that the bridge would write other records than
 * the connector did, so it is imported stopped.
 */
export const outcomes = ['unsupported', 'to do', 'differs', 'mapped', 'not needed'] as const;
export type Outcome = (typeof outcomes)[number];

/** `detail` never quotes an option's value. */
export interface Finding {
  option: string;
  outcome: Outcome;
  detail: string;
}

export class Options {
  readonly findings: Finding[] = [];
  readonly #values: ReadonlyMap<string, string>;

  constructor(values: ReadonlyMap<string, string>) {
    this.#values = values;
  }

  get(option: string): string | undefined {
    return this.#values.get(option);
  }

  flag(option: string): boolean | undefined {
    const value = this.get(option);
    return value === undefined ? undefined : value.toLowerCase() === 'true';
  }

  /** Gives a value that goes into the field as it is. */
  take(option: string, field: string): string | undefined {
    const value = this.get(option);
    if (value?.includes('${'))
      this.report(option, 'to do', `${field} holds a config provider's placeholder: replace it`);
    else this.reportIfSet(option, 'mapped', field);
    return value;
  }

  report(option: string, outcome: Outcome, detail: string): void {
    this.findings.push({ option, outcome, detail });
  }

  reportIfSet(option: string, outcome: Outcome, detail: string): void {
    if (this.#values.has(option)) this.report(option, outcome, detail);
  }

  unreported(): string[] {
    return [...this.#values.keys()].filter((option) => !this.findings.some((finding) => finding.option === option));
  }
}
