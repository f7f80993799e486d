import { startWorkload, type Workload, type WorkloadOptions } from '../support/workload.ts';

/** What SIGTERM gives to a process that has not yet set its handler. */
const terminatedEarly = 143;

/** The processes of one workload. One that ends unasked is recorded and replaced, as its pod's would be. */
export class Crew {
  readonly running: Workload[] = [];
  /** For the processes that start from now on. */
  resource;
  readonly #options: WorkloadOptions;
  readonly #everyone: Workload[] = [];
  readonly #crashes: string[] = [];
  #disbanded = false;

  constructor(resource, options: WorkloadOptions) {
    this.resource = resource;
    this.#options = options;
  }

  async add(): Promise<Workload> {
    const member = await startWorkload(this.resource, this.#options);
    this.running.push(member);
    this.#everyone.push(member);
    if (this.#disbanded) await this.kill(member);
    void member.exited.then(async (code) => {
      if (!this.#dismiss(member)) return;
      this.#crashed(member, code);
      await this.add();
    });
    return member;
  }

  async kill(member: Workload) {
    this.#dismiss(member);
    await member.kill();
  }

  async terminate(member: Workload) {
    this.#dismiss(member);
    const code = await member.terminate();
    if (code !== 0 && code !== terminatedEarly) this.#crashed(member, code);
  }

  async replace(member: Workload) {
    await this.kill(member);
    await this.add();
  }

  async disband() {
    this.#disbanded = true;
    await Promise.all(this.#everyone.map((member) => this.kill(member)));
  }

  /** Crashes, and errors that nothing expected: those alone are logged with a stack. */
  get mishaps(): string[] {
    const lines = this.log().split('\n');
    return [...this.#crashes, ...lines.filter((line) => line.includes('"stack":'))];
  }

  log() {
    return this.#everyone.map((member) => `--- process ${member.pid}\n${member.log()}\n`).join('');
  }

  #dismiss(member: Workload): boolean {
    const place = this.running.indexOf(member);
    if (place >= 0) this.running.splice(place, 1);
    return place >= 0;
  }

  #crashed(member: Workload, code: number) {
    this.#crashes.push(`a process of the ${this.resource.kind} exited with ${code}:\n${member.log().slice(-2000)}`);
  }
}
