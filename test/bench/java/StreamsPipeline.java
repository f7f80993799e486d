import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.*;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.*;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.*;
import org.apache.kafka.streams.processor.api.*;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.state.*;

/**
 * What a ClientPipeline does, in Kafka Streams, with the same bytes as its result. It uses the Processor API and parses
 * each event once. It keeps no counts, and its dead letters have no reason.
 * Arguments: Kafka's address, the input, the categories, the prefix of the outputs, a directory, what to favour,
 * and the number of threads.
 */
public class StreamsPipeline {
  private static final ObjectMapper JSON = new ObjectMapper().disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES);
  private static final ObjectReader EVENTS = JSON.readerFor(Event.class);
  private static final ObjectWriter OUTPUTS = JSON.writerFor(Output.class);
  private static final Set<String> TYPES = Set.of("ClientCreated", "ClientUpdated");
  private static final Set<String> CARRIED = Set.of("traceparent", "tracestate", "mq.userId");

  public record Person(String id, String code, String first_name, String last_name, String address, String phone, String mobile, String email) {}
  public record Client(String id, String code, Person insuredPerson, int client_category_id) {}
  public record Event(String txid, String type, Long timestamp, Client payload) {}
  public record Output(String client_id, String client_code, int client_category_id, String client_category_name,
      String first_name, String last_name, String address, String phone, String mobile, String email) {}

  public static void main(String[] args) {
    var bytes = Serdes.ByteArray();
    var table = Stores.keyValueStoreBuilder(Stores.inMemoryKeyValueStore("categories"), Serdes.Integer(), bytes).withLoggingDisabled();
    Topology topology = new Topology()
        .addGlobalStore(table, "rows", Serdes.Integer().deserializer(), bytes.deserializer(), args[2], "table", Table::new)
        .addSource("input", bytes.deserializer(), bytes.deserializer(), args[1])
        .addProcessor("router", Router::new, "input");
    for (String sink : List.of("a", "b", "dlq")) {
      topology.addSink(sink, args[3] + "." + sink, bytes.serializer(), bytes.serializer(), "router");
    }

    boolean throughput = args[5].equals("throughput");
    Properties settings = new Properties();
    settings.putAll(Map.of("bootstrap.servers", args[0], "application.id", args[3], "state.dir", args[4], "num.stream.threads", args[6]));
    settings.putAll(Map.of(
        "processing.guarantee", "exactly_once_v2", "producer.batch.size", 262144, "producer.retry.backoff.ms", 1,
        "consumer.max.poll.records", 5000, "receive.buffer.bytes", -1, "send.buffer.bytes", -1,
        "commit.interval.ms", throughput ? 500 : 10, "poll.ms", throughput ? 100 : 5));
    new KafkaStreams(topology, settings).start();
  }

  /** Keeps only the name, so that no event pays for parsing its category's row. */
  static class Table extends ContextualProcessor<Integer, byte[], Void, Void> {
    public void process(Record<Integer, byte[]> row) {
      KeyValueStore<Integer, byte[]> names = context().getStateStore("categories");
      try {
        names.put(row.key(), JSON.readTree(row.value()).get("category_name").asText().getBytes(UTF_8));
      } catch (IOException error) {
        throw new UncheckedIOException(error);
      }
    }
  }

  static class Router extends ContextualProcessor<byte[], byte[], byte[], byte[]> {
    private KeyValueStore<Integer, byte[]> names;

    public void init(ProcessorContext<byte[], byte[]> context) {
      super.init(context);
      names = context.getStateStore("categories");
    }

    public void process(Record<byte[], byte[]> input) {
      try {
        Output output = flatten(EVENTS.readValue(input.value()));
        var carried = new RecordHeaders();
        for (var header : input.headers()) if (CARRIED.contains(header.key())) carried.add(header);
        var routed = new Record<>(output.client_id().getBytes(UTF_8), OUTPUTS.writeValueAsBytes(output), input.timestamp(), carried);
        context().forward(routed, output.client_category_name().equalsIgnoreCase("Business") ? "b" : "a");
      } catch (IOException invalid) {
        context().forward(input, "dlq");
      }
    }

    private Output flatten(Event event) throws IOException {
      Client client = event.payload();
      boolean whole = event.type() != null && client != null && client.id() != null && client.insuredPerson() != null;
      byte[] category = whole && TYPES.contains(event.type()) && !client.id().isBlank() ? names.get(client.client_category_id()) : null;
      if (category == null) throw new IOException("invalid event");
      Person p = client.insuredPerson();
      return new Output(client.id(), client.code(), client.client_category_id(), new String(category, UTF_8),
          p.first_name(), p.last_name(), p.address(), p.phone(), p.mobile(), p.email());
    }
  }
}
