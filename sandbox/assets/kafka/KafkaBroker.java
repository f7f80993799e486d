/** Formats a broker's storage if it is new, and runs the broker, in one JVM. Arguments: properties file, cluster id. */
public class KafkaBroker {
  public static void main(String[] args) {
    String[] format = {"format", "--ignore-formatted", "--config", args[0], "--cluster-id", args[1]};
    int code = kafka.tools.StorageTool.execute(format, System.out);
    if (code != 0) System.exit(code);
    kafka.Kafka.main(new String[] {args[0]});
  }
}
