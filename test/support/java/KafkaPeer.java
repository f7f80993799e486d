import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.time.Duration;
import java.util.*;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import org.apache.kafka.clients.admin.*;
import org.apache.kafka.clients.consumer.*;
import org.apache.kafka.clients.producer.*;
import org.apache.kafka.common.*;
import org.apache.kafka.common.acl.*;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.errors.*;
import org.apache.kafka.common.quota.*;
import org.apache.kafka.common.resource.*;
import org.apache.kafka.common.serialization.*;

/** Apache Kafka's own clients. kafka-peer.ts describes each method. */
public class KafkaPeer {
  private final Map<String, Admin> admins = new ConcurrentHashMap<>();
  private final Map<String, Producer<byte[], byte[]>> transactions = new ConcurrentHashMap<>();

  public Object consume(JsonNode p) {
    try (var consumer = consumer(p)) {
      List<TopicPartition> partitions = new ArrayList<>();
      for (JsonNode topic : p.get("topics")) {
        consumer.partitionsFor(topic.asText()).forEach(info -> partitions.add(new TopicPartition(info.topic(), info.partition())));
      }
      consumer.assign(partitions);
      Map<TopicPartition, Long> ends = consumer.endOffsets(partitions);
      List<Object> records = new ArrayList<>();
      while (partitions.stream().anyMatch(partition -> consumer.position(partition) < ends.get(partition))) {
        consumer.poll(Duration.ofMillis(50)).forEach(record -> records.add(describe(record)));
      }
      return records;
    }
  }

  public Object consumeRange(JsonNode p) {
    TopicPartition partition = partition(p);
    long to = p.get("to").asLong();
    try (var consumer = consumer(p)) {
      consumer.assign(List.of(partition));
      consumer.seek(partition, p.get("from").asLong());
      List<Object> records = new ArrayList<>();
      while (consumer.position(partition) < to) {
        for (var record : consumer.poll(Duration.ofMillis(50))) if (record.offset() < to) records.add(describe(record));
      }
      return records;
    }
  }

  public Object produce(JsonNode p) throws Exception {
    try (var producer = producer(p)) {
      return write(producer, p);
    }
  }

  public void begin(JsonNode p) {
    var producer = producer(p);
    producer.initTransactions();
    producer.beginTransaction();
    transactions.put(p.get("handle").asText(), producer);
  }

  public Object send(JsonNode p) throws Exception {
    return write(transactions.get(p.get("handle").asText()), p);
  }

  public void end(JsonNode p) {
    try (var producer = transactions.remove(p.get("handle").asText())) {
      if (p.get("commit").asBoolean()) producer.commitTransaction();
      else producer.abortTransaction();
    }
  }

  public void createTopic(JsonNode p) throws Exception {
    var topic = new NewTopic(p.get("topic").asText(), Optional.ofNullable((Integer) p.path("partitions").numberValue()), Optional.empty());
    admin(p).createTopics(List.of(topic.configs(Peer.strings(p.path("topicConfig"))))).all().get();
    // The controller answers before the leaders know, and this waits for them.
    onceKnown(() -> endOffsets(p));
  }

  /** Any broker may be the one that answers, and it may not have heard of a new topic yet. */
  private static <T> T onceKnown(Callable<T> ask) throws Exception {
    while (true) {
      try {
        return ask.call();
      } catch (ExecutionException error) {
        if (!(error.getCause() instanceof RetriableException)) throw error;
        Thread.sleep(20);
      }
    }
  }

  public void deleteTopic(JsonNode p) throws Exception {
    admin(p).deleteTopics(List.of(p.get("topic").asText())).all().get();
  }

  public void addPartitions(JsonNode p) throws Exception {
    admin(p).createPartitions(Map.of(p.get("topic").asText(), NewPartitions.increaseTo(p.get("total").asInt()))).all().get();
  }

  public Object topicConfig(JsonNode p) throws Exception {
    var topic = new ConfigResource(ConfigResource.Type.TOPIC, p.get("topic").asText());
    Map<String, String> values = new HashMap<>();
    admin(p).describeConfigs(List.of(topic)).all().get().get(topic).entries().forEach(entry -> values.put(entry.name(), entry.value()));
    return values;
  }

  public Object topics(JsonNode p) throws Exception {
    return admin(p).listTopics().names().get();
  }

  public Object groups(JsonNode p) throws Exception {
    return admin(p).listGroups().all().get().stream().map(GroupListing::groupId).toList();
  }

