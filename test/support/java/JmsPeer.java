import com.fasterxml.jackson.databind.JsonNode;
import jakarta.jms.*;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.activemq.artemis.api.jms.ActiveMQJMSClient;
import org.apache.activemq.artemis.api.jms.management.JMSManagementHelper;
import org.apache.activemq.artemis.jms.client.ActiveMQConnectionFactory;

/** Artemis's own JMS client. jms-peer.ts describes each method. */
public class JmsPeer {
  private final Map<String, ConnectionFactory> factories = new ConcurrentHashMap<>();

  public Object send(JsonNode p) throws Exception {
    try (Connection connection = connect(p)) {
      Session session = connection.createSession(Session.SESSION_TRANSACTED);
      String name = p.get("destination").asText();
      MessageProducer producer = session.createProducer(p.path("topic").asBoolean() ? session.createTopic(name) : session.createQueue(name));
      List<String> ids = new ArrayList<>();
      for (JsonNode m : p.get("messages")) {
        Message message = build(session, m);
        producer.setDisableMessageID(m.path("withoutId").asBoolean());
        int mode = m.path("persistent").asBoolean(true) ? DeliveryMode.PERSISTENT : DeliveryMode.NON_PERSISTENT;
        producer.send(message, mode, m.path("priority").asInt(Message.DEFAULT_PRIORITY), m.path("timeToLive").asLong());
        ids.add(message.getJMSMessageID());
      }
      session.commit();
      return ids;
    }
  }

  public Object receive(JsonNode p) throws Exception {
    try (Connection connection = connect(p)) {
      Session session = connection.createSession(Session.SESSION_TRANSACTED);
      MessageConsumer consumer = session.createConsumer(session.createQueue(p.get("queue").asText()));
      List<Object> messages = new ArrayList<>();
      while (messages.size() < p.get("count").asInt()) messages.add(describe(consumer.receive()));
      session.commit();
      return messages;
    }
  }

  public Object browse(JsonNode p) throws Exception {
    try (Connection connection = connect(p)) {
      Session session = connection.createSession();
      var waiting = session.createBrowser(session.createQueue(p.get("queue").asText())).getEnumeration();
      List<Object> messages = new ArrayList<>();
      while (waiting.hasMoreElements()) messages.add(describe((Message) waiting.nextElement()));
      return messages;
    }
  }

  public Object manage(JsonNode p) throws Exception {
    try (Connection connection = connect(p)) {
      Session session = connection.createSession();
      Message request = session.createMessage();
      Object[] arguments = Peer.JSON.treeToValue(p.get("args"), Object[].class);
      JMSManagementHelper.putOperationInvocation(request, p.get("resource").asText(), p.get("operation").asText(), arguments);
      TemporaryQueue replies = session.createTemporaryQueue();
      request.setJMSReplyTo(replies);
      session.createProducer(ActiveMQJMSClient.createQueue("activemq.management")).send(request);
      Message reply = session.createConsumer(replies).receive();
      Object result = JMSManagementHelper.getResult(reply);
      if (!JMSManagementHelper.hasOperationSucceeded(reply)) throw new JMSException(String.valueOf(result));
      return result;
    }
  }

  private Connection connect(JsonNode p) throws JMSException {
    Connection connection = factories.computeIfAbsent(p.get("url").asText(), ActiveMQConnectionFactory::new)
        .createConnection(p.path("username").textValue(), p.path("password").textValue());
    connection.start();
    return connection;
  }

  private static Message build(Session session, JsonNode m) throws Exception {
    Message message = withBody(session, m);
    JsonNode correlationId = m.path("correlationId");
    if (correlationId.isTextual()) message.setJMSCorrelationID(correlationId.asText());
    if (correlationId.isObject()) message.setJMSCorrelationIDAsBytes(Peer.bytes(correlationId));
    if (m.has("type")) message.setJMSType(m.get("type").asText());
    if (m.has("replyTo")) message.setJMSReplyTo(session.createQueue(m.get("replyTo").asText()));
    for (var property : m.path("properties").properties()) message.setObjectProperty(property.getKey(), value(property.getValue()));
    return message;
  }

  private static Message withBody(Session session, JsonNode m) throws Exception {
    if (m.has("text")) return session.createTextMessage(m.get("text").textValue());
    if (m.has("object")) return session.createObjectMessage(m.get("object").asText());
    if (m.has("bytes")) {
      BytesMessage message = session.createBytesMessage();
      message.writeBytes(Peer.bytes(m.get("bytes")));
      return message;
    }
    if (m.has("map")) {
      MapMessage message = session.createMapMessage();
      for (var entry : m.get("map").properties()) message.setObject(entry.getKey(), value(entry.getValue()));
      return message;
    }
    if (m.has("stream")) {
      StreamMessage message = session.createStreamMessage();
      for (JsonNode item : m.get("stream")) message.writeObject(value(item));
      return message;
    }
    return session.createMessage();
  }

  private static Object value(JsonNode node) throws Exception {
    if (node.has("long")) return Long.valueOf(node.get("long").asText());
    return node.isObject() ? Peer.bytes(node) : Peer.JSON.treeToValue(node, Object.class);
  }

  private static Object describe(Message message) throws JMSException {
    Map<String, Object> properties = new HashMap<>();
    for (Object name : Collections.list((java.util.Enumeration<?>) message.getPropertyNames())) {
      properties.put((String) name, message.getObjectProperty((String) name));
    }
    Map<String, Object> fields = new HashMap<>(Map.of("properties", properties, "priority", message.getJMSPriority(),
        "timestamp", message.getJMSTimestamp(), "redelivered", message.getJMSRedelivered(),
        "persistent", message.getJMSDeliveryMode() == DeliveryMode.PERSISTENT));
    fields.put("messageId", message.getJMSMessageID());
    fields.put("correlationId", message.getJMSCorrelationID());
    fields.put("type", message.getJMSType());
    if (message instanceof TextMessage text) fields.put("text", text.getText());
    if (message instanceof BytesMessage) fields.put("bytes", Peer.buffer(message.getBody(byte[].class)));
    if (message instanceof MapMessage) fields.put("map", message.getBody(Map.class));
    return fields;
  }
}
