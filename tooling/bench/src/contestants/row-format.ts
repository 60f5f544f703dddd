import { jsonFormat, types } from '@millrace/formats';

/** Types that give the same plain objects as JSON.parse does. */
export const rowFormat = jsonFormat(
  types.row({
    user_id: types.int,
    item_id: types.int,
    category_id: types.int,
    behavior: types.string,
    ts: types.string,
  }),
);
