import jakarta.jms.Connection;
import jakarta.jms.JMSException;
import org.apache.activemq.artemis.jms.client.ActiveMQConnectionFactory;
import org.apache.qpid.jms.JmsConnectionFactory;

final class Queues {
  /** An amqp: URL gets Qpid's JMS client, and a tcp: URL gets Artemis's own, which speaks its CORE protocol. */
  static Connection connect(String url) throws JMSException {
    Connection connection = url.startsWith("amqp:")
        ? new JmsConnectionFactory(url + "?jms.prefetchPolicy.all=2000&jms.receiveLocalOnly=true&jms.receiveNoWaitLocalOnly=true&jms.forceAsyncSend=true").createConnection()
        : new ActiveMQConnectionFactory(url + "?consumerWindowSize=4194304&blockOnDurableSend=false").createConnection();
    connection.start();
    return connection;
  }
}
