// Takes a queue's messages with rhea and does nothing with them. Arguments: URL, queue.
import rhea from 'rhea';

const [url, queue] = process.argv.slice(2);
const { hostname: host, port } = new URL(url);
rhea.connect({ host, port, tcp_no_delay: true }).open_receiver({ source: queue, credit_window: 2000 });
