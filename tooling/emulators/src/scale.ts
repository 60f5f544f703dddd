/** Set MILLRACE_FULL_SCALE=1 to run the endurance tests at their full size, which takes minutes. */
export const isFullScale = process.env.MILLRACE_FULL_SCALE === '1';
