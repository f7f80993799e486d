// Takes the place of workloads/domain/recovery.ts in a connector that must fail the chaos run.

export class Recovery {
  readonly over = true;

  end() {}

  sift(messages) {
    return { fresh: messages, toParkAgain: [] };
  }
}