  public Object producerEpochs(JsonNode p) throws Exception {
    var all = admin(p).listTransactions().all().get().stream().map(TransactionListing::transactionalId);
    var ids = all.filter(id -> id.contains(p.get("part").asText())).toList();
    Map<String, Integer> epochs = new HashMap<>();
    admin(p).describeTransactions(ids).all().get().forEach((id, state) -> epochs.put(id, state.producerEpoch()));
    return epochs;
  }

  public Object leaders(JsonNode p) throws Exception {
    return partitions(p).stream().map(info -> info.leader() == null ? -1 : info.leader().id()).toList();
  }

  public Object endOffsets(JsonNode p) throws Exception {
    Map<TopicPartition, OffsetSpec> asked = new LinkedHashMap<>();
    for (var info : partitions(p)) asked.put(new TopicPartition(p.get("topic").asText(), info.partition()), OffsetSpec.latest());
    var offsets = admin(p).listOffsets(asked).all().get();
    return asked.keySet().stream().map(partition -> offsets.get(partition).offset()).toList();
  }

  public void moveLeader(JsonNode p) throws Exception {
    TopicPartition partition = partition(p);
    int leader = p.get("broker").asInt();
    var before = onceKnown(() -> partitions(p)).get(partition.partition()).replicas();
    Set<Integer> replicas = new LinkedHashSet<>(List.of(leader));
    before.forEach(node -> replicas.add(node.id()));
    var order = new NewPartitionReassignment(List.copyOf(replicas).subList(0, before.size()));
    admin(p).alterPartitionReassignments(Map.of(partition, Optional.of(order))).all().get();
    // An election does nothing until the new leader is in sync.
    while (!((List<?>) onceKnown(() -> leaders(p))).get(partition.partition()).equals(leader)) {
      admin(p).electLeaders(ElectionType.PREFERRED, Set.of(partition)).partitions().get();
      Thread.sleep(50);
    }
  }

  public void deleteRecords(JsonNode p) throws Exception {
    admin(p).deleteRecords(Map.of(partition(p), RecordsToDelete.beforeOffset(p.get("before").asLong()))).all().get();
  }

  public Object groupOffsets(JsonNode p) throws Exception {
    var offsets = admin(p).listConsumerGroupOffsets(p.get("group").asText()).partitionsToOffsetAndMetadata().get();
    return offsets.entrySet().stream()
        .map(entry -> Map.of("topic", entry.getKey().topic(), "partition", entry.getKey().partition(), "offset", entry.getValue().offset()))
        .toList();
  }

  public void setGroupOffset(JsonNode p) throws Exception {
    admin(p).alterConsumerGroupOffsets(p.get("group").asText(), Map.of(partition(p), new OffsetAndMetadata(p.get("offset").asLong()))).all().get();
  }

  public void deleteGroup(JsonNode p) throws Exception {
    admin(p).deleteConsumerGroups(List.of(p.get("group").asText())).all().get();
  }

  public void evictMembers(JsonNode p) throws Exception {
    var group = p.get("group").asText();
    admin(p).removeMembersFromConsumerGroup(group, new RemoveMembersFromConsumerGroupOptions()).all().get();
  }

  public Object groupCoordinator(JsonNode p) throws Exception {
    String group = p.get("group").asText();
    return admin(p).describeConsumerGroups(List.of(group)).all().get().get(group).coordinator().id();
  }

  public Object transactionCoordinator(JsonNode p) throws Exception {
    String id = p.get("transactionalId").asText();
    return admin(p).describeTransactions(List.of(id)).description(id).get().coordinatorId();
  }

  public void addUser(JsonNode p) throws Exception {
    String user = p.get("user").asText();
    for (var mechanism : List.of(ScramMechanism.SCRAM_SHA_256, ScramMechanism.SCRAM_SHA_512)) {
      var credential = new UserScramCredentialUpsertion(user, new ScramCredentialInfo(mechanism, 4096), p.get("password").asText());
      admin(p).alterUserScramCredentials(List.of(credential)).all().get();
    }
    awaitMetadata(p);
  }

  public void setQuota(JsonNode p) throws Exception {
    var client = new ClientQuotaEntity(Map.of(ClientQuotaEntity.CLIENT_ID, p.get("clientId").asText()));
    var limit = new ClientQuotaAlteration.Op(p.get("quota").asText(), p.get("limit").asDouble());
    admin(p).alterClientQuotas(List.of(new ClientQuotaAlteration(client, List.of(limit)))).all().get();
    awaitMetadata(p);
  }

