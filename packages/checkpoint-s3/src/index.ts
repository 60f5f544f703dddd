export { type S3StoreOptions, s3StoreOptions } from './options.js';
export { openS3Store } from './store.js';
