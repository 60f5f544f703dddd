export { type DateFormatter, dateFormatter } from './date-pattern/format.js';
export { lenientDateParser, type ParsedDateTime, strictDateParser } from './date-pattern/parse.js';
export * from './decimal.js';
export * from './floating.js';
export * from './from-user.js';
export * from './long.js';
export * from './temporal.js';
export { systemTimeZone, type TimeZone, timeZone, UTC } from './time-zone.js';
export * from './to-user.js';
