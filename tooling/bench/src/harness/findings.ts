import { CPU, type Finding, type Result } from './scenario.js';

export function median(result: Result | undefined, heading: string): number {
  return result?.figures[heading]?.median ?? Number.NaN;
}

/** Millrace's result in each case. */
export function subjects(results: readonly Result[]): Result[] {
  return results.filter((result) => result.role === 'subject');
}

/** In each case: how many times less CPU Millrace needs than the best peer, and how many times more than the floor. */
export function compareCpu(results: readonly Result[], target: (subject: Result) => number): Finding[] {
  return subjects(results).flatMap((subject) => {
    const cheapest = (role: Result['role']): Result | undefined =>
      results
        .filter((other) => other.case === subject.case && other.role === role)
        .sort((a, b) => median(a, CPU) - median(b, CPU))[0];
    const peer = cheapest('peer');
    return [
      {
        text: `${subject.case}: times less CPU than ${peer?.contestant}`,
        value: median(peer, CPU) / median(subject, CPU),
        atLeast: target(subject),
      },
      {
        text: `${subject.case}: times the CPU of the floor`,
        value: median(subject, CPU) / median(cheapest('floor'), CPU),
      },
    ];
  });
}

/** In each case: how many times Millrace's figure goes into Flink's. */
export function compareWithFlink(results: readonly Result[], heading: string, atLeast: number): Finding[] {
  return subjects(results).map((subject) => {
    const flink = results.find((other) => other.case === subject.case && other.role === 'flink');
    return {
      text: `${subject.case}: Flink's ${heading} over Millrace's`,
      value: median(flink, heading) / median(subject, heading),
      atLeast,
    };
  });
}

/** The ratio of a figure in the last case to the same in the first. */
export function growth(results: readonly Result[], heading: string): number {
  const own = subjects(results);
  return median(own.at(-1), heading) / median(own[0], heading);
}

export function isMet({ value, atLeast = value, atMost = value }: Finding): boolean {
  return value >= atLeast && value <= atMost;
}
