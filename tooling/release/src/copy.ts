import { cpSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { run } from './run.js';
import { ROOT } from './workspace.js';

/** Makes a git repository of the working tree, uncommitted work included, with nothing installed or built. */
export async function copyRepository(target: string): Promise<void> {
  const listed = await run('git', ['ls-files', '-z', '--cached', '--others', '--exclude-standard'], {
    cwd: ROOT,
  });
  for (const path of listed.split('\0')) {
    if (path && existsSync(join(ROOT, path))) cpSync(join(ROOT, path), join(target, path));
  }
  await run('git', ['init', '--initial-branch=main'], { cwd: target });
  await commitAll(target);
}

export async function commitAll(cwd: string): Promise<void> {
  const settings = ['user.name=millrace', 'user.email=', 'commit.gpgsign=false'].flatMap((each) => [
    '-c',
    each,
  ]);
  await run('git', ['add', '--all'], { cwd });
  await run('git', [...settings, 'commit', '--no-verify', '--message=Rehearse'], { cwd });
}
