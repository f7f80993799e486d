import type { Path } from './path.ts';

/** What is wrong with a part of a schema. `SchemaText.compile` adds the field, line and column. */
export class SchemaError extends Error {
  readonly path: Path;

  constructor(path: Path, message: string) {
    super(message);
    this.path = path;
  }
}
