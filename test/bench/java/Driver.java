import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.*;
import jakarta.jms.*;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.*;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import java.util.function.IntFunction;
import java.util.zip.CRC32C;
import org.apache.kafka.clients.admin.*;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.*;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.*;

/** Makes the load and judges the output, with none of Lifeline's code. rig.ts describes each method. */
public class Driver {
  private static final int CLIENTS = 100_000;
  private static final String[] NAMES = {"Ada", "Benedikt", "Chloe", "Dimitri", "Elena", "Farid", "Greta"};
  private static final ObjectMapper SORTED = new ObjectMapper().enable(SerializationFeature.ORDER_MAP_ENTRIES_BY_KEYS)
      .enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS);
  private static final String ADDRESS = "\"address\":\"";

  public Object createTopics(JsonNode p) throws Exception {
    try (Admin admin = Admin.create(settings(p, Map.of()))) {
      short replicas = 1;
      admin.createTopics(topics(p).stream().map(name -> new NewTopic(name, p.get("partitions").asInt(), replicas)).toList()).all().get();
      return null;
    }
  }

  public Object deleteTopics(JsonNode p) throws Exception {
    try (Admin admin = Admin.create(settings(p, Map.of()))) {
      return admin.deleteTopics(topics(p)).all().get();
    }
  }

  public Object loadCategories(JsonNode p) throws Exception {
    return produce(p, p.get("categories").asInt(), n -> {
      int id = n + 1;
      String row = "{\"id\":" + id + ",\"category_name\":\"" + (id % 4 == 0 ? "Business" : "Personal") + "\"}";
      return new ProducerRecord<>(p.get("topic").asText(), ByteBuffer.allocate(4).putInt(id).array(), bytes(row));
    });
  }

  public Object loadTopic(JsonNode p) throws Exception {
    return produce(p, p.get("count").asInt(), n -> {
      var record = new ProducerRecord<>(p.get("topic").asText(), bytes(client(n)), bytes(event(n, p)));
      record.headers().add("mq.queue", bytes("RAWTX")).add("mq.messageId", bytes("ID:" + new UUID(n, n)))
          .add("mq.correlationId", record.key()).add("mq.putTime", bytes(1_750_000_000_000L + n))
          .add("mq.priority", bytes(4)).add("mq.persistent", bytes(true)).add("lifeline.sequence", bytes(n));
      return record;
    });
  }

  public Object loadRows(JsonNode p) throws Exception {
    int from = p.get("from").asInt();
    return produce(p, p.get("to").asInt() - from, n ->
        new ProducerRecord<>(p.get("topic").asText(), bytes(code(from + n)), bytes(row(from + n, p.get("version").asInt(), p))));
  }

  public Object loadLookups(JsonNode p) throws Exception {
    Digest digest = new Digest();
    produce(p, p.get("count").asInt(), n -> {
      int wanted = (int) (n * 104_729L % p.get("rows").asInt());
      byte[] key = bytes(code(wanted));
      digest.add(key, bytes("{\"row\":" + row(wanted, wanted < p.get("updated").asInt() ? 1 : 0, p) + "}"));
      return new ProducerRecord<>(p.get("topic").asText(), key, bytes("{\"code\":\"" + code(wanted) + "\"}"));
    });
    return digest.result();
  }

  public Object loadQueue(JsonNode p) throws Exception {
    try (Connection connection = Queues.connect(p.get("url").asText())) {
      Session session = connection.createSession(Session.SESSION_TRANSACTED);
      MessageProducer producer = session.createProducer(session.createQueue(p.get("queue").asText()));
      Digest digest = new Digest();
      for (int n = 0, count = p.get("count").asInt(); n < count; n++) {
        TextMessage message = message(session, n, p);
        digest.add(bytes(client(n)), bytes(message.getText()));
        producer.send(message);
        if (n % 2000 == 0) session.commit();
      }
      session.commit();
      return digest.result();
    }
  }

  public Object digest(JsonNode p) throws Exception {
    boolean asJson = p.get("as").asText().equals("JSON");
    List<Object> digests = new ArrayList<>();
    for (String topic : topics(p)) {
      try (var consumer = consumer(p, List.of(topic))) {
        Digest digest = new Digest();
        var ends = consumer.endOffsets(consumer.assignment());
        while (ends.keySet().stream().anyMatch(partition -> consumer.position(partition) < ends.get(partition))) {
          for (var record : consumer.poll(Duration.ofMillis(100))) {
            digest.add(record.key(), asJson ? SORTED.writeValueAsBytes(SORTED.readValue(record.value(), Object.class)) : record.value());
          }
        }
        digests.add(digest.result());
      }
    }
    return digests;
  }

  public Object latencies(JsonNode p) throws Exception {
    int count = p.get("count").asInt();
    long gap = 1_000_000_000 / p.get("perSecond").asInt();
    try (Connection connection = Queues.connect(p.get("url").asText()); var consumer = consumer(p, topics(p))) {
      Session session = connection.createSession();
      MessageProducer producer = session.createProducer(session.createQueue(p.get("queue").asText()));
      long start = System.nanoTime();
      var sending = new FutureTask<Void>(() -> {
        for (int n = 0; n < count; n++) {
          LockSupport.parkNanos(start + n * gap - System.nanoTime());
          producer.send(message(session, n, p));
        }
        return null;
      });
      new Thread(sending).start();

      // From when each was due, not when it was sent, so that a stall cannot hide by holding up the sender.
      double[] millis = new double[count];
      long deadline = start + count * gap + Duration.ofMinutes(2).toNanos();
      for (int seen = 0; seen < count; ) {
        if (System.nanoTime() > deadline) throw new Exception("only " + seen + " of " + count + " events arrived");
        for (var record : consumer.poll(Duration.ofMillis(100))) {
          String output = new String(record.value(), UTF_8);
          int at = output.indexOf(ADDRESS) + ADDRESS.length();
          int n = Integer.parseInt(output, at, output.indexOf(' ', at), 10);
          if (millis[n] != 0) throw new Exception("event " + n + " arrived twice");
          millis[n] = (System.nanoTime() - start - n * gap) / 1e6;
          seen++;
        }
      }
      sending.get();
      return millis;
    }
  }

  /** Depends on every key and value and on the order within each key, but not on the order between keys. */
  private static class Digest {
    private final Map<ByteBuffer, Long> keys = new HashMap<>();
    private int count;

    void add(byte[] key, byte[] value) {
      CRC32C crc = new CRC32C();
      crc.update(key);
      crc.update(value);
      keys.merge(ByteBuffer.wrap(key), crc.getValue(), (before, next) -> before * 1_000_003 + next);
      count++;
    }

    Object result() {
      return Map.of("count", count, "hash", Long.toHexString(keys.values().stream().mapToLong(hash -> hash).sum()));
    }
  }

  private static String client(int n) {
    return String.valueOf(CLIENTS + n % CLIENTS);
  }

  private static String code(int n) {
    return "P" + (10_000_000 + n);
  }

  /** The note is padded until the row has its size. */
  private static String row(int n, int version, JsonNode p) {
    String head = "{\"code\":\"" + code(n) + "\",\"version\":" + version + ",\"name\":\"" + NAMES[n % NAMES.length] + " " + n
        + "\",\"price\":" + n % 1000 + ".50,\"active\":true,\"tags\":[\"t" + n % 7 + "\",\"t" + n % 11 + "\"],\"note\":\"";
    return head + "x".repeat(p.get("rowBytes").asInt() - head.length() - 2) + "\"}";
  }

  /** The house number is n, and the address is padded until the event has its size. One in a thousand is invalid. */
  private static String event(int n, JsonNode p) {
    String name = NAMES[n % NAMES.length];
    int category = n % 1000 == 999 ? -1 : 1 + n % CLIENTS % p.get("categories").asInt();
    String head = "{\"txid\":\"" + client(n) + "\",\"type\":\"ClientUpdated\",\"timestamp\":" + (1_750_000_000_000L + n)
        + ",\"payload\":{\"id\":\"" + client(n) + "\",\"code\":\"C" + n % 100 + "\",\"insuredPerson\":{\"id\":" + n % CLIENTS
        + ",\"code\":\"P" + n % 100 + "\",\"first_name\":\"" + name + "\",\"last_name\":\"Doe\"," + ADDRESS + n + " ";
    String tail = "\",\"phone\":\"555-0100\",\"mobile\":\"555-0199\",\"email\":\"" + n % 100 + "@example.com\"},"
        + "\"client_category_id\":" + category + "}}";
    return head + "x".repeat(Math.max(0, p.get("eventBytes").asInt() - head.length() - tail.length())) + tail;
  }

  private static TextMessage message(Session session, int n, JsonNode p) throws JMSException {
    TextMessage message = session.createTextMessage(event(n, p));
    message.setJMSCorrelationID(client(n));
    return message;
  }

  private static Object produce(JsonNode p, int count, IntFunction<ProducerRecord<byte[], byte[]>> record) throws Exception {
    // One request at a time, since a new partition may refuse the first batch and accept the second.
    var settings = settings(p, Map.of("batch.size", 131072, "linger.ms", 1000, "max.in.flight.requests.per.connection", 1));
    var failure = new AtomicReference<Exception>();
    try (var producer = new KafkaProducer<>(settings, new ByteArraySerializer(), new ByteArraySerializer())) {
      for (int n = 0; n < count; n++) producer.send(record.apply(n), (written, error) -> failure.compareAndSet(null, error));
    }
    if (failure.get() != null) throw failure.get();
    return null;
  }

  private static KafkaConsumer<byte[], byte[]> consumer(JsonNode p, List<String> topics) {
    var settings = settings(p, Map.of("isolation.level", "read_committed", "auto.offset.reset", "earliest", "max.poll.records", 10_000,
        "receive.buffer.bytes", -1));
    var consumer = new KafkaConsumer<>(settings, new ByteArrayDeserializer(), new ByteArrayDeserializer());
    consumer.assign(topics.stream().flatMap(topic -> consumer.partitionsFor(topic).stream())
        .map(info -> new TopicPartition(info.topic(), info.partition())).toList());
    return consumer;
  }

  private static Map<String, Object> settings(JsonNode p, Map<String, Object> own) {
    Map<String, Object> settings = new HashMap<>(own);
    settings.put("bootstrap.servers", p.get("kafka").asText());
    return settings;
  }

  private static List<String> topics(JsonNode p) {
    return p.get("topics").valueStream().map(JsonNode::asText).toList();
  }

  private static byte[] bytes(Object value) {
    return value.toString().getBytes(UTF_8);
  }
}
