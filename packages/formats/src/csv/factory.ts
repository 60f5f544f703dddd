import { textFormat } from '../text/text-format.js';
import { CsvFile } from './file.js';
import { csvOptions, dialectOf } from './options.js';
import { CsvRecords } from './records.js';
import { checkCsvSchema } from './schema.js';
import { csvEncoder } from './write.js';

/** The `csv` format. */
export const csvFormatFactory = textFormat({
  identifier: 'csv',
  options: csvOptions,
  parser(context, report) {
    checkCsvSchema(context.rowType);
    const { inFile } = report.place;
    const dialect = dialectOf(context.options, inFile);
    return inFile ? new CsvFile(context, dialect, report) : new CsvRecords(context, dialect, report);
  },
  encoder(context, inFile) {
    checkCsvSchema(context.rowType);
    return csvEncoder(context, dialectOf(context.options, inFile), inFile);
  },
});
