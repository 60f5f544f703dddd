import type { Option } from './declare.js';

const SIZE_UNITS = ['b|bytes?|', 'k|kb|kibibytes?', 'm|mb|mebibytes?', 'g|gb|gibibytes?', 't|tb|tebibytes?'];

/** Lets a whole number of bytes be written as Flink writes sizes, such as `20 kb`. */
export function memorySize<T extends number | undefined>(declared: Option<T>): Option<T> {
  return {
    ...declared,
    type: 'MemorySize',
    expected: `a size such as '20 kb', or bytes as ${declared.expected}`,
    fromText(text: string): number | undefined {
      const [, amount, unit = ''] = /^(\d+)\s*(\D*)$/.exec(text.trim().toLowerCase()) ?? [];
      const power = SIZE_UNITS.findIndex((names) => new RegExp(`^(${names})$`).test(unit));
      return power < 0 ? undefined : Number(amount) * 1024 ** power;
    },
  };
}
