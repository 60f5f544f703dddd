export { observeMetrics } from './open-telemetry.js';
export { prometheusText } from './prometheus.js';
