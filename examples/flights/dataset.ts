import { readFile } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';

/** 20,000 US flights of 2001, from the Bureau of Transportation Statistics by way of vega-datasets. */
export const FLIGHTS_FILE: string = fileURLToPath(
  new URL('../data/flights-20k.json', import.meta.resolve('vega-datasets')),
);

export interface Flight {
  readonly origin: string;
  readonly destination: string;
  readonly delay: number;
}

/** What each target holds, as one line of text for each flight. */
export interface Targets {
  readonly delayed: string[];
  readonly archived: string[];
  readonly latest: string[];
}

/** `departure` may use any punctuation: only its digits, down to the minute, are kept. */
export function describeFlight(departure: string, { origin, destination, delay }: Flight): string {
  return `${origin}-${destination} ${departure.replace(/\D/g, '').slice(0, 12)} ${delay}`;
}

/** What the job must produce, worked out from the file with no help from Millrace. */
export async function expectedTargets(): Promise<Targets> {
  const flights = JSON.parse(await readFile(FLIGHTS_FILE, 'utf8')) as (Flight & { date: string })[];
  const latest = new Map<string, (typeof flights)[number]>();
  for (const flight of flights) {
    const route = `${flight.origin}-${flight.destination}`;
    if (flight.date >= (latest.get(route)?.date ?? '')) latest.set(route, flight);
  }
  const describe = (some: typeof flights): string[] =>
    some.map((flight) => describeFlight(flight.date, flight)).sort();
  return {
    delayed: describe(flights.filter(({ delay }) => delay > 15)),
    archived: describe(flights),
    latest: describe([...latest.values()]),
  };
}
