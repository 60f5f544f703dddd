import { readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';

const SECTION = /^\s*\[\s*(?:profile\s+)?["']?(.*?)["']?\s*\]/;
// An indented key belongs to the setting above it, such as one service's.
const REGION = /^region\s*=\s*([\w-]+)/;

function readConfigFile(): string {
  try {
    return readFileSync(process.env.AWS_CONFIG_FILE || join(homedir(), '.aws', 'config'), 'utf8');
  } catch {
    return '';
  }
}

/** The region that `aws configure` saved. The SDK's loader is asynchronous, and a constructor needs the answer. */
export function profileRegion(profile = process.env.AWS_PROFILE || 'default'): string | undefined {
  let section: string | undefined;
  for (const line of readConfigFile().split('\n')) {
    section = SECTION.exec(line)?.[1] ?? section;
    const region = section === profile && REGION.exec(line)?.[1];
    if (region) return region;
  }
  return undefined;
}