  public void setAcls(JsonNode p) throws Exception {
    String principal = "User:" + p.get("user").asText();
    List<AclBinding> wanted = new ArrayList<>();
    for (JsonNode acl : p.get("acls")) {
      var resource = new ResourcePattern(ResourceType.fromString(constant(acl.get("type"))), acl.get("name").asText(),
          acl.get("patternType").asText().equals("prefix") ? PatternType.PREFIXED : PatternType.LITERAL);
      var operation = AclOperation.fromString(constant(acl.get("operation")));
      wanted.add(new AclBinding(resource, new AccessControlEntry(principal, "*", operation, AclPermissionType.ALLOW)));
    }
    var theirs = new AccessControlEntryFilter(principal, null, AclOperation.ANY, AclPermissionType.ANY);
    var held = admin(p).describeAcls(new AclBindingFilter(ResourcePatternFilter.ANY, theirs)).values().get();
    admin(p).deleteAcls(held.stream().filter(acl -> !wanted.contains(acl)).map(AclBinding::toFilter).toList()).all().get();
    admin(p).createAcls(wanted).all().get();
    awaitMetadata(p);
  }

  /** A broker applies the controller's records in order, so once it serves a new topic it knows all that came before. */
  private void awaitMetadata(JsonNode p) throws Exception {
    createTopic(((ObjectNode) p.deepCopy()).put("topic", "sync-" + UUID.randomUUID()).put("partitions", 1));
  }

  private static String constant(JsonNode camelCase) {
    return camelCase.asText().replaceAll("(?<=[a-z])(?=[A-Z])", "_").toUpperCase(Locale.ROOT);
  }

  private List<TopicPartitionInfo> partitions(JsonNode p) throws Exception {
    String topic = p.get("topic").asText();
    return admin(p).describeTopics(List.of(topic)).allTopicNames().get().get(topic).partitions();
  }

  private Admin admin(JsonNode p) {
    return admins.computeIfAbsent(p.get("servers").asText(), servers -> Admin.create(config(p, Map.of())));
  }

  private static TopicPartition partition(JsonNode p) {
    return new TopicPartition(p.get("topic").asText(), p.get("partition").asInt());
  }

  private static Map<String, Object> config(JsonNode p, Map<String, String> defaults) {
    Map<String, Object> config = new HashMap<>(defaults);
    config.put("bootstrap.servers", p.get("servers").asText());
    config.put("enable.metrics.push", "false");
    config.putAll(Peer.strings(p.path("config")));
    return config;
  }

  private static Consumer<byte[], byte[]> consumer(JsonNode p) {
    var defaults = Map.of("isolation.level", "read_committed", "auto.offset.reset", "earliest",
        "allow.auto.create.topics", "false", "fetch.max.wait.ms", "50", "max.poll.records", "10000");
    return new KafkaConsumer<>(config(p, defaults), new ByteArrayDeserializer(), new ByteArrayDeserializer());
  }

  private static Producer<byte[], byte[]> producer(JsonNode p) {
    // One request at a time, since a new partition may refuse the first batch and accept the second.
    var defaults = Map.of("linger.ms", "1000", "batch.size", "262144", "max.in.flight.requests.per.connection", "1");
    return new KafkaProducer<>(config(p, defaults), new ByteArraySerializer(), new ByteArraySerializer());
  }

  private static Object write(Producer<byte[], byte[]> producer, JsonNode p) throws Exception {
    List<Future<RecordMetadata>> sent = new ArrayList<>();
    for (JsonNode r : p.get("records")) {
      Long timestamp = r.has("timestamp") ? r.get("timestamp").asLong() : null;
      var record = new ProducerRecord<>(p.get("topic").asText(), (Integer) r.path("partition").numberValue(), timestamp,
          Peer.bytes(r.path("key")), Peer.bytes(r.path("value")));
      for (var header : r.path("headers").properties()) record.headers().add(header.getKey(), Peer.bytes(header.getValue()));
      sent.add(producer.send(record));
    }
    producer.flush();
    List<Object> positions = new ArrayList<>();
    for (var future : sent) positions.add(Map.of("partition", future.get().partition(), "offset", future.get().offset()));
    return positions;
  }

  private static Object describe(ConsumerRecord<byte[], byte[]> record) {
    List<Object> headers = new ArrayList<>();
    record.headers().forEach(header -> headers.add(Arrays.asList(header.key(), Peer.buffer(header.value()))));
    Map<String, Object> fields = new HashMap<>(Map.of("topic", record.topic(), "partition", record.partition(),
        "offset", record.offset(), "timestamp", record.timestamp(), "headers", headers));
    fields.put("key", Peer.buffer(record.key()));
    fields.put("value", Peer.buffer(record.value()));
    return fields;
  }
}
