// The options that set no field of a bridge, and why not.
import type { Options, Outcome } from './options.ts';

/** The first match counts. */
const remarks: [option: RegExp, Outcome, detail: string][] = [
  [/^connector\.class$/, 'mapped', 'kind: MqKafkaBridge'],
  [/^tasks\.max$/, 'not needed', 'one consumer keeps exactly once and order; for more, set delivery and replicas'],
  [/^mq\.password$/, 'not needed', 'without mq.user.name it was never sent'],
  [/^mq\.user\.authentication\.mqcsp$/, 'not needed', 'credentials always go in an MQCSP'],
  [/^mq\.ssl\.(key|trust)store\.password$/, 'not needed', 'certificates come as PEM from a Secret'],
  [/^mq\.ssl\.use\.ibm\.cipher\.mappings$/, 'not needed', "a CipherSpec has only MQ's own name"],
  [/^mq\.ssl\.(peer\.name|(key|trust)store\.location)$/, 'not needed', 'without mq.ssl.cipher.suite TLS was off'],
  [
    /^mq\.message\.mqmd\.read$/,
    'differs',
    'the main MQMD fields are always headers, named mq.* and not JMS_IBM_MQMD_*',
  ],
  [
    /^mq\.jms\.properties\.copy\.to\.kafka\.headers$/,
    'differs',
    "the sender's properties are always headers, as text; JMSX* and JMS_IBM_* ones are not made",
  ],
  [/^mq\.record\.builder\.json\.schema(s\.enable|\.content)$/, 'not needed', 'JSON is checked without a schema'],
  [
    /^mq\.(message\.receive\.timeout|receive\.subsequent\.timeout\.ms|receive\.max\.poll\.time\.ms)$/,
    'not needed',
    'a batch is what is waiting when its first message comes',
  ],
  [/^mq\.max\.poll\.blocked\.time\.ms$/, 'not needed', 'a batch is held for as long as Kafka takes'],
  [
    /^mq\.(client\.reconnect\.options|reconnect\.delay\.m(in|ax)\.ms)$/,
    'not needed',
    'the connector reconnects for ever, with its own back-off',
  ],
  [
    /^mq\.exactly\.once\.state\.queue$/,
    'not needed',
    'the state is kept in Kafka; that queue must be empty when you switch',
  ],
  [
    /^(exactly\.once\.support|transaction\.boundary.*|offsets\.storage\.topic)$/,
    'not needed',
    'exactly once is the default',
  ],
  [
    /^errors\.tolerance$/,
    'differs',
    'a bad message always becomes a dead letter: it is never dropped, and stops no other',
  ],
  [
    /^errors\.deadletterqueue\.context\.headers\.enable$/,
    'differs',
    'dead letters always say why, in lifeline.* headers',
  ],
  [
    /^errors\.log\.(enable|include\.messages)$/,
    'not needed',
    'dead letters are counted, and messages are never logged',
  ],
  [/^errors\.retry\./, 'not needed', 'outages are retried for ever'],
  [
    /^(transforms|predicates)(\.|$)/,
    'unsupported',
    'a bridge changes and filters no record; selector filters on the queue',
  ],
  [/^(key|value)\.converter\./, 'not needed', 'no converter runs'],
  [/^header\.converter(\.|$)/, 'differs', 'headers are always text'],
  [/^topic\.creation\./, 'differs', "missing topics are created with the broker's defaults"],
  [/^(producer|admin)\.override\./, 'to do', 'set what is still needed under kafka: tls, sasl or compression'],
];

/** A line that only looks like a key may be the rest of a password. */
const optionName = /^[a-z]+(\.[a-z][a-z0-9_-]*)+$/;

export function remarkOnTheRest(options: Options): void {
  for (const option of options.unreported()) {
    const remark = remarks.find(([pattern]) => pattern.test(option));
    if (remark) options.report(option, remark[1], remark[2]);
    else options.report(optionName.test(option) ? option : '(not shown)', 'to do', 'not a known option, so left out');
  }
}
