import {
  type Option,
  OptionError,
  option,
  parseOptions,
  unknownOptionError,
  unknownOptionKeys,
} from '@millrace/core';

/** The `fields.…` options of a table. Which exist depends on its columns, so they are declared as they are read. */
export class FieldOptions {
  readonly #given: Readonly<Record<string, string>>;
  readonly #declared: Record<string, Option> = {};

  constructor(given: Readonly<Record<string, string>>) {
    this.#given = given;
  }

  /** Reads one option of the field at `path`, such as `buyer.name`. `declare` is given its key. */
  read<T>(path: string, name: string, declare: (base: { key: string; text: string }) => Option<T>): T {
    const declared = declare({ key: fieldKey(path, name), text: '' });
    this.#declared[declared.key] = declared;
    return parseOptions({ declared }, this.#given).declared as T;
  }

  text(path: string, name: string): string | undefined {
    return this.read(path, name, (base) => option.string(base));
  }

  /** Refuses the keys that no column has read. */
  refuseStrays(): void {
    const [stray] = unknownOptionKeys(this.#given, this.#declared);
    if (stray === undefined) return;
    const { message } = unknownOptionError(stray, this.#declared);
    throw new OptionError(stray, `${message} A field's options depend on its type and its kind.`);
  }
}

function fieldKey(path: string, name: string): string {
  return `fields.${path}.${name}`;
}

export function badFieldOption(path: string, name: string, problem: string): OptionError {
  return new OptionError(fieldKey(path, name), `Option '${fieldKey(path, name)}' ${problem}.`);
}
