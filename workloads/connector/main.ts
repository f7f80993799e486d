import { mqKafkaBridge } from '../../crds/mq-kafka-bridge.ts';
import { runWorkload } from '../../lib/service/workload.ts';
import { createConnector } from './connector.ts';

await runWorkload('connector', mqKafkaBridge, createConnector);
