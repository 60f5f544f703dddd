export const HOST = '127.0.0.1';

interface ClientConfig {
  readonly endpoint: string;
  readonly region: string;
  readonly credentials: { readonly accessKeyId: string; readonly secretAccessKey: string };
}

/** A running emulator, in the shape of `@millrace/local`'s. All of them speak HTTP/1.1. */
export interface Emulator extends ClientConfig, AsyncDisposable {
  /** To spread into the options of an SDK client or a connector. */
  readonly config: ClientConfig;
  /** Environment variables that point a child process here. */
  readonly env: Readonly<Record<string, string>>;
  close(): Promise<void>;
}

export function emulatorAt(port: number, stop: () => Promise<void>): Emulator {
  const config = {
    endpoint: `http://${HOST}:${port}`,
    region: 'us-east-1',
    credentials: { accessKeyId: 'test', secretAccessKey: 'test' },
  };
  const env = {
    AWS_ENDPOINT_URL: config.endpoint,
    AWS_REGION: config.region,
    AWS_ACCESS_KEY_ID: config.credentials.accessKeyId,
    AWS_SECRET_ACCESS_KEY: config.credentials.secretAccessKey,
    AWS_EC2_METADATA_DISABLED: 'true',
  };
  let stopped: Promise<void> | undefined;
  const close = (): Promise<void> => (stopped ??= stop());
  return { ...config, config, env, close, [Symbol.asyncDispose]: close };
}
