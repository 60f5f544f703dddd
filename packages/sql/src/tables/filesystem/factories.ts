import {
  type FormatContext,
  messageOf,
  OptionError,
  type SinkFactory,
  type SourceFactory,
  type TableFormat,
} from '@millrace/core';
import { warnOfClusterOptions } from '../cluster-options.js';
import { planCommits } from './commit.js';
import { fileDecoder, fileEncoder } from './framing.js';
import { localPath, sinkOptions, sourceOptions } from './options.js';
import { Partitioning } from './partitioning.js';
import { FileSink } from './sink.js';
import { FILE_METADATA, type FileReading, FileSource } from './source.js';

/** The format sees only the columns that files hold. */
function fileContext({ context }: TableFormat, { fileType, fileColumns }: Partitioning): FormatContext {
  const { used } = context;
  return { ...context, rowType: fileType, used: used && fileColumns.map((column) => used[column] ?? true) };
}

function wholePathPattern(pattern: string): RegExp {
  try {
    return new RegExp(`^(?:${new RegExp(pattern).source})$`);
  } catch (cause) {
    const { key } = sourceOptions.pathPattern;
    throw new OptionError(key, `Option '${key}' does not compile. ${messageOf(cause)}`, { cause });
  }
}

/** The reading side of the `filesystem` table. */
export const filesystemSourceFactory: SourceFactory<typeof sourceOptions> = {
  kind: 'source',
  identifier: 'filesystem',
  options: sourceOptions,
  usesFormat: true,
  metadata: Object.fromEntries(Object.entries(FILE_METADATA).map(([key, { type }]) => [key, type])),
  plan(table) {
    const { path, pathPattern, monitorInterval, defaultPartition } = table.options;
    const format = table.format as TableFormat;
    const partitioning = new Partitioning(table, defaultPartition);
    const context = fileContext(format, partitioning);
    const reading: FileReading = {
      root: localPath(path),
      pattern: pathPattern === undefined ? undefined : wholePathPattern(pathPattern),
      monitorInterval,
      partitioning,
      metadata: table.metadata,
      createDecoder: ({ metrics, logger }) => fileDecoder(format.factory, { ...context, metrics, logger }),
    };
    // Refuses a schema or options that the format cannot serve.
    fileDecoder(format.factory, context);
    warnOfClusterOptions(sourceOptions, table);
    return {
      changelog: format.changelog,
      bounded: monitorInterval === undefined,
      create: (task) => new FileSource(reading, task),
    };
  },
};

/** The writing side of the `filesystem` table. */
export const filesystemSinkFactory: SinkFactory<typeof sinkOptions> = {
  kind: 'sink',
  identifier: 'filesystem',
  options: sinkOptions,
  usesFormat: true,
  plan(table) {
    const { options } = table;
    const format = table.format as TableFormat;
    const root = localPath(options.path);
    const partitioning = new Partitioning(table, options.defaultPartition);
    const createEncoder = fileEncoder.bind(undefined, format.factory, fileContext(format, partitioning));
    const createCommitter = planCommits(root, options, partitioning);
    // Refuses a schema or options that the format cannot serve.
    createEncoder();
    warnOfClusterOptions(sinkOptions, table);
    return {
      changelog: format.changelog,
      async create({ subtask }): Promise<FileSink> {
        const committer = await createCommitter();
        return new FileSink({
          root,
          subtask: subtask.index,
          options,
          partitioning,
          committer,
          createEncoder,
        });
      },
    };
  },
};
