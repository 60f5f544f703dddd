import { causesOf, type ErrorFacts } from './causes.js';

type Test = (error: ErrorFacts) => boolean;

function named(...names: string[]): Test {
  return ({ name = '', code = '' }) => names.includes(name) || names.includes(code);
}

const UNKNOWN_HOST = ['ENOTFOUND', 'EAI_AGAIN'];
const NO_ROUTE = ['EHOSTUNREACH', 'ENETUNREACH'];
const CLOSED = ['ECONNRESET', 'EPIPE', 'ERR_STREAM_PREMATURE_CLOSE'];
const SOCKET = [...NO_ROUTE, ...CLOSED, 'ECONNREFUSED', 'ECONNABORTED', 'EADDRNOTAVAIL'];

const isTimeout = named('TimeoutError', 'ETIMEDOUT');
const isTls: Test = ({ code = '' }) => /^ERR_(TLS|SSL)_|CERT|^UNABLE_TO_VERIFY|^EPROTO$/.test(code);
const isHttp2: Test = ({ code = '' }) => /^ERR_HTTP2_/.test(code);
const isNetwork = named(...UNKNOWN_HOST, ...SOCKET);
const isIo: Test = (error) => isNetwork(error) || isTimeout(error) || isTls(error) || isHttp2(error);
const isService: Test = (error) => (error.$metadata?.httpStatusCode ?? 0) >= 400 || '$fault' in error;
const isAny: Test = () => true;

const JAVA_CLASSES = new Map<string, Test>([
  ['java.net.UnknownHostException', named(...UNKNOWN_HOST)],
  ['java.net.ConnectException', named('ECONNREFUSED')],
  ['java.net.NoRouteToHostException', named(...NO_ROUTE)],
  ['java.net.SocketException', named(...SOCKET)],
  ['java.net.SocketTimeoutException', isTimeout],
  ['java.nio.channels.ClosedChannelException', named(...CLOSED)],
  ['java.io.EOFException', named(...CLOSED)],
  ['java.io.IOException', isIo],
  ['java.util.concurrent.TimeoutException', isTimeout],
  ['java.lang.RuntimeException', isAny],
  ['java.lang.Exception', isAny],
  ['java.lang.Throwable', isAny],
  ['javax.net.ssl.SSLException', isTls],
  ['javax.net.ssl.SSLHandshakeException', isTls],
  ['io.netty.channel.ConnectTimeoutException', isTimeout],
  ['io.netty.handler.timeout.ReadTimeoutException', isTimeout],
  ['io.netty.handler.timeout.WriteTimeoutException', isTimeout],
  ['io.netty.handler.codec.http2.Http2Exception', isHttp2],
]);

/** The base classes of the Java SDKs. Their other classes have the names of the service's errors. */
const SDK_CLASSES = new Map<string, Test>([
  ['SdkException', (error) => isIo(error) || isService(error)],
  ['SdkClientException', isIo],
  ['ApiCallTimeoutException', isTimeout],
  ['ApiCallAttemptTimeoutException', isTimeout],
  ['SdkServiceException', isService],
  ['AwsServiceException', isService],
  ['AmazonServiceException', isService],
  ['KinesisException', isService],
  ['AmazonKinesisException', isService],
]);

function testFor(name: string): Test | undefined {
  if (!name.includes('.')) return named(name);
  // Flink's jars move their libraries under a prefix.
  const className = name.replace(/^org\.apache\.flink\..*?\.shaded\./, '');
  if (!/^(software\.amazon\.awssdk|com\.amazonaws)\./.test(className)) return JAVA_CLASSES.get(className);
  const simpleName = className.slice(className.lastIndexOf('.') + 1);
  return SDK_CLASSES.get(simpleName) ?? named(simpleName, simpleName.replace(/^Kms/, 'KMS'));
}

/**
 * A test for the errors that `name` stands for, anywhere in a chain of causes. The name is a Java
 * exception class, or an error's name or code. Undefined for a Java class with no equivalent.
 */
export function errorMatcher(name: string): ((error: unknown) => boolean) | undefined {
  const test = testFor(name);
  return test && ((error) => causesOf(error).some(test));
}
