export type HttpProtocol = 'HTTP1_1' | 'HTTP2';

/** What a connector says about its service. */
export interface AwsService {
  /** The word in `aws.<name>.client.user-agent-prefix`. */
  readonly name: string;
  /** Used when the user sets none. HTTP/2 then gives way to HTTP/1.1 if the server lacks it. */
  readonly protocol: HttpProtocol;
  /** An endpoint without a region is enough. */
  readonly regionOptional?: boolean;
}

export interface AwsCredentials {
  readonly accessKeyId: string;
  readonly secretAccessKey: string;
  readonly sessionToken?: string;
  readonly expiration?: Date;
}

/** Called again before `expiration`, and when the service says that the token has expired. */
export type AwsCredentialsProvider = (options?: {
  forceRefresh?: boolean;
  /** Never passed. It makes the types of the SDK's providers fit. */
  callerClientConfig?: never;
}) => AwsCredentials | Promise<AwsCredentials>;

/** How a connector reaches AWS. */
export interface AwsConfig<Client = never> {
  /** When unset, `AWS_REGION` or else the region of your AWS profile. */
  readonly region?: string;
  /** A URL. When unset, `AWS_ENDPOINT_URL` or else the region's own endpoint. */
  readonly endpoint?: string;
  /** Keys, or a provider such as those of the AWS SDK. The `AUTO` chain when unset. */
  readonly credentials?: AwsCredentials | AwsCredentialsProvider;
  /** Your own SDK client, in place of the other settings. It is never changed or destroyed. */
  readonly client?: Client;
  /** Accept any TLS certificate, on this connector's connections only. For tests. */
  readonly trustAllCertificates?: boolean;
  /** The most calls that may be open at once. 10,000 when unset. */
  readonly maxConcurrency?: number;
  /** The deadline of a call, its reply's body included. 360,000 when unset; 0 for none. */
  readonly readTimeoutMs?: number;
  /** Use this protocol and no other. */
  readonly protocol?: HttpProtocol;
  /** Text at the start of the `User-Agent` header. */
  readonly userAgentPrefix?: string;
  /** Settings under Flink's keys, such as `aws.credentials.provider`. The properties above win. */
  readonly clientProperties?: Readonly<Record<string, string>>;
}

/** The properties of `AwsConfig`, for a connector that checks its options for strays. */
export const AWS_CONFIG_KEYS: readonly (keyof AwsConfig)[] = [
  'region',
  'endpoint',
  'credentials',
  'client',
  'trustAllCertificates',
  'maxConcurrency',
  'readTimeoutMs',
  'protocol',
  'userAgentPrefix',
  'clientProperties',
];
