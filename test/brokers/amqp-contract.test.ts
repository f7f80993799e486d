import { openMq } from '../support/mq-client.ts';
import { mqContract } from '../support/mq-contract.ts';
import { sharedMq, unique } from '../support/servers.ts';

// The shared Artemis creates a queue or a topic on first use, with default settings.
mqContract({
  connect: (clientId) => openMq(sharedMq(), { clientId }),
  queue: async () => unique('queue'),
  topic: async () => unique('topic'),
});
